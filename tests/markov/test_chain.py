from functools import reduce

import numpy as np
import pytest

import oracle
from gallery import hurried, paper_three, random_line
from lineqa import Line
from lineqa.markov.chain import Chain


@pytest.mark.parametrize("seed", range(30))
def test_the_generator_equals_the_oracles(seed):
    line = random_line(seed, rate_factor=hurried if seed % 2 else None)
    np.testing.assert_allclose(
        Chain(line).generator.toarray(), oracle.generator(line)[1], rtol=1e-14, atol=1e-15
    )


def test_figure_2_has_74_states_and_335_non_zeros():
    generator = Chain(paper_three(2)).generator
    assert (generator.shape, generator.nnz) == ((74, 74), 335)


def kron(*matrices):
    return reduce(np.kron, matrices)


def kron_sum(*matrices):
    return reduce(lambda a, b: np.kron(np.eye(len(a)), b) + np.kron(a, np.eye(len(b))), matrices)


def test_the_kronecker_blocks_of_section_3_2():
    """The paper's example, M_1 = 4 and M_2 = 3, in its notation. Keys are (m_1, m_2) from and to."""
    mu, alpha, beta = [1.0, 1.3, 0.7], [0.11, 0.23, 0.37], [0.5, 0.9, 1.9]

    def machine(i, before, after):
        return np.array([[-alpha[i] - hurried(i, before, after) * mu[i], alpha[i]], [beta[i], -beta[i]]])

    def exits(matrix):
        return -matrix.sum(axis=1, keepdims=True)

    R = {i: machine(0, None, i) for i in range(1, 6)}
    T = {(i, j): machine(1, i, j) for i in range(5) for j in range(1, 5)}
    H = {j: machine(2, j, None) for j in range(4)}
    R0, T0, H0 = ({key: exits(matrix) for key, matrix in each.items()} for each in (R, T, H))
    I, r = np.eye(2), np.array([[1.0, 0]])  # noqa: E741

    B = {(0, 0, 0, 0): H[0], (0, 4, 0, 4): T[0, 4], (5, 4, 5, 4): R[5]}
    B |= {(0, j, 0, j): kron_sum(T[0, j], H[j]) for j in (1, 2, 3)}
    B |= {(0, 0, 0, 1): kron(r, H0[0] @ r), (0, 3, 0, 4): kron(I, H0[3]), (5, 3, 5, 4): kron(I, H0[3])}
    B |= {(0, j, 0, j + 1): kron(I, H0[j] @ r) for j in (1, 2)}
    B |= {(5, j, 5, j): kron_sum(R[5], H[j]) for j in range(4)}
    B |= {(5, j, 5, j + 1): kron(I, H0[j] @ r) for j in range(3)}
    for i in (1, 2, 3, 4):
        B |= {(i, 0, i, 0): kron_sum(R[i], H[0]), (i, 4, i, 4): kron_sum(R[i], T[i, 4])}
        B |= {(i, j, i, j): kron_sum(R[i], T[i, j], H[j]) for j in (1, 2, 3)}
        B |= {(i, 0, i, 1): kron(I, r, H0[0] @ r), (i, 3, i, 4): kron(I, I, H0[3])}
        B |= {(i, j, i, j + 1): kron(I, I, H0[j] @ r) for j in (1, 2)}
    # Above the diagonal: machine 2 finishes a part.
    for i in (0, 1, 2, 3):
        first = r if i == 0 else I
        B |= {(i, 1, i + 1, 0): kron(first, T0[i, 1], I), (i, 4, i + 1, 3): kron(first, T0[i, 4] @ r, r)}
        B |= {(i, j, i + 1, j - 1): kron(first, T0[i, j] @ r, I) for j in (2, 3)}
    B |= {(4, j, 5, j - 1): kron(I, T0[4, j], I) for j in (1, 2, 3)}
    B[4, 4, 5, 3] = kron(I, T0[4, 4], r)
    # Below it: machine 1 does.
    for i in (1, 2, 3, 4):
        first = R0[1] if i == 1 else R0[i] @ r
        B |= {(i, j, i - 1, j): kron(first, I) if j in (0, 4) else kron(first, I, I) for j in range(5)}
    B |= {(5, 0, 4, 0): kron(R0[5] @ r, I), (5, 4, 4, 4): kron(R0[5] @ r, r)}
    B |= {(5, j, 4, j): kron(R0[5] @ r, r, I) for j in (1, 2, 3)}

    sizes = {(i, j): len(B[i, j, i, j]) for i in range(6) for j in range(5)}
    printed = np.block([[B.get(a + b, np.zeros((sizes[a], sizes[b]))) for b in sizes] for a in sizes])
    generated = Chain(Line(mu, alpha, beta, [4, 3], rate_factor=hurried)).generator.toarray()
    np.testing.assert_allclose(generated, printed, rtol=0, atol=1e-14)
