"""Method "simulation" with a horizon: runs that are measured for a stated time."""

import math
from dataclasses import replace

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result, measures_from
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import MOST_WORK
from lineqa.simulation.engine import Engine
from lineqa.simulation.experiment import SETTLING
from lineqa.simulation.lanes import BLOCKED, WORKING
from lineqa.simulation.outages import Outages
from lineqa.simulation.paces import causes, slowest
from lineqa.simulation.recursion import DEPARTURE, STARVED, WAITED
from lineqa.simulation.replications import (
    UNSEEN_EVENTS,
    UNSETTLED,
    check_horizon,
    described,
    summarise,
    unsettled,
)
from lineqa.simulation.settling import settling

RELAXATIONS = 7  # after so many, a thousandth is left of a machine's having started up


def simulate_spells(
    line: Line, seed: int, resources: Resources, runs: int, horizon: float, warmup: float | None
) -> Result:
    """Plain averages over a stated time. Without any warm-up that is a start from empty, and no long run."""
    parts_seen = runs * horizon / slowest(line)
    rare = [cause for cause in causes(line) if parts_seen < UNSEEN_EVENTS * cause.between]
    outages = Outages(line, [] if warmup == 0 else rare)
    engine, gaps = Engine(outages.line_without, [seed], resources), None
    if warmup is None:
        parts, gaps = settling(engine, SETTLING, math.inf, resources.between(0, 0.3))
        warmup = warmup_in_time(engine, parts)
        if warmup / engine.slowest * runs * engine.work_in_lanes(1) > MOST_WORK:
            raise TooLargeError(
                "this line settles too slowly to be run for a horizon: leave that out, or set warmup too"
            )
    check_horizon(horizon, warmup)
    totals = engine.spell(warmup, warmup + horizon, math.ceil(runs / LANES), resources.between(0.3, 1))
    by_run = [
        measures_from(
            line,
            each[DEPARTURE, -1] / engine.tick,
            working=each[WORKING],
            down=np.maximum(1 - each[[WORKING, STARVED, BLOCKED]].sum(axis=0), 0)
            * (np.array(engine.line.failure_rates) > 0),
            starved=each[STARVED],
            blocked=np.maximum(each[BLOCKED], 0),
            contents=each[WAITED, 1:],
        )
        for each in np.moveaxis(totals[..., :runs], 2, 0) * engine.tick / horizon
    ]
    result = summarise(by_run, horizon, "simulation", described(runs, horizon, warmup))
    if warmup > 0 and result.half_widths:  # a few failures say little of how many there are in the long run
        longest = max((cause.stop.mttr for cause in causes(engine.line)), default=0)
        noise = result.half_widths.throughput / result.throughput
        unseen = math.hypot(noise, UNSEEN_EVENTS * longest / (runs * horizon)) - noise
        result = unsettled(result, np.zeros(len(line.buffers)), share=0, drift=unseen)
    if gaps is not None:
        result = unsettled(replace(result, details=result.details + UNSETTLED), gaps)
    return outages.added_to(result, math.ceil(warmup / engine.slowest))


def warmup_in_time(engine: Engine, parts: int) -> float:
    """The buffers settle in so many `parts`. The machines too must forget that they all started up."""
    rates = [1 / cause.stop.mttr + 1 / (cause.between * engine.slowest) for cause in causes(engine.line)]
    return max(2 * parts * engine.slowest, RELAXATIONS / min(rates, default=math.inf))
