"""Unit commitment on one core: pglib-uc beside HiGHS, and RTS-GMLC alone and beside Egret.

BENCH_DAYS=N takes only the first N days of each. BENCH_LIMIT_S caps each call of HiGHS.
BENCH_RELEASED=PROGRAM names the earlier build that `pool-speedup` is held against.
"""

import os
import time
from datetime import date, timedelta
from math import isfinite
from pathlib import Path

import highspy

from harness import BUILD, Database, peer_python, report, run
from stores import bench_page

MOST_DAYS = int(os.environ.get("BENCH_DAYS", "366"))
RIVAL_LIMIT_S = float(os.environ.get("BENCH_LIMIT_S", "300"))
EGRET_WEEK = date(2020, 7, 5)
SLOW_POOL_GAPS = {
    "ten-units-short-of-reserve": 0.0008,
    "five-units-network": 0.001,
    "negative-costs": 0.0004,
    "identical-units": 0.0001,
}
HERE = Path(__file__).parent


def instances(data: Path, fleet: str) -> list[Path]:
    return sorted((data / "pglib-uc" / fleet).glob("*.json"))[:MOST_DAYS]


def imported(work: Path, path: Path) -> Database:
    db = Database(work)
    db("import", path)
    return db


def commit(db: Database, name: str, gap: float, *words: str) -> tuple[float, float]:
    """The seconds and megabytes of the whole command. Its days must be proven, and verified."""
    cost = db("replay", "--run", name, "--gap", gap, "--jobs", 1, *words)
    db("verify", "--run", name)
    unproven = db.number(f"SELECT sum(status <> 'optimal') FROM run_days WHERE run = '{name}'")
    if unproven:
        report(f"  days not proven within {gap:.1%}", unproven, "", most=0)
    return cost.seconds, cost.megabytes


def highs(model: Path, gap: float) -> tuple[float, bool, float, float]:
    """The seconds after reading, whether it reached the gap, and its bound and cost."""
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", gap)
    solver.setOptionValue("time_limit", RIVAL_LIMIT_S)
    if solver.readModel(str(model)) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS cannot read {model}")
    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    proven = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    info = solver.getInfo()
    return seconds, proven, info.mip_dual_bound, info.objective_function_value


def race(file: Path, work: Path, gap: float) -> tuple[float, float, bool]:
    """Our seconds, HiGHS's, and whether it was stopped. Each bound must fit the other's cost."""
    db, model = imported(work, file), work / "day.mps"
    ours, _ = commit(db, "base", gap)
    db("export", "--mps", model, "--day", file.stem[:10])
    theirs, proven, their_bound, their_cost = highs(model, gap)
    bound, cost = map(float, db.rows("SELECT bound, horizon_cost FROM run_days")[0])
    if max(bound, their_bound) > min(cost, their_cost) * (1 + 1e-6):
        raise RuntimeError(f"{file}: {bound} to {cost}, but HiGHS {their_bound} to {their_cost}")
    reached = f"{1 - their_bound / their_cost:.2%}" if isfinite(their_cost) else "no schedule"
    detail = f"HiGHS {theirs:.1f} s to {reached}"
    report(f"  {file.stem}: seconds to {1 - bound / cost:.2%}", ours, detail)
    return ours, theirs, not proven


def beside_highs(data: Path, work: Path, gap: float, targets: bool) -> None:
    days = [race(file, work, gap) for file in instances(data, "rts_gmlc")]
    ours, theirs, stopped = (sum(column) for column in zip(*days, strict=True))
    what = f"pglib-uc RTS days to {gap:.1%}: mean seconds"
    report(what, ours / len(days), f"{len(days)} days", most=2 if targets else None)
    detail = f"mean {theirs / len(days):.1f} s; stopped at {RIVAL_LIMIT_S:g} s on {stopped} days"
    report("  HiGHS / dayclear", theirs / ours, detail, least=10 if targets else None)


def bench_commit(data: Path, work: Path) -> None:
    beside_highs(data, work, 0.01, targets=True)


def bench_commit_tight(data: Path, work: Path) -> None:
    beside_highs(data, work, 0.005, targets=False)


def bench_commit_tightest(data: Path, work: Path) -> None:
    """A day that is not proven counts with its time limit."""
    words = ("--time-limit", str(RIVAL_LIMIT_S))
    files = instances(data, "rts_gmlc")
    days = [commit(imported(work, file), "base", 0.001, *words)[0] for file in files]
    report("pglib-uc RTS days to 0.1%: mean seconds", sum(days) / len(days), "", most=5)


def bench_slow_pools(data: Path, work: Path) -> None:
    for name, gap in SLOW_POOL_GAPS.items():
        db, model = imported(work, data.parent / "faults/slow" / name / "market"), work / "day.mps"
        ours, _ = commit(db, "base", gap, "--look-ahead", "0")
        day, bound, cost = db.rows("SELECT day, bound, horizon_cost FROM run_days")[0]
        db("export", "--mps", model, "--day", day, "--look-ahead", 0)
        theirs, _, their_bound, their_cost = highs(model, gap)
        if max(float(bound), their_bound) > min(float(cost), their_cost) * (1 + 1e-6):
            raise RuntimeError(f"{name}: {bound} to {cost}, HiGHS {their_bound} to {their_cost}")
        detail = f"{ours:.2f} s against {theirs:.2f} s, to {gap:.2%}"
        report(f"{name}: dayclear / HiGHS", ours / theirs, detail, most=1)


def seconds_of(program: Path, source: Path, work: Path, *words: str) -> float:
    db = work / "speedup.db"
    db.unlink(missing_ok=True)
    run(program, "import", source, "--db", db)
    return run(program, "replay", "--db", db, "--jobs", 1, *words).seconds


def bench_pool_speedup(data: Path, work: Path) -> None:
    released = os.environ.get("BENCH_RELEASED")
    if not released:
        print("pool-speedup is skipped: BENCH_RELEASED names no earlier build")
        return
    cases = [(file, ["--gap", "0.001"], 0.5) for file in instances(data, "ca")]
    cases.append((data / "rts-gmlc", span(date(2020, 3, 1), min(MOST_DAYS, 31)), 1 / 3))
    for source, words, most in cases:
        ours = seconds_of(BUILD / "dayclear", source, work, *words)
        theirs = seconds_of(Path(released), source, work, *words)
        detail = f"{ours:.1f} s against {theirs:.1f} s"
        report(f"{source.stem}: this build / the earlier", ours / theirs, detail, most=most)


def bench_fleets(data: Path, work: Path) -> None:
    for fleet, gap, most_s, most_mb in (("ca", 0.001, 20, None), ("ferc", 0.005, 60, 1024)):
        for file in instances(data, fleet):
            db = imported(work, file)
            seconds, megabytes = commit(db, "base", gap)
            detail = f"gap {db.number('SELECT gap FROM run_days'):.3%}"
            report(f"{fleet}/{file.stem} to {gap:.1%}: seconds", seconds, detail, most=most_s)
            report("  MB", megabytes, "", most=most_mb)


def span(first: date, days: int) -> list[str]:
    return ["--from", str(first), "--to", str(first + timedelta(days=days - 1))]


def bench_year(data: Path, work: Path) -> None:
    db, days = imported(work, data / "rts-gmlc"), min(MOST_DAYS, 366)
    seconds, megabytes = commit(db, "year", 0.01, *span(date(2020, 1, 1), days))
    sql = "SELECT count(*), max(seconds), max(gap) FROM run_days"
    cleared, longest, gap = map(float, db.rows(sql)[0])
    detail = f"longest day {longest:.1f} s, widest gap {gap:.2%}"
    report(f"RTS-GMLC, {days} days: minutes", seconds / 60, detail, most=round(30 * days / 366, 2))
    report("  days cleared", cleared, "", least=days)
    report("  MB", megabytes, "", most=300)
    checked = db("verify", "--run", "year")
    report("  seconds to verify", checked.seconds, f"{checked.megabytes:.0f} MB")
    bench_page(db, work, "--run", "year")


def bench_egret(data: Path, work: Path) -> None:
    """Each reads the published folder its own way; Egret leaves out the battery and the CSP."""
    db, days = imported(work, data / "rts-gmlc"), min(MOST_DAYS, 7)
    ours, _ = commit(db, "week", 0.01, *span(EGRET_WEEK, days))
    source = data / "rts-gmlc/RTS_Data/SourceData"
    words = (source, str(EGRET_WEEK), days, 0.01, RIVAL_LIMIT_S)
    lines = run(peer_python("egret"), HERE / "egret_week.py", *words).output.splitlines()
    rows = [map(float, line.split()[1:]) for line in lines if line.startswith("day ")]
    seconds, gaps, costs, solving = zip(*rows, strict=True)
    detail = f"{sum(seconds):.0f} s, {sum(solving):.0f} s of it in HiGHS, against {ours:.1f} s"
    report(f"RTS-GMLC, {days} days: Egret / dayclear", sum(seconds) / ours, detail, least=10)
    stopped = sum(gap > 0.01 for gap in gaps)
    report(f"  days on which HiGHS was stopped at {RIVAL_LIMIT_S:g} s", stopped, "")
    cost = db.number("SELECT sum(horizon_cost) FROM run_days")
    report("  cost of the horizons: Egret / dayclear", sum(costs) / cost, "")
