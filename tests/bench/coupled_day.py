"""Made-up days of many coupled zones: coupled_day.py FOLDER [SEED] writes one of Europe's size.

Zones stand on a lattice, and neighbours share a border. The first zones form a flow-based region,
whose PTDFs come from a DC load flow on a finer lattice. Each zone has a stack of plants, wind and
sun, demand at the cap, and some demand that follows the price.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DAY = "2025-11-12"
FLOOR, CAP = -500, 4000
CABLE_LOSS, CABLE_RAMP = 0.03, 0.4  # the latter as a share of its capacity in an hour
NODES_A_SIDE = 3  # of a zone, in the region's grid
Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Shape:
    zones: int = 50
    periods: int = 96
    steps: int = 100  # for each zone, side and period
    blocks: int = 2000
    region: int = 12
    limits: int = 100  # in a period
    linear: bool = False
    hourly: bool = False  # whether every third simple order lasts an hour
    cables: int = 0  # lines with a loss and a ramp


@dataclass(frozen=True)
class Block:
    zone: int
    sign: int  # +1 sells
    price: float
    first: int
    end: int
    mw: float
    min_ratio: float
    parent: int | None
    group: int | None


@dataclass(frozen=True)
class Day:
    """Simple orders are indexed [period, zone, order], with the sales first."""

    shape: Shape
    sign: Numbers
    price: Numbers
    price_end: Numbers
    mw: Numbers
    blocks: list[Block]
    lines: list[tuple[int, int, float]]  # one for each direction
    ptdf: Numbers  # [period, limit, zone of the region]
    margin: Numbers  # [period, limit]


def simple_orders(
    rng: np.random.Generator, shape: Shape, peak: Numbers, level: Numbers
) -> tuple[Numbers, Numbers]:
    size = (shape.periods, shape.zones, shape.steps)
    hour = (np.arange(shape.periods)[:, None] + 0.5) * 24 / shape.periods
    load = peak * (0.78 - 0.17 * np.cos((hour - 3) * np.pi / 12) - 0.07 * np.cos(hour * np.pi / 6))
    sun = np.maximum(0, np.sin((hour - 6.5) * np.pi / 12)) * rng.uniform(0, 0.4, shape.zones)
    wind = rng.uniform(0.1, 0.4, shape.zones) + rng.normal(0, 0.004, size[:2]).cumsum(axis=0)
    rank = np.sort(rng.random(size[1:]), axis=1)
    ask = level[:, None] * (0.2 + 1.5 * rank + 3 * rank**10) + rng.normal(0, 1.5, size)
    offered = np.broadcast_to(rng.dirichlet(np.full(shape.steps, 3), shape.zones), size)
    offered = offered * peak[:, None]
    ask[:, :, 0], offered[:, :, 0] = -20, peak * (sun + np.maximum(wind, 0.02))
    bid = rng.uniform(-20, 280, size)
    wanted = rng.dirichlet(np.full(shape.steps, 3), size[:2]) * 0.3 * load[:, :, None]
    bid[:, :, 0], wanted[:, :, 0] = CAP, 0.85 * load
    price = np.concatenate([np.sort(ask), -np.sort(-bid)], axis=2).round(2)
    return price, np.maximum(0.1, np.concatenate([offered, wanted], axis=2).round(1))


def price_ends(shape: Shape, price: Numbers) -> Numbers:
    """A linear order runs to the next one's price. The first of a side stays a step."""
    end = price.copy()
    if shape.linear:
        for first in (0, shape.steps):
            end[:, :, first + 1 : first + shape.steps - 1] = price[
                :, :, first + 2 : first + shape.steps
            ]
    return end


def make_blocks(
    rng: np.random.Generator, shape: Shape, peak: Numbers, level: Numbers
) -> list[Block]:
    blocks: list[Block] = []
    while len(blocks) < shape.blocks:
        head, kind = len(blocks), rng.choice(["alone", "linked", "group"], p=[0.8, 0.1, 0.1])
        zone = int(rng.choice(shape.zones, p=peak / peak.sum()))
        sign = 1 if rng.random() < 0.8 else -1
        for member in range(1 if kind == "alone" else int(rng.integers(2, 6))):
            hours = int(min(24, rng.geometric(1 / 8)))
            start = int(rng.integers(0, 25 - hours))
            blocks.append(
                Block(
                    zone,
                    sign,
                    round(float(level[zone] * rng.normal(1, 0.28)), 2),
                    start * shape.periods // 24,
                    (start + hours) * shape.periods // 24,
                    round(float(np.clip(rng.lognormal(4, 1), 1, min(800, peak[zone] / 25))), 1),
                    float(rng.choice([0.25, 0.5, 0.75])) if rng.random() < 0.15 else 1,
                    head + (member - 1) // 2 if kind == "linked" and member > 0 else None,
                    head if kind == "group" else None,
                )
            )
    return blocks[: shape.blocks]


def lattice(count: int) -> list[tuple[int, int]]:
    width = max(1, round(count**0.5))
    across = [(i, i + 1) for i in range(count - 1) if (i + 1) % width]
    return across + [(i, i + width) for i in range(count - width)]


def make_lines(
    rng: np.random.Generator, shape: Shape, peak: Numbers
) -> list[tuple[int, int, float]]:
    return [
        (tail, head, round(float(min(4000, min(peak[a], peak[b]) * rng.uniform(0.05, 0.3)))))
        for a, b in lattice(shape.zones)
        if b >= shape.region
        for tail, head in ((a, b), (b, a))
    ]


def make_limits(rng: np.random.Generator, shape: Shape) -> tuple[Numbers, Numbers]:
    if shape.region == 0:
        return np.zeros((shape.periods, 0, 0)), np.zeros((shape.periods, 0))
    nodes = shape.region * NODES_A_SIDE**2
    branches = lattice(nodes)
    incidence = np.zeros((len(branches), nodes))
    for row, (tail, head) in enumerate(branches):
        incidence[row, [tail, head]] = 1, -1
    weighted = incidence * rng.uniform(0.5, 2, (len(branches), 1))
    nodal = weighted @ np.linalg.pinv(incidence.T @ weighted)
    zonal = nodal.reshape(len(branches), shape.region, -1).mean(axis=2)
    watched = zonal[rng.choice(len(branches), shape.limits // 2)]
    both_ways = np.concatenate([watched, -watched])
    ptdf = both_ways * rng.uniform(0.97, 1.03, (shape.periods, *both_ways.shape))
    margin = rng.uniform(300, 1200, len(both_ways)) * rng.uniform(0.9, 1.1, ptdf.shape[:2])
    return ptdf.round(5), margin.round()


def make_day(shape: Shape, seed: int) -> Day:
    rng = np.random.default_rng(seed)
    peak = rng.lognormal(np.where(np.arange(shape.zones) < 12, 9.3, 8.2), 0.6)
    level = rng.uniform(55, 125, shape.zones)
    price, mw = simple_orders(rng, shape, peak, level)
    sign = np.broadcast_to(np.repeat([1.0, -1.0], shape.steps), price.shape)
    blocks, lines = make_blocks(rng, shape, peak, level), make_lines(rng, shape, peak)
    return Day(
        shape, sign, price, price_ends(shape, price), mw, blocks, lines, *make_limits(rng, shape)
    )


def side(sign: float) -> str:
    return "sell" if sign > 0 else "buy"


def name(prefix: str, number: int | None) -> str:
    return "" if number is None else f"{prefix}{number}"


def order_rows(day: Day) -> list[str]:
    """An hourly order spreads the energy of its period over that period's hour."""
    per_hour = day.shape.periods // 24
    columns = (part.ravel().tolist() for part in (day.sign, day.price, day.price_end, day.mw))
    rows = [
        "day,period,zone,side,price,price_end,quantity_mw" + ",period_minutes" * day.shape.hourly
    ]
    for (t, z, order), sign, price, end, mw in zip(np.ndindex(day.mw.shape), *columns, strict=True):
        terms = f"Z{z},{side(sign)},{price},{end}"
        if day.shape.hourly and order % 3 == 2:
            rows.append(f"{DAY},{t // per_hour + 1},{terms},{mw / per_hour},60")
        else:
            rows.append(f"{DAY},{t + 1},{terms},{mw}" + "," * day.shape.hourly)
    return rows


def capacity_rows(day: Day) -> list[str]:
    """The cables are spread evenly over the lines, each of which is two entries of the list."""
    pairs, count = len(day.lines) // 2, day.shape.cables
    cables = {i * pairs // count for i in range(count)}
    return ["day,period,from_zone,to_zone,capacity_mw" + ",loss,ramp_mw_per_h" * bool(count)] + [
        f"{DAY},{t + 1},Z{a},Z{b},{mw}"
        + (f",{CABLE_LOSS},{CABLE_RAMP * mw:.0f}" if i // 2 in cables else ",," * bool(count))
        for t in range(day.shape.periods)
        for i, (a, b, mw) in enumerate(day.lines)
    ]


def write_day(day: Day, folder: Path) -> Path:
    tables = {
        "orders": order_rows(day),
        "blocks": [
            "day,order_id,zone,side,price,first_period,last_period,quantity_mw,min_ratio,parent,"
            "exclusive_group"
        ]
        + [
            f"{DAY},B{i},Z{b.zone},{side(b.sign)},{b.price},{b.first + 1},{b.end},{b.mw},"
            f"{b.min_ratio},{name('B', b.parent)},{name('G', b.group)}"
            for i, b in enumerate(day.blocks)
        ],
        "capacities": capacity_rows(day),
        "flow_limits": ["day,period,line,zone,shift_factor,margin_mw"]
        + [
            f"{DAY},{t + 1},L{j},Z{z},{day.ptdf[t, j, z]:.5f},{day.margin[t, j]}"
            for t, j, z in np.ndindex(day.ptdf.shape)
        ],
        "market": [
            "key,value",
            f"period_minutes,{1440 // day.shape.periods}",
            f"price_floor,{FLOOR}",
            f"price_cap,{CAP}",
        ],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for table, lines in tables.items():
        if len(lines) > 1:
            (folder / f"{table}.csv").write_text("\n".join(lines) + "\n")
    return folder


if __name__ == "__main__":
    write_day(make_day(Shape(), int(sys.argv[2]) if len(sys.argv) > 2 else 1), Path(sys.argv[1]))
