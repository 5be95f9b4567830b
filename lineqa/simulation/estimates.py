"""From runs of a stated number of parts to a line's measures, and their intervals."""

from dataclasses import replace
from functools import partial

import numpy as np

from lineqa.model.line import Line
from lineqa.model.result import Measures, Result, measures_from
from lineqa.simulation.experiment import RESOLUTION, Experiment, Sample
from lineqa.simulation.paces import causes, part_times
from lineqa.simulation.recursion import DEPARTURE, STARVED, WAITED
from lineqa.simulation.replications import UNSETTLED, as_arrays, as_measures, described, half_width, unsettled


def summary(experiment: Experiment, sample: Sample, runs: int, length: int) -> Result:
    """Ratios of means, with the intervals of the jackknife."""
    line, tick, totals = experiment.engine.line, experiment.engine.tick, sample.runs.totals[..., :runs]
    spans = totals[1, DEPARTURE] - totals[0, DEPARTURE]
    blocked = np.maximum(spans - totals[1, STARVED] - sample.runs.busy[1, : line.machines, :runs], 0)
    times = np.broadcast_to(sample.times[:runs] * tick, spans.shape)
    by_run = np.array([times, spans, totals[1, STARVED], blocked, totals[1, WAITED]])
    means = by_run.mean(axis=2)
    measured = partial(_measures, line, part_times(line), np.array([row.travel_time for row in line.rows]))
    others = [as_arrays(measured(*(runs * means - by_run[..., run]) / (runs - 1))) for run in range(runs)]
    means[0] = np.maximum(means[0], experiment.engine.slowest)  # no line outruns its slowest machine
    measures = measured(*means)

    lost, hidden = (
        experiment.unseen(runs * length, each) * tick * measures.throughput for each in (True, False)
    )
    cut = experiment.engine.own.lasting_burst / length * tick * measures.throughput
    floors = {"starved": hidden * _can_starve(line), "blocked": hidden * _can_starve(line)[::-1]}
    widths = {
        name: RESOLUTION * value
        + cut * (1 if name in floors else value)
        + np.hypot(
            (runs - 1) * half_width(np.array([each[name] for each in others])), floors.get(name, lost * value)
        )
        for name, value in as_arrays(measures).items()
    }
    details = described(runs, length / measures.throughput, experiment.warmup / measures.throughput)
    result = Result(**vars(measures), method="simulation", details=details, half_widths=as_measures(widths))
    if experiment.gaps is None:
        return result
    return unsettled(replace(result, details=details + UNSETTLED), experiment.gaps, drift=experiment.drift)


def by_cause(result: Result, line: Line) -> Result:
    """With the further measures of a line that is not plain. Each cause has a known share of down time."""
    downs: list[list[float]] = [[] for _ in line.rows]
    for cause in causes(line):
        downs[cause.machine].append(cause.down)

    def further(measures: Measures) -> dict:
        rows = zip(measures.down, downs, strict=True)
        return {
            "down_by_cause": tuple(tuple(down * each / sum(own) for each in own) for down, own in rows),
            "waiting_for_crew": (0.0,) * line.machines,
            "scrap": (0.0,) * line.machines,
        }

    assert result.half_widths
    widths = replace(result.half_widths, **further(result.half_widths))
    return replace(result, **further(result), half_widths=widths)


def _measures(
    line: Line,
    usual: np.ndarray,
    travels: np.ndarray,
    time: np.ndarray,
    spans: np.ndarray,
    starved: np.ndarray,
    blocked: np.ndarray,
    waited: np.ndarray,
) -> Measures:
    """A part's `usual` time on each machine is known, so the runs need only split the remaining time."""
    busy, working = usual / time, 1 / (np.array(line.processing_rates) * time)
    # Half a tick each stands for the waiting of a machine that was never seen to wait.
    starved, blocked = (starved + 0.5) * _can_starve(line), (blocked + 0.5) * _can_starve(line)[::-1]
    waiting = (1 - busy) / np.maximum(starved + blocked, 0.5)
    return measures_from(
        line,
        1 / time[0],
        working=working,
        down=(usual - 1 / np.array(line.processing_rates)) / time,
        starved=starved * waiting,
        blocked=blocked * waiting,
        contents=np.minimum(waited[1:] / spans[1:] + travels[:-1] / time[0], line.buffers),
    )


def _can_starve(line: Line) -> np.ndarray:
    return np.arange(line.machines) > 0
