"""PyPSA's networks, beside PyPSA itself on HiGHS."""

import math
import os
from pathlib import Path

from harness import Database, Word, fastest, peer_python, report, run

PEER = Path(__file__).with_name("pypsa_peer.py")
SCIGRID_COST = 6684817.32
NETWORKS = int(os.environ.get("BENCH_NETWORKS", "50"))


def ask_peer(*words: Word) -> list[list[float]]:
    lines = run(peer_python("pypsa"), PEER, *words).output.splitlines()
    return [[*map(float, line.split()[1:])] for line in lines if line.startswith("result ")]


def bench_scigrid(data: Path, work: Path) -> None:
    """Both read the folder and solve. We also store the results; Python's start is not timed."""
    folder = data / "pypsa/scigrid-de"
    costs: list[float] = []
    highs: list[float] = []

    def ours() -> float:
        db = Database(work)
        seconds = db("import", folder).seconds + db("replay", "--gap", 0, "--jobs", 1).seconds
        costs.append(db.number("SELECT cost FROM run_days"))
        return seconds

    def theirs() -> float:
        [[cost, reading_s, solving_s, highs_s]] = ask_peer("solve", folder)
        costs.append(cost)
        highs.append(highs_s)
        return reading_s + solving_s

    our_s, their_s = fastest(3, ours, theirs)
    detail = f"{their_s:.2f} s, {min(highs):.2f} s of it in HiGHS, against {our_s:.2f} s"
    report("scigrid-de: PyPSA / dayclear", their_s / our_s, detail, least=3)
    error = max(abs(cost / SCIGRID_COST - 1) for cost in costs)
    report("  largest error of either's cost", error, "", most=1e-8)


def bench_networks(_data: Path, work: Path) -> None:
    """Seeded networks with storage, links, commitment and a CO2 limit, solved to the optimum."""
    errors, seconds = [], 0.0
    for seed, cost in ask_peer("draw", work, *range(NETWORKS)):
        db = Database(work)
        db("import", work / str(int(seed)), "--strict")
        seconds += db("replay", "--run", "r", "--gap", 0, "--jobs", 1).seconds
        db("verify", "--run", "r")
        error = abs(db.number("SELECT sum(cost) FROM run_days") / cost - 1)
        errors.append(math.inf if math.isnan(error) else error)
        if errors[-1] > 1e-6:
            print(f"  seed {seed:.0f}: PyPSA's cost is {cost:.2f}, and ours differs by {error:.2g}")
    same = sum(error <= 1e-6 for error in errors)
    detail = f"largest difference {max(errors):.1g}; {seconds:.0f} s of ours in all"
    report("PyPSA's seeded networks that cost the same, to 1e-6", same, detail, least=NETWORKS)
