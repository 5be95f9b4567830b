"""The exact methods as the rest of lineqa calls them: refuse what is too large, solve, check."""

from collections.abc import Callable, Iterable

import numpy as np

from lineqa.exact.answer import checked_result
from lineqa.exact.block import solve_block
from lineqa.exact.compressed import refined_solutions
from lineqa.exact.costs import expected_seconds, stored_by_elimination
from lineqa.exact.fastest import solve_fastest
from lineqa.exact.gauss import solve_gauss
from lineqa.markov.chain import Chain
from lineqa.markov.states import count_states, in_words
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources

# Each gives its solutions, of which the first is the paper's and any others are refinements.
PAPER_SOLVERS: dict[str, tuple[Callable[[Chain], Iterable[np.ndarray]], str]] = {
    "exact-gauss": (lambda chain: [solve_gauss(chain)], "LU decomposition of Q"),
    "exact-block": (lambda chain: [solve_block(chain)], "block-tridiagonal elimination"),
    "exact-compressed": (refined_solutions, "compressed balance equations"),
}


def fits(line: Line, method: str, resources: Resources) -> bool:
    if method == "exact":
        return expected_seconds(line, resources.gigabytes) < np.inf
    return stored_by_elimination(line) < np.inf


def solve_exactly(line: Line, method: str, resources: Resources) -> Result:
    if method == "exact":
        return solve_fastest(line, resources)
    size = in_words(count_states(line))
    if not fits(line, method, resources):
        better = "exact" if fits(line, "exact", resources) else "auto"
        raise TooLargeError(
            f"this line has {size} states, too many for method={method!r}: use method={better!r}"
        )

    solver, name = PAPER_SOLVERS[method]
    advice = "Use method='exact', which is stable."
    chain = Chain(line)
    try:
        with np.errstate(all="ignore"):  # an overflow fails the check
            for steps, probabilities in enumerate(solver(chain)):
                refined = f", and {steps} step{'s' * (steps > 1)} of iterative refinement" * (steps > 0)
                details = f"{name} on {size} states{refined}"
                try:
                    return checked_result(chain, probabilities, method, details, advice, steps or None)
                except SolverError as error:
                    failure = error
    except (np.linalg.LinAlgError, RuntimeError) as error:  # SuperLU raises the second on a zero pivot
        raise SolverError(f"{method} lost its accuracy: {error}. {advice}") from error
    raise failure
