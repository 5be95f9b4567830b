"""Method T (section 4, item 3): express pi through a small part pi_0, and solve for that alone.

Each step of the substitution multiplies the round-off of the last, so T loses digits in proportion to
the first buffer's length. Iterative refinement, which the paper does not have, wins them back as long as
a few are left (N. J. Higham, Accuracy and Stability of Numerical Algorithms, 2nd edition, chapter 12).
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.sparse.linalg import splu

from lineqa.exact.gauss import solve_gauss
from lineqa.exact.orderings import Ordering, appendix_b
from lineqa.markov.chain import Chain

MOST_REFINEMENTS = 30


def solve_compressed(chain: Chain, ordering: Ordering | None = None) -> np.ndarray:
    """T as published."""
    if ordering and ordering.kept == 0:  # table 1's last column: the one block is Q itself
        return solve_gauss(chain)
    return next(refined_solutions(chain, ordering))


def refined_solutions(chain: Chain, ordering: Ordering | None = None) -> Iterator[np.ndarray]:
    """T's answer as published, and then after each step of refinement, for as long as the residual falls."""
    ordering = ordering or appendix_b(chain)
    kept, derived = ordering.kept, chain.space.size - ordering.kept
    permuted = ordering.apply(chain.generator)  # Q^(1)
    left_over, places = permuted[:, derived:].T, np.argsort(ordering.states)

    # pi = pi_0 [I, -C_1, ..., -C_k]; `expansion` is the transpose of that matrix.
    expansion = np.eye(kept)
    if derived:
        # Nothing lies below the blocks B_j, so this LU factors each of them and no more, and the solve is
        # the paper's substitution pi_j = -(pi_0 .. pi_{j-1}) A_j B_j^-1, in compiled code as G is.
        blocks = splu(permuted[kept:, :derived].tocsc(), permc_spec="NATURAL")
        substituted = blocks.solve(permuted[:kept, :derived].toarray().T, trans="T")
        expansion = np.vstack([expansion, -substituted])

    # Q*, transposed. One of its equations follows from the rest, so sum(pi) = 1 takes the place of the last.
    factors, pivots, _ = dgetrf(np.vstack([(left_over @ expansion)[:-1], expansion.sum(axis=0)]))

    def expanded(imbalance: np.ndarray, total: float) -> np.ndarray:
        """The x that sums to `total`, cancels `imbalance` in the left-over equations, and meets the rest."""
        return expansion @ dgetrs(factors, pivots, np.append(-imbalance[:-1], total))[0]

    solution = expanded(np.zeros(kept), 1)
    yield solution[places]

    imbalance = solution @ permuted
    for _ in range(MOST_REFINEMENTS if derived else 0):
        substitution = np.append(np.zeros(kept), blocks.solve(-imbalance[:derived], trans="T"))
        remaining = imbalance[derived:] + left_over @ substitution
        solution = solution + (substitution + expanded(remaining, 1 - solution.sum() - substitution.sum()))
        imbalance, before = solution @ permuted, imbalance
        if not np.abs(imbalance).sum() < np.abs(before).sum():
            return
        yield solution[places]
