"""What the simulators share: how long to run, and Student-t intervals over independent replications."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line, cycle_cvs
from lineqa.model.result import MEASURES, Measures, Result, floats
from lineqa.runtime.resources import Resources
from lineqa.simulation.time_scales import time_scales

# Trying until an interval happens to be narrow would favour those that are too narrow. So aim well inside.
AIM = 0.75
TYPICAL_PRECISION = 0.02  # of the shortest runs


@dataclass(frozen=True)
class Simulator:
    """A way to replicate a line, with its defaults.

    Attributes:
        replicate: takes the line, a random stream per run, the warm-up, the horizon and the resources.
        most_draws: it will not choose runs that need more random numbers than this: some minutes' worth.
    """

    replicate: Callable[[Line, Sequence[np.random.SeedSequence], float, float, Resources], list[Measures]]
    replications: int
    precision: float | None
    most_draws: float

    def simulate(
        self,
        line: Line,
        method: str,
        resources: Resources,
        seed: int,
        replications: int | None = None,
        horizon: float | None = None,
        warmup: float | None = None,
        precision: float | None = None,
    ) -> Result:
        replications = replications or self.replications
        if horizon is None:
            precision = precision or self.precision
        scales = time_scales(line, negligible=(precision or TYPICAL_PRECISION) / 20)
        discarded = scales.warmup if warmup is None else warmup
        measured = scales.shortest_run if horizon is None else horizon
        if horizon is not None and discarded < math.inf and discarded + horizon == discarded:
            raise ValueError(f"horizon {horizon:g} is lost in rounding after a warm-up of {discarded:g}")
        seeds = np.random.SeedSequence(seed)
        # With a precision to reach, the first attempt is a pilot that gets half of the progress shown.
        stage = resources.between(0, 0.5) if precision else resources
        while True:
            chosen_by_us = (discarded if warmup is None else 0) + (measured if horizon is None else 0)
            if chosen_by_us * scales.draws_per_time * replications > self.most_draws:
                raise TooLargeError(
                    f"this line needs {replications} runs of {measured:.3g} time units after a warm-up of "
                    f"{discarded:.3g}, too long for method={method!r}: ask for less precision, or set "
                    "horizon and warmup yourself. On a short line, try method='exact'"
                )
            runs = self.replicate(line, seeds.spawn(replications), discarded, measured, stage)
            details = (
                f"{replications} replications of {measured:.6g} time units, "
                f"after a warm-up of {discarded:.6g}"
            )
            result = summarise(runs, measured, method, details)
            assert result.half_widths
            reached = result.half_widths.throughput / result.throughput
            if precision is None or reached <= precision:
                return result
            measured *= min(reached / (AIM * precision), 1e50) ** 2
            stage = resources.between(0.5, 1)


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

    def as_field(value: np.ndarray) -> object:
        return floats(value) if value.ndim else float(value)

    means: dict = {name: as_field(values.mean(axis=0)) for name, values in samples.items()}
    widths: dict = {name: as_field(half_width(values)) for name, values in samples.items()}
    # With fixed cycles all runs can agree, and yet each counts only whole parts.
    resolution = 1 / (throughput * horizon)
    for name in ("throughput", "time_in_line"):
        widths[name] = max(widths[name], float(resolution * means[name]))
    return Result(**means, method=method, details=details, half_widths=Measures(**widths))
