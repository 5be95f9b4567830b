"""What each command finds, as plain data. --json prints it; the terminal's tables and the plots show it."""

import csv
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lineqa.files.line_file import LineFile
from lineqa.files.writing import as_text_cell, whole_file
from lineqa.improving.allocation import allocate_buffers, checked_bounds, curve
from lineqa.improving.gains import Gains, bottleneck_and_next_place, gain_of
from lineqa.methods import evaluate_within
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import SPEED_UP, Variant, blocks_after_service, cycle_cvs, has_exponential_cycles
from lineqa.reports.source import one_for_each, read_source
from lineqa.runtime.resources import Progress, chosen_resources

SHARES = ("working", "down", "starved", "blocked")


def evaluation(
    progress: Progress,
    method: str,
    precision: float | None,
    horizon: float | None,
    warmup: float | None,
    seed: int,
    memory_limit_gb: float | None,
    **source: Any,
) -> dict:
    file, resources = read_source(**source), chosen_resources(None, memory_limit_gb, progress)
    line, names = file.line, file.names
    runs = {"precision": precision, "horizon": horizon, "warmup": warmup}
    bounded = precision is None and horizon is None
    result = evaluate_within(resources.between(0, 0.4), line, method, seed, bounded, **runs)
    faster = longer = None
    try:
        with resources.in_force():
            faster, longer = bottleneck_and_next_place(line, seed, resources.between(0.4, 1))
        gains_by = {"method": faster.method, "speed_up": round(SPEED_UP - 1, 9)}
    except (TooLargeError, SolverError) as error:  # the measures stand without them
        gains_by = {"method": None, "reason": str(error)}
    windows = result.subsystem_throughputs
    return {
        "throughput": result.throughput,
        "method": result.method,
        "time_unit": "hour" if file.per_hour else None,
        "interval": result.interval,
        "residual": result.residual,
        "iterations": result.iterations,
        "window_spread": (max(windows) - min(windows)) / result.throughput if windows else None,
        "details": result.details,
        "work_in_process": result.work_in_process,
        "time_in_line": result.time_in_line,
        "machines": [
            {"name": name, **{share: getattr(result, share)[i] for share in SHARES}, **_gain(faster, i)}
            for i, name in enumerate(names)
        ],
        "buffers": [
            {"after": names[i], "places": size, "content": result.buffer_contents[i], **_gain(longer, i)}
            for i, size in enumerate(line.buffers)
        ],
        "half_widths": asdict(result.half_widths) if result.half_widths else None,
        "bottleneck": _leaders(faster, names),
        "next_place_after": _leaders(longer, names),
        "gains": gains_by,
        **_assumptions(file),
    }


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
    **source: Any,
) -> dict:
    file, resources = read_source(**source), chosen_resources(None, memory_limit_gb, progress)
    line = file.line
    low = one_for_each(minimum, len(line.buffers), "--min", "buffers") or file.minimum
    high = one_for_each(maximum, len(line.buffers), "--max", "buffers") or file.maximum
    search, comparison = resources.between(0, 0.6 if with_curve else 0.9), resources.between(0.9, 1)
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
    with resources.in_force():
        bounds = checked_bounds(line, low, high)
        points = curve(line, best, bounds, method, seed, resources.between(0.6, 0.9)) if with_curve else None
        try:
            gain = gain_of(line, Variant(best.buffers), seed, comparison)
        except (TooLargeError, SolverError):  # present buffers that are too long to evaluate
            gain = None
    return {
        **asdict(best),
        "time_unit": "hour" if file.per_hour else None,
        "total": sum(best.buffers),
        "target": target,
        "names": file.names,
        "present_buffers": line.buffers,
        "present_throughput": gain and best.throughput / (1 + gain.shares[0]),
        "gain": gain and gain.shares[0],
        "gain_half_width": gain and gain.half_widths[0],
        "curve": points and [{"total": sum(split), "buffers": split, "throughput": y} for split, y in points],
        **_assumptions(file),
    }


def write_machines(report: dict, path: Path) -> None:
    buffers: list[dict] = [*report["buffers"], {}]
    rows = [
        {
            "machine": as_text_cell(machine["name"]),
            **{share: machine[share] for share in SHARES},
            "gain_if_faster": machine["gain"],
            "buffer_after": buffer.get("places"),
            "buffer_content": buffer.get("content"),
            "gain_from_a_place": buffer.get("gain"),
        }
        for machine, buffer in zip(report["machines"], buffers, strict=True)
    ]
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    with whole_file(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def _gain(found: Gains | None, index: int) -> dict:
    return {
        "gain": found and found.shares[index],
        "gain_half_width": found and found.half_widths[index],
        "best": found and index in found.best,
    }


def _leaders(found: Gains | None, names: tuple[str, ...]) -> list[str] | None:
    return None if found is None else [names[i] for i in found.best]


def _assumptions(file: LineFile) -> dict:
    line = file.line
    cvs = cycle_cvs(line)
    if has_exponential_cycles(line):
        cycles = (
            "Cycle times are exponential: they vary as much as their mean. That understates the output of "
            "automatic machines by a wide margin. For fixed cycles, use --cycle-cv 0."
        )
    elif not any(cvs):
        cycles = "Cycle times are fixed. If they vary, say how much with --cycle-cv, as in 0.3."
    else:
        shown = ", ".join(f"{cv:g}" for cv in (cvs if len(set(cvs)) > 1 else cvs[:1]))
        cycles = (
            f"Cycle times vary with a coefficient of {shown} (gamma distribution). --cycle-cv changes that."
        )
    if blocks_after_service(line):
        blocking = (
            "A machine finishes its part, and holds it until there is room. If it waits for room before it "
            "starts, use --blocking before-service."
        )
    else:
        blocking = (
            "A machine starts a part only when there is room for it. If it finishes the part and then holds "
            "it, as on most real lines, use --blocking after-service."
        )
    sentences = [
        cycles,
        blocking,
        "Machines fail only while they work, so MTBF counts working time. Times to fail and to repair are "
        "exponential. No part is scrapped; the line never lacks material or orders.",
        "Machines stop independently: the others go on until they are starved or blocked. In a paced line "
        "one stop halts all, and this answer is then much too high: write each paced section as one machine.",
    ]
    if reliable := [name for name, rate in zip(file.names, line.failure_rates, strict=True) if not rate]:
        sentences.append(
            "No machine fails."
            if len(reliable) == line.machines
            else f"These never fail: {', '.join(reliable)}."
        )
    sentences += file.assumptions
    return {
        "blocking": line.blocking,
        "cycle_cv": cvs,
        "warnings": file.warnings,
        "assumptions": sentences,
        "ignored": file.ignored,
    }
