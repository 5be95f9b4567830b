"""The event engine's statistics. Its rules are tested together with SimPy's."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lineqa import Line, Machine, SolverError, Stop, TooLargeError, evaluate
from lineqa.model.line import BLOCKING, Variant
from lineqa.model.result import MEASURES
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.events.comparison import EventComparison
from lineqa.simulation.events.long_run import simulate
from lineqa.simulation.replications import half_width

AFTER = {"blocking": "after-service"}
CELL = Line.of(
    [
        Machine(
            "a",
            2,
            count=2,
            stops=[Stop(40, 4), Stop(30, 1, cause="jam", counted_in="cycles")],
            buffer_after=4,
        ),
        Machine("b", 0.9, cycle_cv=0.3, scrap=0.05, stops=[Stop(60, 5, counted_in="clock")]),
    ],
    repair_crew=1,
    **AFTER,
)


def test_intervals_cover_the_exact_measures_with_and_without_rate_factors():
    random, errors = np.random.default_rng(1), []
    for seed in range(24):
        n, slow = random.integers(1, 5), 10 ** random.uniform(0, 1.5)
        line = Line(
            random.uniform(0.7, 1.4, n),
            random.uniform(0, 0.15, n) / slow,
            random.uniform(0.3, 1, n) / slow,
            random.integers(0, 6, n - 1),
            blocking=BLOCKING[seed % 2],
            rate_factor=(lambda i, b, a: 1 + (b or 0) / (1 + i) + (a or 0) % 2) if seed % 3 else None,
        )
        exact, found = evaluate(line, "exact"), simulate(line, "", chosen_resources(), seed, precision=0.01)
        for name in MEASURES:
            error = np.subtract(getattr(found, name), getattr(exact, name))
            errors += np.ravel(abs(error) / (np.array(getattr(found.half_widths, name)) + 1e-12)).tolist()
    assert np.mean(np.less(errors, 1)) > 0.9
    assert max(errors) < 3
    assert np.quantile(errors, 0.9) > 0.3  # nor are they far too wide: an exact interval would give 0.8


def test_the_threads_change_nothing_and_the_seed_does():
    one, two, other = (evaluate(CELL, precision=0.01, threads=n, seed=s) for n, s in [(1, 0), (2, 0), (2, 1)])
    assert one == two
    assert one.throughput != other.throughput


def test_progress_rises_and_an_interrupt_stops_the_runs():
    shares = []
    evaluate(CELL, precision=0.005, progress=shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 2

    def interrupt(share):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        evaluate(CELL, horizon=1e10, warmup=0, progress=interrupt)


@pytest.mark.parametrize("counted_in", ["work", "cycles"])
@pytest.mark.parametrize("settings", [{"a.mtbf": 24}, {"a.mtbf": 15}, {"a.mttr": 3}, {"a.cycle_time": 0.9}])
def test_variants_share_their_stops_and_keep_their_own_rates(counted_in, settings):
    def alone(row):
        (stop,) = row.stops
        return 2 / (row.cycle_time + stop.mttr / stop.mtbf * (row.cycle_time if counted_in == "work" else 1))

    line = Line.of([Machine("a", 1, count=2, stops=[Stop(20, 4, counted_in=counted_in)])])
    other, resources = line.changed(settings), chosen_resources()
    comparison = EventComparison(line, [1], 2e7, 2, resources)
    found = comparison.throughputs([Variant(()), Variant((), other=other)], range(8), resources)
    assert found.mean(axis=1) == pytest.approx([alone(line.rows[0]), alone(other.rows[0])], rel=0.002)


def test_a_difference_is_sharper_than_either_side_and_covers_the_exact_one():
    line = Line([1, 1.1, 1], [0.02] * 3, [0.2] * 3, [5, 5])
    others = [
        line.changed(each) for each in ({"2.mtbf": 60}, {"2.mtbf": 40}, {"1.mttr": 4}, {"3.cycle_time": 0.95})
    ]
    resources = chosen_resources()
    comparison = EventComparison(line, [2], 4e7, 5, resources)
    variants = [Variant(line.buffers, other=each) for each in (line, *others)]
    present, *changed = comparison.throughputs(variants, range(16), resources)
    for other, found in zip(others, changed, strict=True):
        gain = evaluate(other).throughput - evaluate(line).throughput
        assert abs((found - present).mean() - gain) < 1.5 * half_width(found - present)
        assert half_width(found - present) < half_width(present) / 1.5
    assert (comparison.throughputs(variants[2:3], range(16), resources) == changed[1]).all()


@pytest.mark.parametrize(
    ("times", "arrivals", "growing"),
    [
        ((1, 2, 1.5), None, [True, False]),
        ((2, 1, 1.5), None, [False, False]),
        ((1.5, 1, 2), None, [False, True]),
        ((1, 1, 0.5), None, [True, False]),
        ((1, 2, 1.5), 2.5, [False, False]),
        ((2, 1, 3), 1, [False, True]),
    ],
)
def test_a_queue_grows_unless_less_comes_in_than_can_go_out(times, arrivals, growing):
    rows = [Machine(str(i), time, buffer_after=math.inf if i < 2 else 0) for i, time in enumerate(times)]
    result = evaluate(Line.of(rows, interarrival_time=arrivals), precision=0.005)
    assert [each == math.inf for each in result.buffer_contents] == growing
    assert (result.time_in_line == math.inf) == any(growing)
    assert result.throughput == pytest.approx(1 / max(*times, arrivals or 0), rel=0.002)
    if arrivals:
        assert (result.queue == math.inf) == (arrivals < times[0])


def test_a_stop_too_rare_to_be_seen_widens_the_interval():
    line = Line.of([Machine("a", 1, count=2, cycle_cv=0, stops=[Stop(1e9, 1e7)])])
    result = simulate(line, "", chosen_resources(), 0, bounded=True, most_work=2e8)
    assert result.interval[0] < 2 / 1.01 < result.interval[1]


def test_a_buffer_that_has_not_filled_is_said_to_be_unsettled():
    line = Line.of([Machine("a", 1.9, count=2, buffer_after=10**7), Machine("b", 1)])
    result = simulate(line, "", chosen_resources(), 0, bounded=True, most_work=2e8)
    assert "not settled" in result.details
    assert result.buffer_contents[0] + result.half_widths.buffer_contents[0] > 0.99e7
    assert result.blocked[0] + result.half_widths.blocked[0] > 0.05
    assert result.throughput == pytest.approx(1, rel=0.002)


def test_hopeless_runs_are_refused():
    with pytest.raises(TooLargeError, match="less precision"):
        evaluate(CELL, precision=1e-7)
    with pytest.raises(SolverError, match="longer horizon"):
        evaluate(CELL, horizon=1e-3, warmup=0)
    with pytest.raises(TooLargeError, match="memory"):
        evaluate(replace(CELL, processing_rates=[5, 1], buffers=[10**8]), memory_limit_gb=0.01)
