"""Days of Europe's size beside HiGHS, and the hard order books."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

from coupled_day import Shape, make_day, write_day
from harness import Cost, Database, fastest, report
from welfare_peer import WelfareProblem

SEEDS = range(1, 1 + int(os.environ.get("BENCH_SEEDS", "3")))
EUROPE = Shape()


class Market:
    """One day in a database of its own."""

    def __init__(self, work: Path, *files: Path | str) -> None:
        self.db = Database(work)
        self.db("import", *files)
        self.runs = 0

    def replay(self, *options: str | float) -> Cost:
        self.runs += 1
        return self.db("replay", "--run", f"r{self.runs}", "--jobs", 1, *options)

    def time_replay(self) -> float:
        return self.replay().seconds

    def verify(self) -> float:
        return self.db("verify", "--run", f"r{self.runs}").seconds

    def result(self, column: str) -> float:
        return self.db.number(f"SELECT {column} FROM run_days WHERE run = 'r{self.runs}'")


def made_up(work: Path, shape: Shape, seed: int) -> Market:
    shutil.rmtree(work / "day", ignore_errors=True)
    return Market(work, write_day(make_day(shape, seed), work / "day"))


def check_day(what: str, market: Market, peer_s: float, most: float) -> Cost:
    cost = market.replay()
    detail = f"{cost.seconds:.2f} s against {peer_s:.2f} s"
    report(f"{what}: our time / HiGHS's", cost.seconds / peer_s, detail, most=most)
    report("  gap", market.result("gap"), f"{market.result('absolute_gap'):.0f} EUR", most=1e-6)
    report("  memory, MB", cost.megabytes, "", most=500)
    report("  verify, seconds", market.verify(), "", most=10)
    return cost


def bench_europe(_: Path, work: Path) -> None:
    """Our times are of the whole command. Linear orders are held against the peer's steps."""
    for seed in SEEDS:
        market = made_up(work, EUROPE, seed)
        peer_s, peer_gap = WelfareProblem(work / "day", whole=False).solve_by_rejection()
        plain = check_day(f"seed {seed}, no-pab (HiGHS's gap {peer_gap:.0e})", market, peer_s, 1)
        cost = market.replay("--rule", "no-prb", "--gap", 1e-5, "--time-limit", 60)
        market.verify()
        report("  under no-prb: gap", market.result("gap"), f"{cost.seconds:.2f} s", most=1e-5)
        check_day("  linear orders", made_up(work, replace(EUROPE, linear=True), seed), peer_s, 3)
        market = made_up(work, replace(EUROPE, region=0), seed)
        check_day(
            "  no region", market, WelfareProblem(work / "day", False).solve_by_rejection()[0], 1
        )
        market = made_up(work, replace(EUROPE, zones=100, blocks=4000), seed)
        twice = market.replay()
        report(
            "  twice the zones and blocks: time / the first day's",
            twice.seconds / plain.seconds,
            f"{twice.seconds:.2f} s",
            most=3,
        )
        report("  gap", market.result("gap"), f"verify {market.verify():.1f} s", most=1e-6)


def bench_mixed(_: Path, work: Path) -> None:
    """A third of the orders hourly, and losses and ramps on ten lines, beside the plain day."""
    for seed, linear in [*((seed, False) for seed in SEEDS), (1, True)]:
        shape = replace(EUROPE, linear=linear)
        plain = made_up(work, shape, seed)
        mixed = made_up(work, replace(shape, hourly=True, cables=10), seed)
        plain_s, mixed_s = fastest(2, plain.time_replay, mixed.time_replay)
        what = f"seed {seed}, {'linear' if linear else 'steps'}: mixed day's time / plain day's"
        report(what, mixed_s / plain_s, f"{mixed_s:.2f} s against {plain_s:.2f} s", most=3)
        report("  gap", mixed.result("gap"), f"verify {mixed.verify():.1f} s", most=1e-6)


def bench_time_limit(_: Path, work: Path) -> None:
    market = made_up(work, EUROPE, 1)
    for limit in (1, 10):
        cost = market.replay("--gap", 0, "--time-limit", limit)
        market.verify()
        detail = f"{market.result('absolute_gap'):.0f} EUR from the bound"
        report(f"seconds past a limit of {limit}, at gap 0", cost.seconds - limit, detail, most=2)
    one, two = (market.replay("--jobs", jobs).seconds for jobs in (1, 2))
    report("one day on one job / on two", one / two, f"{one:.2f} s against {two:.2f} s")


def bench_flow_based(data: Path, work: Path) -> None:
    for book in ("12-zones", "welfare", "small"):
        folder = data.parent / f"faults/slow/flow-based-{book}/market"
        market = Market(work, folder)
        peer_s = WelfareProblem(folder, whole=True).solve()
        cost = market.replay(
            "--rule", "welfare" if book == "welfare" else "no-pab", "--time-limit", 20
        )
        market.verify()
        detail = f"HiGHS's welfare problem {peer_s:.2f} s"
        report(f"flow-based-{book}: seconds", cost.seconds, detail, most=max(1, peer_s))
        report("  gap", market.result("gap"), "", most=1e-6)


def bench_hard_books(data: Path, work: Path) -> None:
    market = Market(work, data / "turkey-hard/r17.csv", "--date", "2024-01-17")
    for rule in ("no-pab", "no-prb"):
        cost = market.replay("--rule", rule, "--time-limit", 30)
        market.verify()
        report(
            f"turkey-hard under {rule}: gap",
            market.result("gap"),
            f"{cost.seconds:.1f} s",
            most=1e-6,
        )
    market = Market(work, *sorted((data / "omie/bids").glob("*20250318*")))
    for more in (2, 5, 10):
        scenario = work / f"more-{more}.csv"
        scenario.write_text(f"action,target,value\nscale,demand,{1 + more / 100}\n")
        cost = market.replay("--scenario", str(scenario), "--gap", 1e-5, "--time-limit", 30)
        market.verify()
        report(
            f"OMIE 2025-03-18, {more}% more demand: gap",
            market.result("gap"),
            f"{cost.seconds:.1f} s",
            most=1e-5,
        )
