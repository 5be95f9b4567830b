"""Permutations that bring Q to the block Hessenberg form of method T (figure 3, appendices A and B)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from lineqa.markov.chain import Chain
from lineqa.model.line import blocks_after_service


@dataclass(frozen=True, eq=False)
class Ordering:
    """The rows (states) and columns (equations) of Q^(1).

    The first `kept` states are pi_0. The others are derived, in order, from the first equations.
    The last `kept` equations are left over, and become Q*.
    """

    states: np.ndarray
    equations: np.ndarray
    kept: int

    def apply(self, generator: sparse.csr_array) -> sparse.csr_array:
        return generator[self.states][:, self.equations]

    def block_sizes(self, generator: sparse.csr_array) -> np.ndarray:
        """The sizes of the smallest blocks B_j that leave nothing below them."""
        derived = len(self.states) - self.kept
        rows, columns = self.apply(generator)[self.kept :, :derived].nonzero()
        lowest = np.arange(derived)
        np.maximum.at(lowest, columns, rows)
        ends = np.flatnonzero(np.maximum.accumulate(lowest) == np.arange(derived)) + 1
        return np.diff(ends, prepend=0)


def _completed(size: int, derived: np.ndarray, used: np.ndarray) -> Ordering:
    """The ordering that derives the states `derived` from the equations `used`."""
    kept, left_over = (np.setdiff1d(np.arange(size), part, assume_unique=True) for part in (derived, used))
    return Ordering(np.concatenate([kept, derived]), np.concatenate([used, left_over]), len(kept))


def keep_all(chain: Chain) -> Ordering:
    """Table 1's first column: pi_0 is the whole of pi."""
    return Ordering(np.arange(chain.space.size), np.arange(chain.space.size), chain.space.size)


def keep_none(chain: Chain) -> Ordering:
    """Table 1's last column: one block, the whole of Q."""
    return Ordering(np.arange(chain.space.size), np.arange(chain.space.size), 0)


# As printed in appendix A, counting from 1.
_APPENDIX_A_STATES = (
    *range(1, 9), *range(13, 25), 41, 42, 43, 44, 47, 48, 45, 46, 37, 38, 39, 40, 29, 30, 9, 10, 25, 26, 27,
    28, 31, 32, 51, 52, 65, 66, 61, 62, 63, 64, 49, 50, 53, 54, 55, 56, 67, 68, 35, 11, 12, 33, 34, 36, 57,
    58, 59, 60, 69, 70, 71, 72, 73, 74,
)  # fmt: skip
_APPENDIX_A_EQUATIONS = (
    1, 2, 15, 16, 3, 4, 5, 6, 21, 22, 23, 24, 17, 18, 19, 20, 43, 44, 47, 48, 13, 14, 39, 40, 45, 46, 7, 8,
    9, 10, 29, 30, 31, 32, 27, 28, 41, 42, 37, 38, 61, 62, 51, 52, 55, 56, 65, 66, 67, 68, 53, 25, 11, 12,
    35, 36, 33, 34, 59, 60, 49, 50, 69, 70, 73, 74, 26, 54, 57, 58, 63, 64, 71, 72,
)  # fmt: skip


def appendix_a(chain: Chain) -> Ordering:
    """The paper's best ordering, which it lists for one chain only."""
    if chain.line.buffers != (2, 2) or min(chain.line.failure_rates) == 0:
        raise ValueError("appendix A's ordering is for three machines that can all fail, with buffers [2, 2]")
    if blocks_after_service(chain.line):
        raise ValueError("appendix A's ordering is for blocking before service")
    return Ordering(np.array(_APPENDIX_A_STATES) - 1, np.array(_APPENDIX_A_EQUATIONS) - 1, kept=8)


def appendix_b(chain: Chain) -> Ordering:
    """The paper's general recipe: pi_0 is the level m_1 = 0, and each level gives the next."""
    space = chain.space
    if chain.line.machines == 1:
        return keep_all(chain)
    level, down = space.free[space.group, 0], space.down[:, 0]

    # With machine 1 up, a state follows from the equation of the state that its next part leads to.
    # With machine 1 down, a group's states follow from their own equations.
    equation = np.arange(space.size)
    working = space.working(0)
    equation[working] = space.after_finishing(0, working)
    # In the top level the equations with machine 1 up are spare. The paper uses them instead, in every
    # group but the last.
    swapped = np.flatnonzero(down & (level == level[-1]) & (space.group < space.group[-1]))
    equation[swapped] -= space.bit_values[space.group[swapped], 0]

    derived = np.lexsort((down, level))[np.count_nonzero(level == 0) :]
    return _completed(space.size, derived, equation[derived])


GREEDY_ATTEMPTS = 20


def greedy(chain: Chain) -> Ordering:
    """Blocks of size 1, as in table 1's second column, for which the paper gives no ordering.

    The search breaks ties at random, so it is repeated and the smallest pi_0 wins.
    """
    pattern = chain.generator != 0
    states_in = [set(states) for states in pattern.T.tolil().rows]
    equations_of = list(pattern.tolil().rows)
    random = np.random.default_rng(0)
    attempts = (_greedy_attempt(states_in, equations_of, random) for _ in range(GREEDY_ATTEMPTS))
    return min(attempts, key=lambda ordering: ordering.kept)


def _greedy_attempt(
    states_in: list[set[int]], equations_of: list[list[int]], random: np.random.Generator
) -> Ordering:
    def unlocked_by(equation: int) -> list[tuple[int, int]]:
        """The (state, equation) steps that follow once all but one of its unknowns join pi_0."""
        newly_known = sorted(states_in[equation] & unknown)[1:]
        remaining = unknown.difference(newly_known)
        steps, to_check = [], [other for state in newly_known for other in equations_of[state]] + [equation]
        while to_check:
            candidate = to_check.pop()
            if len(left := states_in[candidate] & remaining) == 1:
                state = left.pop()
                remaining.remove(state)
                steps.append((state, candidate))
                to_check += equations_of[state]
        return steps

    unknown = {state for state, equations in enumerate(equations_of) if equations}
    steps: list[tuple[int, int]] = []
    while unknown:
        counts = np.array([len(states & unknown) for states in states_in])
        fewest = random.permutation(np.flatnonzero(counts == counts[counts > 0].min()))
        best = max(fewest, key=lambda equation: len(unlocked_by(equation)))
        steps += unlocked_by(best)
        unknown -= states_in[best] | {state for state, _ in steps}
    derived, used = np.array(steps, dtype=int).reshape(-1, 2).T
    return _completed(len(states_in), derived, used)
