"""Method T (section 4, item 3): express pi through a small part pi_0, and solve for that alone.

Each step of the substitution multiplies the round-off of the last, so T loses digits in proportion to
the first buffer's length. The caller checks the answer.
"""

import numpy as np
from scipy.sparse.linalg import splu

from lineqa.exact.block import null_vector
from lineqa.exact.gauss import solve_gauss
from lineqa.exact.orderings import Ordering, appendix_b
from lineqa.markov.chain import Chain


def solve_compressed(chain: Chain, ordering: Ordering | None = None) -> np.ndarray:
    ordering = ordering or appendix_b(chain)
    kept, derived = ordering.kept, chain.space.size - ordering.kept
    if kept == 0:  # table 1's last column: the one block is Q itself
        return solve_gauss(chain)
    permuted = ordering.apply(chain.generator)  # Q^(1)

    # pi = pi_0 [I, -C_1, ..., -C_k]; `expansion` is the transpose of that matrix.
    expansion = np.eye(kept)
    if derived:
        # Nothing lies below the blocks B_j, so this LU factors each of them and no more, and the solve is
        # the paper's substitution pi_j = -(pi_0 .. pi_{j-1}) A_j B_j^-1, in compiled code as G is.
        blocks = splu(permuted[kept:, :derived].tocsc(), permc_spec="NATURAL")
        substituted = blocks.solve(permuted[:kept, :derived].toarray().T, trans="T")
        expansion = np.vstack([expansion, -substituted])

    compressed = (permuted[:, derived:].T @ expansion).T  # Q*
    probabilities = np.empty(chain.space.size)
    probabilities[ordering.states] = expansion @ null_vector(compressed, expansion.sum(axis=0))
    return probabilities
