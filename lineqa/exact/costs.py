"""Which exact solvers suit a line, and what they will cost. All is decided from the line alone."""

import math
from dataclasses import dataclass

from lineqa.markov.states import count_groups, count_states
from lineqa.model.line import Line, has_exponential_cycles
from lineqa.runtime.resources import GIGABYTE, Cost

# Elimination takes about states x width^2 operations, where a width is one level of the longest buffer.
SMALL_ELIMINATION, BEARABLE_ELIMINATION, NARROW = 5e9, 5e10, 150
SUPERLU_ENTRIES = 5e7  # it counts its work space in 32 bits
LONG_BUFFER = 30
QUICK_SECONDS = 5  # up to this estimate, "auto" solves exactly
MOST_STATES, MOST_STORED = 2_000_000, 100_000_000  # for the paper's solvers
BYTES_PER_STORED = 40  # both factors, with their indices and work space


@dataclass(frozen=True)
class Route:
    """A solver, with rough costs for one line, fitted to measurements on two cores."""

    solver: str
    seconds: float
    gigabytes: float


def routes(line: Line, one_of_many: bool = False) -> list[Route]:
    """The solvers that can take the line, in the order in which to try them.

    A small line is spared the wait for numba, unless it is `one_of_many` that share that wait.
    """
    states, groups = (float(min(count(line), 10**100)) for count in (count_states, count_groups))
    machines, longest = line.machines, min(max(line.buffers, default=0), 10**100)
    width = states / (longest + 2)
    operations = states * width**2

    direct = Route(
        "direct",
        states * 2e-6 + operations / 5e9,
        states * (250 * machines + 150 + 16 * width) / GIGABYTE,
    )
    aggregation = Route(
        "aggregation",
        states * machines * (2e-6 if longest <= LONG_BUFFER else 4e-6),
        states * (170 * machines + 250) / GIGABYTE,
    )
    sweep = states * 5e-9 + groups * machines * 3e-8
    matrix_free = Route(
        "matrix-free",
        50 * sweep if longest <= LONG_BUFFER else 100 * sweep + aggregation.seconds / 2,
        (8 * states + groups * (90 * machines + 100)) / GIGABYTE,
    )
    stored = [aggregation]
    if 2 * machines * states <= SUPERLU_ENTRIES:
        if operations <= SMALL_ELIMINATION / (40 if one_of_many else 1) or width <= NARROW:
            return [direct]
        if operations <= BEARABLE_ELIMINATION:
            stored.append(direct)
    if line.rate_factor is not None:
        return stored
    return [matrix_free, *stored, Route("cautious matrix-free", 3000 * sweep, matrix_free.gigabytes)]


def exact_costs(line: Line, gigabytes: float, one_of_many: bool = False) -> list[Cost]:
    """Of the solvers that fit in the memory. None if the line has no Markov chain."""
    found = routes(line, one_of_many) if has_exponential_cycles(line) and not line.extras else []
    return [Cost(route.seconds, route.gigabytes) for route in found if route.gigabytes <= gigabytes]


def expected_seconds(line: Line, gigabytes: float = math.inf, one_of_many: bool = False) -> float:
    """Infinite if the line cannot be solved."""
    return next((cost.seconds for cost in exact_costs(line, gigabytes, one_of_many)), math.inf)


def elimination_costs(line: Line, gigabytes: float) -> list[Cost]:
    """Of the paper's solvers, whose limit is not the memory's."""
    stored = stored_by_elimination(line)
    return [] if stored == math.inf else [Cost(stored * 1e-6, BYTES_PER_STORED * stored / GIGABYTE)]


def stored_by_elimination(line: Line) -> float:
    """How many numbers the paper's solvers fill in: states times those of a level. Infinite if too many."""
    states, levels = count_states(line), line.buffers[0] + 2 if line.buffers else 1
    stored = states * (states // levels)
    return stored if states <= MOST_STATES and stored <= MOST_STORED else math.inf
