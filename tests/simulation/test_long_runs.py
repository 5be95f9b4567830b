"""Method "simulation" on lines that are hard to simulate: rare failures, slow buffers, and plants."""

import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from gallery import after_service, like_machines, plant
from lineqa import Line, TooLargeError, evaluate
from lineqa.methods import evaluate_within
from lineqa.model.result import MEASURES
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.engine import Engine
from lineqa.simulation.settling import settling

RESOURCES = chosen_resources()


def assert_covers(result, truth, times=2):
    for name in MEASURES:
        error = np.abs(np.subtract(getattr(result, name), getattr(truth, name)))
        assert np.all(error <= times * np.array(getattr(result.half_widths, name)) + 1e-9), name


# From 400 runs of another simulator, which shares no code with this one.
@pytest.mark.parametrize(
    ("name", "throughput", "half_width"),
    [
        ("bottles", 30524.1, 0.9),
        ("cans", 115328.3, 4.3),
        ("snacks", 3743.9, 1.2),
        ("smt", 131.015, 0.001),
        ("machining", 80.083, 0.001),
        ("body", 52.108, 0.011),
    ],
)
def test_a_plants_throughput(name, throughput, half_width):
    result = evaluate(plant(name), precision=0.0005)
    assert result.half_widths.throughput <= 0.0005 * result.throughput
    assert abs(result.throughput - throughput) < 1.5 * (result.half_widths.throughput + half_width)


@pytest.mark.parametrize("machine", range(3))
@pytest.mark.parametrize("options", [{}, {"horizon": 2e4}])
def test_a_failure_too_rare_to_be_seen_is_in_every_measure(machine, options):
    failures, repairs = [0.02] * 3, [0.2] * 3
    failures[machine], repairs[machine] = 2e-8, 1e-7
    line = Line([1, 1.1, 0.9], failures, repairs, [3, 5])
    line = after_service(line) if machine % 2 else line
    result = evaluate(line, "simulation", **options)
    assert f"rare failures of machine {machine + 1}" in result.details
    assert_covers(result, evaluate(line, "exact"))
    assert result.down[machine] > 0.09
    assert np.add.reduce([result.working, result.down, result.starved, result.blocked]) == pytest.approx(1)


def test_the_bounds_on_an_outage_hold_where_buffers_absorb_some_of_it():
    for size, repair in [(0, 1e-2), (50, 1e-2), (500, 1e-2), (500, 1e-4), (50, 1e-4)]:
        line = Line([1.3, 1], [1e-6, 0], [repair, 0], [size])
        result = evaluate(line, "simulation", horizon=4e4, replications=64)
        assert "rare failures" in result.details
        assert_covers(result, evaluate(line, "exact"), times=1.5)


@pytest.mark.parametrize("size", [20, 200])
def test_the_measured_warm_up_is_a_few_relaxation_times(size):
    """Between two equal machines a buffer's level is a random walk, whose slowest mode is known."""
    relaxation = ((size + 2) / np.pi) ** 2
    found = settling(Engine(like_machines(2, size, failure=0), [0], RESOURCES), 0, np.inf, RESOURCES)
    assert found.gaps is None
    assert 2 < found.parts / relaxation < 10


def test_a_buffer_that_never_settles_does_not_stop_the_answer(monkeypatch):
    monkeypatch.setattr("lineqa.simulation.settling.PATIENCE", 1e8)  # the same verdict, sooner
    line = Line([1, 2, 1], [0] * 3, [0] * 3, [50, 50], cycle_cv=[0, 0.05, 0], blocking="after-service")
    result = evaluate(line)
    assert result.interval[0] <= 1 <= result.interval[1] < 1.001
    assert "not settled" in result.details
    assert min(result.half_widths.buffer_contents) > 40


@pytest.mark.parametrize(
    "line",
    [like_machines(2, 30_000), Line([1, 1], [1e-7, 1e-7], [1e-5, 1e-5], [50_000])],
    ids=["slow", "rare"],
)
def test_a_bounded_effort_answers_with_an_interval_that_still_holds(line):
    result = evaluate_within(RESOURCES, line, "simulation", 0, bounded=True, most_work=3e7)
    assert result.half_widths.throughput > 0.002 * result.throughput
    assert_covers(result, evaluate(line, "exact"), times=1.5)


def test_a_precision_that_is_out_of_reach_is_an_error():
    with pytest.raises(TooLargeError, match="less precision"):
        evaluate(replace(like_machines(3, 5), cycle_cv=[0.5] * 3), precision=1e-6)


@pytest.mark.parametrize("replications", [2, 5, 40])
def test_a_precision_takes_at_least_the_replications_asked_for(replications):
    result = evaluate(like_machines(3, 2), "simulation", replications=replications, precision=0.01)
    assert result.details.startswith(f"{max(replications, 32)} replications")
    assert result.half_widths.throughput <= 0.01 * result.throughput


@pytest.mark.parametrize("cv", [0, 1])
def test_ctrl_c_stops_either_kernel(cv):
    code = f"""
import signal, lineqa
signal.signal(signal.SIGINT, signal.default_int_handler)
line = lineqa.Line([1] * 3, [1e-4] * 3, [1e-3] * 3, [100] * 2, cycle_cv=[{cv}] * 3)
def progress(share):
    if share > 0.3:
        print(flush=True)
lineqa.evaluate(line, "simulation", precision={2e-4 if cv else 1e-5}, progress=progress)
"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        try:
            run.stdout.readline()
            run.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in run.communicate(timeout=20)[1]
        finally:
            run.kill()


def test_a_warm_up_that_is_too_short_gets_runs_long_enough_to_dilute_it():
    line = Line([1.01, 1], [0, 0], [0, 0], [2000], cycle_cv=[0.1, 0.1])
    result = evaluate(line, warmup=0, precision=0.01)
    assert result.details.endswith("warm-up of 0")
    assert result.buffer_contents[0] > 1900


def test_the_outages_of_several_machines_may_overlap():
    line = Line(
        [1] * 10, [1e-6] * 10, [1e-4] * 10, [100_000] * 9, cycle_cv=[0] * 10, blocking="after-service"
    )
    bounded, simulated = evaluate(line, horizon=5e4), evaluate(line)
    assert "rare failures" in bounded.details and "rare failures" not in simulated.details
    assert bounded.interval[0] < simulated.throughput < bounded.interval[1]


def test_intervals_cover_where_the_bottleneck_starves_rarely_but_in_clusters():
    line = after_service(Line([1 / 1.05, 1], [0.01] * 2, [0.1] * 2, [300]))
    truth = evaluate(line, "exact").throughput
    intervals = [evaluate(line, "simulation", seed=seed).interval for seed in range(60)]
    assert sum(low <= truth <= high for low, high in intervals) >= 53


def test_a_short_horizon_begins_once_the_machines_may_be_down():
    result = evaluate(Line([10], [1 / 20], [1 / 5], [], cycle_cv=[0]), horizon=20, replications=4000)
    assert abs(result.throughput - 8) < 1.5 * result.half_widths.throughput < 0.15
