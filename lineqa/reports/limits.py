"""What holds a line back, if it is no machine, and the queues that it cannot keep up with."""

import math
from contextlib import suppress

from lineqa.improving.gains import Gains, gain_of
from lineqa.model.errors import SolverError
from lineqa.model.line import SPEED_UP, Line, Variant
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources


def more_pallets(line: Line, seed: int, resources: Resources) -> dict | None:
    """As many more as a faster machine is faster, and at least one."""
    if line.pallets is None:
        return None
    pallets = max(round(line.pallets * SPEED_UP), line.pallets + 1)
    with suppress(ValueError, SolverError):  # the measures stand without it
        other = line.changed({"pallets": pallets})
        found = gain_of(line, Variant(tuple(line.buffers), other=other), seed, resources)
        return {"pallets": pallets, "gain": found.shares[0], "gain_half_width": found.half_widths[0]}
    return None


def limited_by(line: Line, result: Result, faster: Gains | None, more: dict | None) -> str:
    """Pallets, if 1% more of them would gain more than any machine that is 1% faster."""
    if result.queue is not None and math.isfinite(result.queue + result.work_in_process):
        return "arrivals"
    if line.pallets and more and faster:
        surely = (more["gain"] - more["gain_half_width"]) / (more["pallets"] / line.pallets - 1)
        if surely > max(*faster.shares, 0) / (SPEED_UP - 1):
            return "pallets"
    return "machines"


def growth_notes(report: dict) -> list[str]:
    """Of an evaluation."""
    notes = []
    if report["queue_grows"]:
        notes.append(
            f"The line cannot keep up with its arrivals, so the queue before {report['stations'][0]['name']} "
            "grows for ever. It has no mean length, and there is no lead time. The output given is that with "
            "the queue never empty."
        )
    if growing := [buffer["after"] for buffer in report["buffers"] if buffer["grows"]]:
        lacking = ["mean content"]
        if report["time_in_line"] is None:
            lacking += ["work in process", "time in the line"]
        if report["inputs"]["interarrival_time"] and report["lead_time"] is None:
            lacking.append("lead time")
        which = "buffer after {} grows" if len(growing) == 1 else "buffers after {} grow"
        notes.append(
            f"The unlimited {which.format(_listed(growing, 'and'))} for ever, since more goes in than comes "
            f"out. So there is no {_listed(lacking, 'or')} to give. The output given is that with "
            f"{'this buffer' if len(growing) == 1 else 'these buffers'} never empty."
        )
    return notes


def _listed(words: list[str], last: str) -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else words[0]
