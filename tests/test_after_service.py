"""Blocking after service, in every method that takes it."""

from dataclasses import replace

import numpy as np
import pytest

import oracle_after_service as oracle
from gallery import THREE_MACHINES, after_service, backwards, hurried, like_machines, random_line
from lineqa import Line, evaluate
from lineqa.exact.fastest import solve_by
from lineqa.markov.states import count_states
from lineqa.runtime.resources import chosen_resources
from oracle import assert_same_measures


def reliable(rates, buffers):
    return Line(rates, [0] * len(rates), [0] * len(rates), buffers, blocking="after-service")


@pytest.mark.parametrize(
    ("line", "throughput", "digits"),
    [
        (reliable([1, 1, 1], [0, 0]), 22 / 39, 12),
        # The flow line of Pichitlamken, Nelson and Hong (2006); the value is from a sparse LU.
        (reliable([6, 7, 7], [11, 7]), 5.776121751, 9),
        # Sachs, Kiesmüller and Helber (2024), table 2. The repair rate is inferred.
        (after_service(like_machines(2, 1, 0.005, 0.05)), 0.6541, 4),
        (after_service(like_machines(2, 2, 0.005, 0.05)), 0.6927, 4),
    ],
)
def test_values_from_elsewhere(line, throughput, digits):
    assert evaluate(line, "exact").throughput == pytest.approx(throughput, abs=0.5 * 10**-digits)


@pytest.mark.parametrize("method", ["decomposition", "simulation"])
def test_ten_machines_of_a_university_of_mannheim_exercise(method):
    result = evaluate(reliable([1] * 10, [5] * 9), method)
    assert result.throughput == pytest.approx(0.764, abs=0.002)
    assert sum(result.buffer_contents) == pytest.approx(22.91, rel=0.02)


@pytest.mark.parametrize("seed", range(20))
def test_the_exact_methods_match_the_oracle(seed):
    line = after_service(random_line(seed, sizes=(0, 2), rate_factor=hurried if seed % 2 else None))
    expected = oracle.measures(line)
    assert count_states(line) == len(oracle.chain(line)[0])
    for method in ("exact", "exact-gauss", "exact-block"):
        assert_same_measures(evaluate(line, method), expected)


@pytest.mark.parametrize("solver", ["matrix-free", "aggregation"])
@pytest.mark.parametrize("seed", range(8))
def test_the_iterative_solvers_match_the_direct_one(solver, seed):
    shape = {"machines": (5, 6), "sizes": (0, 1)} if seed % 2 else {"machines": (3, 4), "sizes": (0, 7)}
    line = after_service(random_line(seed, stiff=seed > 3, **shape))
    found, expected = (solve_by(each, line, chosen_resources()) for each in (solver, "direct"))
    assert_same_measures(
        found, {name: getattr(expected, name) for name in oracle.measures(reliable([1], []))}, 1e-8
    )


def test_threads_change_no_bit_and_reversal_no_throughput():
    line = after_service(replace(random_line(3, machines=(7, 7)), buffers=[3, 0, 5, 4, 2, 3]))
    one, two = (evaluate(line, "exact", threads=threads) for threads in (1, 2))
    assert one == two
    assert evaluate(backwards(line), "exact").throughput == pytest.approx(one.throughput, rel=1e-9)


def test_the_distribution_lists_real_places_and_who_is_blocked():
    result = evaluate(after_service(THREE_MACHINES), "exact")
    states = result.distribution()
    assert len(np.unique(np.hstack([states.free_places, states.down, states.blocked]), axis=0)) == len(
        states.down
    )
    assert states.free_places.max(axis=0).tolist() == [3, 5]
    np.testing.assert_allclose(states.probabilities @ states.blocked, result.blocked)


@pytest.mark.parametrize("seed", range(8))
def test_the_decomposition_conserves_flow_and_is_close(seed):
    line = after_service(random_line(seed, machines=(4, 6), sizes=(0, 4)))
    found, exact = evaluate(line, "decomposition"), evaluate(line, "exact")
    assert found.throughput == pytest.approx(exact.throughput, rel=0.002)
    np.testing.assert_allclose(np.multiply(found.working, line.processing_rates), found.throughput, rtol=1e-4)
    for name in ("starved", "blocked", "buffer_contents"):
        np.testing.assert_allclose(getattr(found, name), getattr(exact, name), atol=0.005, rtol=0.005)


@pytest.mark.parametrize(("method", "factor"), [("simulation", None), ("simpy", None), ("simpy", hurried)])
@pytest.mark.parametrize("buffers", [[0, 0], [2, 1]])
def test_the_simulators_match_the_oracle(method, factor, buffers):
    line = after_service(replace(THREE_MACHINES, buffers=buffers, rate_factor=factor))
    length = (
        {"horizon": 2000, "warmup": 100} if factor and any(buffers) else {}
    )  # half of what it would choose
    result = evaluate(line, method, **length)
    for name, value in oracle.measures(line).items():
        assert np.all(
            np.abs(getattr(result, name) - value) <= 2.5 * np.array(getattr(result.half_widths, name)) + 1e-9
        ), name


@pytest.mark.parametrize("method", ["exact-compressed", "two-stage", "three-stage"])
def test_the_papers_own_methods_refuse_it(method):
    with pytest.raises(ValueError, match="blocks after service"):
        evaluate(after_service(THREE_MACHINES), method)


def test_an_unknown_kind_of_blocking_is_refused():
    with pytest.raises(ValueError, match="unknown blocking 'BAS'"):
        replace(THREE_MACHINES, blocking="BAS")
