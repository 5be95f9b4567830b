"""What the decompositions will cost, roughly."""

from lineqa.exact.costs import exact_costs
from lineqa.model.line import RATES, Line
from lineqa.runtime.resources import Cost

PASSES_OVER_A_WINDOW = 20
SECONDS_PER_MACHINE, MOST_GIGABYTES = 0.3, 1.5  # of ours; the memory is that at its limit on states


def conserving_costs(line: Line, gigabytes: float) -> list[Cost]:
    if line.machines <= 3:
        return exact_costs(line, gigabytes)
    return [Cost(SECONDS_PER_MACHINE * line.machines, min(MOST_GIGABYTES, gigabytes))]


def published_costs(line: Line, gigabytes: float) -> list[Cost]:
    """With each window's first solver, and with the largest that might take over."""
    windows = [exact_costs(_window(line, first), gigabytes) for first in range(max(line.machines - 2, 1))]
    solvable = [costs for costs in windows if costs]
    seconds = PASSES_OVER_A_WINDOW * sum(costs[0].seconds for costs in solvable)
    return [
        Cost(seconds, max((cost.gigabytes for costs in solvable for cost in costs[:tried]), default=0))
        for tried in (1, None)
    ]


def _window(line: Line, first: int) -> Line:
    processing, failure, repair = (getattr(line, name)[first : first + 3] for name in RATES)
    return Line(processing, failure, repair, line.buffers[first : first + 2])
