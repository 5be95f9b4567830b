"""What the simulators share: Student's intervals over independent replications, and their words."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import chain, islice

import numpy as np
from scipy.special import stdtrit

from lineqa.model.errors import SolverError
from lineqa.model.line import Line, cycle_cvs
from lineqa.model.result import Measures, Result, floats

Arrays = dict[str, np.ndarray]  # by measure
TIMES = ("time_in_line", "lead_time")  # means over the parts that leave; not a number in a run without any
UNSEEN_EVENTS = 3  # what never happened in a sample is, at 95%, expected at most this often
UNSETTLED = "; the buffers had not settled, so their contents are uncertain"


def check_horizon(horizon: float, warmup: float) -> None:
    if warmup < math.inf and warmup + horizon == warmup:
        raise ValueError(f"horizon {horizon:g} is lost in rounding after a warm-up of {warmup:g}")


def described(replications: int, horizon: float, warmup: float) -> str:
    return f"{replications} replications of {horizon:.6g} time units, after a warm-up of {warmup:.6g}"


def cycle_shapes(line: Line) -> list[float]:
    """The shape of each machine's gamma distribution of processing times; infinite for a fixed cycle."""
    return [cv**-2 if cv > 1e-15 else math.inf for cv in cycle_cvs(line)]


def half_width(samples: np.ndarray, risk: float = 0.05) -> np.ndarray:
    """Half the interval of the mean over the first axis."""
    count = len(samples)
    return stdtrit(count - 1, 1 - risk / 2) * samples.std(axis=0, ddof=1) / np.sqrt(count)


def summarise(runs: Sequence[Measures], horizon: float, method: str, details: str) -> Result:
    """The mean of replications of equal length. What grows for ever is infinite, with no interval."""
    by_run = [as_arrays(run) for run in runs]
    samples = {name: np.array([run[name] for run in by_run]) for name in by_run[0]}
    parts, throughput = samples["throughput"], samples["throughput"].mean()
    if throughput == 0:
        raise SolverError("no part left the line in the time simulated: give a longer horizon")
    plain = "scrap" not in samples
    times = [name for name in TIMES if name in samples and (plain or np.inf not in samples[name])]
    for name in times:
        # A mean over parts is a ratio, whose interval comes from its linearised deviations.
        totals = samples["work_in_process"] if plain else np.where(parts > 0, samples[name], 0) * parts
        ratio = totals.mean() / throughput
        samples[name] = ratio + (totals - ratio * parts) / throughput

    means = {name: values.mean(axis=0) for name, values in samples.items()}
    widths = {name: half_width(np.where(np.isinf(means[name]), 0, samples[name])) for name in samples}
    # With fixed cycles all runs can agree, and yet each counts only whole parts.
    resolution = 1 / (throughput * horizon)
    for name in ("throughput", *times):
        widths[name] = np.maximum(widths[name], resolution * means[name])
    return Result(
        **vars(as_measures(means, like=runs[0])),
        method=method,
        details=details,
        half_widths=as_measures(widths, like=runs[0]),
        _run_throughputs=floats(parts),
    )


def as_arrays(measures: Measures) -> Arrays:
    """Those that it has. The causes of all rows stand in one array."""
    values = {each.name: getattr(measures, each.name) for each in fields(Measures)}
    if measures.down_by_cause is not None:
        values["down_by_cause"] = list(chain(*measures.down_by_cause))
    return {name: np.array(value) for name, value in values.items() if value is not None}


def as_measures(arrays: Arrays, like: Measures | None = None) -> Measures:
    """`like` tells how many causes each row has."""
    values: dict = {name: floats(value) if value.ndim else float(value) for name, value in arrays.items()}
    if like and like.down_by_cause is not None:
        causes = iter(values["down_by_cause"])
        values["down_by_cause"] = tuple(tuple(islice(causes, len(row))) for row in like.down_by_cause)
    return Measures(**values)


def unsettled(result: Result, places: np.ndarray, share: float = 1, drift: float = 0) -> Result:
    """Widen its intervals for buffers that may be off by so many `places`.

    Starving and blocking may then be confused for a `share` of the time, and throughput be off by a `drift`.
    """
    assert result.half_widths
    waiting = share * np.add(result.starved, result.blocked)
    waiting[[0, -1]] = 0  # the machines at the ends can wait in only one way
    parts = places.sum() + waiting.sum()
    doubts = {
        **{name: drift * as_arrays(result)[name] for name in ("throughput", "working", "down")},
        "starved": waiting + drift,
        "blocked": waiting + drift,
        "buffer_contents": places,
        "work_in_process": parts,
        "time_in_line": parts / result.throughput + drift * result.time_in_line,
    }
    widths = {name: width + doubts.get(name, 0) for name, width in as_arrays(result.half_widths).items()}
    return replace(result, half_widths=as_measures(widths, like=result))
