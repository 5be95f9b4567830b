"""The event engine's own speed, and the commands that answer an engineer's questions."""

import json
import shlex
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from lineqa import Line, evaluate, read_line
from lineqa.model.products import mean_cycle
from lineqa.reports.page import contents
from lineqa.reports.page.writing import write_page
from workflow.toolkit.benchmarks.commands import timed_command
from workflow.toolkit.benchmarks.probe import REPEATS
from workflow.toolkit.stopwatch import best_times

CYCLES = {"simulation": 3e7, "simpy": 1e5}  # roughly, in a timed run


def repeated(line: Line, times: int) -> Line:
    """End to end, with a crew for each copy."""
    rows = [
        replace(
            row,
            name=f"{row.name} {copy}",
            parallel_group=row.parallel_group and f"{row.parallel_group} {copy}",
        )
        for copy in range(times)
        for row in line.rows
    ]
    for last in range(line.machines - 1, len(rows) - 1, line.machines):
        rows[last] = replace(rows[last], buffer_after=int(np.median(line.buffers)))
    return Line.of(rows, blocking=line.blocking, repair_crew=line.repair_crew and line.repair_crew * times)


def speed(entry: dict) -> dict:
    """Machine cycles a second on one core. They are counted from the time that each row worked."""
    line = repeated(read_line(entry["file"]), entry.get("copies", 1))
    flat_out = np.array([row.count / mean_cycle(row, line.mix) for row in line.rows])
    row: dict = {"stations": len(line.stations), "machines": sum(each.count for each in line.rows)}
    for method, cycles in CYCLES.items():
        horizon = cycles / 2 / flat_out.sum() * (1 if method == "simulation" else entry.get("copies", 1))
        run = partial(evaluate, line, method, horizon=horizon, warmup=0, replications=2, threads=1)
        done = 2 * horizon * float(flat_out @ run().working)
        row[method] = done / best_times([run], REPEATS if method == "simulation" else 1)[0]
    return row | {"nanoseconds": 1e9 / row["simulation"], "ratio": row["simulation"] / row["simpy"]}


def question(entry: dict) -> dict:
    """`half_width` is a share of throughput: that of the answer, the scenario's gain or the best action's."""
    words = [*shlex.split(entry["name"]), "--json"]
    row = timed_command(words, REPEATS)
    answer = json.loads(row.pop("output"))
    if words[0] == "evaluate":
        half_width = answer["interval"][1] / answer["throughput"] - 1 if answer["interval"] else 0
        finding = "bottleneck: " + (", ".join(answer["bottleneck"] or []) or "none")
    else:
        best = answer["scenarios"][-1] if words[0] == "compare" else answer["actions"][0]
        half_width = best["gain_half_width"]
        finding = f"{best['gain']:+.2%}" + (
            f", {best['machine']}: {best['action']}" if "action" in best else ""
        )
    page = _page(words, answer) if entry.get("page") else {"page_seconds": np.nan, "page_kilobytes": np.nan}
    return row | {"half_width": half_width, "finding": finding} | page


def _page(words: list[str], answer: dict) -> dict:
    """Timed alone, since two runs of a whole command differ by more than its page takes."""
    content_of = getattr(contents, words[0])
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        (seconds,) = best_times(
            [lambda: write_page(content_of(answer), answer, words[1], shlex.join(words), page)], 1
        )
        return {"page_seconds": seconds, "page_kilobytes": page.stat().st_size / 1000}
