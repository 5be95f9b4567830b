import numpy as np
import pytest

from gallery import THREE_MACHINES, paper_four, paper_three, random_line
from lineqa.exact import orderings
from lineqa.exact.compressed import solve_compressed
from lineqa.exact.gauss import solve_gauss
from lineqa.markov.chain import Chain

CHAIN = Chain(paper_three(2))


@pytest.mark.parametrize(
    ("order", "kept", "largest_block", "error"),
    [
        (orderings.keep_all, 74, 0, 1e-14),
        (orderings.greedy, 15, 1, 1e-4),
        (orderings.appendix_b, 12, 4, 1e-13),
        (orderings.appendix_a, 8, 8, 1e-6),
        (orderings.keep_none, 0, 74, 1e-14),
    ],
)
def test_table_1(order, kept, largest_block, error):
    ordering = order(CHAIN)
    assert sorted(ordering.states) == sorted(ordering.equations) == list(range(74))
    assert (ordering.kept, ordering.block_sizes(CHAIN.generator).max(initial=0)) == (kept, largest_block)
    np.testing.assert_allclose(solve_compressed(CHAIN, ordering), solve_gauss(CHAIN), rtol=0, atol=error)


def test_appendix_b_leaves_the_columns_that_the_paper_lists():
    left_over = orderings.appendix_b(CHAIN).equations[-12:] + 1
    assert left_over.tolist() == [43, 44, 51, 52, 58, 63, 64, 67, 68, 71, 72, 73]


def test_appendix_b_on_four_machines_has_the_sizes_that_the_paper_states():
    chain = Chain(paper_four(2, 0.4))
    ordering = orderings.appendix_b(chain)
    assert (ordering.kept, ordering.block_sizes(chain.generator).max()) == (74, 2**3)


@pytest.mark.parametrize("seed", range(10))
def test_the_greedy_ordering_fits_any_line(seed):
    chain = Chain(random_line(seed, machines=(1, 3), sizes=(0, 1)))
    ordering = orderings.greedy(chain)
    assert ordering.block_sizes(chain.generator).max(initial=1) == 1
    np.testing.assert_allclose(solve_compressed(chain, ordering), solve_gauss(chain), rtol=0, atol=1e-6)


def test_appendix_a_refuses_another_chain():
    with pytest.raises(ValueError, match=r"buffers \[2, 2\]"):
        orderings.appendix_a(Chain(THREE_MACHINES))
