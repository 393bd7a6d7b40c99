"""Import and replay of the GME month, beside the sqlite3 shell and HiGHS."""

import csv
import gzip
import time
from collections import defaultdict
from pathlib import Path

import highspy

from harness import Database, fastest, report, run

TABLES = ["bid-curves", "internal-transfer-capacities", "published-exchanges", "published-prices"]


def read(data: Path, table: str) -> str:
    return gzip.decompress((data / "gme" / f"{table}.csv.gz").read_bytes()).decode()


def by_hour(data: Path, table: str) -> dict[str, list[dict[str, str]]]:
    hours: dict[str, list[dict[str, str]]] = defaultdict(list)
    for row in csv.DictReader(read(data, table).splitlines()):
        hours[row["timestamp"]].append(row)
    return hours


def hourly_lp(
    orders: list[dict[str, str]], lines: list[dict[str, str]], exports: list[dict[str, str]]
) -> highspy.HighsLp:
    """A column for each order and line, and a balance row for each zone."""
    zones = {zone: i for i, zone in enumerate(sorted({order["zone"] for order in orders}))}
    columns: list[tuple[float, float, float, dict[int, float]]] = []
    for order in orders:
        sign = 1.0 if order["side"] == "supply" else -1.0
        cost = sign * float(order["price_eur_per_mwh"])
        columns.append((cost, 0, float(order["quantity_mwh"]), {zones[order["zone"]]: sign}))
    for line in lines:
        ends = {zones[line["from_zone"]]: -1.0, zones[line["to_zone"]]: 1.0}
        back, forth = float(line["reverse_capacity_mwh"]), float(line["forward_capacity_mwh"])
        columns.append((0, -back, forth, ends))
    need = [sum(float(e["exchange_mwh"]) for e in exports if e["zone"] == zone) for zone in zones]
    starts = [0]
    for column in columns:
        starts.append(starts[-1] + len(column[3]))
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(columns), len(zones)
    lp.col_cost_ = [column[0] for column in columns]
    lp.col_lower_ = [column[1] for column in columns]
    lp.col_upper_ = [column[2] for column in columns]
    lp.row_lower_ = lp.row_upper_ = need
    lp.a_matrix_.start_ = starts
    lp.a_matrix_.index_ = [row for column in columns for row in column[3]]
    lp.a_matrix_.value_ = [value for column in columns for value in column[3].values()]
    return lp


def time_highs(lps: list[highspy.HighsLp], presolve: str, welfare: float) -> float:
    """Only passing and solving are timed: no reading, model building or writing."""
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", presolve)
    total = 0.0
    started = time.perf_counter()
    for lp in lps:
        solver.passModel(lp)
        solver.run()
        total -= solver.getObjectiveValue()
    seconds = time.perf_counter() - started
    if abs(total - welfare) > 1e-9 * welfare:
        raise RuntimeError(f"HiGHS finds a welfare of {total}, and dayclear {welfare}")
    return seconds


def write_months(data: Path, folder: Path, years: range) -> Path:
    """The month once for each year."""
    folder.mkdir()
    for table in TABLES:
        header, body = read(data, table).split("\n", 1)
        with (folder / f"{table}.csv").open("w") as out:
            out.write(header + "\n")
            for year in years:
                out.write(body.replace("2025-04-", f"{year}-04-"))
    return folder


def bench_import(data: Path, work: Path) -> None:
    curves = write_months(data, work / "month", range(2025, 2026)) / "bid-curves.csv"
    ours, shell = fastest(
        5,
        lambda: Database(work)("import", curves).seconds,
        lambda: run("sqlite3", Database(work).path, f".import --csv {curves} t").seconds,
    )
    detail = f"{ours:.2f} s against {shell:.2f} s"
    report("SQLite import / the shell's .import", ours / shell, detail, most=1.5)


def bench_replay(data: Path, work: Path) -> None:
    db = Database(work)
    db("import", data / "gme")
    db("replay", "--run", "check")
    welfare = db.number("SELECT sum(welfare) FROM run_days")
    orders, lines, exports = (by_hour(data, table) for table in TABLES[:3])
    lps = [hourly_lp(orders[hour], lines[hour], exports[hour]) for hour in orders]
    ours, highs, tuned = fastest(
        5,
        lambda: db.replay_afresh("--jobs", 1).seconds,
        lambda: time_highs(lps, "choose", welfare),
        lambda: time_highs(lps, "off", welfare),
    )
    detail = f"{highs:.2f} s for {len(lps)} LPs against {ours:.3f} s on one job"
    report("HiGHS / replay of the GME month", highs / ours, detail, least=10)
    report("  the same with HiGHS's presolve off", tuned / ours, f"{tuned:.2f} s")


def bench_growth(data: Path, work: Path) -> None:
    small = write_months(data, work / "one", range(2025, 2026))
    large = write_months(data, work / "ten", range(2016, 2026))
    one, ten = Database(work), Database(work)
    imports = [one("import", small), ten("import", large)]
    replays = [
        min((db.replay_afresh("--jobs", 1) for _ in range(3)), key=lambda cost: cost.seconds)
        for db in (one, ten)
    ]
    for name, (month, months) in {"import": imports, "replay": replays}.items():
        detail = f"{months.seconds:.2f} s against {month.seconds:.2f} s"
        report(f"{name} of 300 days / of 30", months.seconds / month.seconds, detail, most=12)
        report("  its memory, MB", months.megabytes, f"{month.megabytes:.0f} MB for 30", most=200)
