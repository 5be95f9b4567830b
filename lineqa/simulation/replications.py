"""From independent replications to a Result with Student-t intervals."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
from scipy.special import stdtrit

from lineqa.errors import SolverError
from lineqa.result import Measures, Result, floats


def half_width(samples: np.ndarray) -> np.ndarray:
    """Half the 95% interval of the mean over the first axis."""
    count = len(samples)
    return stdtrit(count - 1, 0.975) * samples.std(axis=0, ddof=1) / np.sqrt(count)


def summarise(runs: Sequence[Measures], method: str, details: str) -> Result:
    """The mean of replications of equal length."""
    samples = {field.name: np.array([getattr(run, field.name) for run in runs]) for field in fields(Measures)}
    throughput = samples["throughput"].mean()
    if throughput == 0:
        raise SolverError("no part left the line in the time simulated: give a longer horizon")
    # Little's law holds for the means. A ratio's interval comes from its linearised deviations.
    time_in_line = samples["work_in_process"].mean() / throughput
    deviations = (samples["work_in_process"] - time_in_line * samples["throughput"]) / throughput
    samples["time_in_line"] = time_in_line + deviations

    def as_field(value: np.ndarray) -> object:
        return floats(value) if value.ndim else float(value)

    means: dict = {name: as_field(values.mean(axis=0)) for name, values in samples.items()}
    widths: dict = {name: as_field(half_width(values)) for name, values in samples.items()}
    return Result(**means, method=method, details=details, half_widths=Measures(**widths))
