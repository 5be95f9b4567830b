"""Method "simulation": a line's measures, from runs that are as long as a precision needs."""

import math
from itertools import count

from scipy.special import fdtri, stdtrit

from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import BOUNDED_WORK, PRECISION
from lineqa.simulation.engine import Engine
from lineqa.simulation.estimates import by_cause, summary
from lineqa.simulation.experiment import RESOLUTION, RUNS, Experiment
from lineqa.simulation.settling import LONGEST
from lineqa.simulation.spells import simulate_spells

MOST_RUNS = 4 * RUNS
# Trying until an interval happens to be narrow would favour those that are too narrow. So the first try is
# made long enough to succeed this often.
SURENESS = 0.97
FOR_OUTAGES = FOR_BURSTS = 1 / 10  # of the precision
FOR_ONE_TRY, FOR_LAST_TRY = 1 / 2, 1 / 8  # of a bounded effort: the most, and the least that ends the trying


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
        return simulate_spells(line, seed, resources, replications or RUNS, horizon, warmup)
    most_work = most_work if bounded else math.inf
    engine = Engine(line, [seed], resources)
    experiment = Experiment(engine, resources.between(0, 0.3), FOR_OUTAGES * precision, most_work, warmup)
    runs, length = _planned(experiment, precision, replications)
    for attempt in count():
        if bounded:
            most_parts = FOR_ONE_TRY * most_work / experiment.engine.work_per_part()
            runs = min(runs, RUNS) if runs * (experiment.warmup + length) > most_parts else runs
            length = min(length, max(most_parts / runs - experiment.warmup, experiment.length), LONGEST)
        experiment.check_effort(length, runs)
        stage = resources.between(0.9, 1) if attempt else resources.between(0.3, 0.9)
        result = _measured(experiment, runs, math.ceil(length), attempt, stage)
        assert result.half_widths
        shortfall = result.half_widths.throughput / result.throughput / precision
        spent = attempt > 1 or experiment.work(length, runs) > FOR_LAST_TRY * most_work
        if shortfall <= 1 or (bounded and spent):
            break
        if experiment.drift > precision / 2 and not bounded:
            experiment.check_effort(math.inf, runs)  # no length of run makes up for that
        length *= max(1.5 * shortfall**2, 2)
    return by_cause(result, line) if line.extras else result


def _planned(experiment: Experiment, precision: float, replications: int | None) -> tuple[int, float]:
    """How many runs, of how many parts. Many runs give a surer interval, but each needs its own warm-up."""
    tick = experiment.engine.tick
    delay, doubt = experiment.outages.delay(experiment.time * tick)
    allowed = (precision - RESOLUTION) * (experiment.time + delay / tick) - doubt / tick
    runs = max(replications or 0, RUNS)
    while (
        not replications
        and runs < MOST_RUNS
        and _parts(experiment, runs, allowed) > 8 * runs * experiment.length
    ):
        runs *= 2
    for_bursts = experiment.engine.own.lasting_burst / (FOR_BURSTS * precision * experiment.time)
    return runs, max(_parts(experiment, runs, allowed) / runs, experiment.length, for_bursts)


def _parts(experiment: Experiment, runs: int, allowed: float) -> float:
    """In all runs together, for a half-width of `allowed` ticks."""
    if allowed <= 0:
        return math.inf
    for_noise = (
        stdtrit(runs - 1, 0.975) ** 2
        * fdtri(runs - 1, RUNS - 1, SURENESS)
        * experiment.variance
        / allowed
        / allowed
    )
    return for_noise / 2 + math.hypot(for_noise / 2, experiment.unseen(1) / allowed)


def _measured(experiment: Experiment, runs: int, length: int, attempt: int, resources: Resources) -> Result:
    blocks = range(math.ceil(runs / LANES))
    sample = experiment.sample(length, attempt, blocks, resources)
    return experiment.outages.added_to(summary(experiment, sample, runs, length), experiment.warmup)
