"""The memory and time that a batch of cases asks of a cluster. Too little ends the job, so both are ample."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lineqa import Line
from lineqa.exact.costs import QUICK_SECONDS, expected_seconds, routes, stored_by_elimination
from lineqa.line import RATES
from lineqa.methods import EXACT_METHODS
from lineqa.resources import GIGABYTE, default_memory_limit

MEMORY_MARGIN, TIME_MARGIN = 1.3, 10
BYTES_PER_STORED = 40  # both factors, with their indices and work space
PASSES_OVER_A_WINDOW = 20
# These methods choose their own effort, so a case gets an allowance: seconds per machine.
ALLOWANCE = {"decomposition": 3, "simulation": 3, "simpy": 30}
DECOMPOSITION_GIGABYTES = 1.5  # at its limit on states


class Costs(NamedTuple):
    megabytes: int
    minutes: int


def batch_costs(lines: Sequence[Line], method: str, options: dict, retry: bool = False) -> Costs:
    """A `retry` allows for the larger and slower solvers that take over when the first one stalls."""
    limit = options.get("memory_limit_gb", default_memory_limit())
    costs = [_case_costs(line, method, limit, retry) for line in lines]
    gigabytes = max((gigabytes for gigabytes, _ in costs), default=0)
    seconds = sum(seconds for _, seconds in costs)
    return Costs(math.ceil(1000 * MEMORY_MARGIN * gigabytes), math.ceil(seconds / 60) * (5 if retry else 1))


def _case_costs(line: Line, method: str, limit: float, retry: bool) -> tuple[float, float]:
    """Gigabytes and seconds. A case that will be refused costs nothing."""
    seconds = expected_seconds(line, limit)
    if method == "auto":
        method = "exact" if seconds <= QUICK_SECONDS else "simulation"
    if method == "exact" or (method == "decomposition" and line.machines <= 3):
        if seconds == math.inf:
            return 0, 0
        fitting = [route.gigabytes for route in routes(line) if route.gigabytes <= limit]
        return max(fitting) if retry else fitting[0], TIME_MARGIN * seconds
    if method in EXACT_METHODS:
        stored = stored_by_elimination(line)
        return (0, 0) if stored == math.inf else (BYTES_PER_STORED * stored / GIGABYTE, stored * 1e-5)
    if method in ("two-stage", "three-stage"):
        costs = [
            _case_costs(_window(line, first), "exact", limit, retry)
            for first in range(max(line.machines - 2, 1))
        ]
        return max(gigabytes for gigabytes, _ in costs), PASSES_OVER_A_WINDOW * sum(
            seconds for _, seconds in costs
        )
    gigabytes = min(DECOMPOSITION_GIGABYTES, limit) if method == "decomposition" else 0
    return gigabytes, ALLOWANCE.get(method, max(ALLOWANCE.values())) * line.machines


def _window(line: Line, first: int) -> Line:
    processing, failure, repair = (getattr(line, name)[first : first + 3] for name in RATES)
    return Line(processing, failure, repair, line.buffers[first : first + 2])
