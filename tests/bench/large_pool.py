"""A made-up day of a large, congested pool, written as a native folder.

The grid is a lattice with some of its edges missing, under a coarser lattice of strong lines. Fuel
is cheap in the west and the load is in the east. A dispatch that loads every unit alike keeps all
limits, also after the loss of any line, while the merit order breaks some of them.

On its own: large_pool.py FOLDER [SEED]
"""

import csv
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Line = tuple[int, int, float]  # from, to, reactance

DAY = "2025-11-12"
HOURS = np.arange(24)
LOAD = 0.8 - 0.14 * np.cos((HOURS - 3) * np.pi / 12) - 0.08 * np.cos((HOURS - 3) * np.pi / 6)
BACKBONE_STEP = 4  # the strong lines join every fourth bus
PEAK_SHARE = 0.8  # of the fleet's capacity
CONGESTED_SHARE = 0.25  # of the lines that the merit order loads much more than an even dispatch


@dataclass(frozen=True)
class Technology:
    name: str
    share: float
    sizes_mw: tuple[int, int]
    least_share: float
    cost: float
    start_cost_per_mw: float
    least_hours: int
    hourly_ramp_share: float


TECHNOLOGIES = (
    Technology("nuclear", 0.04, (700, 1300), 0.7, 9, 200, 24, 0.1),
    Technology("coal", 0.2, (200, 650), 0.45, 27, 80, 7, 0.3),
    Technology("gas", 0.38, (120, 480), 0.35, 42, 45, 3, 0.7),
    Technology("oil", 0.38, (25, 140), 0.25, 105, 12, 1, 1),
)


@dataclass(frozen=True)
class Unit:
    technology: Technology
    bus: int
    max_mw: int
    cost: float


def make_lines(rng: np.random.Generator, rows: int, columns: int) -> list[Line]:
    """Every edge along a row is kept, and those of the first column, so the grid is whole."""
    lines: list[Line] = []
    for bus in range(rows * columns):
        row, column = divmod(bus, columns)
        if column + 1 < columns:
            lines.append((bus, bus + 1, rng.uniform(0.02, 0.12)))
        if row + 1 < rows and (column == 0 or rng.random() < 0.5):
            lines.append((bus, bus + columns, rng.uniform(0.02, 0.12)))
        if row % BACKBONE_STEP or column % BACKBONE_STEP:
            continue
        if column + BACKBONE_STEP < columns:
            lines.append((bus, bus + BACKBONE_STEP, rng.uniform(0.01, 0.03)))
        if row + BACKBONE_STEP < rows:
            lines.append((bus, bus + BACKBONE_STEP * columns, rng.uniform(0.01, 0.03)))
    return [(one, other, round(reactance, 4)) for one, other, reactance in lines]


def make_unit(rng: np.random.Generator, rows: int, columns: int) -> Unit:
    kind = TECHNOLOGIES[rng.choice(len(TECHNOLOGIES), p=[t.share for t in TECHNOLOGIES])]
    size = int(rng.integers(*kind.sizes_mw))
    step = BACKBONE_STEP if size > 300 else 1
    row, column = (int(rng.integers(count)) // step * step for count in (rows, columns))
    cost = kind.cost * (0.85 + 0.3 * column / columns) * rng.uniform(0.9, 1.1)
    return Unit(kind, row * columns + column, size, round(cost, 2))


def merit_order(units: list[Unit], demand_mw: float) -> Floats:
    order = np.argsort([unit.cost for unit in units], kind="stable")
    sizes = np.array([unit.max_mw for unit in units], dtype=float)[order]
    output = np.zeros(len(units))
    output[order] = np.clip(demand_mw - (np.cumsum(sizes) - sizes), 0, sizes)
    return output


class Grid:
    """Dense shift factors, which a few thousand buses still allow."""

    def __init__(self, lines: list[Line], buses: int) -> None:
        incidence = np.zeros((len(lines), buses))
        for index, (one, other, _) in enumerate(lines):
            incidence[index, [one, other]] = 1, -1
        weighted = incidence / np.array([line[2] for line in lines])[:, None]
        self.ptdf = np.zeros_like(incidence)
        self.ptdf[:, 1:] = weighted[:, 1:] @ np.linalg.inv(incidence[:, 1:].T @ weighted[:, 1:])
        transfers = self.ptdf @ incidence.T
        bypass = 1 - np.diag(transfers)
        self.lodf = transfers / np.where(bypass > 1e-9, bypass, np.inf)  # 0 for a bridge
        np.fill_diagonal(self.lodf, 0)

    def loading(self, injection_mw: Floats) -> tuple[Floats, Floats]:
        """Each line's flow in the intact grid, and its largest after any outage."""
        flow = self.ptdf @ injection_mw
        return np.abs(flow), np.abs(flow[:, None] + self.lodf * flow).max(axis=1)


def rate_lines(
    rng: np.random.Generator, lines: list[Line], units: list[Unit], peak_mw: Floats
) -> tuple[Floats, Floats]:
    """The limits and the emergency limits."""
    grid, buses = Grid(lines, len(peak_mw)), [unit.bus for unit in units]

    def loading(output_mw: Floats, share: float) -> tuple[Floats, Floats]:
        return grid.loading(np.bincount(buses, output_mw, len(peak_mw)) - share * peak_mw)

    even, even_after = loading(PEAK_SHARE * np.array([unit.max_mw for unit in units]), 1)
    peak, night = (loading(merit_order(units, s * peak_mw.sum()), s) for s in (1, LOAD.min()))
    cheap, cheap_after = np.maximum(peak, night)
    congested = (cheap > 1.3 * even) & (cheap > 120) & (rng.random(len(lines)) < CONGESTED_SHARE)
    margin = np.where(congested, 0.85, 1.4)
    limit = np.maximum(np.maximum(1.1 * even, margin * cheap), 80)
    emergency = np.maximum(np.maximum(1.1 * even_after, margin * cheap_after), 1.2 * limit)
    return np.ceil(limit), np.ceil(emergency)


def write(folder: Path, table: str, header: str, rows: Iterable[Sequence[object]]) -> None:
    with (folder / f"{table}.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_fleet(folder: Path, units: list[Unit], first_demand_mw: float) -> None:
    rows, curves, starts = [], [], []
    for index, (unit, mw) in enumerate(
        zip(units, merit_order(units, first_demand_mw), strict=True)
    ):
        kind, name, size = unit.technology, f"U{index}", unit.max_mw
        least, hours, start = (
            round(kind.least_share * size),
            kind.least_hours,
            kind.start_cost_per_mw,
        )
        state = (30, round(mw)) if mw >= least else (-30, 0)
        ramp = round(kind.hourly_ramp_share * size)
        rows.append((name, f"B{unit.bus}", least, size, unit.cost, hours, hours, ramp, *state))
        for share in (0, 0.5, 0.8, 1):
            curves.append(
                (name, share * size, round(size * (2.5 + 0.06 * unit.cost * share**2), 2))
            )
        starts += [(name, hours, start * size), (name, hours + 8, 1.5 * start * size)]
    header = "unit bus min_mw max_mw marginal_cost min_up_h min_down_h ramp_mw_per_h"
    write(folder, "units", f"{header} initial_on_h initial_mw", rows)
    write(folder, "cost_curves", "unit output_mw cost_per_h", curves)
    write(folder, "startup_costs", "unit off_h cost", starts)


def write_pool(folder: Path, seed: int, rows: int = 30, columns: int = 50) -> Path:
    """There is a unit for every five buses."""
    rng, buses = np.random.default_rng(seed), rows * columns
    lines = make_lines(rng, rows, columns)
    units = [make_unit(rng, rows, columns) for _ in range(buses // 5)]
    eastward = 0.8 + 0.4 * (np.arange(buses) % columns) / columns
    weights = rng.gamma(2, size=buses) * eastward * (rng.random(buses) < 0.75)
    peak_mw = PEAK_SHARE * sum(unit.max_mw for unit in units) * weights / weights.sum()
    limits = zip(lines, *rate_lines(rng, lines, units, peak_mw), strict=True)
    demand = np.round(np.outer(LOAD, peak_mw) * rng.uniform(0.98, 1.02, (len(LOAD), buses)), 2)

    folder.mkdir(parents=True, exist_ok=True)
    write_fleet(folder, units, demand[0].sum())
    write(folder, "buses", "bus", ((f"B{bus}",) for bus in range(buses)))
    header = "line from_bus to_bus reactance limit_mw emergency_limit_mw"
    rated = ((f"L{i}", f"B{a}", f"B{b}", x, *mw) for i, ((a, b, x), *mw) in enumerate(limits))
    write(folder, "lines", header, rated)
    loads = ((DAY, t + 1, f"B{bus}", mw) for (t, bus), mw in np.ndenumerate(demand) if mw)
    write(folder, "demand", "day period bus demand_mw", loads)
    write(folder, "reserve_products", "product direction response_minutes", [("spin", "up", 10)])
    needs = ((DAY, t + 1, "spin", round(0.03 * mw.sum())) for t, mw in enumerate(demand))
    write(folder, "reserve_requirements", "day period product requirement_mw", needs)
    return folder


if __name__ == "__main__":
    write_pool(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
