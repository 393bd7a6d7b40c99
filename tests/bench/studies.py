"""The studies, each on one core."""

import math
import os
import random
from pathlib import Path

from blocks import import_days, totals, turkish_files
from harness import EXAMPLES, Cost, Database, report
from pool import imported

LIMIT_S = float(os.environ.get("BENCH_LIMIT_S", "300"))


def bench_frontier(data: Path, work: Path) -> None:
    db = Database(work)
    import_days(db, turkish_files(data))
    near = ["--gap", "1e-5", "--give-up", "5000"]
    for run, words in (("deep", ["--give-up-share", "1e-4"]), ("near", near)):
        cost = db("study", "frontier", "--run", run, "--jobs", 1, "--time-limit", LIMIT_S, *words)
        db("verify", "--run", run)
        mean, longest, unproven = totals(db, run)
        pieces = db.number(f"SELECT count(*) FROM frontier WHERE run = '{run}'")
        detail = f"longest {longest:.1f}, {pieces:.0f} pieces"
        report(f"Turkish frontiers {' '.join(words)}: mean seconds", mean, detail, most=60)
        report("  days at the time limit", unproven, "", most=0)
        report("  megabytes", cost.megabytes, "", most=500)


def proven(db: Database, kind: str, run: str, *words: str | float) -> Cost:
    cost = db("study", kind, "--run", run, "--jobs", 1, *words)
    if db.rows(f"SELECT status FROM run_days WHERE run = '{run}'") != [["optimal"]]:
        report(f"  {run} is not proven; its gap", db.measure(run, "gap"), "", most=0)
    return cost


def bench_strategy(data: Path, work: Path) -> None:
    db = imported(work, EXAMPLES / "five-zones")
    words = ["--participant", "dominant", "--max-markup", "0.3", "--max-withheld", "0.2"]
    words += ["--weight", "0,0.5,0.9,0.95,1"]
    models = ("cournot", "bertrand", "supply-function")
    seconds = sum(proven(db, "strategy", m, "--model", m, *words).seconds for m in models)
    gap = db.number("SELECT max(value) FROM study_results WHERE measure = 'gap'")
    detail = f"real bids pay within {gap:.2%} of the bound"
    report("five zones, three models by five weights: seconds", seconds, detail, most=60)
    books = sorted((data / "omie/bids").glob("*20250621*"))
    for files in ([data / "omie/curves/curva_pbc_uof_20241217.1"], books):
        db = Database(work)
        db("import", *files)
        db("replay")
        largest = db.rows(
            "SELECT participant FROM order_results WHERE side = 'sell' AND type = 'simple' "
            "GROUP BY 1 ORDER BY sum(offered_mw) DESC, 1 LIMIT 15"
        )
        (work / "owners.csv").write_text(
            "bidder,owner\n" + "".join(f"{r[0]},big\n" for r in largest)
        )
        db("import", work / "owners.csv")
        cost = proven(db, "strategy", "r", "--model", "cournot", "--participant", "big")
        report(f"Cournot, the 15 largest units of {files[0].name}", cost.seconds, "s", most=10)
        report("  MB", cost.megabytes, "", most=500)


def write_sites(folder: Path, seed: int, deviation: float) -> None:
    """Ten sites and twenty locations in a square. Demands are correlated by their nearness."""
    draw = random.Random(seed)
    sites = [(draw.random(), draw.random()) for _ in range(10)]
    places = [(draw.random(), draw.random()) for _ in range(20)]
    means = [draw.uniform(10, 50) for _ in places]
    share = sum(means) / len(sites)

    def moment(i: int, j: int) -> float:
        correlation = 1 if i == j else 0.5 * math.exp(-3 * math.dist(places[i], places[j]))
        return means[i] * means[j] * (1 + deviation**2 * correlation)

    files = {
        "site,fixed_cost,capacity_mw": [
            f"s{i},{share * draw.uniform(12.5, 37.5):.0f},{share * draw.uniform(1, 2.2):.0f}"
            for i in range(len(sites))
        ],
        "site,location,delivery_cost": [
            f"s{i},L{j},{5 + 40 * math.dist(site, place):.2f}"
            for i, site in enumerate(sites)
            for j, place in enumerate(places)
        ],
        "location,unmet_cost,mean_mw": [f"L{j},200,{mean}" for j, mean in enumerate(means)],
        "location,other_location,second_moment": [
            f"L{i},L{j},{moment(i, j)}" for j in range(len(places)) for i in range(j + 1)
        ],
        "day,period,zone,side,price,quantity_mw": ["2024-01-01,1,L0,buy,9,1"],
    }
    folder.mkdir()
    for i, (header, rows) in enumerate(files.items()):
        (folder / f"{i}.csv").write_text("\n".join([header, *rows, ""]))


def bench_siting(data: Path, work: Path) -> None:
    for seed, deviation in enumerate((0.05, 0.15, 0.3, 0.5)):
        write_sites(work / f"m{seed}", seed, deviation)
        db = imported(work, work / f"m{seed}")
        cost = proven(db, "siting", "r", "--method", "second-moment")
        detail = f"builds {db.number('SELECT sum(built) FROM site_results'):.0f}"
        what = f"10 sites, 20 locations, deviations of {deviation:.0%}: seconds"
        report(what, cost.seconds, detail, most=300)
        report("  MB", cost.megabytes, "", most=500)
