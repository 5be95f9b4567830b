"""Method "simulation" on the event engine: runs as long as a precision needs, or as a horizon says."""

import math
from functools import partial

import numpy as np

from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.simulation.costs import BOUNDED_WORK, MOST_WORK, PRECISION
from lineqa.simulation.events import state as s
from lineqa.simulation.events.batches import Batches
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.estimates import RESOLUTION, as_measures, estimates, widened
from lineqa.simulation.events.lots import doubt, in_lots, in_parts, lot_size
from lineqa.simulation.events.planning import ANSWER, QUEUES, plan, settle
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.replications import UNSETTLED, Arrays, check_horizon, described

RUNS = 20
LEAST_WORK = 1e8  # at the default precision, for the sake of the other measures
# Going on until an interval happens to be narrow would favour those that are too narrow. So aim well inside.
AIM, MOST_GROWTH = 0.8, 4
# Shares of the work that bounds an effort: for finding the growing queues, and for settling.
FOR_QUEUES, FOR_SETTLING = 1 / 6, 1 / 2
# After this share of it, a bounded effort is content with an interval that is so many times too wide.
PATIENCE, GOOD_ENOUGH = 1 / 3, 2.5
LEAD_TIME_LEEWAY = 4  # with arrivals, throughput is known at once: lead time gets this much of the precision


def simulate(
    line: Line,
    method: str,
    resources: Resources,
    seed: int,
    replications: int | None = None,
    horizon: float | None = None,
    warmup: float | None = None,
    precision: float = PRECISION,
    bounded: bool = False,
    most_work: float = BOUNDED_WORK,
) -> Result:
    """If `bounded`, it answers with the interval that `most_work` gives, even if that is too wide."""
    if horizon is not None:
        return _for_a_horizon(line, seed, resources, replications or RUNS, horizon, warmup)
    runs = partial(_to_a_precision, seed, resources, replications or RUNS, warmup, bounded, most_work)
    if (size := lot_size([line], precision)) == 1:
        return runs(line, precision)
    return in_parts(runs(in_lots(line, size), precision - doubt(line, size)), line, size)


def _to_a_precision(
    seed: int,
    resources: Resources,
    count: int,
    warmup: float | None,
    bounded: bool,
    most_work: float,
    line: Line,
    precision: float,
) -> Result:
    growing = growing_queues(line, [seed, QUEUES], FOR_QUEUES * most_work, resources)
    runs = Batches(Blueprint(line, growing), [seed, ANSWER], count, resources)
    if warmup is not None:
        runs.begin_at(warmup / runs.blueprint.tick, resources.quiet())
    for_settling, done = most_work * (FOR_SETTLING if bounded else 2), 0.3
    settle(runs, for_settling, resources.between(0, done))
    while True:
        resources.progress(done)
        means, widths, unsettled = _estimates(runs)
        parts = _parts_wanted(runs, means, widths, precision, most_work, bounded)
        if parts <= runs.parts:
            return _result(runs, means, widths, unsettled)
        if parts > runs.parts_for(MOST_WORK):
            raise TooLargeError(
                "this line needs runs that are too long for method='simulation': ask for less precision, or "
                "set horizon and warmup yourself"
            )
        step = min(parts, MOST_GROWTH * runs.parts)
        reached = done + (0.95 - done) * step / parts * 0.9
        runs.extend(step, resources.between(done, reached))
        settle(runs, for_settling, resources.quiet())  # longer runs may show a slower drift
        done = reached


def _estimates(runs: Batches) -> tuple[Arrays, Arrays, bool]:
    means, widths = estimates(runs.blueprint, runs.measured)
    if runs.warmup or not (unsettled := runs.unsettled()).any():
        return means, widths, False
    return means, widened(runs.blueprint, runs.measured, unsettled, widths), True


def _parts_wanted(
    runs: Batches, means: Arrays, widths: Arrays, precision: float, most_work: float, bounded: bool
) -> float:
    """In each run."""

    def for_precision(name: str, share: float) -> float:
        excess = (float(widths[name] / means[name]) - RESOLUTION) / max(share - RESOLUTION, 1e-50)
        return runs.parts * min(excess / AIM, 1e50) ** 2 if excess > 1 else 0

    def affordable(parts: float, work: float) -> float:
        return 0 if 1.2 * runs.work > work else min(parts, runs.parts_for(work))

    parts = for_precision("throughput", precision)
    if bounded:
        parts = max(
            affordable(parts, PATIENCE * most_work),
            affordable(for_precision("throughput", GOOD_ENOUGH * precision), most_work),
        )
    elif runs.work < most_work and parts < runs.parts_for(100 * MOST_WORK):  # an early guess may be far out
        parts = min(parts, runs.parts_for(2 * most_work))
    extra = runs.parts_for(LEAST_WORK * min(PRECISION / precision, 1) ** 2)
    if "lead_time" in means and means["queue"] and not runs.blueprint.fills_for_ever:
        extra = max(extra, for_precision("lead_time", LEAD_TIME_LEEWAY * precision))
    return max(parts, affordable(extra, PATIENCE * most_work) * (extra > 1.2 * runs.parts))


def _for_a_horizon(
    line: Line, seed: int, resources: Resources, count: int, horizon: float, warmup: float | None
) -> Result:
    """Plain averages. Without any warm-up that is a start from empty, in which no queue is endless."""
    planned = plan(line, seed, resources.between(0, 0.3), BOUNDED_WORK) if warmup is None else None
    if planned:
        growing, warmup = planned.growing, planned.warmup
    else:
        growing = (
            growing_queues(line, [seed, QUEUES], FOR_QUEUES * BOUNDED_WORK, resources)
            if warmup
            else frozenset()
        )
    assert warmup is not None
    check_horizon(horizon, warmup)
    blueprint = Blueprint(line, growing)
    runs, middle = (
        Batches(blueprint, [seed, ANSWER], count, resources),
        0.3 + 0.7 * warmup / (warmup + horizon),
    )
    runs.begin_at(warmup / blueprint.tick, resources.between(0.3, middle))
    runs.run_for(horizon / blueprint.tick, resources.between(middle, 1))
    if np.count_nonzero(runs.measured[..., s.GOOD].sum(axis=1)) < 2:
        raise SolverError("too few parts left the line in the time simulated: give a longer horizon")
    means, widths = estimates(blueprint, runs.measured, plain=True, long_run=warmup > 0)
    if planned and planned.unsettled.any():
        return _result(runs, means, widened(blueprint, runs.measured, planned.unsettled, widths), True)
    return _result(runs, means, widths, False)


def _result(runs: Batches, means: Arrays, widths: Arrays, unsettled: bool) -> Result:
    blueprint = runs.blueprint
    begin, end = runs.totals[:, [runs.skipped, -1], s.TIME].mean(axis=0) * blueprint.tick
    details = described(len(runs.runs), end - begin, begin) + ", event by event" + UNSETTLED * unsettled
    return Result(
        **vars(as_measures(blueprint, means, math.inf)),
        method="simulation",
        details=details,
        half_widths=as_measures(blueprint, widths, 0.0),
    )
