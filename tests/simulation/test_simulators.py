import dataclasses

import numpy as np
import pytest
from scipy import stats

import oracle
from gallery import THREE_MACHINES, hurried, like_machines, random_line
from lineqa import Line, SolverError, TooLargeError, evaluate
from lineqa.simulation.replications import half_width

SIMULATORS = ["simpy"]


def assert_covers(result, expected):
    """Each measure within 2.5 half-widths: with ten replications, a chance of 3 in 10,000 to miss."""
    for name, value in expected.items():
        error = np.abs(np.subtract(getattr(result, name), value))
        assert np.all(error <= 2.5 * np.array(getattr(result.half_widths, name)) + 1e-9), name


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("seed", range(8))
def test_every_measure_agrees_with_the_oracle(method, seed):
    line = random_line(seed)
    result = evaluate(line, method, seed=seed)
    assert_covers(result, oracle.measures(line))
    assert result.half_widths.throughput < 0.05 * result.throughput


def test_simpy_follows_rate_factors():
    line = dataclasses.replace(THREE_MACHINES, rate_factor=hurried)
    result = evaluate(line, "simpy")
    assert_covers(result, oracle.measures(line))
    assert result.interval[0] > oracle.measures(THREE_MACHINES)["throughput"]


def test_simpy_changes_speed_in_the_middle_of_a_part():
    """Machine 2 starts most parts at a crawl, and finishes them when the next one arrives."""
    line = Line(
        [1, 1], [0, 0.2], [0, 1], [1], rate_factor=lambda i, before, _: {None: 1, 0: 20, 1: 0.05}[before]
    )
    assert_covers(evaluate(line, "simpy", horizon=3000, warmup=50), oracle.measures(line))


@pytest.mark.parametrize("method", SIMULATORS)
def test_the_seed_decides_the_result(method):
    first, again, other = (evaluate(THREE_MACHINES, method, seed=seed, horizon=200) for seed in (1, 1, 2))
    assert first == again
    assert first.buffer_contents != other.buffer_contents
    assert first.half_widths.buffer_contents[0] > 0


@pytest.mark.parametrize("method", SIMULATORS)
def test_the_warm_up_can_be_turned_off(method):
    line = Line([2, 1], [0, 0], [0, 0], [100])
    assert evaluate(line, method, horizon=20, warmup=0).buffer_contents[0] < 20
    assert evaluate(line, method, horizon=20).buffer_contents[0] > 95


def test_the_interval_is_students():
    samples = np.random.default_rng(0).normal(size=10)
    low, high = stats.ttest_1samp(samples, 0).confidence_interval(0.95)
    assert half_width(samples) == pytest.approx((high - low) / 2)


@pytest.mark.parametrize("method", SIMULATORS)
def test_a_run_in_which_no_part_leaves_raises(method):
    with pytest.raises(SolverError, match="longer horizon"):
        evaluate(THREE_MACHINES, method, horizon=1e-6, warmup=0)


@pytest.mark.parametrize("method", SIMULATORS)
def test_a_line_that_would_never_settle_is_refused(method):
    with pytest.raises(TooLargeError, match="set horizon and warmup"):
        evaluate(like_machines(3, 10**7), method)
