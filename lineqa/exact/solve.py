"""The exact methods as the rest of lineqa calls them: refuse what is too large, solve, check."""

import math

import numpy as np

from lineqa.chain import Chain
from lineqa.errors import SolverError, TooLargeError
from lineqa.exact.answer import checked_result
from lineqa.exact.block import solve_block
from lineqa.exact.compressed import solve_compressed
from lineqa.exact.direct import solve_direct
from lineqa.exact.gauss import solve_gauss
from lineqa.line import Line
from lineqa.result import Result
from lineqa.states import count_states

SOLVERS = {
    "exact-gauss": (solve_gauss, "LU decomposition of Q"),
    "exact-block": (solve_block, "block-tridiagonal elimination"),
    "exact-compressed": (solve_compressed, "compressed balance equations"),
    "exact": (solve_direct, "sparse LU"),
}
MAX_STATES = 2_000_000
MAX_STORED = 100_000_000  # states times the states of one level: what elimination fills in


def fits(line: Line, method: str) -> bool:
    states = count_states(line)
    if line.machines == 1:
        return True
    levels = (max(line.buffers) if method == "exact" else line.buffers[0]) + 2
    return states <= MAX_STATES and states * (states // levels) <= MAX_STORED


def solve_exactly(line: Line, method: str) -> Result:
    states = count_states(line)
    size = f"{states:,}" if states < 10**15 else f"about 10^{math.log10(states):.0f}"
    if not fits(line, method):
        advice = "method='exact'" if fits(line, "exact") else "method='simpy'"
        raise TooLargeError(f"this line has {size} states, too many for method={method!r}: use {advice}")

    solver, name = SOLVERS[method]
    advice = "Use method='simpy'." if method == "exact" else "Use method='exact', which is stable."
    chain = Chain(line)
    try:
        with np.errstate(all="ignore"):  # an overflow fails the check below
            probabilities = solver(chain)
    except (np.linalg.LinAlgError, RuntimeError) as error:  # SuperLU raises the second on a zero pivot
        raise SolverError(f"{method} lost its accuracy: {error}. {advice}") from error
    return checked_result(chain, probabilities, method, f"{name} on {size} states", advice)
