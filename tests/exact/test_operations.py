"""The counts, against G, B and T done by the book on exact fractions, with a tally of every operation."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import oracle
from gallery import paper_three, random_line
from lineqa.exact.operations import multiplications, refinement_multiplications
from lineqa.exact.orderings import appendix_b
from lineqa.markov.chain import Chain


class ByTheBook:
    """Shares nothing with the counter but T's ordering, which test_orderings.py holds against the paper."""

    def __init__(self, line):
        self.line, self.operations = line, 0
        self.states, rates = oracle.generator(line)
        self.q = np.vectorize(lambda rate: Fraction(rate).limit_denominator(1000), otypes=[object])(rates)
        np.fill_diagonal(self.q, self.q.diagonal() - self.q.sum(axis=1))

    def times(self, a, b):
        self.operations += bool(a and b)
        return a * b if a and b else 0

    def over(self, a, b):
        self.operations += bool(a)
        return Fraction(a) / b

    def product(self, left, right):
        cells = [sum(map(self.times, row, column)) for row in left for column in right.T]
        return np.array(cells, object).reshape(len(left), right.shape[1])

    def solve(self, a, b):
        """The x with x @ a = b."""
        size, upper, x = len(a), a.copy(), b.copy()
        lower = np.zeros_like(a)
        for k in range(size):
            pivot = next(j for j in range(k, size) if upper[k, j])
            for matrix in (upper, x):
                matrix[:, [k, pivot]] = matrix[:, [pivot, k]]
            for i in k + 1 + np.flatnonzero(upper[k + 1 :, k]):
                lower[i, k] = self.over(upper[i, k], upper[k, k])
                for j in range(k + 1, size):
                    upper[i, j] -= self.times(lower[i, k], upper[k, j])
        for row in x:
            for j in range(size):
                row[j] = self.over(row[j] - sum(map(self.times, row[:j], upper[:j, j])), upper[j, j])
            for j in reversed(range(size)):
                row[j] -= sum(map(self.times, row[j + 1 :], lower[j + 1 :, j]))
        return x

    def null_vector(self, matrix):
        return np.append(self.solve(matrix[:-1, :-1], -matrix[-1:, :-1]), 1)[np.newaxis]

    def gauss(self):
        return self.null_vector(self.q)[0]

    def block(self):
        level = np.array([free[0] for free, _ in self.states])
        top = level.max()

        def a(i, j):
            return self.q[np.ix_(level == i, level == j)]

        theta = {top: -self.solve(a(top, top), a(top - 1, top))}
        for i in range(top - 1, 0, -1):
            theta[i] = -self.solve(a(i, i) + self.product(theta[i + 1], a(i + 1, i)), a(i - 1, i))
        parts = [self.null_vector(a(0, 0) + self.product(theta[1], a(1, 0)))]
        for i in range(1, top + 1):
            parts.append(self.product(parts[-1], theta[i]))
        return np.hstack(parts)[0]

    def compressed(self):
        chain = Chain(self.line)
        ordering = appendix_b(chain)
        q, kept = self.q[np.ix_(ordering.states, ordering.equations)], ordering.kept
        c = np.zeros((kept, 0), object)
        for size in ordering.block_sizes(chain.generator):
            done = c.shape[1]
            above, block, _ = np.vsplit(q[:, done : done + size], [kept + done, kept + done + size])
            c = np.hstack([c, self.solve(block, above[:kept] - self.product(c, above[kept:]))])
        q_star = q[:kept, -kept:] - self.product(c, q[kept:, -kept:])
        self.compression = ordering, ordering.block_sizes(chain.generator), q, c, q_star
        pi_0 = self.null_vector(q_star)
        return np.append(pi_0, -self.product(pi_0, c))[np.argsort(ordering.states)]

    def solve_again(self, a, b):
        """With the factors of `a` at hand."""
        before = self.operations
        self.solve(a, b[:0])
        self.operations = before - (self.operations - before)
        return self.solve(a, b)

    def refined(self):
        """In exact arithmetic, one step leads from any guess to the answer."""
        self.compressed()
        (ordering, sizes, q, c, q_star), self.operations = self.compression, 0
        kept = ordering.kept
        guess = np.array([[Fraction(int(n)) for n in np.random.default_rng(0).integers(1, 10**6, len(q))]])
        residual, p = self.product(guess, q), np.zeros((1, 0), object)
        for size in sizes:
            done = p.shape[1]
            above, block, _ = np.vsplit(q[kept:, done : done + size], [done, done + size])
            right = -residual[:, done : done + size] - self.product(p, above)
            p = np.hstack([p, self.solve_again(block, right)])
        right = -residual[:, -kept:-1] - self.product(p, q[kept:, -kept:-1])
        d_0 = self.solve_again(q_star[:-1, :-1], right)
        return (guess + np.hstack([d_0, [[0]], p - self.product(d_0, c[:-1])]))[
            0, np.argsort(ordering.states)
        ]

    def stationary(self, method):
        weights = getattr(self, method)()
        total = sum(weights)
        return [float(self.over(weight, total)) for weight in weights]


def in_hundredths(line):
    """Short fractions are quick."""
    fields = ("processing_rates", "failure_rates", "repair_rates")
    return replace(line, **{field: np.ceil(np.multiply(getattr(line, field), 100)) / 100 for field in fields})


LINES = [
    paper_three(1),
    paper_three(2),
    *(in_hundredths(random_line(seed, machines=(2, 3), sizes=(0, 2))) for seed in range(6)),
    in_hundredths(random_line(0, machines=(4, 4), sizes=(0, 0))),
]


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("method", ["gauss", "block", "compressed"])
def test_the_count_is_that_of_an_elimination_which_gets_the_right_answer(line, method):
    plain = ByTheBook(line)
    truth = oracle.stationary(oracle.generator(line)[1])
    np.testing.assert_allclose(plain.stationary(method), truth, rtol=1e-11)
    assert multiplications(Chain(line), f"exact-{method}") == plain.operations


@pytest.mark.parametrize("line", LINES[:-1])
def test_the_count_of_a_refinement_is_that_of_one_which_gets_the_right_answer(line):
    plain = ByTheBook(line)
    truth = oracle.stationary(oracle.generator(line)[1])
    np.testing.assert_allclose(plain.stationary("refined"), truth, rtol=1e-11)
    assert refinement_multiplications(Chain(line)) == plain.operations


def test_g_on_a_queue_whose_q_is_tridiagonal():
    queue = replace(random_line(0, machines=(2, 2)), failure_rates=[0, 0], buffers=[8])
    # 10 states: 9 multipliers, 8 updates (the last equation is dropped), 8 substitutions, 10 to normalise.
    assert multiplications(Chain(queue), "exact-gauss") == 9 + 8 + 8 + 10
