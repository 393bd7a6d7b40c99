"""The search on the Turkish days, alone and beside HiGHS on Ceyhan's primal-dual model."""

import csv
import io
import random
import time
from collections import defaultdict
from pathlib import Path

import highspy

from harness import Database, fastest, report

RULES = ("no-pab", "no-prb")
PRICE_CAP = 2000.0
HIGHS_LIMIT_S = 60.0
Row = dict[str, str]


def import_days(db: Database, files: list[Path]) -> None:
    for day, file in enumerate(files, 1):
        db("import", file, "--date", f"2024-01-{day:02d}")


def turkish_files(data: Path) -> list[Path]:
    return sorted((data / "turkey").glob("r*.csv"), key=lambda file: int(file.stem[1:]))


def totals(db: Database, run: str) -> tuple[float, float, int]:
    """The mean and the longest time of a day, and the days left unproven."""
    sql = "SELECT avg(seconds), max(seconds), sum(status <> 'optimal') FROM run_days"
    mean, longest, unproven = db.rows(f"{sql} WHERE run = '{run}'")[0]
    return float(mean), float(longest), int(unproven)


def bench_search(data: Path, work: Path) -> None:
    db = Database(work)
    import_days(db, turkish_files(data))
    for rule in RULES:
        db("replay", "--run", rule, "--rule", rule, "--jobs", 1)
        db("verify", "--run", rule)
        mean, longest, unproven = totals(db, rule)
        report(f"Turkish days under {rule}: mean seconds", mean, f"longest {longest:.1f}", most=5)
        report("  days not proven", unproven, "", most=0)
        # A day without a valid solution at its limit would fail the command.
        db("replay", "--run", f"{rule}-first", "--rule", rule, "--jobs", 1, "--time-limit", 0.001)
        db("verify", "--run", f"{rule}-first")
        report("  most seconds to a valid solution", totals(db, f"{rule}-first")[1], "", most=1)


def bench_jobs(data: Path, work: Path) -> None:
    """The ten days three times over, so that no one day decides."""
    db = Database(work)
    import_days(db, 3 * turkish_files(data))
    one, two = fastest(
        2,
        lambda: db.replay_afresh("--jobs", 1).seconds,
        lambda: db.replay_afresh("--jobs", 2).seconds,
    )
    report("one job / two jobs", one / two, f"{one:.1f} s against {two:.1f} s", least=1.7)


def merge(files: list[Path], path: Path) -> Path:
    with path.open("w") as out:
        writer = csv.writer(out)
        for index, file in enumerate(files):
            header, *rows = csv.reader(file.read_text().splitlines())
            writer.writerows([header] if index == 0 else [])
            for row in rows:
                row[1], row[9] = (f"{name}-{index}" if name else "" for name in (row[1], row[9]))
                writer.writerow(row)
    return path


def bench_merged(data: Path, work: Path) -> None:
    choose = random.Random(1).sample
    db = Database(work)
    import_days(db, [merge(choose(turkish_files(data), 4), work / f"{i}.csv") for i in range(10)])
    for rule in RULES:
        cost = db("replay", "--run", rule, "--rule", rule, "--gap", 1e-5, "--jobs", 1)
        db("verify", "--run", rule)
        _, longest, unproven = totals(db, rule)
        report(f"ten merged days under {rule}, gap 1e-5: most seconds", longest, "", most=60)
        report("  days not proven", unproven, "", most=0)
        report("  memory, MB", cost.megabytes, "", most=500)


def write_stepped(db: Database, folder: Path) -> Path:
    """The market with each linear order as a step at its middle, and equal steps joined."""
    db("export", "-o", folder)
    sql = (
        "SELECT day, period, zone, side, round((price + coalesce(price_end, price)) / 2, 2) "
        "AS price, round(sum(quantity_mw), 3) AS quantity_mw FROM orders GROUP BY 1, 2, 3, 4, 5"
    )
    (folder / "orders.csv").write_text(db("query", sql, "--format", "csv").output)
    return folder


class PrimalDual:
    """E-SMILP of the thesis, section 3.2, with links and flexible orders. A purchase has a
    positive volume. A link's dual carries an accepted child's surplus to its parent."""

    def __init__(self, rule: str, steps: list[Row], blocks: list[Row], flexible: list[Row]) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.rule = rule
        self.price = {period: self.column(PRICE_CAP) for period in range(1, 25)}
        self.balance: dict[int, dict[int, float]] = defaultdict(dict)
        self.duality: dict[int, float] = {}
        for step in steps:
            self.add_order(step, [int(step["period"])], whole=False)
        self.add_blocks(blocks)
        for order in flexible:
            self.add_flexible(order)
        for terms in self.balance.values():
            self.row(terms, 0, 0)
        self.row(self.duality, 0, highspy.kHighsInf)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def column(self, upper: float, profit: float = 0) -> int:
        self.highs.addVar(0, upper)
        index = int(self.highs.getNumCol()) - 1
        self.highs.changeColCost(index, profit)
        return index

    def row(self, terms: dict[int, float], lower: float, upper: float) -> None:
        self.highs.addRow(lower, upper, len(terms), list(terms), list(terms.values()))  # type: ignore[arg-type,unused-ignore]

    def bounded_by(self, switches: list[int], size: float, if_on: bool) -> int:
        """A column that is zero unless one of the switches is on, or else unless all are off."""
        column = self.column(size)
        terms = {switch: -size if if_on else size for switch in switches}
        self.row({column: 1, **terms}, -highspy.kHighsInf, 0 if if_on else size)
        return column

    def add_order(
        self, order: Row, periods: list[int], whole: bool
    ) -> tuple[int, dict[int, float], float, float]:
        """Returns its acceptance, the terms and bound of its dual row, and its big M. The row of
        an order that is not whole is complete, and is added."""
        mw = float(order["quantity_mw"]) * (1 if order["side"] == "buy" else -1)
        value = mw * len(periods) * float(order["price"])
        accept, surplus = self.column(1, value), self.column(highspy.kHighsInf)
        self.duality.update({accept: value, surplus: -1})
        for period in periods:
            self.balance[period][accept] = mw
        terms = {surplus: 1.0, **{self.price[period]: mw for period in periods}}
        size = abs(mw) * len(periods) * PRICE_CAP
        if not whole:
            self.row(terms, value, highspy.kHighsInf)
            return accept, terms, value, size
        self.highs.changeColIntegrality(accept, highspy.HighsVarType.kInteger)
        if self.rule == "no-prb":
            loss = self.bounded_by([accept], size, if_on=True)
            terms[loss], self.duality[loss] = -1, 1
        return accept, terms, value, size

    def add_blocks(self, blocks: list[Row]) -> None:
        added = {}
        for block in blocks:
            periods = range(int(block["first_period"]), int(block["last_period"]) + 1)
            added[block["order_id"]] = self.add_order(block, list(periods), whole=True)
        for block in blocks:
            accept, terms, _, size = added[block["order_id"]]
            if self.rule == "no-pab" or block["parent"]:
                terms[self.bounded_by([accept], size, if_on=False)] = 1
            if block["parent"]:
                self.row({accept: 1, added[block["parent"]][0]: -1}, -1, 0)
            if block["parent"] and self.rule == "no-pab":
                carried = self.bounded_by([accept], size, if_on=True)
                terms[carried], added[block["parent"]][1][carried] = 1, -1
        for _, terms, value, _ in added.values():
            self.row(terms, value, highspy.kHighsInf)

    def add_flexible(self, order: Row) -> None:
        length = int(order["duration"])
        starts = range(int(order["first_period"]), int(order["last_period"]) - length + 2)
        copies = [self.add_order(order, list(range(at, at + length)), whole=True) for at in starts]
        accepts = [copy[0] for copy in copies]
        self.row(dict.fromkeys(accepts, 1.0), 0, 1)
        for accept, terms, value, size in copies:
            if self.rule == "no-pab":
                terms[self.bounded_by([accept], size, if_on=False)] = 1
            else:
                terms[self.bounded_by([a for a in accepts if a != accept], size, if_on=True)] = 1
            self.row(terms, value, highspy.kHighsInf)

    def solve(self) -> tuple[float, float | None]:
        """The seconds taken, and the welfare if it is proven."""
        options = {"mip_rel_gap": 1e-6, "time_limit": HIGHS_LIMIT_S, "threads": 1}
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        started = time.perf_counter()
        self.highs.run()
        seconds = time.perf_counter() - started
        proven = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return min(seconds, HIGHS_LIMIT_S), self.highs.getObjectiveValue() if proven else None


def bench_primal_dual(data: Path, work: Path) -> None:
    linear, db = Database(work), Database(work)
    import_days(linear, turkish_files(data))
    db("import", write_stepped(linear, work / "stepped"))

    def rows(view: str, day: str) -> list[Row]:
        return list(
            csv.DictReader(io.StringIO(db("export", view, "--from", day, "--to", day).output))
        )

    for rule in RULES:
        db("replay", "--run", rule, "--rule", rule, "--jobs", 1)
        db("verify", "--run", rule)
        days = db.rows(f"SELECT day, seconds, welfare FROM run_days WHERE run = '{rule}'")
        highs, stopped = 0.0, 0
        for day, _, welfare in days:
            views = (rows(view, day) for view in ("orders", "blocks", "flexible_orders"))
            seconds, proven = PrimalDual(rule, *views).solve()
            highs += seconds
            stopped += proven is None
            if proven is not None and abs(proven / float(welfare) - 1) > 2e-6:
                print(f"  {day}: HiGHS reports {proven:.0f}, and dayclear verifies {welfare}")
        ours = sum(float(day[1]) for day in days)
        detail = (
            f"{highs:.0f} s, {stopped} days stopped at {HIGHS_LIMIT_S:.0f} s, against {ours:.1f} s"
        )
        report(f"HiGHS's primal-dual / the search, under {rule}", highs / ours, detail, least=20)
