"""Method G (section 4, item 1): LU decomposition of the whole of Q, skipping zeros."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lineqa.markov.chain import Chain


def solve_gauss(chain: Chain) -> np.ndarray:
    return stationary_by_lu(chain.generator)


def stationary_by_lu(generator: sparse.csr_array) -> np.ndarray:
    """Eliminate the states in the order given."""
    size = generator.shape[0]
    # One balance equation follows from the rest, so sum(pi) = 1 takes the place of the last.
    system = sparse.hstack([generator.tocsc()[:, :-1], sparse.csc_array(np.ones((size, 1)))], format="csc")
    right_side = np.zeros(size)
    right_side[-1] = 1
    solution = splu(system, permc_spec="NATURAL").solve(right_side, trans="T")
    return solution / solution.sum()
