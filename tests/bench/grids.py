"""Large grids on one core: a load flow beside HiGHS, UnitCommitment.jl's cases, and a made-up pool.

BENCH_BUSES=N leaves out the cases of more than N buses, and shrinks the made-up pool to fit.
"""

import math
import os
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np

from europe import SEEDS, Market
from harness import Database, fastest, report
from large_pool import write_pool

MOST_BUSES = int(os.environ.get("BENCH_BUSES", "100000"))
MOST_MB = 2048
BASE_MVA = 100
INFINITY = highspy.kHighsInf

# The authors drop shift factors below 0.005, so their optimum may differ from ours by this share.
# On the largest grid, the flows that this adds are worth 0.35% at our shadow prices.
MODEL_DIFFERENCE = 0.001
LARGEST_MODEL_DIFFERENCE = 0.004

# The file, its buses and its known cost.
LOAD_FLOWS = (
    ("pglib-opf/pglib_opf_case2383wp_k.m", 2383, 1796340.10),
    ("pglib-opf-large/pglib_opf_case8387_pegase.m.gz", 8387, 2499857.27),
)


@dataclass(frozen=True)
class Case:
    """With its authors' best cost and bound, and their fastest solve by a commercial solver."""

    name: str
    buses: int
    cost: float
    bound: float
    seconds: float
    model_difference: float = MODEL_DIFFERENCE


CASES = (
    Case("case118", 118, 5766283.50, 5765741.47, 0.9),
    Case("case300", 300, 19779491.78, 19779491.78, 1.1),
    Case("case1354pegase", 1354, 19112529.57, 19112529.57, 40),
    Case("case1888rte", 1888, 26398412.55, 26383387.83, 203),
    Case("case2848rte", 2848, 27554651.36, 27544009.99, 251),
    Case("case3375wp", 3375, 17616645.69, 17610787.94, 244),
    Case("case6468rte", 6468, 66465555.88, 66339905.48, 866, LARGEST_MODEL_DIFFERENCE),
)


class AngleProblem:
    """A MATPOWER case of linear costs, as imported, as the LP in bus angles with hard limits."""

    def __init__(self, db: Database) -> None:
        if db.number("SELECT count(*) FROM units WHERE quadratic_cost > 0") or any(
            db.number(f"SELECT count(*) FROM {table}") for table in ("cost_curves", "links")
        ):
            raise RuntimeError("the peer takes linear costs and AC lines only")
        demand = {bus: float(mw) for bus, mw in db.rows("SELECT bus, demand_mw FROM demand")}
        angle = {bus: column for column, bus in enumerate(demand)}
        self.columns = [(0.0, 0.0, 0.0)] + [(0.0, -INFINITY, INFINITY)] * (len(angle) - 1)
        self.rows: list[tuple[dict[int, float], float, float]] = []
        self.fixed_cost = db.number("SELECT sum(no_load_cost) FROM units")
        balance: dict[str, dict[int, float]] = {bus: defaultdict(float) for bus in demand}
        for bus, *numbers in db.rows("SELECT bus, marginal_cost, min_mw, max_mw FROM units"):
            balance[bus][len(self.columns)] = 1
            cost, least, most = map(float, numbers)
            self.columns.append((cost, least, most))
        lines = db.rows("SELECT from_bus, to_bus, reactance, phase_shift_deg, limit_mw FROM lines")
        for one, other, reactance, shift_deg, limit in lines:
            flow = {angle[one]: 1 / float(reactance), angle[other]: -1 / float(reactance)}
            shift_mw = -math.radians(float(shift_deg)) * BASE_MVA / float(reactance)
            for bus, sign in ((one, -1), (other, 1)):
                demand[bus] -= sign * shift_mw
                for column, factor in flow.items():
                    balance[bus][column] += sign * factor
            if limit:
                self.rows.append((flow, -float(limit) - shift_mw, float(limit) - shift_mw))
        self.rows += [(balance[bus], mw, mw) for bus, mw in demand.items()]
        self.cost = math.nan

    def time_solve(self) -> float:
        """Only HiGHS's own time counts."""
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        cost, lower, upper = np.array(self.columns).T
        highs.addVars(len(cost), lower, upper)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        for terms, least, most in self.rows:
            index = np.array(list(terms), dtype=np.int32)
            highs.addRow(least, most, len(terms), index, np.array(list(terms.values())))
        started = time.perf_counter()
        highs.run()
        seconds = time.perf_counter() - started
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ends with {highs.getModelStatus()}")
        self.cost = highs.getInfo().objective_function_value + self.fixed_cost
        return seconds


def bench_grid_lp(data: Path, work: Path) -> None:
    """Our time is of the whole command. The target is for the largest case."""
    for file, buses, known in LOAD_FLOWS:
        if buses > MOST_BUSES:
            continue
        market = Market(work, data / file, "--date", "2024-01-01")
        peer = AngleProblem(market.db)
        ours, theirs = fastest(3, market.time_replay, peer.time_solve)
        market.verify()
        most = 1 if file == LOAD_FLOWS[-1][0] else None
        detail = f"{ours:.2f} s against {theirs:.2f} s"
        report(f"Load flow of {buses} buses: our time / HiGHS's", ours / theirs, detail, most=most)
        for whose, cost in (("our", market.result("cost")), ("HiGHS's", peer.cost)):
            report(f"  {whose} cost's error", abs(cost / known - 1), f"{cost:.2f}", most=1e-7)


def commit(what: str, market: Market, gap: float, most_s: float, *options: str) -> None:
    """The time limit is beyond the target, so that a miss shows its size."""
    cost = market.replay("--gap", gap, "--time-limit", 2 * most_s, *options)
    report(f"{what} to {gap:.1%}: seconds", cost.seconds, "", most=most_s)
    report("  gap", market.result("gap"), "", most=gap)
    report("  MB", cost.megabytes, "", most=MOST_MB)
    report("  verify, seconds", market.verify(), "", most=15)


def bench_uc_jl(data: Path, work: Path) -> None:
    for case in CASES:
        if case.buses > MOST_BUSES:
            continue
        file = data / f"unitcommitment-jl/{case.name}.json.gz"
        market = Market(work, file, "--date", "2017-02-01", "--strict")
        gap, most_s = (0.005, 300.0) if case is CASES[-1] else (0.002, max(5, case.seconds / 5))
        commit(f"{case.name} with outages", market, gap, most_s, "--outages")
        cost, bound = market.result("cost"), market.result("bound")
        apart = max(0, bound / case.cost - 1, 1 - cost / case.bound)
        detail = f"{bound:.0f} to {cost:.0f}; theirs {case.bound:.0f} to {case.cost:.0f}"
        report("  distance from the authors' range", apart, detail, most=case.model_difference)


def bench_large_pool(_: Path, work: Path) -> None:
    rows = min(30, math.isqrt(MOST_BUSES * 3 // 5))
    columns = rows * 5 // 3
    for seed in SEEDS:
        market = Market(work, write_pool(work / f"pool-{seed}", seed, rows, columns))
        what = f"Made-up pool of {rows * columns} buses, seed {seed}"
        commit(what, market, 0.01, 10)
        commit(f"{what}, outages", market, 0.01, 30, "--outages")
