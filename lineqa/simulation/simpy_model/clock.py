"""Time, counted in whole ticks, so that 0.1 + 0.2 and 0.3 are the same instant however long the run."""

import math
from collections.abc import Callable, Generator, Iterator
from fractions import Fraction

import numpy as np
import simpy
from simpy.events import NORMAL

from lineqa.model.line import Line
from lineqa.model.parts import cycle_times
from lineqa.model.products import mean_cycle, shares

Process = Generator[simpy.Event, object, None]
# An event's rank is its turn among those of one instant. Arrivals and journeys come first, and then machines.
BEFORE_THE_ROWS = 1
ROUND_OFF = 1e-14  # of a time as it was given
TICKS_IN_CYCLE = 2**60  # at least: finer than a random number is drawn
LONGEST = 1e300  # ticks, which no run reaches
FINEST_DIVISION = 10**100  # times that need a finer one have no common measure, and are rounded


class Clock(simpy.Environment):
    now: int

    def __init__(self, line: Line) -> None:
        super().__init__()
        division = 1
        for denominator in sorted({_as_fraction(time).denominator for time in _fixed_times(line)}):
            if (finer := math.lcm(division, denominator)) <= FINEST_DIVISION:
                division = finer
        shortest = Fraction(min(mean_cycle(row, line.mix) for row in line.rows))
        self.ticks_in_unit = division * math.ceil(TICKS_IN_CYCLE / (shortest * division))

    def ticks(self, time: float) -> int:
        return round(_as_fraction(time) * self.ticks_in_unit)

    def gamma(self, mean: float, cv: float, random: np.random.Generator) -> Callable[[], int]:
        """A function that draws such times, in ticks."""
        if cv <= 1e-15:
            fixed = self.ticks(mean)
            return lambda: fixed
        shape = cv**-2
        scale = float(min(Fraction(mean) * self.ticks_in_unit / Fraction(shape), Fraction(LONGEST)))
        return lambda: int(random.standard_gamma(shape) * scale)


class Delay(simpy.Event):
    """A timeout that keeps its turn: events at one instant go in row order."""

    def __init__(self, clock: Clock, ticks: int, rank: int) -> None:
        # As in SimPy's own Timeout, this spares the call of Event.__init__.
        self.env, self.callbacks, self._ok, self._value = clock, [], True, None
        clock.schedule(self, NORMAL + rank, ticks)  # type: ignore[arg-type]


class Level:
    """A number that changes now and then, and its integral over time."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.value, self.area, self.since = clock, 0, 0, 0

    def add(self, change: int) -> None:
        now = self.clock.now
        self.area += self.value * (now - self.since)
        self.value, self.since = self.value + change, now

    def integral(self) -> int:
        self.add(0)
        return self.area


def _as_fraction(time: float) -> Fraction:
    """The simple fraction that was meant: 1/10 for 0.1, and 1/3 for a rate of 3."""
    exact, limit = Fraction(time), 1
    while abs((simple := exact.limit_denominator(limit)) - exact) > ROUND_OFF * exact:
        limit *= 10
    return simple


def _fixed_times(line: Line) -> Iterator[float]:
    if line.interarrival_time and not line.interarrival_cv:
        yield line.interarrival_time
    for row in line.rows:
        yield row.travel_time
        yield from () if row.cycle_cv else cycle_times(row, shares(line.mix))
        yield from (stop.mtbf for stop in row.stops if not stop.mtbf_cv)
        yield from (stop.mttr for stop in row.stops if not stop.mttr_cv)
