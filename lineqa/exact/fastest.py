"""Method "exact": which solver suits a line, and what it will cost. All is decided from the line alone."""

import math
from dataclasses import dataclass
from functools import partial

from lineqa.chain import Chain
from lineqa.errors import SolverError, TooLargeError
from lineqa.exact.answer import checked_measures, checked_result, listed
from lineqa.exact.direct import solve_direct
from lineqa.line import Line, has_exponential_cycles
from lineqa.resources import GIGABYTE, Resources
from lineqa.result import Result
from lineqa.states import StateSpace, count_groups, count_states, in_words

ADVICE = "Use method='simulation' or method='simpy'."
# Elimination takes about states x width^2 operations, where a width is one level of the longest buffer.
SMALL_ELIMINATION, BEARABLE_ELIMINATION, NARROW = 5e9, 5e10, 150
SUPERLU_ENTRIES = 5e7  # it counts its work space in 32 bits
LONG_BUFFER = 30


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


def expected_seconds(line: Line, gigabytes: float = math.inf, one_of_many: bool = False) -> float:
    """Infinite if the line does not fit, or has no Markov chain."""
    if not has_exponential_cycles(line):
        return math.inf
    return next(
        (route.seconds for route in routes(line, one_of_many) if route.gigabytes <= gigabytes), math.inf
    )


def solve_fastest(line: Line, resources: Resources, one_of_many: bool = False) -> Result:
    fitting = [route for route in routes(line, one_of_many) if route.gigabytes <= resources.gigabytes]
    if not fitting:
        raise TooLargeError(
            f"this line has {in_words(count_states(line))} states, for which method='exact' needs about "
            f"{min(route.gigabytes for route in routes(line)):.3g} GB, over the memory limit of "
            f"{resources.gigabytes:.3g} GB: use method='auto' or method='simulation'"
        )
    for route in fitting[:-1]:
        try:
            return solve_by(route.solver, line, resources)
        except SolverError:
            continue
    return solve_by(fitting[-1].solver, line, resources)


def solve_by(solver: str, line: Line, resources: Resources) -> Result:
    """The compiled solvers are imported here, so that a small line never waits for numba."""
    details = f"{solver} solver on {in_words(count_states(line))} states"
    if solver == "direct":
        chain = Chain(line)
        return checked_result(chain, solve_direct(chain), "exact", details, ADVICE)
    if solver == "aggregation":
        from lineqa.exact.aggregation import solve_by_aggregation

        chain = Chain(line)
        probabilities, cycles = solve_by_aggregation(chain, resources.progress)
        return checked_result(chain, probabilities, "exact", details, ADVICE, cycles)

    from lineqa.exact.matrix_free import solve_matrix_free

    space = StateSpace(line)
    probabilities, totals, sweeps = solve_matrix_free(
        space, resources, cautious=solver.startswith("cautious")
    )
    return Result(
        **vars(checked_measures(space, totals, "exact", ADVICE)),
        method="exact",
        details=details,
        residual=totals.residual,
        iterations=sweeps,
        _distribution=partial(listed, line, probabilities),
    )
