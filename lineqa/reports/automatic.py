"""The paper's defaults understate automatic machines. Whoever did not choose them is told by how much."""

import math
from contextlib import suppress
from dataclasses import replace

from lineqa.files.lines.line_file import LineFile
from lineqa.methods import evaluate_within
from lineqa.model.errors import SolverError
from lineqa.reports.assumptions import rests_on_defaults
from lineqa.reports.description import output_unit
from lineqa.runtime.resources import Resources

PRECISION, FINEST = 0.01, 0.002  # as shares of the throughput: what is asked for, and the most that is shown


def if_automatic(file: LineFile, throughput: float, seed: int, resources: Resources) -> dict | None:
    """The line with fixed cycles and blocking after service, beside the `throughput` that it has as it is."""
    if not rests_on_defaults(file):
        return None
    found: dict = dict.fromkeys(("throughput", "half_width", "gain"))
    outcome = "the line may make much more"
    with suppress(ValueError, SolverError, MemoryError):  # the answer stands without it
        line = replace(file.line, blocking="after-service", cycle_cv=[0] * file.line.machines)
        result = evaluate_within(resources, line, "simulation", seed, bounded=True, precision=PRECISION)
        noise = result.half_widths.throughput if result.half_widths else 0.0
        gain = result.throughput / throughput - 1
        found = {"throughput": result.throughput, "half_width": noise, "gain": gain}
        unit = f"{output_unit(line)} per {'hour' if file.per_hour else 'unit of time'}"
        outcome = f"the line makes about {_rounded(result.throughput, noise)} {unit}, {_beside(gain)}"
    sentence = (
        "Neither blocking nor cycle_cv is stated, so this answer assumes exponential cycles and blocking "
        f"before service. With fixed cycles and blocking after service, {outcome}. For automatic machines, "
        "give --cycle-cv 0 --blocking after-service; for manual work, a --cycle-cv such as 0.3. The file can "
        "state both."
    )
    return found | {"sentence": sentence}


def _rounded(value: float, noise: float) -> str:
    """To the digit that is in doubt."""
    decimals = -round(math.log10(max(noise, FINEST * value) or 1))
    return f"{round(value, decimals):.{max(decimals, 0)}f}"


def _beside(gain: float) -> str:
    if abs(gain) < PRECISION:
        return "which is much the same"
    return f"which is {abs(gain):.0%} {'more' if gain > 0 else 'less'}"
