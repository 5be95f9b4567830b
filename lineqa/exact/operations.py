"""The multiplications and divisions that G, B and T need, as section 4 states the methods.

Each method is carried out on the pattern of Q's non-zeros, by the same two steps: a product, and a
quotient B A^-1 by LU decomposition in the order given. So the same rules hold for all three:

- An operation counts unless an operand is zero by the pattern. Zeros by cancellation are not looked for: on
  four machines they would spare T a few per cent.
- No inverse is formed, and nothing is multiplied by an identity matrix.
- The last unknown of the singular system is set to 1, and at the end each probability is divided by the sum.
- Additions, changes of sign, and the building and ordering of Q are free.
"""

from itertools import pairwise

import numpy as np

from lineqa.exact.block import level_bounds
from lineqa.exact.orderings import appendix_b
from lineqa.markov.chain import Chain


def multiplications(chain: Chain, method: str) -> int:
    """From Q to the stationary distribution, divisions included."""
    tally = _Tally()
    _METHODS[method](chain, chain.generator.astype(bool).toarray(), tally)
    return int(tally.count) + chain.space.size


def refinement_multiplications(chain: Chain) -> int:
    """Of one step of T's iterative refinement, which finds the factors of each B_j and of Q* ready."""
    pattern, tally = chain.generator.astype(bool).toarray(), _Tally()
    of_derived, blocks, expansion, compressed = _compress(chain, pattern, _Tally())
    derived, kept = len(of_derived), len(compressed)
    tally.product(_row(len(pattern)), pattern)  # the residual
    for block in blocks:
        tally.product(_row(block.start), of_derived[: block.start, block])
        tally.substitute(of_derived[block, block])
    tally.product(_row(derived), of_derived[:, derived:-1])
    tally.substitute(compressed[:-1, :-1])
    tally.product(_row(kept - 1), expansion[:-1])
    return int(tally.count) + chain.space.size


def _row(size: int) -> np.ndarray:
    return np.ones((1, size), bool)


class _Tally:
    """Linear algebra on patterns, which counts what it would take on numbers."""

    def __init__(self) -> None:
        self.count = 0

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        terms = left.astype(float) @ right
        self.count += int(terms.sum())
        return terms > 0

    def quotient(self, numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
        """numerator @ denominator^-1."""
        size = len(denominator)
        rows = np.vstack([denominator, numerator])
        for k in range(size):  # leaves L and U on top, and numerator @ U^-1 under them
            if not rows[k, k]:
                other = k + int(np.argmax(rows[k, k:]))
                rows[:, [k, other]] = rows[:, [other, k]]
            below = k + 1 + np.flatnonzero(rows[k + 1 :, k])
            self.count += len(below)  # a division for each multiplier
            self._subtract(rows[k, k + 1 :], rows[:, k + 1 :], below)
        result = rows[size:]
        for k in reversed(range(size)):  # L's diagonal is 1
            self._subtract(rows[k, :k], result[:, :k], np.flatnonzero(result[:, k]))
        return result

    def null_vector(self, matrix: np.ndarray) -> np.ndarray:
        """The row x with x @ matrix = 0 that ends in 1. The last equation follows from the rest."""
        return np.hstack([self.quotient(matrix[-1:, :-1], matrix[:-1, :-1]), [[True]]])

    def substitute(self, factored: np.ndarray) -> None:
        """A full row times the inverse of a matrix whose decomposition has been paid for."""
        paid = _Tally()
        paid.quotient(_row(len(factored))[:0], factored)
        self.quotient(_row(len(factored)), factored)
        self.count -= paid.count

    def _subtract(self, row: np.ndarray, matrix: np.ndarray, targets: np.ndarray) -> None:
        """A multiple of `row` from each of the rows `targets` of `matrix`."""
        self.count += len(targets) * int(np.count_nonzero(row))
        matrix[targets] |= row


def _gauss(_: Chain, pattern: np.ndarray, tally: _Tally) -> None:
    tally.null_vector(pattern)


def _block(chain: Chain, pattern: np.ndarray, tally: _Tally) -> None:
    levels = [slice(*ends) for ends in pairwise(level_bounds(chain))]
    thetas, reduced = [], pattern[levels[-1], levels[-1]]
    for upper, lower in pairwise(reversed(levels)):
        thetas.append(tally.quotient(pattern[lower, upper], reduced))
        reduced = pattern[lower, lower] | tally.product(thetas[-1], pattern[upper, lower])
    part = tally.null_vector(reduced)
    for theta in reversed(thetas):
        part = tally.product(part, theta)


def _compressed(chain: Chain, pattern: np.ndarray, tally: _Tally) -> None:
    *_, expansion, compressed = _compress(chain, pattern, tally)
    tally.product(tally.null_vector(compressed), expansion)


def _compress(
    chain: Chain, pattern: np.ndarray, tally: _Tally
) -> tuple[np.ndarray, list[slice], np.ndarray, np.ndarray]:
    """The rows of Q^(1) under those of pi_0, where the B_j lie in them, the C_j, and Q*."""
    ordering = appendix_b(chain)
    of_kept, of_derived = np.vsplit(pattern[np.ix_(ordering.states, ordering.equations)], [ordering.kept])
    expansion = np.zeros((ordering.kept, len(of_derived)), bool)  # [C_1, ..., C_k], as far as it is known

    def through_kept(equations: slice) -> np.ndarray:
        """The equations' terms in the states derived so far, as terms in pi_0."""
        states = of_derived[:, equations].any(axis=1)
        return of_kept[:, equations] | tally.product(expansion[:, states], of_derived[states, equations])

    blocks = [slice(*ends) for ends in pairwise([0, *np.cumsum(ordering.block_sizes(chain.generator))])]
    for block in blocks:
        expansion[:, block] = tally.quotient(through_kept(block), of_derived[block, block])
    return of_derived, blocks, expansion, through_kept(slice(len(of_derived), None))


_METHODS = {"exact-gauss": _gauss, "exact-block": _block, "exact-compressed": _compressed}
