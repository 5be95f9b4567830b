import numpy as np
import pytest

import oracle
from gallery import paper_eight, random_line
from lineqa import Line
from lineqa.markov.states import StateSpace, count_states


def recurrence(machines, buffers):
    """Section 3 of the paper."""
    if machines < 2:
        return 2 * machines
    return 2 * (buffers[0] + 1) * recurrence(machines - 1, buffers[1:]) + recurrence(
        machines - 2, buffers[2:]
    )


@pytest.mark.parametrize("machines", range(1, 13))
def test_the_count_obeys_the_papers_recurrence(machines):
    buffers = np.random.default_rng(machines).integers(0, 50, machines - 1).tolist()
    ones = [1] * machines
    assert count_states(Line(ones, ones, ones, buffers)) == recurrence(machines, buffers)


def test_the_eight_machine_count():
    assert count_states(paper_eight(1)) == 23_486_304


@pytest.mark.parametrize("seed", range(30))
def test_the_states_are_the_reachable_ones_in_lexicographic_order(seed):
    line = random_line(seed)
    space = StateSpace(line)
    listed = list(zip(map(tuple, space.free[space.group]), map(tuple, space.down), strict=True))
    assert listed == oracle.generator(line)[0]
    assert count_states(line) == len(listed)
