"""Cycle times that are not exponential."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from gallery import THREE_MACHINES
from lineqa import Line, TooLargeError, evaluate
from lineqa.simulation.replications import as_arrays

SIMULATORS = pytest.mark.parametrize("method", ["simulation", "simpy"])


def assert_covers(result, value):
    assert abs(result.throughput - value) <= 2 * result.half_widths.throughput


@SIMULATORS
@pytest.mark.parametrize("cv", [0.3, 1, 2])
def test_two_machines_without_a_buffer_take_the_longer_of_their_two_times(method, cv):
    line = Line([1, 1], [0, 0], [0, 0], [0], blocking="after-service", cycle_cv=[0, cv])
    excess = integrate.quad(stats.gamma(cv**-2, scale=cv**2).sf, 1, math.inf)[0]
    assert_covers(evaluate(line, method), 1 / (1 + excess))


@SIMULATORS
def test_a_fixed_cycle_that_fails_keeps_its_availability(method):
    assert_covers(evaluate(Line([2], [0.1], [0.4], [], cycle_cv=[0]), method), 2 * 0.8)


@SIMULATORS
@pytest.mark.parametrize(
    ("blocking", "size", "cycle"),
    [("after-service", 0, 1.3), ("before-service", 0, 2.3), ("before-service", 1, 1.3)],
)
def test_a_line_without_chance_has_an_interval_that_holds_its_pace(method, blocking, size, cycle):
    line = Line([1, 1 / 1.3, 2], [0] * 3, [0] * 3, [size] * 2, blocking=blocking, cycle_cv=[0] * 3)
    low, high = evaluate(line, method, replications=2).interval
    assert low <= 1 / cycle <= high < 1.003 * low


def test_the_warm_up_waits_for_a_buffer_that_fills_very_slowly():
    line = Line([1.001, 1], [0, 0], [0, 0], [20], blocking="after-service", cycle_cv=[0, 0])
    assert evaluate(line).buffer_contents[0] == pytest.approx(20)


def test_the_warm_up_waits_for_a_buffer_that_wanders_slowly():
    result = evaluate(Line([1, 1], [0, 0], [0, 0], [20], blocking="after-service", cycle_cv=[0.05, 0.05]))
    assert abs(result.buffer_contents[0] - 10) < 2 * result.half_widths.buffer_contents[0] < 3


@pytest.mark.parametrize("blocking", ["before-service", "after-service"])
def test_the_simulators_agree(blocking):
    line = replace(THREE_MACHINES, blocking=blocking, cycle_cv=[0, 0.5, 1.5])
    compiled, events = evaluate(line), evaluate(line, "simpy")
    assert compiled.method == "simulation"
    for name, width in as_arrays(events.half_widths).items():
        assert np.all(
            np.abs(np.subtract(getattr(compiled, name), getattr(events, name)))
            <= 2.5 * np.array(width) + 1e-9
        ), name


def test_a_cv_of_1_is_the_papers_line():
    assert evaluate(replace(THREE_MACHINES, cycle_cv=[1, 1, 1])) == evaluate(THREE_MACHINES)


@pytest.mark.parametrize(
    "method",
    ["exact", "exact-gauss", "exact-block", "exact-compressed", "decomposition", "two-stage", "three-stage"],
)
def test_the_other_methods_refuse(method):
    with pytest.raises(ValueError, match="needs exponential cycles"):
        evaluate(replace(THREE_MACHINES, cycle_cv=[1, 0.5, 1]), method)


@pytest.mark.parametrize("cvs", [[1, 1], [0, -1, 0], [0, math.nan, 0], 0.5, "000"])
def test_bad_values_are_refused(cvs):
    with pytest.raises(ValueError, match="cycle_cv"):
        replace(THREE_MACHINES, cycle_cv=cvs)


def test_a_cv_that_no_run_could_average_out_is_refused():
    with pytest.raises(TooLargeError):
        evaluate(replace(THREE_MACHINES, cycle_cv=[1e200, 1, 1]))
