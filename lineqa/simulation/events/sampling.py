"""Samples from runs that have settled: the times of single parts, and the output of periods."""

import math
from functools import partial

import numpy as np

from lineqa.runtime.resources import Resources
from lineqa.simulation.events import state as s
from lineqa.simulation.events.batches import Batches
from lineqa.simulation.tasks import DONE, run_all

PARTS_RUN, PARTS_SAMPLED = 250_000, 25_000  # in each run, at most
STARTS_PER_PERIOD = 4  # periods overlap, which tells a little more for the same work
MARKS_AT_ONCE = 512


def times_of_parts(runs: Batches, work: float, resources: Resources) -> np.ndarray:
    """By part, its time in the line and its lead time. The runs go on for about so much work."""
    parts = min(runs.parts_for(work), PARTS_RUN) + runs.size
    for run in runs.runs:
        run.state = run.state._replace(samples=np.zeros((2 * PARTS_SAMPLED, 2)))
        run.line["stride"], run.line["next_sample"] = math.ceil(parts / PARTS_SAMPLED), 0

    def task(run: int, pulse: np.ndarray) -> None:
        runs.runs[run].totals_at(np.array([runs.runs[run].line["good"] + parts]), False, pulse)

    run_all([partial(task, run) for run in range(len(runs.runs))], resources.threads, resources.progress)
    return (
        np.concatenate([run.state.samples[: run.line["samples"]] for run in runs.runs]) * runs.blueprint.tick
    )


def outputs_in_periods(runs: Batches, period: float, periods: int, resources: Resources) -> np.ndarray:
    """By run and start, the good parts in a period, as the runs go on for so many `periods` in all."""
    ticks, count = period / runs.blueprint.tick, STARTS_PER_PERIOD * math.ceil(periods / len(runs.runs))
    outputs = np.zeros((len(runs.runs), count))

    def task(number: int, pulse: np.ndarray) -> None:
        run = runs.runs[number]
        # Uneven starts cannot fall in step with a pattern of the line.
        steps = np.arange(count) + np.random.default_rng(number).random(count)
        starts = run.line["now"] + np.ceil(steps * ticks / STARTS_PER_PERIOD)
        marks, places = np.unique([starts, starts + round(ticks)], return_inverse=True)
        good = []
        for chunk in np.array_split(marks, math.ceil(len(marks) / MARKS_AT_ONCE)):
            good.append(run.totals_at(chunk, True, pulse)[:, s.GOOD].copy())
        first, last = np.concatenate(good)[places.reshape(2, count)]
        outputs[number], pulse[DONE] = last - first, 1

    run_all([partial(task, run) for run in range(len(runs.runs))], resources.threads, resources.progress)
    return outputs
