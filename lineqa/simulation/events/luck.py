"""Control variates: the totals of each run, less what its luck explains.

*Luck* is what was drawn less what is expected, so its mean is 0: a cause's down time, a row's cycle times and
scrap, and the gaps between arrivals. Each run is corrected by a regression on the batches of the other runs.
"""

import numpy as np

from lineqa.model.parts import cycle_times
from lineqa.simulation.events import state as s
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.clock import cycles_per_part
from lineqa.simulation.replications import UNSEEN_EVENTS

FEWEST_EVENTS = 30  # in all runs, for a cause's luck to be regressed on
BATCHES_PER_CONTROL, MOST_CONTROLS, POOLS = 6, 40, 4
FEWEST_TICKS = 1000  # in a repair: the rounding of shorter ones would pass for luck
RIDGE = 0.1  # in batches
REGULAR = 0.5  # timers with a smaller coefficient of variation keep time with each other from run to run


def corrected(blueprint: Blueprint, batches: np.ndarray) -> tuple[np.ndarray, float]:
    """By run and total; and the factor by which their scatter understates the doubt, as they share a fit."""
    runs, count = batches.shape[0], batches.shape[0] * batches.shape[1]
    controls = _controls(blueprint, batches, min(count // BATCHES_PER_CONTROL, MOST_CONTROLS))
    if not blueprint.has_chance or not controls.shape[2]:
        return batches.sum(axis=1), 1.0
    x = np.concatenate([controls, np.ones((*controls.shape[:2], 1))], axis=2)
    ridge = np.diag([RIDGE] * controls.shape[2] + [0])
    squares = np.einsum("rbi,rbj->rij", x, x)
    own_luck = np.append(controls.sum(axis=1), np.zeros((runs, 1)), axis=1)
    solved = np.linalg.solve(squares.sum(axis=0) - squares + ridge, own_luck[..., None])[..., 0]
    # The rounding hides the last bits, which may depend on the threads of the linear algebra library.
    weights = np.einsum("ri,obi->rob", solved, x).round(9) * (1 - np.eye(runs))[..., None]
    explained = np.einsum("rob,obt->rt", weights, batches - batches.mean(axis=(0, 1)))
    return batches.sum(axis=1) - explained, float(np.sqrt(1 + controls.shape[2] / count))


def unseen(blueprint: Blueprint, batches: np.ndarray) -> np.ndarray:
    """By cause, the share of its row's time that may be wrong without the runs' scatter showing it.

    A rare stop may not have come at all. A regular one comes equally often in every run, and yet too often or
    too seldom for the run's length.
    """
    totals, rows = batches.sum(axis=(0, 1)), blueprint.line.rows
    time = totals[s.TIME] * np.array([rows[i].count for i, _ in blueprint.stops])
    expected = _expected_stops(blueprint, totals)
    repairs = np.array([stop.mttr for _, stop in blueprint.stops]) / blueprint.tick
    erratic = np.array([max(stop.mttr_cv, stop.mtbf_cv, 1) ** 2 for _, stop in blueprint.stops])
    seen = totals[blueprint.cause_totals + s.STOPS]
    missed = np.minimum(UNSEEN_EVENTS * erratic, np.maximum(expected, seen))
    regular = np.array([stop.mtbf_cv < REGULAR for _, stop in blueprint.stops], bool)
    return np.maximum(missed, regular * abs(seen - expected)) * repairs / time


def most_unseen(blueprint: Blueprint, batches: np.ndarray) -> float:
    """The largest such share, of any cause or of any product that is rare and slow."""
    line, totals = blueprint.line, batches.sum(axis=(0, 1))
    drawn = totals[s.DRAWN : s.DRAWN + len(blueprint.products)]
    expected = drawn.sum() * np.array(list(blueprint.products.values()))
    missed = np.minimum(UNSEEN_EVENTS, np.maximum(expected, drawn)) * (drawn < FEWEST_EVENTS)
    longest = np.max(
        [np.divide(cycle_times(row, blueprint.products), row.count) for row in line.rows], axis=0
    )
    of_products = missed * longest / (totals[s.TIME] * blueprint.tick)
    return float(max(unseen(blueprint, batches).max(initial=0), of_products.max()))


def _expected_stops(blueprint: Blueprint, totals: np.ndarray) -> np.ndarray:
    """By cause, along the last axis."""
    counts = np.zeros((*totals.shape[:-1], len(blueprint.stops)))
    for cause, (row, stop) in enumerate(blueprint.stops):
        own = totals[..., blueprint.row_totals[row] : blueprint.row_totals[row] + s.ROW_TOTALS]
        if stop.counted_in == "cycles":
            counts[..., cause] = own[..., s.FINISHED] / stop.mtbf
        else:
            time = own[..., s.WORKING] if stop.counted_in == "work" else own[..., : s.WAITING].sum(axis=-1)
            counts[..., cause] = time * blueprint.tick / stop.mtbf
    return counts


def _controls(blueprint: Blueprint, batches: np.ndarray, most: int) -> np.ndarray:
    """By run, batch and control, scaled alike. Those that can hold the line up least are pooled."""
    line, totals = blueprint.line, batches.sum(axis=(0, 1))
    stations = [station for station in line.stations for _ in station.rows]
    of_cause = np.array([row for row, _ in blueprint.stops], int)
    repairs = np.array([stop.mttr for _, stop in blueprint.stops]) / blueprint.tick
    down = batches[..., blueprint.cause_totals + s.DOWN] - _expected_stops(blueprint, batches) * repairs
    down *= (totals[blueprint.cause_totals + s.STOPS] >= FEWEST_EVENTS) & (repairs >= FEWEST_TICKS)

    products = batches[..., s.DRAWN : s.DRAWN + len(blueprint.products)]
    products = products - products.sum(axis=2, keepdims=True) * list(blueprint.products.values())
    times = np.array([cycle_times(row, blueprint.products) for row in line.rows]) / blueprint.tick
    cycles = np.repeat(cycles_per_part(line), [len(station.rows) for station in line.stations])
    work = batches[..., blueprint.row_totals + s.CYCLE_LUCK]
    if totals[s.DRAWN : s.DRAWN + len(blueprint.products)].min() >= FEWEST_EVENTS:
        passing = totals[blueprint.row_totals + s.FINISHED] / totals[s.DRAWN : s.DRAWN + len(times.T)].sum()
        work = work + np.einsum("rbp,mp->rbm", products, (times - times[:, :1]) * passing[:, None])

    # Each is put as the time that it could cost the line.
    made = np.maximum(cycles * [each.parts_per_cycle for each in stations] * totals[s.GOOD], 1)
    scrap = batches[..., blueprint.row_totals + s.SCRAP_LUCK] * totals[s.TIME] / made
    scrap *= totals[blueprint.row_totals + s.SCRAPPED] >= FEWEST_EVENTS
    machines = np.array([station.machines for station in stations])
    luck = np.concatenate(
        [down / machines[of_cause], work / machines, scrap, batches[..., [s.ARRIVAL_LUCK]]], 2
    )
    waits = totals[blueprint.row_totals + s.LOADING] + totals[blueprint.row_totals + s.READY]
    waits += totals[blueprint.row_totals + s.UNLOADING]
    waits /= totals[s.TIME] * np.array([row.count for row in line.rows])
    nearness = (1 - waits) ** 4  # to being the bottleneck

    sizes = np.sqrt(np.square(luck).mean(axis=(0, 1)))
    matter = sizes * np.concatenate([nearness[of_cause], nearness, np.ones(line.machines + 1)])
    order = np.argsort(-matter, kind="stable")
    order = order[matter[order] > 1e-9 * batches[..., s.TIME].mean()]
    if len(order) <= most:
        return luck[..., order] / sizes[order]
    own = max(most - POOLS, 0)
    pools = [luck[..., each].sum(axis=2) for each in np.array_split(order[own:], POOLS)]
    luck = np.concatenate([luck[..., order[:own]], np.stack(pools, axis=2)], axis=2)
    return luck / np.maximum(np.sqrt(np.square(luck).mean(axis=(0, 1))), 1e-300)
