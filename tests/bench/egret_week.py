"""Egret on HiGHS, rolling over RTS-GMLC: egret_week.py SOURCE_DATA FIRST DAYS GAP LIMIT_S.

Runs in an environment of its own. Prints "day", the seconds, the gap and the cost of each
horizon, and the seconds of those that HiGHS took. Reading the data is not timed.
"""

import logging
import shutil
import sys
import tempfile
import time
from datetime import datetime, timedelta
from importlib import import_module
from pathlib import Path
from typing import Any

DAY_H = 24
HORIZON_H = 48


def lay_out(source: Path, copy: Path) -> Path:
    """Egret opens every file that the pointers name, so they are cut to the day-ahead ones."""
    shutil.copytree(source.parent, copy, copy_function=shutil.copyfile)
    pointers = copy / source.name / "timeseries_pointers.csv"
    lines = pointers.read_text().replace("/HYDRO/", "/Hydro/").splitlines(keepends=True)
    pointers.write_text("".join(line for line in lines if not line.startswith("REAL_TIME")))
    return pointers.parent


def carry_over(solved: Any, following: Any) -> None:  # noqa: ANN401
    for name, unit in solved.elements("generator", generator_type="thermal"):
        hours = unit["initial_status"]
        for on in unit["commitment"]["values"][:DAY_H]:
            hours = max(hours, 0) + 1 if on else min(hours, 0) - 1
        mw = min(max(unit["pg"]["values"][DAY_H - 1], unit["p_min"]), unit["p_max"])
        following.data["elements"]["generator"][name].update(
            initial_status=hours, initial_p_output=mw if hours > 0 else 0.0
        )


def time_highs(spent: list[float], gaps: list[float]) -> None:
    highs = import_module("highspy").Highs
    run = highs.run

    def timed(self: Any) -> Any:  # noqa: ANN401
        started = time.perf_counter()
        status = run(self)
        spent.append(time.perf_counter() - started)
        gaps.append(self.getInfo().mip_gap)
        return status

    highs.run = timed


def main() -> None:
    source, first = Path(sys.argv[1]), datetime.fromisoformat(sys.argv[2])
    days, gap, limit_s = int(sys.argv[3]), float(sys.argv[4]), float(sys.argv[5])
    parser = import_module("egret.parsers.rts_gmlc.parser")
    commitment = import_module("egret.models.unit_commitment")
    # Egret expects these of Pyomo's old solver interface, and the one for HiGHS lacks them.
    interface = import_module("pyomo.contrib.appsi.base").LegacySolverInterface
    interface.name, interface.reset = "highs", lambda _: None
    logging.disable(logging.WARNING)
    spent: list[float] = []
    gaps: list[float] = []
    time_highs(spent, gaps)
    with tempfile.TemporaryDirectory() as work:
        folder = lay_out(source, Path(work) / "data")
        cache = parser.parse_to_cache(str(folder), first, first + timedelta(days=days + 1))
    solved = None
    for day in range(days):
        started = time.perf_counter()
        spent.clear()
        begin = first + timedelta(days=day)
        model = cache.generate_model("DAY_AHEAD", begin, begin + timedelta(hours=HORIZON_H))
        if solved:
            carry_over(solved, model)
        # Egret passes its own gap and time limit only to solvers that it knows.
        options = {"mip_rel_gap": gap, "time_limit": limit_s, "threads": 1}
        solved = commitment.solve_unit_commitment(
            model, "appsi_highs", solver_tee=False, solver_options=options
        )
        cost = solved.data["system"]["total_cost"]
        # HiGHS writes warnings to the same stream, and may leave a line unfinished.
        print("\nday", time.perf_counter() - started, gaps[-1], cost, sum(spent), flush=True)


if __name__ == "__main__":
    main()
