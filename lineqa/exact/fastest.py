"""Method "exact": try the solvers that suit the line, until one passes the check."""

from functools import partial

from lineqa.exact.answer import checked_measures, checked_result, listed
from lineqa.exact.costs import routes
from lineqa.exact.direct import solve_direct
from lineqa.markov.chain import Chain
from lineqa.markov.states import StateSpace, count_states, in_words
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources

ADVICE = "Use method='simulation' or method='simpy'."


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
