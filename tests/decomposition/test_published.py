import dataclasses

import numpy as np
import pytest

import oracle
from gallery import hurried, like_machines, paper_eight, paper_four, random_line
from lineqa import Line, SolverError, TooLargeError, evaluate
from lineqa.decomposition import published
from lineqa.markov.states import count_states
from lineqa.runtime.resources import chosen_resources

# The paper's table 2. By M: the states of the line and of both subsystems, and the four iteration counts.
TABLE_2 = {
    1: ([144, 8, 34], [6, 4, 4, 3]),
    2: ([456, 12, 74], [6, 4, 4, 3]),
    3: ([1056, 16, 130], [5, 3, 3, 3]),
    4: ([2040, 20, 202], [5, 3, 3, 3]),
}


@pytest.mark.parametrize("size", TABLE_2)
@pytest.mark.parametrize("solver", ["exact", "exact-gauss", "exact-block", "exact-compressed"])
def test_table_2(size, solver):
    line = paper_four(size, 0.4)
    subsystems = [published.decompose(line, width, chosen_resources())[0][0].as_line() for width in (2, 3)]
    iterations = [
        evaluate(paper_four(size, alpha_1), method, subsystem_method=solver).iterations
        for method in ("two-stage", "three-stage")
        for alpha_1 in (0.4, 4)
    ]
    assert ([count_states(each) for each in (line, *subsystems)], iterations) == TABLE_2[size]


@pytest.mark.parametrize(("case", "two", "three"), [(1, 0.442, 0.436), (2, 0.417, 0.409), (4, 0.376, 0.364)])
@pytest.mark.parametrize("solver", ["exact", "exact-compressed"])
def test_figure_13_against_an_independent_implementation(case, two, three, solver):
    for method, expected, windows in (("two-stage", two, 7), ("three-stage", three, 6)):
        result = evaluate(paper_eight(case), method, subsystem_method=solver)
        assert result.throughput == result.subsystem_throughputs[-1] == pytest.approx(expected, abs=5e-4)
        assert len(result.subsystem_throughputs) == windows


@pytest.mark.parametrize(("method", "width"), published.WIDTHS.items())
@pytest.mark.parametrize("seed", range(6))
def test_a_line_that_fits_one_window_is_exact(method, width, seed):
    line = random_line(seed, machines=(1, width), rate_factor=hurried)
    oracle.assert_same_measures(evaluate(line, method), oracle.measures(line))


def test_the_fixed_point_of_three_like_machines_without_buffers():
    """By symmetry both windows have rates 1 and x, where x = 1 - stv = 1 / (1 + x)."""
    x = (5**0.5 - 1) / 2
    result = evaluate(Line([1] * 3, [0] * 3, [0] * 3, [0, 0]), "two-stage")
    assert result.subsystem_throughputs == pytest.approx([x / (1 + x)] * 2, abs=1e-4)


@pytest.mark.parametrize("method", published.WIDTHS)
def test_a_constant_rate_factor_is_a_change_of_rate(method):
    line = random_line(1, machines=(5, 5))
    factored = dataclasses.replace(line, rate_factor=lambda machine, *_: machine + 1)
    scaled = dataclasses.replace(line, processing_rates=line.processing_rates * np.arange(1, 6))
    expected = evaluate(scaled, method).subsystem_throughputs
    assert evaluate(factored, method).subsystem_throughputs == pytest.approx(expected, rel=1e-9)


def test_a_factor_that_looks_outside_is_averaged_over_the_neighbouring_window():
    line = Line(
        [1] * 3, [0] * 3, [0] * 3, [1, 0], rate_factor=lambda i, before, _: 3 if (i, before) == (1, 0) else 1
    )
    subsystems, solutions, _ = published.decompose(line, 2, chosen_resources())
    full, one_part, _ = solutions[0].distribution().probabilities
    second = subsystems[1].as_line()
    assert second.processing_rates[0] * second.rate_factor(0, None, 1) == pytest.approx(3 * full + one_part)


def test_it_raises_if_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(published, "MAX_ITERATIONS", 3)
    with pytest.raises(SolverError, match="did not converge"):
        evaluate(paper_four(1, 0.4), "two-stage")


def test_a_window_too_large_is_refused():
    with pytest.raises(TooLargeError, match="subsystem that starts at machine 1"):
        evaluate(like_machines(5, 10**9), "three-stage")
