"""Method "simpy": how often and how long to run the SimPy model."""

import math
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.simulation.replications import check_horizon, described, summarise
from lineqa.simulation.simpy_model.measures import replicate
from lineqa.simulation.time_scales import time_scales

# Trying until an interval happens to be narrow would favour those that are too narrow. So aim well inside.
AIM = 0.75
TYPICAL_PRECISION = 0.02  # of the shortest runs
STAGGER = 0.2  # of the horizon: the most by which chance lengthens a warm-up
DRAWS_IN_CYCLE = 4  # what a cycle of a line that is not plain costs
MOST_DRAWS = 1e8  # it will not choose runs that need more random numbers than this: some minutes' worth


class _Scales(NamedTuple):
    warmup: float
    shortest_run: float
    draws_per_time: float
    growing: frozenset[int] = frozenset()


def simulate(
    line: Line,
    method: str,
    resources: Resources,
    seed: int,
    replications: int = 10,
    horizon: float | None = None,
    warmup: float | None = None,
    precision: float | None = None,
) -> Result:
    if line.extras:
        scales = _by_trying(line, seed, resources, horizon, warmup)
    else:
        foreseen = time_scales(line, negligible=(precision or TYPICAL_PRECISION) / 20)
        scales = _Scales(foreseen.warmup, foreseen.shortest_run, foreseen.draws_per_time)
    discarded = scales.warmup if warmup is None else warmup
    measured = scales.shortest_run if horizon is None else horizon
    if horizon is not None:
        check_horizon(horizon, discarded)
    seeds = np.random.SeedSequence(seed)
    # With a precision to reach, the first attempt is a pilot that gets half of the progress shown.
    stage = resources.between(0, 0.5) if precision else resources
    while True:
        chosen_by_us = (discarded if warmup is None else 0) + (measured if horizon is None else 0)
        if chosen_by_us * scales.draws_per_time * replications > MOST_DRAWS:
            advice = "Or use method='simulation'" if line.extras else "On a short line, try method='exact'"
            after = f"a warm-up of {discarded:.3g}" if discarded < math.inf else "its buffers have settled"
            raise TooLargeError(
                f"this line needs {replications} runs of {measured:.3g} time units after {after}, too long "
                f"for method={method!r}: ask for less precision, or set horizon and warmup yourself. {advice}"
            )
        # Runs that all began at one point of a fixed timetable of stops would agree, and all be wrong.
        runs, stagger = [], STAGGER * measured if line.extras and discarded else 0
        for done, stream in enumerate(seeds.spawn(replications)):
            stage.progress(done / replications)
            start = discarded + stagger * np.random.default_rng(stream).random()
            runs.append(replicate(line, stream, start, measured, scales.growing))
        result = summarise(runs, measured, method, described(replications, measured, discarded))
        assert result.half_widths
        reached = result.half_widths.throughput / result.throughput
        if precision is None or reached <= precision:
            return result
        measured *= min(reached / (AIM * precision), 1e50) ** 2
        stage = resources.between(0.5, 1)


def _by_trying(
    line: Line, seed: int, resources: Resources, horizon: float | None, warmup: float | None
) -> _Scales:
    """Only the compiled engine can afford to find out how long the line takes to settle, and what grows.

    Without a warm-up the runs are to show the start from empty, in which no queue is endless.
    """
    may_grow = warmup != 0 and (line.interarrival_time is not None or math.inf in line.buffers)
    if horizon is not None and warmup is not None and not may_grow:
        return _Scales(warmup, horizon, draws_per_time=0)
    from lineqa.simulation.events.planning import plan  # here, so that other lines do not wait for numba

    found = plan(line, seed, resources.quiet())
    return _Scales(
        math.inf if found.unsettled.any() else found.warmup,
        found.shortest_run,
        DRAWS_IN_CYCLE * found.cycles_per_time,
        found.growing if may_grow else frozenset(),
    )
