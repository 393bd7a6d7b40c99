"""RTS-GMLC with hydro budgets, battery reserve and a binding emission cap, against the plain one.

BENCH_DAYS=N takes only the first N days of each week.
"""

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path

from harness import Database, Word, fastest, report
from pool import MOST_DAYS, imported, span

WEEKS = (date(2020, 1, 13), date(2020, 4, 6), date(2020, 7, 5))
CO2_T_PER_MWH = {"Coal": 1.0, "Gas CC": 0.37, "Gas CT": 0.55, "Oil CT": 0.9, "Oil ST": 0.85}
CAP_SHARE = 0.85  # of the plain run's emissions
ROUNDS = 2


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write(path: Path, headings: Iterable[str], rows: Iterable[Iterable[Word | date]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([headings, *rows])


def rewrite(path: Path, rows: Sequence[dict[str, str]]) -> None:
    write(path, rows[0], (row.values() for row in rows))


def free_hydro(folder: Path, hydro: set[str], spans: Sequence[tuple[date, date]]) -> None:
    """The published hourly outputs become one budget for each unit and span."""
    rows = read(folder / "availability.csv")
    energy: dict[tuple[str, date, date], float] = defaultdict(float)
    for row in rows:
        for first, last in spans:
            if row["unit"] in hydro and str(first) <= row["day"] <= str(last):
                energy[row["unit"], first, last] += float(row["max_mw"])
    rewrite(folder / "availability.csv", [row for row in rows if row["unit"] not in hydro])
    budgets = ((*key, mwh) for key, mwh in energy.items())
    write(folder / "energy_budgets.csv", ("unit", "first_day", "last_day", "max_mwh"), budgets)


def emissions(db: Database, rates: dict[str, float], first: date, last: date) -> float:
    db("replay", "--run", f"from-{first}", "--from", str(first), "--to", str(last))
    where = f"run = 'from-{first}'"
    sql = f"SELECT unit, sum(output_mw * period_h) FROM dispatch WHERE {where} GROUP BY unit"
    return sum(rates.get(unit, 0) * float(mwh) for unit, mwh in db.rows(sql))


def limited_market(plain: Database, work: Path, days: int) -> Database:
    """Each span has one day more than is replayed, so that every look-ahead lies within it."""
    folder, spans = work / "limited", [(first, first + timedelta(days=days)) for first in WEEKS]
    plain("export", "--output", folder)
    units = read(folder / "units.csv")
    for unit in units:
        unit["co2_t_per_mwh"] = str(CO2_T_PER_MWH.get(unit["fuel"], 0))
    rewrite(folder / "units.csv", units)
    free_hydro(folder, {unit["unit"] for unit in units if unit["fuel"] == "Hydro"}, spans)
    offers, battery = read(folder / "reserve_offers.csv"), read(folder / "storage.csv")[0]["unit"]
    for product in read(folder / "reserve_products.csv"):
        offers.append(
            dict.fromkeys(offers[0], "") | {"unit": battery, "product": product["product"]}
        )
    rewrite(folder / "reserve_offers.csv", offers)
    rates = {unit["unit"]: float(unit["co2_t_per_mwh"]) for unit in units}
    caps = [(*own, CAP_SHARE * emissions(plain, rates, *own)) for own in spans]
    write(folder / "emission_caps.csv", ("first_day", "last_day", "cap_t"), caps)
    return imported(work, folder)


def bench_budgets(data: Path, work: Path) -> None:
    plain, days = imported(work, data / "rts-gmlc"), min(MOST_DAYS, 7)
    limited = limited_market(plain, work, days)

    def seconds(db: Database) -> float:
        return sum(db.replay_afresh("--jobs", 1, *span(first, days)).seconds for first in WEEKS)

    before, after = fastest(ROUNDS, lambda: seconds(plain), lambda: seconds(limited))
    detail = f"{after:.1f} s against {before:.1f} s for {len(WEEKS) * days} days"
    report(
        "RTS-GMLC with budgets, battery reserve and a cap / plain", after / before, detail, most=2
    )
    for (name,) in limited.rows("SELECT run FROM runs"):
        limited("verify", "--run", name)
    binds = "SELECT avg(shadow_price > 0) FROM budget_results WHERE kind = 'emission'"
    report("  share of days on which the cap binds", limited.number(binds), "", least=1)
    held = "SELECT sum(reserve_mw) FROM reserve_results WHERE unit IN (SELECT unit FROM storage)"
    report("  the battery's reserve, MWh", limited.number(held) / ROUNDS, "", least=1)
    unproven = "SELECT sum(status <> 'optimal') FROM run_days"
    report("  days not proven", limited.number(unproven), "", most=0)
