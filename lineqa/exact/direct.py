"""The direct solver behind method "exact": sparse LU in nested-dissection order."""

import math
from functools import lru_cache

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
    order = np.argsort(_ranks(space.shape)[space.group], kind="stable")
    # Q is permuted by its indices, since on a small chain scipy's indexing costs more than the solution.
    places, generator = np.argsort(order).astype(np.int32), chain.generator
    rows, columns = np.repeat(places, np.diff(generator.indptr)), places[generator.indices]
    leaving = -generator.diagonal()[order]

    # Inverse iteration. The shift keeps every pivot positive, however unlikely some states are.
    shifted = -generator.data - SHIFT * generator.data * (rows == columns)
    by_row = np.lexsort((columns, rows))
    starts = np.append(0, np.cumsum(np.diff(generator.indptr)[order])).astype(np.int32)
    transposed = sparse.csc_array((shifted[by_row], columns[by_row], starts), shape=generator.shape)
    factors = splu(transposed, permc_spec="NATURAL", diag_pivot_thresh=0)
    solution = factors.solve(np.ones(space.size))
    for _ in range(REFINEMENTS):
        solution /= solution.sum()
        improved = factors.solve(solution * leaving)
        solution, previous = improved / improved.sum(), solution
        if np.abs(solution - previous).sum() < 1e-13:
            break
    return solution[places]


@lru_cache(maxsize=32)
def _ranks(shape: tuple[int, ...]) -> np.ndarray:
    """Each group's turn to be eliminated."""
    return np.argsort(np.concatenate(_dissected(np.arange(math.prod(shape)).reshape(shape))))


def _dissected(groups: np.ndarray) -> list[np.ndarray]:
    """A box of groups as its two halves, then the plane between them."""
    if groups.size <= 4 or groups.size == max(groups.shape):
        return [groups.ravel()]
    groups = np.moveaxis(groups, int(np.argmax(groups.shape)), 0)
    middle = len(groups) // 2
    return [*_dissected(groups[:middle]), *_dissected(groups[middle + 1 :]), groups[middle].ravel()]
