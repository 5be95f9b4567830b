"""Table 2's counts, against the subsystems that a decomposition really solves."""

import pytest

from gallery import random_line
from lineqa import evaluate
from lineqa.decomposition import published
from lineqa.exact.operations import multiplications
from lineqa.exact.solve import solve_exactly
from lineqa.markov.chain import Chain
from workflow.toolkit.paper.operations import of_decomposition


@pytest.mark.parametrize("machines", [2, 3, 6])
@pytest.mark.parametrize(("decomposition", "width"), published.WIDTHS.items())
def test_every_solution_of_a_subsystem_is_counted(decomposition, width, machines, monkeypatch):
    counts = []

    def counting(line, method, resources):
        counts.append(multiplications(Chain(line), method))
        return solve_exactly(line, method, resources)

    monkeypatch.setattr(published, "solve_exactly", counting)
    line = random_line(1, machines=(machines, machines))
    result = evaluate(line, decomposition, subsystem_method="exact-block")
    assert of_decomposition(line, "exact-block", width, result.iterations) == sum(counts)
