import numpy as np
import pytest

import oracle
from gallery import THREE_MACHINES, backwards, hurried, like_machines, paper_three, random_line
from lineqa import Line, SolverError, evaluate
from lineqa.exact.answer import checked_result
from lineqa.exact.compressed import solve_compressed
from lineqa.markov.chain import Chain
from lineqa.methods import EXACT_METHODS

STABLE = ["exact", "exact-gauss", "exact-block"]


@pytest.mark.parametrize("method", EXACT_METHODS)
def test_one_machine_makes_its_rate_times_its_availability(method):
    assert evaluate(Line([2], [0.1], [0.3], []), method).throughput == pytest.approx(1.5, rel=1e-13)
    assert evaluate(Line([2], [0], [0], []), method).throughput == 2


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("size", [0, 1, 7])
def test_two_machines_that_never_fail_are_an_mm1k_queue(method, size):
    weights = 0.8 ** np.arange(size + 2)
    result = evaluate(Line([0.8, 1], [0, 0], [0, 0], [size]), method)
    assert result.throughput == pytest.approx(1 - 1 / weights.sum(), rel=1e-12)
    np.testing.assert_allclose(result.distribution().probabilities, weights[::-1] / weights.sum(), rtol=1e-11)


@pytest.mark.parametrize("method", EXACT_METHODS)
def test_two_machines_without_a_buffer_take_turns(method):
    time_per_part = (1 + 0.1 / 0.2) / 1 + (1 + 0.3 / 0.5) / 2
    result = evaluate(Line([1, 2], [0.1, 0.3], [0.2, 0.5], [0]), method)
    assert result.throughput == pytest.approx(1 / time_per_part, rel=1e-12)
    assert result.time_in_line == pytest.approx(time_per_part, rel=1e-12)


@pytest.mark.parametrize("method", STABLE)
@pytest.mark.parametrize(
    ("line", "throughput"),
    [
        # The Storm model checker, in exact arithmetic.
        (Line([1, 1.1], [0.1, 0.2], [0.2, 0.4], [4]), 1277035904383987 / 2451695784018168),
        # An independent sparse LU.
        (THREE_MACHINES, 0.621590393235),
        (paper_three(32), 0.685234470109),
    ],
)
def test_outside_values(method, line, throughput):
    assert evaluate(line, method).throughput == pytest.approx(throughput, rel=0, abs=1e-12)


def test_an_outside_value_on_long_buffers():
    """From an independent sparse LU, and Storm."""
    assert evaluate(like_machines(3, 100), "exact").throughput == pytest.approx(
        0.877916207984, rel=0, abs=1e-10
    )


@pytest.mark.parametrize("seed", range(40))
def test_g_b_and_t_all_equal_the_oracle(seed):
    line = random_line(seed, sizes=(0, 2), rate_factor=hurried if seed % 3 == 0 else None)
    expected, probabilities = oracle.measures(line), oracle.stationary(oracle.generator(line)[1])
    for method in EXACT_METHODS:
        result = evaluate(line, method)
        oracle.assert_same_measures(result, expected)
        np.testing.assert_allclose(result.distribution().probabilities, probabilities, rtol=0, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_stiff_lines(seed):
    line = random_line(seed, stiff=True)
    expected = oracle.measures(line)
    for method in STABLE:
        oracle.assert_same_measures(evaluate(line, method), expected)


@pytest.mark.parametrize("seed", range(20))
def test_flow_is_conserved_and_a_reversed_line_is_the_mirror_image(seed):
    line = random_line(seed, machines=(2, 5))
    result, mirror = evaluate(line, "exact"), evaluate(backwards(line), "exact")
    np.testing.assert_allclose(
        np.multiply(result.working, line.processing_rates), result.throughput, rtol=1e-9
    )
    assert mirror.throughput == pytest.approx(result.throughput, rel=1e-9)
    assert mirror.starved[-1] == pytest.approx(result.blocked[0], abs=1e-9)


@pytest.mark.parametrize("method", STABLE)
@pytest.mark.parametrize("rates", [[1, 100], [100, 1]])
def test_probabilities_that_span_more_than_a_float_can(method, rates):
    result = evaluate(Line(rates, [0.1, 0.1], [1, 1], [1000]), method)
    assert result.throughput == pytest.approx(1 / 1.1, rel=1e-10)


@pytest.mark.parametrize(
    "line", [paper_three(16), like_machines(3, 9, 0.1, 4.9), like_machines(3, 12, 0.1, 4.9)]
)
def test_t_refines_an_answer_that_fails_the_check(line):
    truth = evaluate(line, "exact-gauss").distribution().probabilities
    assert np.abs(solve_compressed(Chain(line)) - truth).max() > 1e-9
    result = evaluate(line, "exact-compressed")
    np.testing.assert_allclose(result.distribution().probabilities, truth, rtol=0, atol=1e-10)
    assert f"{result.iterations} step" in result.details


def test_t_is_left_as_published_where_that_passes_the_check():
    assert evaluate(paper_three(4), "exact-compressed").iterations is None


@pytest.mark.parametrize(
    "line", [paper_three(40), like_machines(3, 24, 0.1, 4.9), like_machines(2, 3000, 0.4, 1)]
)
def test_t_raises_where_refinement_does_not_converge(line):
    with pytest.raises(SolverError, match=r"exact-compressed lost its accuracy.*method='exact'"):
        evaluate(line, "exact-compressed")


@pytest.mark.parametrize("seed", range(40))
def test_t_is_right_whenever_it_answers(seed):
    line = random_line(seed, machines=(2, 3), sizes=(0, 24), stiff=seed % 2)
    try:
        result = evaluate(line, "exact-compressed")
    except SolverError:
        return
    assert result.throughput == pytest.approx(evaluate(line, "exact").throughput, rel=1e-8)


def test_the_check_refuses_a_slightly_wrong_answer():
    chain = Chain(THREE_MACHINES)
    probabilities = oracle.stationary(chain.generator.toarray())
    assert checked_result(chain, probabilities, "test", "", "").residual < 1e-14
    probabilities[5] += 1e-8
    with pytest.raises(SolverError, match="residual"):
        checked_result(chain, probabilities, "test", "", "")
