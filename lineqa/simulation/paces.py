"""Which lines the recursion can express, and what follows from their means alone.

A machine's time on a part must not depend on the buffers, so stops by the clock and a crew do not fit. Nor
does anything that changes the order or the number of the parts.
"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lineqa.model.line import Line, blocks_after_service
from lineqa.model.parts import Machine, Stop
from lineqa.model.products import Mix, mean_cycle

EXPRESSED = {  # of `Line.extras`
    "a conveyor (travel_time)",
    "several causes of stops",
    "an mtbf_cv other than 1",
    "an mttr_cv other than 1",
    "stops by cycles (counted_in)",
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
    stops = [stop for row in line.rows for stop in row.stops]
    if any(max(stop.mtbf_cv, stop.mttr_cv) > MOST_STOP_CV for stop in stops):
        return False
    if stops or any(row.cycle_cv for row in line.rows):
        return True
    # Without any chance, parts may go over a short conveyor in bursts that depend on the start for ever.
    places = np.maximum(np.subtract(line.buffers, not blocks_after_service(line)), 0)
    return bool((travels(line) <= places * cycles(line)[:-1]).all())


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


def cycles(line: Line) -> np.ndarray:
    return 1 / np.array(line.processing_rates)


def travels(line: Line) -> np.ndarray:
    """By buffer."""
    return np.array([row.travel_time for row in line.rows[:-1]])


def part_times(line: Line) -> np.ndarray:
    """Each machine's mean time on a part, with all its stops."""
    times = cycles(line)
    for cause in causes(line):
        times[cause.machine] += cause.down
    return times


def slowest(line: Line) -> float:
    """The least mean time between parts that any machine or conveyor allows."""
    return float(max(part_times(line).max(), (travels(line) / np.maximum(line.buffers, 1)).max(initial=0)))


def gamma_shape(cv: float) -> float:
    """Infinite for a fixed time."""
    return cv**-2 if cv > 1e-15 else math.inf
