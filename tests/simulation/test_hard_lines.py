"""Lines on which the event engine could take a start for the long run, or miss what is rare."""

import math

import numpy as np
import pytest

from lineqa import Line, Machine, Stop, TooLargeError, evaluate
from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.events.batches import Batches
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.comparison import EventComparison
from lineqa.simulation.events.estimates import estimates
from lineqa.simulation.events.long_run import simulate
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.replications import half_width


def line_of(*rows, **keys):
    return Line.of(rows, blocking="after-service", **keys)


def briefly(line, most_work=1e8):
    return simulate(line, "", chosen_resources(), 0, bounded=True, most_work=most_work)


def covers(result, name, truth):
    return (abs(np.subtract(getattr(result, name), truth)) <= getattr(result.half_widths, name)).all()


@pytest.mark.parametrize(("cycle", "growing"), [(1.2, {ARRIVALS}), (0.8, set())])
def test_a_long_buffer_does_not_hide_that_arrivals_are_too_many(cycle, growing):
    line = line_of(Machine("a", 0.5, buffer_after=99999), Machine("b", cycle), interarrival_time=1)
    assert growing_queues(line, [0], 2e7, chosen_resources()) == growing


def test_fixed_arrivals_keep_step_with_a_fixed_cycle_whatever_follows():
    rows = Machine("a", 1, cycle_cv=0, buffer_after=math.inf), Machine("b", 0.5)
    assert not growing_queues(
        line_of(*rows, interarrival_time=1, interarrival_cv=0), [0], 2e8, chosen_resources()
    )


def test_a_nearly_full_queue_has_a_mean_though_the_runs_do_not_reach_it():
    result = briefly(line_of(Machine("a", 0.998), interarrival_time=1), 3e8)
    assert "not settled" in result.details
    assert covers(result, "lead_time", 0.998 / 0.002)


def test_one_rare_stop_fills_the_buffer_between_equal_fixed_cycles_for_good():
    stop = Stop(50_000, 60, counted_in="clock", mtbf_cv=0, mttr_cv=0)
    line = line_of(Machine("a", 1, cycle_cv=0, buffer_after=50), Machine("b", 1, cycle_cv=0, stops=[stop]))
    assert evaluate(line).buffer_contents[0] == pytest.approx(50, abs=0.1)


def test_a_drift_that_only_the_longer_runs_show_is_noticed():
    line = line_of(Machine("a", 1, cycle_cv=0, buffer_after=5), Machine("b", 1.000002, cycle_cv=0, scrap=0.1))
    assert covers(briefly(line, 3e8), "buffer_contents", 5)


def test_no_work_is_spent_on_a_buffer_that_cannot_fill_in_time():
    line = line_of(Machine("a", 1, buffer_after=10**9), Machine("b", 2.2, count=2))
    result = evaluate(line, precision=0.01, memory_limit_gb=0.05)  # longer runs would hold more parts
    assert covers(result, "buffer_contents", 10**9)


def test_intervals_allow_for_scrap_and_products_that_were_not_seen():
    assert covers(briefly(line_of(Machine("a", 1, scrap=1e-9))), "scrap", 1e-9)
    rare = line_of(Machine("a", {"A": 1, "B": 1e7}, count=2, cycle_cv=0), mix={"A": 1 - 1e-9, "B": 1e-9})
    assert covers(briefly(rare), "throughput", 2 / 1.01)


def test_intervals_cover_a_long_pattern_of_a_line_without_chance():
    stops = [[Stop(mtbf, 3, counted_in="clock", mtbf_cv=0, mttr_cv=0)] for mtbf in (50, 50 + math.pi / 10)]
    rows = Machine("a", 1, cycle_cv=0, stops=stops[0]), Machine("b", 0.7, cycle_cv=0, stops=stops[1])
    runs = Batches(Blueprint(line_of(*rows)), [0], 2, chosen_resources())
    found = []
    for parts in (0, 500_000):
        runs.extend(parts, chosen_resources())
        found.append(estimates(runs.blueprint, runs.measured))
    (short, widths), (long, _) = found
    assert all((abs(short[name] - long[name]) <= widths[name]).all() for name in short)


def test_the_first_runs_are_short_however_many_stops_come_between_parts():
    line = line_of(Machine("a", 1, stops=[Stop(10, 1, counted_in="clock")]), interarrival_time=1e4)
    runs = Batches(Blueprint(line), [0], 2, chosen_resources())
    runs.extend(0, chosen_resources())
    assert runs.work < 1e7


@pytest.mark.parametrize("work", [5e6, 3e7])
def test_a_variant_that_settles_later_than_the_line_is_covered(work):
    line = line_of(Machine("a", 1, buffer_after=2), Machine("b", 1))
    comparison = EventComparison(line, [0], work, 2, chosen_resources())
    present, longer = comparison.throughputs([Variant((2,)), Variant((1000,))], range(16), chosen_resources())
    assert abs((longer - present).mean() - (1002 / 1003 - 4 / 5)) < half_width(longer - present)


def test_any_unit_of_time_will_do_but_no_precision_beyond_the_ticks():
    result = evaluate(line_of(Machine("a", 1e-200, count=2)), precision=0.02)
    assert result.throughput == pytest.approx(2e200, rel=0.02)
    with pytest.raises(TooLargeError, match="less precision"):
        evaluate(line_of(Machine("a", 1, count=2, cycle_cv=0)), precision=1e-6)


def test_only_sure_lock_ups_are_refused():
    cleaning = Stop(3, 2, counted_in="clock")
    ovens = line_of(Machine("oven", 1, count=2, parts_per_cycle=4, stops=[cleaning]), pallets=4)
    assert briefly(ovens).throughput > 0
    flush = Stop(9, 2, counted_in="clock", scraps_part=True)
    with pytest.raises(ValueError, match="needs 4 pallets"):
        line_of(Machine("oven", 1, parts_per_cycle=4, stops=[flush]), pallets=3)


@pytest.mark.parametrize("places", [3000, 10_000, 50_000])
def test_parts_that_entered_while_a_buffer_filled_are_not_timed(places):
    rows = Machine("a", 1, cycle_cv=0, count=2, scrap=0.01, buffer_after=places), Machine("b", 2, cycle_cv=0)
    result = briefly(line_of(*rows), 2e9)
    assert covers(result, "working", (0.25 / 0.99, 1))
    assert result.time_in_line == pytest.approx(2 * (places + 3), rel=1e-3)


@pytest.mark.parametrize("method", ["simulation", "simpy"])
def test_a_growing_buffer_passes_on_the_products_that_reach_it(method):
    stops = [Stop(1, 0.1, scraps_part=True)]
    rows = [
        Machine("a", {"A": 0.2, "B": 2}, cycle_cv=0, stops=stops, buffer_after=math.inf),
        Machine("b", {"A": 5, "B": 0.5}, cycle_cv=0),
    ]
    result = evaluate(line_of(*rows, mix={"A": 0.5, "B": 0.5}), method, horizon=1000, warmup=100)
    surviving = np.exp([-0.2, -2])
    assert result.throughput == pytest.approx(surviving.sum() / (surviving @ [5, 0.5]), rel=0.03)


def test_the_rounding_of_a_tiny_repair_is_not_taken_for_luck():
    stops = [Stop(10, 1e-7, counted_in="cycles", scraps_part=True)]
    assert covers(briefly(line_of(Machine("a", 1, cycle_cv=0, stops=stops))), "throughput", 0.9)


@pytest.mark.parametrize("method", ["simulation", "simpy"])
def test_a_part_that_has_arrived_and_waits_to_start_is_in_the_line(method):
    line = Line.of([Machine("a", 1, cycle_cv=0), Machine("b", 2, cycle_cv=0)], interarrival_time=4)
    result = evaluate(line, method, horizon=2000, warmup=100)
    assert result.queue + result.work_in_process == pytest.approx(result.throughput * result.lead_time, 0.02)


def test_a_variant_may_have_other_stations_and_products():
    line = line_of(Machine("a", 1, count=2))
    other = line_of(Machine("b", {"A": 0.5, "B": 1.5}, count=4, stops=[Stop(9, 1)]), mix={"A": 0.5, "B": 0.5})
    comparison = EventComparison(line, [0], 1e7, 2, chosen_resources())
    (found,) = comparison.throughputs([Variant((), other=other)], range(8), chosen_resources())
    assert found.mean() == pytest.approx(4 * 0.9, rel=0.02)
