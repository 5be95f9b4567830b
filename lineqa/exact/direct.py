"""The direct solver behind method "exact": sparse LU in nested-dissection order."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lineqa.markov.chain import Chain

SHIFT = 1e-14
REFINEMENTS = 30


def solve_direct(chain: Chain) -> np.ndarray:
    space = chain.space
    if space.size == 1:
        return np.ones(1)
    rank = np.argsort(np.concatenate(_dissected(np.arange(len(space.free)).reshape(space.shape))))
    order = np.argsort(rank[space.group], kind="stable")
    generator = chain.generator[order][:, order]

    # Inverse iteration. The shift keeps every pivot positive, however unlikely some states are.
    shifted = -generator - sparse.diags_array(SHIFT * generator.diagonal())
    factors = splu(shifted.T.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)
    solution = factors.solve(np.ones(space.size))
    for _ in range(REFINEMENTS):
        solution /= solution.sum()
        improved = factors.solve(solution * -generator.diagonal())
        solution, previous = improved / improved.sum(), solution
        if np.abs(solution - previous).sum() < 1e-13:
            break
    return solution[np.argsort(order)]


def _dissected(groups: np.ndarray) -> list[np.ndarray]:
    """A box of groups as its two halves, then the plane between them."""
    if groups.size <= 4 or groups.size == max(groups.shape):
        return [groups.ravel()]
    groups = np.moveaxis(groups, int(np.argmax(groups.shape)), 0)
    middle = len(groups) // 2
    return [*_dissected(groups[:middle]), *_dissected(groups[middle + 1 :]), groups[middle].ravel()]
