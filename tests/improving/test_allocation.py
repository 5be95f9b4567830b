import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from gallery import THREE_MACHINES, after_service, hurried, like_machines, random_line
from lineqa import Line, Machine, Stop, allocate_buffers, evaluate
from lineqa.improving import ceiling, search
from lineqa.improving.slots import checked_bounds
from lineqa.improving.splits import Bounds, climb, least_that
from lineqa.runtime.resources import chosen_resources

# Pichitlamken, Nelson and Hong (2006). Their best split, (12, 8), counts the place in each machine.
FLOW_LINE = Line([6, 7, 7], [0] * 3, [0] * 3, [0, 0], blocking="after-service")


def exact(line, buffers):
    return evaluate(replace(line, buffers=buffers), "exact").throughput


def enumerated(line, total, low=0, high=99):
    sizes = product(range(low, min(high, total) + 1), repeat=len(line.buffers))
    return max(exact(line, split) for split in sizes if sum(split) == total)


def test_the_published_best_split():
    best = allocate_buffers(FLOW_LINE, total=18)
    assert (best.buffers, best.proven, best.interval) == ((11, 7), True, None)
    assert best.throughput == pytest.approx(5.776121751, abs=1e-9)


def test_simulation_finds_it_too_and_does_not_call_it_proven():
    best = allocate_buffers(FLOW_LINE, total=18, method="simulation")
    assert (best.buffers, best.proven, best.method) == ((11, 7), False, "simulation")
    assert abs(best.throughput - 5.776121751) < best.interval[1] - best.interval[0] < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_it_matches_enumeration_and_so_does_the_climb_alone(seed, monkeypatch):
    line = random_line(seed, machines=(3, 4))
    line, limits = (after_service(line), {}) if seed % 2 else (line, {"minimum": 1, "maximum": 4})
    truth = enumerated(line, 7, *limits.values())
    best = allocate_buffers(line, total=7, **limits)
    assert best.proven
    assert (best.throughput, exact(line, best.buffers)) == pytest.approx((truth, truth), rel=1e-9)

    monkeypatch.setattr(search, "EXACT_SECONDS", 0)
    climbed = allocate_buffers(line, total=7, method="exact", **limits)
    assert not climbed.proven
    assert climbed.throughput == pytest.approx(truth, rel=1e-9)


def test_no_single_move_improves_the_simulated_split_of_a_longer_line():
    line = after_service(Line([1, 1.3, 0.9, 1.2, 1.5, 1, 1.1], [0] * 7, [0] * 7, [0] * 6))
    best = allocate_buffers(line, total=9, method="simulation")
    steps = np.eye(6, dtype=int)
    rivals = [split for to, away in product(steps, steps) if (split := best.buffers + to - away).min() >= 0]
    assert max(exact(line, split) for split in rivals) <= exact(line, best.buffers) * (1 + 1e-4)


@pytest.mark.parametrize("target", [0.4, 0.65, 0.7])
def test_a_target_takes_the_fewest_places(target):
    best = allocate_buffers(THREE_MACHINES, target=target)
    assert best.proven
    assert enumerated(THREE_MACHINES, sum(best.buffers) - 1) < target <= exact(THREE_MACHINES, best.buffers)


def test_a_simulated_target_is_really_reached():
    best = allocate_buffers(THREE_MACHINES, target=0.65, method="simulation")
    assert (best.buffers, best.proven) == ((4, 4), False)
    assert best.interval[0] >= 0.65


def test_a_line_without_chance_can_reach_its_limit():
    line = Line([1, 1, 2], [0] * 3, [0] * 3, [5, 5], cycle_cv=[0] * 3)
    assert allocate_buffers(line, target=1).buffers == (1, 1)


def test_equal_splits_are_ties():
    best = allocate_buffers(like_machines(3, 0), total=5)
    assert {best.buffers, *best.ties} == {(2, 3), (3, 2)}


def test_lines_with_nothing_to_choose():
    assert allocate_buffers(like_machines(1, 0), total=0).buffers == ()
    assert allocate_buffers(like_machines(1, 0), target=0.5).buffers == ()
    assert allocate_buffers(like_machines(2, 0), total=7).buffers == (7,)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": 0.86}, r"limit with buffers of any size, 0\.857143"),
        ({"target": 0.9 * 20 / 21}, r"0\.857143"),
        ({"target": 0.7, "maximum": [2, 4]}, r"at their maxima, 0\.62159"),
        ({"target": 0.8, "maximum": [0, None]}, "at their maxima"),
        ({}, "either a total"),
        ({"total": 3, "target": 0.5}, "either a total"),
        ({"total": 2.5}, "whole number"),
        ({"target": -1}, "greater than 0"),
        ({"total": 3, "minimum": 2}, "minima add up to 4"),
        ({"total": 9, "maximum": [4, 4]}, "maxima add up to 8"),
        ({"total": 9, "minimum": [1]}, "has 2 buffers"),
        ({"total": 9, "minimum": 5, "maximum": [9, 4]}, "minimum of buffer 2"),
        ({"total": 10**9}, "at most 1,000,000"),
        ({"total": 3, "method": "simpy"}, "unknown method"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        allocate_buffers(THREE_MACHINES, **options)


def test_lines_that_a_search_would_mistake_are_refused():
    with pytest.raises(ValueError, match="rate_factor"):
        allocate_buffers(replace(THREE_MACHINES, rate_factor=hurried), total=3)
    with pytest.raises(ValueError, match="needs exponential cycles"):
        allocate_buffers(replace(THREE_MACHINES, cycle_cv=[0] * 3), total=3, method="exact")


def holding(*rows, **keys):
    return Line.of(rows, blocking="after-service", **keys)


def test_a_group_has_one_buffer_a_conveyor_needs_places_and_an_unlimited_one_stays():
    rows = [
        Machine("a", 2, parallel_group="pair", buffer_after=9),
        Machine("b", 2, parallel_group="pair"),
        Machine("c", 0.5, buffer_after=1, travel_time=4),
        Machine("d", 1, buffer_after=math.inf),
        Machine("e", 0.5),
    ]
    line = holding(*(replace(row, cycle_cv=0) for row in rows))
    best = allocate_buffers(line, total=3)
    assert (best.buffers, best.throughput) == ((0, 0, 3, math.inf), pytest.approx(3 / 4, rel=1e-3))
    assert best.to_frame().values.tolist() == [["pair", 0], ["c", 3], ["d", math.inf]]
    assert allocate_buffers(line, total=3, minimum=[2, None, None]).buffers == (0, 2, 1, math.inf)
    with pytest.raises(ValueError, match="a conveyor needs a place"):
        allocate_buffers(line, total=0)


def test_with_arrivals_the_split_leaves_the_most_to_spare():
    line = replace(FLOW_LINE, interarrival_time=0.5)
    best = allocate_buffers(line, total=18)
    assert (best.buffers, best.throughput) == ((11, 7), pytest.approx(2, rel=1e-3))
    with pytest.raises(ValueError, match=r"the arrivals allow 2$"):
        allocate_buffers(line, target=2.1)


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (holding(Machine("a", 2, count=3, scrap=0.2), Machine("b", 0.5, scrap=0.5)), 1.5 * 0.8 * 0.5),
        (holding(Machine("a", 1, feeds="c"), Machine("b", 1, per_assembly=4), Machine("c", 1)), 1 / 4),
        (holding(Machine("a", 1), Machine("b", 1), Machine("c", 1), pallets=6), 6 / 8),
        # A part needs 2 of the one repairer's time, and hardly any of a machine's.
        (holding(*(Machine(name, 0.01, stops=[Stop(0.01, 1)]) for name in "ab"), repair_crew=1), 1 / 2),
    ],
)
def test_the_limit_of_a_line_that_is_not_plain(line, limit, monkeypatch):
    monkeypatch.setattr(ceiling, "WORK", 3e8)
    found = ceiling.throughput_limit(line, checked_bounds(line, None, None), 0, chosen_resources())
    assert found == pytest.approx(limit, rel=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_the_climb_finds_the_top_of_a_concave_score_within_bounds(seed):
    random = np.random.default_rng(seed)
    weights, low = random.uniform(0.1, 5, 16), random.integers(0, 3, 16)
    bounds = Bounds(tuple(low.tolist()), tuple((low + random.choice([4, np.inf], 16)).tolist()))
    greedy = low.copy()
    while greedy.sum() < 150:
        greedy[np.argmax(weights * np.log((greedy + 2) / (greedy + 1)) * (greedy < bounds.high))] += 1
    start = bounds.in_proportion([1] * 16, 150)
    assert bounds.allow(start)
    assert climb(lambda splits: np.log1p(splits) @ weights, start, bounds, 4, 0) == tuple(greedy)


def test_the_bisection_from_any_guess():
    for least, guess in product(range(3, 24), range(3, 21)):
        assert least_that(least.__le__, guess, 3, 20) == (least if least <= 20 else None)


def test_a_coarse_bisection_is_within_its_grain():
    for least, guess in product(range(3, 60, 4), range(3, 60, 7)):
        assert 0 <= least_that(least.__le__, guess, 3, 60, grain=5) - least < 5
