"""Which lines the recursion can express, and what follows from their means alone.

A machine's time on a part must not depend on the buffers, so stops by the clock and a crew do not fit. Nor
does anything that changes the order or the number of the parts.
"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop, cycle_times
from lineqa.model.products import Mix, mean_cycle, shares

EXPRESSED = {  # of `Line.extras`
    "a conveyor (travel_time)",
    "several causes of stops",
    "an mtbf_cv other than 1",
    "an mttr_cv other than 1",
    "stops by cycles (counted_in)",
    "products (mix)",
}
MOST_STOP_CV = 10
Name = tuple[str, int]  # with the number of earlier ones that are called the same


class Cause(NamedTuple):
    """A stop of one machine.

    Attributes:
        name: its row's and its own, by which it is known in a variant of the line.
        between: the mean number of parts from one to the next.
    """

    machine: int
    name: tuple[Name, Name]
    stop: Stop
    between: float

    @property
    def down(self) -> float:
        """The mean time that it adds to a part."""
        return self.stop.mttr / self.between


def fits_recursion(line: Line) -> bool:
    if line.rate_factor is not None or not EXPRESSED.issuperset(line.extras):
        return False
    if not line.extras:
        return True
    cvs = [cv for row in line.rows for stop in row.stops for cv in (stop.mtbf_cv, stop.mttr_cv)]
    by_product = [row for row in line.rows if differs_by_product(row, line.mix)]
    # Such timers keep step with each other, as far as their machines' products take equally long.
    if any(stop.mtbf_cv == 0 and stop.counted_in == "work" for row in by_product for stop in row.stops):
        return False
    # A line without any chance repeats a pattern that depends on its start, which the event engine follows.
    has_chance = any([*cvs, *by_product, *(row.cycle_cv for row in line.rows)])
    return has_chance and max(cvs, default=0) <= MOST_STOP_CV


def differs_by_product(row: Machine, mix: Mix) -> bool:
    return not isinstance(row.cycle_time, float) and len(set(cycle_times(row, shares(mix)))) > 1


def names(called: Iterable[str]) -> list[Name]:
    seen: Counter[str] = Counter()
    found = []
    for name in called:
        found.append((name, seen[name]))
        seen[name] += 1
    return found


def causes(line: Line) -> list[Cause]:
    rows = zip(line.rows, names(row.name for row in line.rows), strict=True)
    return [
        Cause(machine, (row_name, name), stop, parts_between(row, stop, line.mix))
        for machine, (row, row_name) in enumerate(rows)
        for stop, name in zip(row.stops, names(stop.cause for stop in row.stops), strict=True)
    ]


def parts_between(row: Machine, stop: Stop, mix: Mix) -> float:
    return stop.mtbf if stop.counted_in == "cycles" else stop.mtbf / mean_cycle(row, mix)


def clustering(stop: Stop) -> float:
    """Erratic stops disturb a line like exponential ones that are this many times as long and as rare."""
    return max((stop.mtbf_cv**2 + stop.mttr_cv**2) / 2, 1)


def part_times(line: Line) -> np.ndarray:
    """Each machine's mean time on a part, with all its stops."""
    times = 1 / np.array(line.processing_rates)
    for cause in causes(line):
        times[cause.machine] += cause.down
    return times


def slowest(line: Line) -> float:
    """The least mean time between parts that any machine or conveyor allows."""
    conveyors = [row.travel_time / row.buffer_after for row in line.rows if row.travel_time]
    return float(max([*part_times(line), *conveyors]))


def gamma_shape(cv: float) -> float:
    """Infinite for a fixed time."""
    return cv**-2 if cv > 1e-15 else math.inf
