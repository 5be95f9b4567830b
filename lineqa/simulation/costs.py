"""What the simulators will cost, roughly, and what they may. *Work* is the engine's count of its effort."""

import math

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line, cycle_cvs, times_per_part
from lineqa.runtime.resources import Cost
from lineqa.simulation.time_scales import time_scales

PRECISION = 0.002  # by default
WORK_PER_SECOND = 1.5e9  # on two cores
BOUNDED_WORK, MOST_WORK = 8 * WORK_PER_SECOND, 1200 * WORK_PER_SECOND
MOST_FORESEEN_DRAWS = 2e11  # a line that may need more is too slow to settle for any estimate to be trusted


def compiled_costs(line: Line, gigabytes: float) -> list[Cost]:
    """An allowance, since it chooses its own effort."""
    return [Cost(0.3 * line.machines, 0)]


def simpy_costs(line: Line, gigabytes: float) -> list[Cost]:
    return [Cost(3 * line.machines, 0)]


def simulation_seconds(
    line: Line,
    replications: int = 20,
    horizon: float | None = None,
    warmup: float | None = None,
    precision: float = PRECISION,
    **_: object,
) -> float:
    """For method "simulation" part by part, from the line alone. Infinite if it cannot be foreseen."""
    try:
        scales = time_scales(line, negligible=precision / 20)
    except TooLargeError:
        return math.inf
    rates, failures, repairs = np.array([line.processing_rates, line.failure_rates, line.repair_rates])
    stops = np.divide(2 * failures / rates, repairs**2, out=np.zeros(line.machines), where=failures > 0)
    variance = float((stops + np.multiply(cycle_cvs(line), times_per_part(line)) ** 2).max())
    for_precision = variance / scales.cycle * (2.8 / max(precision, 1e-50)) ** 2
    settling = replications * scales.warmup if warmup is None else 0
    measuring = max(replications * scales.shortest_run, for_precision) if horizon is None else 0
    if (settling + measuring) * scales.draws_per_time > MOST_FORESEEN_DRAWS:
        return math.inf
    # A draw is about 2 of work. Measured lengths and control variates save about half of the cautious ones.
    time = (settling + measuring) / 2 + replications * ((warmup or 0) + (horizon or 0))
    return 2 * time * scales.draws_per_time / WORK_PER_SECOND
