"""The multiplications and divisions of the paper's methods, on whole lines."""

from functools import cache

from lineqa import Line
from lineqa.exact.operations import multiplications, refinement_multiplications
from lineqa.markov.chain import Chain

PAPER_NAMES = {"G": "exact-gauss", "B": "exact-block", "T": "exact-compressed"}
REFINEMENT = "refinement"  # in place of a method: one step of T's


def of_exact(line: Line, method: str, machines: range | None = None) -> int:
    """One solution of the line, or of a window of its machines."""
    machines = machines or range(line.machines)
    # Only the pattern of Q matters, so lines that differ in their rates alone are counted once.
    ones, can_fail = [1] * len(machines), [float(line.failure_rates[machine] > 0) for machine in machines]
    buffers = line.buffers[machines.start : machines.stop - 1]
    return _counted(Line(ones, can_fail, ones, buffers, blocking=line.blocking), method)


def of_decomposition(line: Line, method: str, width: int, iterations: int) -> int:
    """Every solution of a subsystem by `method`, over all the iterations."""
    windows = [range(first, first + width) for first in range(line.machines - width + 1)]
    if len(windows) <= 1:
        return of_exact(line, method)
    forward, backward = windows[:-1], windows[1:]
    return iterations * sum(of_exact(line, method, window) for window in forward + backward)


@cache
def _counted(line: Line, method: str) -> int:
    chain = Chain(line)
    return refinement_multiplications(chain) if method == REFINEMENT else multiplications(chain, method)
