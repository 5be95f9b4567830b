"""Conveyors, products and real stops on the recursion: against closed forms, and the event engine."""

import numpy as np
import pytest

from gallery import serial_plant
from lineqa import Line, Machine, Stop, evaluate
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.engine import Engine
from lineqa.simulation.events import long_run as events
from lineqa.simulation.paces import fits_recursion
from lineqa.simulation.replications import as_arrays

RESOURCES = chosen_resources()
JAM = Stop(5, 0.5, cause="jam", counted_in="cycles")


def tool(cycles, change, **keys):
    return Stop(cycles, change, cause="tool", **{"mtbf_cv": 0, "mttr_cv": 0} | keys)


def automatic(name, cycle, **keys):
    return Machine(name, cycle, **{"cycle_cv": 0} | keys)


def after(*rows, **keys):
    return Line.of(rows, **{"blocking": "after-service"} | keys)


def over_a_conveyor(places, travel, **keys):
    first = automatic("a", 1, cycle_cv=1e-3, buffer_after=places, travel_time=travel)
    return after(first, automatic("b", 0.5), **keys)


def in_turn(first, second):
    """Without a buffer, and before service, only one of the two is ever busy."""
    return Line.of([automatic("a", 1, stops=first), automatic("b", 2, stops=second)])


HALVES = {"A": 0.5, "B": 0.5}
BY_HAND = {
    "tool changes and jams": (after(automatic("a", 1, stops=[tool(10, 5, counted_in="cycles"), JAM])), 1.6),
    "erratic stops": (in_turn([Stop(20, 4, mtbf_cv=2, mttr_cv=0.3)], [JAM]), 3 + 0.2 + 0.1),
    "a cause too rare to see": (in_turn([JAM, tool(1e10, 1e9, mtbf_cv=0.01)], []), 3 + 0.1 + 0.1),
    "the longer of two times": (after(automatic("a", {"A": 1, "B": 3}), automatic("b", 2), mix=HALVES), 2.5),
    "products at both machines": (
        after(automatic("a", {"A": 1, "B": 3}), automatic("b", {"A": 3, "B": 1}), mix=HALVES),
        (3 + 3 + 3 + 1) / 4,
    ),
    "a short conveyor": (over_a_conveyor(3, 6), 6 / 3),
    "its place is claimed first": (over_a_conveyor(3, 6, blocking="before-service"), (6 + 1) / 3),
    "long bursts": (over_a_conveyor(70, 700), 10),
}


@pytest.mark.parametrize(("line", "time"), BY_HAND.values(), ids=BY_HAND)
def test_the_time_between_parts_is_that_found_by_hand(line, time):
    assert fits_recursion(line)
    result = evaluate(line)
    assert abs(result.throughput - 1 / time) < 1.5 * result.half_widths.throughput < 0.003 / time


def test_travelling_parts_and_each_cause_are_counted():
    first = automatic("a", 2, stops=[JAM, tool(20, 3)], buffer_after=9, travel_time=7)
    result, time = evaluate(after(first, automatic("b", 1))), 2 + 0.1 + 0.3
    assert result.down_by_cause[0] == pytest.approx((0.1 / time, 0.3 / time), rel=2e-3)
    assert (result.down_by_cause[1], result.scrap, result.waiting_for_crew) == ((), (0, 0), (0, 0))
    assert result.buffer_contents[0] == pytest.approx(7 / time, rel=2e-3)
    assert result.time_in_line == pytest.approx(time + 7 + 1, rel=2e-3)


@pytest.mark.parametrize(
    "keys", [{"counted_in": "cycles", "cycles": 30}, {"cycles": 3}], ids=["cycles", "work"]
)
def test_fixed_timers_keep_the_step_in_which_they_start(keys):
    """Both stop on every 30th part, although 3 / 0.1 is not 30 in floating point."""
    line = after(*(automatic(name, 0.1, stops=[tool(change=5, **keys)]) for name in "ab"))
    engine = Engine(line, [0], RESOURCES)
    runs = engine.run([Variant(line.buffers)], range(1, 301), [0], range(2), RESOURCES)
    stopped = runs.busy * engine.tick > 1
    np.testing.assert_array_equal(stopped[:, 0], stopped[:, 1])
    np.testing.assert_array_equal(stopped[:30], stopped[-30:])
    assert set(stopped.sum(axis=0).ravel()) == {10}
    assert len(set(stopped[:, 0].argmax(axis=0))) > 10


@pytest.mark.parametrize("cv", [0, 0.01, 0.5, 3])
def test_a_timer_that_outlasts_a_run_has_its_mean_rate_from_the_start(cv):
    engine = Engine(after(automatic("a", 1, stops=[tool(1000, 1, mtbf_cv=cv)])), [0], RESOURCES)
    stops = engine.run([engine.present], [300], [0], range(200), RESOURCES).busy * engine.tick - 300
    assert abs(stops.mean() - 0.3) < 3.5 * stops.std() / stops.size**0.5


def test_the_intervals_of_rare_and_nearly_fixed_stops_cover():
    line = in_turn([tool(7000, 700, mtbf_cv=0.01)], [tool(4000, 600, counted_in="cycles")])
    intervals = [evaluate(line, seed=seed).interval for seed in range(20)]
    assert sum(low <= 1 / 3.25 <= high for low, high in intervals) >= 18


def test_the_event_engine_agrees_on_random_lines():
    lines = [line for line in map(serial_plant, range(24)) if line.extras and fits_recursion(line)]
    assert len(lines) > 15
    for seed, line in enumerate(lines):
        own, other = evaluate(line, seed=seed), events.simulate(line, "", RESOURCES, seed, precision=0.005)
        assert as_arrays(own).keys() == as_arrays(other).keys()
        for name, value in as_arrays(own).items():
            width = as_arrays(own.half_widths)[name] + as_arrays(other.half_widths)[name]
            assert np.all(np.abs(value - as_arrays(other)[name]) <= 2 * width + 1e-9), (seed, name)


@pytest.mark.parametrize(
    "settings",
    [
        {"a.jam.counted_in": "clock"},
        {"a.jam.scraps_part": True},
        {"a.count": 2},
        {"repair_crew": 1},
        {"a.jam.mtbf_cv": 0, "a.jam.mttr_cv": 0},
    ],
)
def test_what_it_cannot_express_is_left_to_the_event_engine(settings):
    line = after(automatic("a", 1, stops=[JAM]), automatic("b", 1))
    assert fits_recursion(line)
    assert not fits_recursion(line.changed(settings))


def test_a_part_keeps_its_product():
    rows = automatic("a", {"A": 1, "B": 3, "C": 2}), automatic("b", {"A": 6, "B": 4, "C": 5})
    engine = Engine(after(*rows, mix={"B": 0.2, "A": 0.7, "C": 0.1}), [0], RESOURCES)
    times = engine.run([engine.present], range(1, 1001), [0], range(1), RESOURCES).busy * engine.tick
    assert times.sum(axis=1) == pytest.approx(7, rel=1e-5)
    assert np.bincount(times[:, 0].round().astype(int).ravel()) / 16_000 == pytest.approx(
        [0, 0.7, 0.1, 0.2], abs=0.015
    )
