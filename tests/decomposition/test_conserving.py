import dataclasses

import numpy as np
import pytest

import oracle
from gallery import backwards, hurried, like_machines, paper_eight, paper_four, random_line
from lineqa import Line, SolverError, TooLargeError, evaluate
from lineqa.decomposition import conserving


def with_rates(rates, size):
    return dataclasses.replace(like_machines(len(rates), size), processing_rates=rates)


def assert_conserves_flow(line, result):
    assert len(result.subsystem_throughputs) == line.machines - 2
    np.testing.assert_allclose(result.subsystem_throughputs, result.throughput, rtol=1e-8)
    np.testing.assert_allclose(
        np.multiply(result.working, line.processing_rates), result.throughput, rtol=1e-5
    )


@pytest.mark.parametrize("seed", range(10))
def test_up_to_three_machines_are_exact(seed):
    line = random_line(seed, machines=(1, 3), rate_factor=hurried if seed % 2 else None)
    oracle.assert_same_measures(evaluate(line, "decomposition"), oracle.measures(line))


@pytest.mark.parametrize("seed", range(5))
def test_summaries_that_forget_nothing_make_it_exact(seed):
    """Four machines that never fail, with buffers of 0 or 1: each window then knows the whole state."""
    random = np.random.default_rng(seed)
    line = Line(random.uniform(0.5, 2, 4), [0] * 4, [0] * 4, random.integers(0, 2, 3))
    oracle.assert_same_measures(evaluate(line, "decomposition"), oracle.measures(line), tolerance=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_every_measure_is_near_the_exact_one(seed):
    line = random_line(seed, machines=(4, 6), sizes=(0, 5), stiff=seed % 2)
    result, exact = evaluate(line, "decomposition"), evaluate(line, "exact")
    assert result.throughput == pytest.approx(exact.throughput, rel=0.005)
    assert result.time_in_line == pytest.approx(exact.time_in_line, rel=0.02)
    for name in ("working", "down", "starved", "blocked"):
        np.testing.assert_allclose(getattr(result, name), getattr(exact, name), rtol=0, atol=0.005)
    errors = np.abs(np.subtract(result.buffer_contents, exact.buffer_contents))
    assert np.all(errors <= 0.02 * np.array(line.buffers))


@pytest.mark.parametrize("line", [paper_four(1, 0.4), paper_four(4, 0.4), paper_four(2, 4)])
def test_the_papers_four_machines(line):
    assert evaluate(line, "decomposition").throughput == pytest.approx(evaluate(line).throughput, rel=5e-4)


def test_the_papers_eight_machines():
    assert evaluate(paper_eight(1), "decomposition").throughput == pytest.approx(0.436918063, rel=5e-4)


@pytest.mark.parametrize("seed", range(16))
def test_flow_is_conserved_and_a_reversed_line_gives_the_same(seed):
    line = random_line(seed, machines=(4, 12), sizes=(0, 10), stiff=seed % 2 == 0)
    result, mirror = evaluate(line, "decomposition"), evaluate(backwards(line), "decomposition")
    assert_conserves_flow(line, result)
    assert mirror.throughput == pytest.approx(result.throughput, rel=1e-7)


@pytest.mark.parametrize(
    ("line", "error"),
    [
        (with_rates([1.5, 1] + [1.5] * 11 + [1, 1.5], 5), 0.02),
        (with_rates([1] + [3] * 10 + [1], 10), 0.05),
        (with_rates([1] * 5 + [0.01] + [1] * 4, 5), 0.01),
        (like_machines(20, 0), 0.01),
        (like_machines(20, 3, failure=0), 0.01),
        (like_machines(100, 2, 0.1, 1), 0.02),
        (dataclasses.replace(like_machines(5, 0), buffers=[100, 0, 2, 1]), 0.01),
    ],
    ids=["two bottlenecks", "two severe ones", "slow", "no buffers", "no failures", "100", "long buffer"],
)
def test_hard_lines(line, error):
    result = evaluate(line, "decomposition")
    assert_conserves_flow(line, result)
    assert result.throughput == pytest.approx(
        evaluate(line, "simulation", precision=0.003).throughput, rel=error
    )


def test_the_unit_of_time_does_not_matter():
    line = random_line(3, machines=(6, 6))
    rates = (
        np.multiply(each, 3600) for each in (line.processing_rates, line.failure_rates, line.repair_rates)
    )
    hourly = evaluate(Line(*rates, line.buffers), "decomposition")
    assert hourly.throughput == pytest.approx(3600 * evaluate(line, "decomposition").throughput, rel=1e-7)


def test_the_number_of_threads_changes_no_bit(monkeypatch):
    monkeypatch.setattr("lineqa.runtime.resources._cores", lambda: 2)
    line = like_machines(9, 6)
    assert evaluate(line, "decomposition", threads=1) == evaluate(line, "decomposition", threads=2)


@pytest.mark.parametrize(
    "line", [like_machines(3, 1500), like_machines(4, 10**9), like_machines(30, 100), like_machines(1000, 1)]
)
def test_a_line_past_the_limits_is_refused(line):
    with pytest.raises(TooLargeError, match="use method='auto'"):
        evaluate(line, "decomposition")


def test_rate_factors_are_refused():
    with pytest.raises(ValueError, match="cannot express a rate_factor"):
        evaluate(random_line(0, machines=(4, 4), rate_factor=hurried), "decomposition")


def test_it_raises_if_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(conserving, "TARGET", 1e-30)
    monkeypatch.setattr(conserving, "PATIENCE", 5)
    with pytest.raises(SolverError, match="decomposition did not converge"):
        evaluate(like_machines(8, 2), "decomposition")
