"""How long a line must run before it has forgotten its empty start, as found by trying."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.runtime.resources import Resources
from lineqa.simulation.costs import MOST_WORK
from lineqa.simulation.events import state as s
from lineqa.simulation.events.batches import MOST, WARM_UP, Batches
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.levels import parts_until_full
from lineqa.simulation.events.luck import most_unseen
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.time_scales import time_scales

QUEUES, PILOT, ANSWER = range(3)  # keep their random numbers apart
PILOT_RUNS, PLANNING_WORK = 8, 2e9
GROWTH, BATCHES_OF_WARM_UP = 2, 3
MOST_UNSEEN = 0.01  # a level that only stops can move seems settled until they come


class Plan(NamedTuple):
    """For runs of a stated time, in the line's unit. `unsettled` is that of `levels`."""

    growing: frozenset[int]
    warmup: float
    shortest_run: float
    cycles_per_time: float
    unsettled: np.ndarray


def settle(runs: Batches, most_work: float, resources: Resources) -> None:
    """Lengthen the runs until a batch outlasts the line's memory, which gives their warm-up, or give up."""
    if not runs.parts:
        runs.extend(0, resources.quiet())
    if runs.blueprint.factors and runs.warmup is None:
        _outlast_factors(runs, resources.quiet())
    while (early := most_unseen(runs.blueprint, runs.measured) > MOST_UNSEEN) or runs.unsettled().any():
        if runs.warmup:  # shorter runs only seemed to have settled
            runs.warmup = None
        hopeless = parts_until_full(runs.blueprint, runs.measured) > WARM_UP * runs.parts_for(most_work)
        if 1.3 * runs.work > most_work or (hopeless and not early):
            return
        parts = min(GROWTH * runs.parts, runs.parts_for(most_work))
        runs.extend(
            parts, resources.between(runs.work / most_work, runs.work / most_work * parts / runs.parts)
        )
    if runs.warmup is None:
        runs.warmup = max(BATCHES_OF_WARM_UP, runs.skipped) * runs.size


def _outlast_factors(runs: Batches, resources: Resources) -> None:
    """Rate factors can hold a buffer near empty for so long that it looks settled, as the rates foretell."""
    ticks = time_scales(runs.blueprint.line, negligible=MOST_UNSEEN).warmup / runs.blueprint.tick
    parts = runs.parts * ticks / runs.totals[:, -1, s.TIME].mean() * MOST / BATCHES_OF_WARM_UP / 2
    if not parts < runs.parts_for(MOST_WORK / 10):
        raise TooLargeError(
            "this line's buffers settle too slowly for method='simulation': set horizon and warmup yourself. "
            "On a short line, try method='exact'"
        )
    if parts > runs.parts:
        runs.extend(parts, resources)


def pilot(blueprint: Blueprint, seed: Sequence[int], most_work: float, resources: Resources) -> Batches:
    runs = Batches(blueprint, [*seed, PILOT], PILOT_RUNS, resources)
    settle(runs, most_work, resources)
    return runs


def plan(line: Line, seed: int, resources: Resources, most_work: float = PLANNING_WORK) -> Plan:
    blueprint = Blueprint(line, growing_queues(line, [seed, QUEUES], most_work, resources))
    runs = pilot(blueprint, [seed], most_work, resources)
    totals = runs.measured.sum(axis=(0, 1))
    time = float(totals[s.TIME]) * blueprint.tick
    length = runs.parts * time / totals[s.GOOD]
    cycles = float(totals[blueprint.row_totals + s.FINISHED].sum())
    return Plan(
        blueprint.growing,
        length * runs.skipped * runs.size / runs.parts,
        length,
        cycles / time,
        runs.unsettled(),
    )
