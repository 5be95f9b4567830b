"""What the simulators share: Student's intervals over independent replications, and their words."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from lineqa.model.errors import SolverError
from lineqa.model.line import Line, cycle_cvs
from lineqa.model.result import MEASURES, Measures, Result, floats

Arrays = dict[str, np.ndarray]  # by measure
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
    """The mean of replications of equal length."""
    samples = {name: np.array([getattr(run, name) for run in runs]) for name in MEASURES}
    throughput = samples["throughput"].mean()
    if throughput == 0:
        raise SolverError("no part left the line in the time simulated: give a longer horizon")
    # Little's law holds for the means. A ratio's interval comes from its linearised deviations.
    time_in_line = samples["work_in_process"].mean() / throughput
    deviations = (samples["work_in_process"] - time_in_line * samples["throughput"]) / throughput
    samples["time_in_line"] = time_in_line + deviations

    means = {name: values.mean(axis=0) for name, values in samples.items()}
    widths = {name: half_width(values) for name, values in samples.items()}
    # With fixed cycles all runs can agree, and yet each counts only whole parts.
    resolution = 1 / (throughput * horizon)
    for name in ("throughput", "time_in_line"):
        widths[name] = np.maximum(widths[name], resolution * means[name])
    return Result(**vars(as_measures(means)), method=method, details=details, half_widths=as_measures(widths))


def as_arrays(measures: Measures) -> Arrays:
    return {name: np.array(getattr(measures, name)) for name in MEASURES}


def as_measures(arrays: Arrays) -> Measures:
    fields: dict = {name: floats(value) if value.ndim else float(value) for name, value in arrays.items()}
    return Measures(**fields)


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
    return replace(result, half_widths=as_measures(widths))
