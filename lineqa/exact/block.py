"""Method B (section 4, item 2): elimination level by level. Level i is the states with m_1 = i."""

import numpy as np

from lineqa.markov.chain import Chain


def level_bounds(chain: Chain) -> np.ndarray:
    """The first state of each level, and then the number of states."""
    space = chain.space
    levels = space.shape[0] if space.shape else 1
    return space.offsets[:: len(space.free) // levels]


def solve_block(chain: Chain) -> np.ndarray:
    bounds = level_bounds(chain)
    levels = len(bounds) - 1

    def blocks_of(level: int) -> list[np.ndarray]:
        """A_{i,i-1}, A_{i,i} and A_{i,i+1}."""
        start, end = bounds[level], bounds[level + 1]
        left, right = bounds[max(level - 1, 0)], bounds[min(level + 2, levels)]
        return np.hsplit(chain.generator[start:end, left:right].toarray(), [start - left, end - left])

    # theta_i = -A_{i-1,i} (A_{i,i} + theta_{i+1} A_{i+1,i})^-1; `reduced` is the bracket.
    thetas = []
    below, reduced, _ = blocks_of(levels - 1)
    for level in reversed(range(levels - 1)):
        next_below, within, above = blocks_of(level)
        thetas.append(-np.linalg.solve(reduced.T, above.T).T)
        reduced, below = within + thetas[-1] @ below, next_below
        # The same diagonal, from the row sums: computed by subtraction, its error grows at every level.
        np.fill_diagonal(reduced, 0)
        np.fill_diagonal(reduced, -reduced.sum(axis=1) - below.sum(axis=1))

    # pi^(i) = pi^(i-1) theta_i. On a long buffer the products overflow, so their scale is kept apart.
    parts = [_null_vector(reduced)]
    log_scales = [0.0]
    for theta in reversed(thetas):
        part = parts[-1] @ theta
        parts.append(part / part.sum())
        log_scales.append(log_scales[-1] + np.log(part.sum()))
    scales = np.exp(np.array(log_scales) - max(log_scales))
    return np.concatenate([part * scale for part, scale in zip(parts, scales / scales.sum(), strict=True)])


def _null_vector(matrix: np.ndarray) -> np.ndarray:
    """The x with x @ matrix = 0 that sums to 1, for a dense matrix one short of full rank."""
    system = np.column_stack([matrix[:, :-1], np.ones(len(matrix))])
    return np.linalg.solve(system.T, np.eye(1, len(matrix), len(matrix) - 1)[0])
