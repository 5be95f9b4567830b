"""How long a line takes to forget its empty start, and to show its rare failures."""

import math
from dataclasses import dataclass

import numpy as np

from lineqa.line import Line, checked_factor

RELAXATIONS_IN_WARMUP = 5
FAILURES_IN_RUN = 20
PARTS_IN_RUN = 2000


@dataclass(frozen=True)
class TimeScales:
    """Cautious estimates, in the line's unit of time.

    Attributes:
        draws_per_time: how many processing, failure and repair times a unit of time takes, at most.
        warmup: after this the empty start no longer shows.
        shortest_run: a replication of this length has a roughly normal mean.
    """

    draws_per_time: float
    warmup: float
    shortest_run: float


def time_scales(line: Line, negligible: float) -> TimeScales:
    """A machine whose down time per unit of work is under `negligible` is not waited for."""
    slowest, fastest = _rate_ranges(line)
    failures = np.array(line.failure_rates)
    repair_times = np.divide(1, line.repair_rates, out=np.zeros(line.machines), where=failures > 0)
    down_time = failures * repair_times
    longest, shortest = (1 + down_time) / slowest, (1 + down_time) / fastest  # mean time per part
    cycle = float(longest.max())
    matters = down_time > negligible

    # A buffer's level is a random walk. It spreads at least as fast as cycle times alone make it, and it
    # surely drifts if one side, even passing one part at a time, outruns the other side's slowest machine.
    places = np.array(line.buffers, dtype=float) + 2
    least_before, most_before = 1 / np.cumsum(longest)[:-1], 1 / np.maximum.accumulate(shortest)[:-1]
    least_after, most_after = (
        1 / np.cumsum(longest[::-1])[-2::-1],
        1 / np.maximum.accumulate(shortest[::-1])[-2::-1],
    )
    drifts = np.maximum(least_before - most_after, least_after - most_before).clip(min=0)
    by_spreading = (places / math.pi) ** 2 * cycle
    with np.errstate(divide="ignore"):
        by_drifting = places / drifts + 4 / (cycle * drifts**2)
    # Buffers settle together: n alike take about n^1.5 times as long as one.
    settling = (np.minimum(by_spreading, by_drifting) ** (2 / 3)).sum() ** 1.5
    relaxation = settling + longest.sum() + repair_times[matters].max(initial=0)

    # A machine works 1 / rate for each part, so it fails once in rate / failure_rate parts.
    between_failures = (fastest[matters] / failures[matters]).max(initial=0) * cycle
    warmup = float(RELAXATIONS_IN_WARMUP * relaxation)
    return TimeScales(
        float((1 + 2 * failures / slowest).sum() / shortest.max()),
        warmup,
        max(PARTS_IN_RUN * cycle, warmup, FAILURES_IN_RUN * float(between_failures)),
    )


def _rate_ranges(line: Line) -> tuple[np.ndarray, np.ndarray]:
    """Each machine's processing rate at its slowest and fastest: the paper's factors are monotone."""
    ends = []
    for machine in range(line.machines):
        befores = [None] if machine == 0 else [0, line.buffers[machine - 1]]
        afters = [None] if machine == line.machines - 1 else [1, line.buffers[machine] + 1]
        factors = [checked_factor(line, machine, before, after) for before in befores for after in afters]
        ends.append((min(factors), max(factors)))
    slowest, fastest = np.transpose(ends) * line.processing_rates
    return slowest, fastest
