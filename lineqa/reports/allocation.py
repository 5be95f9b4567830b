"""What `lineqa allocate` finds, as plain data."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from lineqa.files.lines.line_file import LineFile
from lineqa.improving.allocation import allocate_buffers, curve
from lineqa.improving.gains import gain_of
from lineqa.improving.slots import checked_bounds
from lineqa.improving.what_if import WORK_OF_A_LOOK
from lineqa.methods import evaluate_within
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Variant
from lineqa.reports.automatic import if_automatic
from lineqa.reports.description import described, finite
from lineqa.reports.evaluation import with_gains
from lineqa.reports.source import one_for_each, read_source
from lineqa.runtime.resources import Progress, Resources, chosen_resources

PRECISION_OF_A_DRAWING = 0.01


def allocation(
    progress: Progress,
    with_curve: bool,
    total: int | None,
    target: float | None,
    minimum: list | None,
    maximum: list | None,
    method: str,
    seed: int,
    memory_limit_gb: float | None,
    with_line: bool = False,
    **source: Any,
) -> dict:
    """`with_line` adds an evaluation of the line with the best buffers."""
    file, resources = read_source(**source), chosen_resources(None, memory_limit_gb, progress)
    line = file.line
    low = one_for_each(minimum, len(line.stations) - 1, "--min", "buffers") or file.minimum
    high = one_for_each(maximum, len(line.stations) - 1, "--max", "buffers") or file.maximum
    search, comparison = resources.between(0, 0.6 if with_curve else 0.9), resources.between(0.9, 0.95)
    best = allocate_buffers(
        line,
        total=total,
        target=target,
        minimum=low,
        maximum=high,
        method=method,
        seed=seed,
        memory_limit_gb=memory_limit_gb,
        progress=search.progress,
    )
    gain = half_width = None
    with resources.in_force():
        bounds = checked_bounds(line, low, high)
        points = curve(line, best, bounds, method, seed, resources.between(0.6, 0.9)) if with_curve else []
        with suppress(TooLargeError, SolverError):  # present buffers that are too long to evaluate
            gain, half_width = gain_of(line, Variant(best.buffers), seed, comparison)
    chosen, last = replace(file, line=replace(line, buffers=best.buffers)), resources.between(0.95, 1)
    report = {
        **{key: value for key, value in asdict(best).items() if not key.startswith("_")},
        "total": _total(best.buffers),
        "target": target,
        "names": file.names,
        "present_buffers": line.buffers,
        "present_throughput": None if gain is None else best.throughput / (1 + gain),
        "gain": gain,
        "gain_half_width": half_width,
        "curve": [{"total": _total(split), "buffers": split, "throughput": y} for split, y in points] or None,
        "if_automatic": if_automatic(chosen, best.throughput, seed, resources.quiet()),
        "line": _for_drawing(chosen, seed, last) if with_line else None,
    }
    return finite(report) | described(file)


def _total(buffers: Sequence[int]) -> int:
    return sum(size for size in buffers if size < math.inf)


def _for_drawing(file: LineFile, seed: int, resources: Resources) -> dict:
    first, rough = (
        resources.between(0, 0.3),
        {"precision": PRECISION_OF_A_DRAWING, "most_work": WORK_OF_A_LOOK / 5},
    )
    result = evaluate_within(first, file.line, "auto", seed, bounded=True, **rough)
    return with_gains(file, result, seed, resources.between(0.3, 1), glance=True)
