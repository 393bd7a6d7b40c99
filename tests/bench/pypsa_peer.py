"""PyPSA on HiGHS, in an environment of its own.

pypsa_peer.py solve FOLDER        prints the cost, and the seconds of reading, solving and HiGHS
pypsa_peer.py draw FOLDER SEED... exports a seeded network to FOLDER/SEED, and prints its cost
"""

import logging
import math
import random
import sys
import time
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

pandas = import_module("pandas")
pypsa = import_module("pypsa")
Network = Any

LINE_TYPE = "Al/St 240/40 4-bundle 380.0"
TRANSFORMER_TYPE = "160 MVA 380/110 kV"
SHEDDING_COST = 2000


def solve(network: Network) -> float:
    options = {"threads": 1, "mip_rel_gap": 1e-8, "output_flag": False}
    status = network.optimize(
        solver_name="highs", solver_options=options, include_objective_constant=False
    )
    return float(network.objective) if status[0] == "ok" else math.nan


def add_grid(network: Network, draw: random.Random) -> list[str]:
    """A ring at 380 kV, a bus below a transformer, and an island that only links reach."""
    ring = [f"ring {i}" for i in range(draw.randint(3, 5))]
    network.add("Bus", ring, v_nom=380)
    network.add("Bus", ["town", "island"], v_nom=110)
    for i, bus in enumerate(ring):
        typed = {"type": LINE_TYPE, "length": draw.uniform(30, 150)}
        impedance = typed if i % 2 else {"x": draw.uniform(8, 40)}
        size = {"s_nom": draw.uniform(60, 200), "s_max_pu": draw.choice([0.7, 1])}
        network.add("Line", str(i), bus0=bus, bus1=ring[i - 1], **impedance, **size)
    tap = draw.randint(-3, 3)
    network.add(
        "Transformer", "0", bus0=ring[0], bus1="town", type=TRANSFORMER_TYPE, tap_position=tap
    )
    shifter = {"x": 0.1, "s_nom": 120, "phase_shift": draw.uniform(-2, 2), "tap_ratio": 1.02}
    network.add("Transformer", "1", bus0=ring[1], bus1="town", **shifter)
    for name, bus in (("east", ring[2]), ("west", "town")):
        network.add(
            "Link",
            name,
            bus0=bus,
            bus1="island",
            p_nom=draw.uniform(20, 70),
            p_min_pu=draw.choice([-1, -0.5, 0, 0.1]),
            efficiency=draw.choice([1, 0.97, 0.9]),
            marginal_cost=draw.choice([0, 1.5]),
        )
    return [*ring, "town", "island"]


def add_generators(network: Network, draw: random.Random, buses: list[str]) -> None:
    count = len(network.snapshots)
    network.add("Carrier", ["coal", "gas", "wind"], co2_emissions=[0.34, 0.2, 0])
    for i in range(draw.randint(2, 4)):
        least, ramp = draw.uniform(0.2, 0.5), draw.uniform(0.25, 0.6)
        was_on = draw.random() < 0.5
        network.add(
            "Generator",
            f"thermal {i}",
            bus=draw.choice(buses),
            carrier="gas" if i % 2 else "coal",
            efficiency=draw.uniform(0.35, 0.55),
            p_nom=draw.uniform(60, 160),
            marginal_cost=draw.uniform(45, 70) if i % 2 else draw.uniform(15, 35),
            committable=True,
            p_min_pu=least,
            start_up_cost=draw.uniform(0, 1500),
            shut_down_cost=draw.choice([0, 200]),
            stand_by_cost=draw.uniform(0, 150),
            min_up_time=draw.randint(0, 4),
            min_down_time=draw.randint(0, 4),
            up_time_before=draw.randint(1, 5) if was_on else 0,
            down_time_before=0 if was_on else draw.randint(1, 5),
            ramp_limit_up=ramp,
            ramp_limit_down=ramp,
            ramp_limit_start_up=least + draw.uniform(0, ramp),
            ramp_limit_shut_down=least + draw.uniform(0, ramp),
        )
    for i in range(2):
        wind = [min(1, max(0, draw.gauss(0.4, 0.3))) for _ in range(count)]
        where = {"bus": draw.choice(buses), "carrier": "wind"}
        network.add("Generator", f"wind {i}", **where, p_nom=draw.uniform(60, 200), p_max_pu=wind)
    prices = [draw.uniform(70, 120) for _ in range(count)]
    ramps = {"ramp_limit_up": 0.4, "ramp_limit_down": 0.4}
    network.add("Generator", "import", bus=buses[0], p_nom=150, marginal_cost=prices, **ramps)
    network.add("Generator", "biogas", bus="town", p_nom=40, marginal_cost=5, e_sum_max=100)
    for bus in buses:
        network.add("Generator", f"shedding {bus}", bus=bus, p_nom=500, marginal_cost=SHEDDING_COST)


def add_storage(network: Network, draw: random.Random, buses: list[str]) -> None:
    network.add(
        "StorageUnit",
        "battery",
        bus=draw.choice(buses),
        p_nom=draw.uniform(20, 60),
        max_hours=draw.uniform(2, 5),
        efficiency_store=0.93,
        efficiency_dispatch=0.91,
        standing_loss=draw.choice([0, 0.01]),
        marginal_cost=draw.choice([0, 2]),
        cyclic_state_of_charge=draw.random() < 0.5,
    )
    inflow = [draw.uniform(0, 25) for _ in network.snapshots]
    reservoir = {"p_nom": 30, "p_min_pu": 0, "max_hours": 3, "state_of_charge_initial": 40}
    network.add("StorageUnit", "reservoir", bus=draw.choice(buses), inflow=inflow, **reservoir)
    tank = {"e_nom": 80, "e_initial": 30, "e_min_pu": 0.1, "standing_loss": 0.005}
    network.add("Store", "tank", bus="island", **tank)


def drawn(seed: int) -> Network:
    draw = random.Random(seed)
    count, minutes = draw.choice([(8, 60), (10, 60), (12, 60), (12, 30)])
    network = pypsa.Network()
    network.set_snapshots(pandas.date_range("2024-01-01", periods=count, freq=f"{minutes}min"))
    network.snapshot_weightings = network.snapshot_weightings * (minutes / 60)
    buses = add_grid(network, draw)
    for bus in buses:
        peak = draw.uniform(35, 90)
        shape = [0.7 + 0.3 * math.sin(t / 2) + draw.uniform(-0.05, 0.05) for t in range(count)]
        network.add("Load", bus, bus=bus, p_set=[peak * share for share in shape])
    add_generators(network, draw, buses)
    add_storage(network, draw, buses)
    # Coal alone would emit about 0.8 t for a MWh, so most of these caps bind.
    demand_mwh = network.loads_t.p_set.sum().sum() * minutes / 60
    cap_t = demand_mwh * draw.uniform(0.3, 0.55)
    network.add("GlobalConstraint", "co2", sense="<=", constant=cap_t)
    return network


def main() -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    pypsa.options.general.allow_network_requests = False
    folder = Path(sys.argv[2])
    if sys.argv[1] == "solve":
        started = time.perf_counter()
        network = pypsa.Network(folder)
        read = time.perf_counter()
        cost = solve(network)
        highs_s = network.model.solver_model.getRunTime()
        print("result", cost, read - started, time.perf_counter() - read, highs_s)
    for seed in sys.argv[3:]:
        network = drawn(int(seed))
        network.export_to_csv_folder(folder / seed)
        print("result", seed, solve(network), flush=True)


if __name__ == "__main__":
    main()
