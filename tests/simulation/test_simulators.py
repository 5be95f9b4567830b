import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import oracle
from gallery import THREE_MACHINES, hurried, like_machines, paper_eight, random_line
from lineqa import Line, SolverError, TooLargeError, evaluate
from lineqa.simulation import settling
from lineqa.simulation.replications import as_arrays, half_width
from lineqa.simulation.time_scales import time_scales

SIMULATORS = ["simpy", "simulation"]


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
    line = replace(THREE_MACHINES, rate_factor=hurried)
    result = evaluate(line, "simpy", horizon=3000, warmup=200)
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
def test_a_line_that_would_never_settle_is_refused(method, monkeypatch):
    for budget in ("PATIENCE", "MOST_WORK"):  # the same verdict, sooner
        monkeypatch.setattr(settling, budget, getattr(settling, budget) / 20)
    with pytest.raises(TooLargeError, match="set horizon and warmup"):
        evaluate(like_machines(3, 10**6), method)


@pytest.mark.parametrize("seed", range(12))
def test_the_compiled_simulator_agrees_with_the_oracle_on_stiff_lines(seed):
    line = random_line(seed, stiff=True)
    result = evaluate(line, "simulation", seed=seed, precision=0.02)
    assert_covers(result, {name: oracle.measures(line)[name] for name in ("throughput", "work_in_process")})


@pytest.mark.parametrize(
    ("method", "asked"), [("simulation", None), ("simulation", 0.0005), ("simpy", 0.025)]
)
def test_the_precision_asked_is_reached(method, asked):
    result = evaluate(THREE_MACHINES, method, precision=asked)
    assert 0.2 < result.half_widths.throughput / result.throughput / (asked or 0.002) <= 1
    assert_covers(result, oracle.measures(THREE_MACHINES))


def test_about_95_percent_of_intervals_cover():
    """The bounds are three standard deviations of the count."""
    covered = 0
    for seed in range(300):
        line = random_line(seed, sizes=(0, 10), machines=(2, 3))
        low, high = evaluate(line, "simulation", seed=seed, precision=0.005).interval
        covered += low <= evaluate(line, "exact").throughput <= high
    assert 274 <= covered <= 296


def test_both_simulators_show_the_same_start_from_empty():
    compiled = evaluate(paper_eight(1), "simulation", horizon=30, warmup=0, replications=4000)
    expected = {name: getattr(compiled, name) for name in as_arrays(compiled.half_widths)}
    assert_covers(evaluate(paper_eight(1), "simpy", horizon=30, warmup=0, replications=200), expected)


@pytest.mark.parametrize(
    "line", [paper_eight(1), replace(like_machines(30, 400, 1e-4, 1e-2), cycle_cv=[0] * 30)]
)
def test_the_threads_do_not_change_the_answer(line, monkeypatch):
    expected = evaluate(line, "simulation", threads=1, precision=0.01)
    monkeypatch.setattr("lineqa.runtime.resources._cores", lambda: 3)
    assert evaluate(line, "simulation", threads=3, precision=0.01) == expected


def test_memory_does_not_grow_with_the_run():
    peaks = []
    for horizon in (1e3, 1e3, 1e6):  # the first run loads the compiled code
        tracemalloc.start()
        evaluate(THREE_MACHINES, "simulation", horizon=horizon, threads=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]


@pytest.mark.parametrize(
    ("size", "factor"),
    [
        (30, lambda machine, _, after: 1 if machine else 2 if after <= 17 else 0.5),
        (6, lambda machine, before, after: 1e-6 if (after == 4 or before == 3) else 1),
    ],
)
def test_the_warm_up_waits_for_factors_that_hold_a_buffer_near_empty(size, factor):
    line = Line([1, 1], [0, 0], [0, 0], [size], rate_factor=factor)
    slowest_decay = -np.sort(np.linalg.eigvals(oracle.generator(line)[1]).real)[-2]
    assert slowest_decay < 1e-4
    assert 4.9 < time_scales(line, negligible=0).warmup * slowest_decay < 100


def test_the_warm_up_waits_for_all_the_buffers_between_two_bottlenecks():
    """They fill as one buffer of 60 x 21 places, whose relaxation time is (places / pi)^2."""
    line = Line([1] + [100] * 59 + [1], [0] * 61, [0] * 61, [20] * 60)
    assert time_scales(line, negligible=0).warmup > 4 * (60 * 21 / np.pi) ** 2


@pytest.mark.parametrize("options", [{"horizon": 1e-20}, {"precision": 1e-200}])
def test_absurd_lengths_get_a_clear_error(options):
    with pytest.raises(ValueError, match="horizon"):
        evaluate(THREE_MACHINES, "simulation", **options)
