import math

import numpy as np
import pytest
from scipy import stats

from lineqa import Line, Machine, Stop, evaluate
from lineqa import spread as module
from lineqa.runtime.resources import chosen_resources


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(module, "WORK", 2e8)


def spread_of(line, period):
    return module.spread(line, evaluate(line, precision=0.005), period, 1, chosen_resources())


def variance_of_one_machine(rate, failure, repair, period):
    """Of the parts from fixed cycles: its up time is the integral of a Markov chain of two states."""
    both = failure + repair
    return rate**2 * 2 * failure * repair / both**3 * (period - (1 - math.exp(-both * period)) / both)


@pytest.mark.parametrize(
    ("count", "period", "how", "tolerance"),
    [(1, 60, "simulated periods", 0.03), (2, 60, "simulated periods", 0.06), (2, 1e5, "normal", 0.25)],
)
def test_the_variance_of_single_machines_output(count, period, how, tolerance):
    line = Line.of([Machine("a", 0.1, cycle_cv=0, stops=[Stop(20, 5)], count=count)])
    found = spread_of(line, period)
    assert how in found.details
    assert found.output["mean"] == pytest.approx(count * 8 * period, rel=0.005)
    assert found.outputs.mean() == pytest.approx(count * 8 * period, rel=0.01)
    truth = math.sqrt(count * variance_of_one_machine(10, 1 / 20, 1 / 5, period))
    assert found.output["sd"] == pytest.approx(truth, rel=tolerance)


def test_a_line_that_is_run_in_lots_is_told_in_its_own_parts():
    keys = {"stops": [Stop(20_000, 5_000)], "buffer_after": 9_000, "travel_time": 4_000, "per_assembly": 2}
    rows = Machine("a", 1, cycle_cv=0, **keys), Machine("b", 1.5, cycle_cv=0)
    line = Line.of(rows, blocking="after-service")
    assert module._lot_size(line, evaluate(line, precision=0.005), 1e5) > 10
    found = spread_of(line, 1e5)
    assert found.outputs.mean() == pytest.approx(0.4e5, rel=0.01)
    truth = math.sqrt(variance_of_one_machine(1 / 2, 1 / 20_000, 1 / 5_000, 1e5))
    assert found.output["sd"] == pytest.approx(truth, rel=0.06)
    assert found.time_in_line["p50"] == pytest.approx(4_003, abs=25)


def test_the_m_m_1_queue_has_exponential_times_and_poisson_output():
    found = spread_of(Line.of([Machine("a", 0.7)], interarrival_time=1), 30)
    for name, share in module.PERCENTILES.items():
        assert found.lead_time[name] == pytest.approx(stats.expon.ppf(share, scale=0.7 / 0.3), rel=0.05)
        assert found.time_in_line[name] == pytest.approx(stats.expon.ppf(share, scale=0.7), rel=0.05)
        assert found.output[name] == pytest.approx(stats.poisson.ppf(share, 30), abs=1)
    chance, half_width = found.chance(33)
    assert abs(chance - stats.poisson.sf(32, 30)) < 2 * half_width < 0.02


def test_a_period_may_begin_anywhere_in_a_fixed_pattern():
    pause = Stop(90, 10, counted_in="clock", mtbf_cv=0, mttr_cv=0)
    found = spread_of(Line.of([Machine("a", 1, cycle_cv=0, stops=[pause])]), 50)
    assert set(np.unique(found.outputs)) == set(range(40, 51))
    assert found.chance(50)[0] == pytest.approx(0.41, abs=0.02)
    assert found.chance(40)[0] == 1


def test_a_queue_that_grows_has_no_percentiles():
    found = spread_of(Line.of([Machine("a", 2)], interarrival_time=1), 20)
    assert found.lead_time is None
    assert found.output["p50"] == 10
