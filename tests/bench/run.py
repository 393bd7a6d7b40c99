"""Runs the benchmarks, or those named: run.py DATA [NAME...]. Fails if a target is missed."""

import sys
import tempfile
from pathlib import Path

import analysis
import blocks
import copositive
import europe
import grids
import harness
import hedging
import henex
import networks
import pool
import pricing
import production_cost
import stores
import studies
import zonal

BENCHMARKS = {
    "import": zonal.bench_import,
    "replay": zonal.bench_replay,
    "growth": zonal.bench_growth,
    "henex": henex.bench_henex,
    "copy": stores.bench_copy,
    "jobs": blocks.bench_jobs,
    "history": stores.bench_history,
    "report": stores.bench_report,
    "analysis": analysis.bench_analysis,
    "search": blocks.bench_search,
    "merged": blocks.bench_merged,
    "primal-dual": blocks.bench_primal_dual,
    "europe": europe.bench_europe,
    "mixed": europe.bench_mixed,
    "time-limit": europe.bench_time_limit,
    "flow-based": europe.bench_flow_based,
    "hard-books": europe.bench_hard_books,
    "frontier": studies.bench_frontier,
    "commit": pool.bench_commit,
    "commit-tight": pool.bench_commit_tight,
    "commit-tightest": pool.bench_commit_tightest,
    "slow-pools": pool.bench_slow_pools,
    "pool-speedup": pool.bench_pool_speedup,
    "fleets": pool.bench_fleets,
    "year": pool.bench_year,
    "egret": pool.bench_egret,
    "budgets": production_cost.bench_budgets,
    "pypsa": networks.bench_scigrid,
    "pypsa-networks": networks.bench_networks,
    "grid-lp": grids.bench_grid_lp,
    "uc-jl": grids.bench_uc_jl,
    "large-pool": grids.bench_large_pool,
    "pricing": pricing.bench_pricing,
    "single": pricing.bench_single,
    "copositive": copositive.bench_copositive,
    "scarf": copositive.bench_scarf,
    "hedge": hedging.bench_hedge,
    "hedge-rts": hedging.bench_hedge_rts,
    "strategy": studies.bench_strategy,
    "siting": studies.bench_siting,
}


def main() -> int:
    data = Path(sys.argv[1]).resolve()
    names = sys.argv[2:] or list(BENCHMARKS)
    if not data.is_dir() or not set(names) <= set(BENCHMARKS):
        print(f"needs the data in {data}, and names among: {' '.join(BENCHMARKS)}", file=sys.stderr)
        return 2
    for name in names:
        with tempfile.TemporaryDirectory() as work:
            BENCHMARKS[name](data, Path(work))
    return 1 if harness.missed else 0


if __name__ == "__main__":
    sys.exit(main())
