"""How much a line's output and its parts' times vary about their means."""

import math
from contextlib import suppress

import numpy as np

from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.reports.description import finite
from lineqa.runtime.resources import Resources

MOST_BINS = 40


def variation(
    line: Line, result: Result, period: float | None, demand: int | None, seed: int, resources: Resources
) -> dict:
    """It takes runs of its own, so it is found only for a period, or for a line that has a lead time."""
    if period is not None:
        return _variation(line, result, period, demand, seed, resources)
    if finite(result.lead_time) is not None:
        with suppress(TooLargeError, SolverError):  # it was not asked for
            return _variation(line, result, None, None, seed, resources)
    return dict.fromkeys(
        ("output_per_period", "time_in_line_percentiles", "lead_time_percentiles", "spread_details")
    )


def _variation(
    line: Line, result: Result, period: float | None, demand: int | None, seed: int, resources: Resources
) -> dict:
    from lineqa.spread import spread  # which needs numba

    with resources.in_force():
        found = spread(line, result, period, seed, resources)
    output = None
    if found.output is not None and found.outputs is not None:
        chance, noise = (None, None) if demand is None else found.chance(demand)
        output = {
            "period": period,
            **found.output,
            "demand": demand,
            "chance": chance,
            "chance_half_width": noise,
            "histogram": histogram(found.outputs),
        }
    return finite(
        {
            "output_per_period": output,
            "time_in_line_percentiles": found.time_in_line,
            "lead_time_percentiles": found.lead_time,
            "spread_details": found.details,
        }
    )


def histogram(outputs: np.ndarray) -> dict:
    """Each bin spans as many possible counts as the next, or batches would make a comb of it."""
    counts = np.rint(outputs).astype(np.int64).ravel()
    least = int(counts.min())
    step = max(int(np.gcd.reduce(counts - least)), 1)
    width = step * math.ceil(((int(counts.max()) - least) // step + 1) / MOST_BINS)
    shares = np.bincount((counts - least) // width) / len(counts)
    edges = least - step / 2 + width * np.arange(len(shares) + 1)
    return {"edges": edges.tolist(), "shares": shares.tolist()}
