"""The peer for coupled days: the welfare problem in HiGHS, with one column for each step.

Only HiGHS's own time counts. Reading the day and building the matrix do not.
"""

import csv
import time
from collections import defaultdict
from pathlib import Path

import highspy
import numpy as np

INFINITY = highspy.kHighsInf
TOLERANCE = 1e-6
Row = dict[str, str]


def read(folder: Path, table: str) -> list[Row]:
    path = folder / f"{table}.csv"
    if not path.exists():
        return []
    with path.open() as file:
        return list(csv.DictReader(file))


def sign_of(row: Row) -> int:
    return 1 if row["side"] == "sell" else -1


class WelfareProblem:
    """A native folder of steps, blocks, lines and flow-based limits, as the least cost in an hour.
    With `whole`, blocks keep to their minimum ratios; otherwise it is the linear relaxation."""

    def __init__(self, folder: Path, whole: bool) -> None:
        self.columns: list[tuple[float, float, float]] = []
        self.terms: dict[object, dict[int, float]] = defaultdict(dict)
        self.bounds: dict[object, tuple[float, float]] = {}
        self.integers: list[int] = []
        for step in read(folder, "orders"):
            sign = sign_of(step)
            column = self.column(sign * float(step["price"]), 0, float(step["quantity_mw"]))
            self.terms[int(step["period"]), step["zone"]][column] = sign
        self.add_network(folder)
        self.add_blocks(read(folder, "blocks"), whole)
        settings = {row["key"]: row["value"] for row in read(folder, "market")}
        self.hours = float(settings.get("period_minutes", 60)) / 60
        self.highs = self.solver(whole)

    def column(self, cost: float, lower: float, upper: float) -> int:
        self.columns.append((cost, lower, upper))
        return len(self.columns) - 1

    def at_most(self, key: object, terms: dict[int, float], upper: float) -> None:
        self.terms[key].update(terms)
        self.bounds[key] = (-INFINITY, upper)

    def add_network(self, folder: Path) -> None:
        for line in read(folder, "capacities"):
            flow = self.column(0, 0, float(line["capacity_mw"]))
            self.terms[int(line["period"]), line["from_zone"]][flow] = -1
            self.terms[int(line["period"]), line["to_zone"]][flow] = 1
        positions: dict[tuple[int, str], int] = {}
        for limit in read(folder, "flow_limits"):
            cell = (int(limit["period"]), limit["zone"])
            if cell not in positions:
                positions[cell] = self.column(0, -1e6, 1e6)
                self.terms[cell][positions[cell]] = -1
                self.terms["region", cell[0]][positions[cell]] = 1
            term = {positions[cell]: float(limit["shift_factor"])}
            self.at_most(("limit", cell[0], limit["line"]), term, float(limit["margin_mw"]))

    def add_blocks(self, rows: list[Row], whole: bool) -> None:
        self.blocks = {row["order_id"]: row for row in rows}
        self.ratio = {name: self.column(0, 0, 1) for name in self.blocks}
        for row in rows:
            ratio, mw = self.ratio[row["order_id"]], sign_of(row) * float(row["quantity_mw"])
            for period in range(int(row["first_period"]), int(row["last_period"]) + 1):
                self.terms[period, row["zone"]][ratio] = mw
                self.columns[ratio] = (self.columns[ratio][0] + mw * float(row["price"]), 0, 1)
        for name, row in self.blocks.items():
            accept = ratio = self.ratio[name]
            if whole and self.min_ratio(name) < 1:
                accept = self.column(0, 0, 1)
                self.at_most(("most", name), {ratio: 1, accept: -1}, 0)
                self.at_most(("least", name), {ratio: -1, accept: self.min_ratio(name)}, 0)
            self.integers += [accept] if whole else []
            if row.get("parent"):
                self.at_most(("link", name), {ratio: 1, self.ratio[row["parent"]]: -1}, 0)
            if row.get("exclusive_group"):
                self.at_most(("group", "of", row["exclusive_group"]), {accept: 1}, 1)

    def min_ratio(self, name: str) -> float:
        return float(self.blocks[name].get("min_ratio") or 1)

    def solver(self, whole: bool) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        # Presolve only costs time on the LP.
        options = {"output_flag": False, "threads": 1, "presolve": "on" if whole else "off"}
        for name, value in {**options, "mip_rel_gap": 1e-6}.items():
            highs.setOptionValue(name, value)
        cost, lower, upper = np.array(self.columns).T
        highs.addVars(len(cost), lower, upper)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        rows = list(self.terms.values())
        least, most = np.array([self.bounds.get(key, (0, 0)) for key in self.terms]).T
        starts = np.cumsum([0] + [len(row) for row in rows[:-1]], dtype=np.int32)
        index = np.array([column for row in rows for column in row], dtype=np.int32)
        values = np.array([value for row in rows for value in row.values()])
        highs.addRows(len(rows), least, most, len(index), starts, index, values)
        for column in self.integers:
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        return highs

    def solve(self) -> float:
        started = time.perf_counter()
        self.highs.run()
        return time.perf_counter() - started

    def welfare(self) -> float:
        return -float(self.highs.getObjectiveValue()) * self.hours

    def offenders(self) -> list[str]:
        """The accepted blocks that lose money, are below their minimum or share their group."""
        solution = self.highs.getSolution()
        values, duals = solution.col_value, solution.row_dual
        ratio = {name: values[column] for name, column in self.ratio.items()}
        earned = {column: -self.columns[column][0] for column in self.ratio.values()}
        for row, (key, terms) in enumerate(self.terms.items()):
            if key not in self.bounds:
                for column in earned.keys() & terms.keys():
                    earned[column] += duals[row] * terms[column]
        surplus = {name: ratio[name] * earned[column] for name, column in self.ratio.items()}
        for name, block in reversed(self.blocks.items()):
            if block.get("parent"):
                surplus[block["parent"]] += max(0, surplus[name])
        found, groups = [], set()
        for name in sorted(ratio, key=lambda name: -ratio[name]):
            group = self.blocks[name].get("exclusive_group") or name
            short = ratio[name] < self.min_ratio(name) - TOLERANCE
            if ratio[name] > TOLERANCE and (short or surplus[name] < -1e-3 or group in groups):
                found.append(name)
            groups.add(group)
        return found

    def solve_by_rejection(self) -> tuple[float, float]:
        """Solves, rejects the offenders, and so on until none is left. Returns HiGHS's seconds, and
        the relative gap to the first LP."""
        seconds = self.solve()
        bound = self.welfare()
        offenders = self.offenders()
        while offenders:
            for name in offenders:
                self.highs.changeColBounds(self.ratio[name], 0, 0)
            seconds += self.solve()
            offenders = self.offenders()
        return seconds, 1 - self.welfare() / bound
