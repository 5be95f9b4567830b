"""How long a line takes to forget its empty start, and to show its rare failures, from its rates alone.

SimPy is too slow to measure these, and method "auto" must know them before it runs anything.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line, blocks_after_service, checked_factor, cycle_cvs, free_places_at_work

MAX_PLACES = 5_000_000  # the compiled simulator remembers a time for each
RELAXATIONS_IN_WARMUP = 5
FAILURES_IN_RUN = 20
PARTS_IN_RUN = 2000


@dataclass(frozen=True)
class TimeScales:
    """Cautious estimates, in the line's unit of time.

    Attributes:
        cycle: the mean time per part of the slowest machine, repairs included.
        draws_per_time: how many processing, failure and repair times a unit of time takes, at most.
        warmup: after this the empty start no longer shows.
        shortest_run: a replication of this length has a roughly normal mean.
    """

    cycle: float
    draws_per_time: float
    warmup: float
    shortest_run: float


def check_places(buffers: Sequence[int]) -> None:
    if sum(buffers) > MAX_PLACES:
        raise TooLargeError(f"the simulators take {MAX_PLACES:,} buffer places at most: use method='exact'")


def time_scales(line: Line, negligible: float) -> TimeScales:
    """A machine whose down time per unit of work is under `negligible` is not waited for."""
    check_places(line.buffers)
    rates = [_rates_by_level(line, machine) for machine in range(line.machines)]
    slowest = np.array([min(map(np.min, each)) for each in rates])
    fastest = np.array([max(map(np.max, each)) for each in rates])
    failures = np.array(line.failure_rates)
    repair_times = np.divide(1, line.repair_rates, out=np.zeros(line.machines), where=failures > 0)
    down_time = failures * repair_times
    longest, shortest = (1 + down_time) / slowest, (1 + down_time) / fastest  # mean time per part
    cycle = float(longest.max())
    matters = down_time > negligible

    settling = _settling_time(np.array(line.buffers) + 2.0, longest, shortest)
    with np.errstate(over="ignore"):
        variances = np.square(cycle_cvs(line))
    if variances.min() < 1:
        # A stop moves a buffer's level by its length in parts, but no further than the buffer is long.
        jumps = np.minimum(repair_times / cycle, max(line.buffers, default=0) + 2)
        noise = float(np.minimum(variances + matters * failures / slowest * jumps**2, 1).mean())
        by_drift = _filling_time(line, longest, equals_stay=noise == 0)
        settling = max(settling, min(settling / noise if noise else math.inf, by_drift))
    if line.rate_factor is not None:
        for i in range(line.machines - 1):
            for filling, draining in product(rates[i][1], rates[i + 1][0]):
                settling = max(
                    settling, _crossing_time(filling / (1 + down_time[i]), draining / (1 + down_time[i + 1]))
                )
    stretch = max(float(variances.max()), 1)  # erratic cycles are mostly short, and now and then this long
    passage = stretch * longest.sum() + repair_times[matters].max(initial=0)
    warmup = RELAXATIONS_IN_WARMUP * float(settling + passage)

    # A machine works 1 / rate for each part, so it fails once in rate / failure_rate parts.
    between_failures = float((fastest[matters] / failures[matters]).max(initial=0)) * cycle
    return TimeScales(
        cycle=cycle,
        draws_per_time=float((1 + 2 * failures / slowest).sum() / shortest.max()),
        warmup=warmup,
        shortest_run=max(PARTS_IN_RUN * cycle * stretch, warmup, FAILURES_IN_RUN * between_failures),
    )


def _settling_time(levels: np.ndarray, longest: np.ndarray, shortest: np.ndarray) -> float:
    """From each buffer's number of levels, and each machine's longest and shortest mean time per part."""
    # A buffer's level is a random walk. It spreads at least as fast as cycle times alone make it, and it
    # surely drifts if one side, even passing one part at a time, outruns the other side's slowest machine.
    least_before, most_before = 1 / np.cumsum(longest)[:-1], 1 / np.maximum.accumulate(shortest)[:-1]
    least_after = 1 / np.cumsum(longest[::-1])[-2::-1]
    most_after = 1 / np.maximum.accumulate(shortest[::-1])[-2::-1]
    cycle = longest.max()
    drifts = cycle * np.maximum(least_before - most_after, least_after - most_before).clip(min=0)
    with np.errstate(divide="ignore"):
        cycles = np.minimum((levels / math.pi) ** 2, levels / drifts + 4 / drifts**2)

    # A machine that easily outruns the bottleneck joins its two buffers into one, and lengths go as the root
    # of time. Apart from that, n buffers take about n^1.5 times as long as one.
    joins = (cycle / longest[1:-1] - 1) * np.minimum(levels[:-1], levels[1:]) > 2
    stretches = np.cumsum(np.append(0, ~joins))[: len(levels)]
    return float(cycle * (np.bincount(stretches, np.sqrt(cycles)) ** (4 / 3)).sum() ** 1.5)


def _filling_time(line: Line, times: np.ndarray, equals_stay: bool) -> float:
    """How long the buffers take to fill by drift alone, from each machine's mean time per part.

    Between equal machines there is no drift. Only if there is no chance either does the buffer stay as it is.
    """
    rates = 1 / times
    gaps = np.minimum.accumulate(rates)[:-1] - rates[1:]
    equal = np.abs(gaps) < 1e-9 * rates[1:]
    if equal.any() and not equals_stay:
        return math.inf
    places = np.cumsum(np.array(line.buffers) + 2.0)
    return float((places[~equal] / np.abs(gaps[~equal])).max(initial=0))


def _crossing_time(filling: np.ndarray, draining: np.ndarray) -> float:
    """The mean time for one buffer alone to reach a typical level (Kemeny's constant).

    Rate factors can hold a buffer in a range of levels for very long. Entry m of the arguments is the rate
    from m + 1 free places to m, and back.
    """
    weights = np.append(0, np.cumsum(np.log(draining / filling)))  # logarithms, as are the next two
    below, above = np.logaddexp.accumulate(weights), np.logaddexp.accumulate(weights[::-1])[::-1]
    with np.errstate(over="ignore"):
        return float((np.exp(below[:-1] + above[1:] - below[-1] - weights[:-1]) / draining).sum())


def _rates_by_level(line: Line, machine: int) -> tuple[np.ndarray, np.ndarray]:
    """Its processing rate along the buffer before it, and along the one after, with the other at each end."""
    rate = line.processing_rates[machine]
    if line.rate_factor is None:
        return np.array([[rate]]), np.array([[rate]])
    befores, afters = free_places_at_work(line, machine)
    if blocks_after_service(line):  # a full buffer is two levels: with the machine before it blocked, or not
        befores = [befores[0], *befores]
    along_before = [[checked_factor(line, machine, b, a) for b in befores] for a in (afters[0], afters[-1])]
    along_after = [[checked_factor(line, machine, b, a) for a in afters] for b in (befores[0], befores[-1])]
    return rate * np.array(along_before), rate * np.array(along_after)
