"""Variants on common random numbers, against the exact differences of small exponential lines."""

from dataclasses import replace

import numpy as np
import pytest

from gallery import THREE_MACHINES, after_service
from lineqa import Line, Machine, Stop, evaluate
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.comparison import comparison_for
from lineqa.simulation.replications import half_width

RESOURCES = chosen_resources()
LINE = Line([1.3, 1, 1.15], [0.02, 0.01, 0.01], [0.2, 0.1, 0.1], [6, 4])
LATHE = Machine("lathe", 0.9, stops=[Stop(50, 4)], buffer_after=2)
OTHERS = {
    "bottleneck twice as fast": LINE.changed({"2.cycle_time": 0.5}),
    "buffer 20 times as long": LINE.changed({"1.buffer_after": 120}),
    "repairs 10 times as long": LINE.changed({"3.mttr": 100}),
    "failures 3 times as often": LINE.changed({"1.mtbf": 50 / 3}),
    "no failures": LINE.changed({"2.stops": []}),
    "an outage": LINE.changed({"2.mtbf": 1e9, "2.mttr": 1e8}),
    "other blocking": after_service(LINE),
    "a row more": Line.of([LATHE, *LINE.rows]),
    "a row less": Line.of(LINE.rows[1:]),
}


def as_variants(*lines):
    return [Variant(line.buffers, other=line) for line in lines]


def gains(line, others, seed, work=1e6):
    """With their half-widths."""
    variants = [Variant(line.buffers), *as_variants(*others)]
    comparison = comparison_for(line, variants, [seed], work, RESOURCES)
    runs = comparison.throughputs(variants, range(comparison.runs), RESOURCES)
    shares = (runs[1:] - runs[0]) / runs[0].mean()
    return shares.mean(axis=1), half_width(shares.T) + comparison.doubt + comparison.resolution


def exact_gains(line, others):
    return np.array([evaluate(each, "exact").throughput for each in others]) / evaluate(line).throughput - 1


def test_the_intervals_of_large_changes_cover():
    truth = exact_gains(LINE, OTHERS.values())
    found, widths = np.moveaxis([gains(LINE, OTHERS.values(), seed) for seed in range(20)], 1, 0)
    assert np.mean(np.abs(found - truth) <= widths) > 0.9
    assert np.all(np.abs(found.mean(axis=0) - truth) < 0.5 * widths.mean(axis=0))
    assert widths.max() < 0.06


@pytest.mark.parametrize("setting", [{"2.mtbf": 90}, {"2.mtbf": 110}, {"2.mttr": 9}, {"1.cycle_cv": 0.9}])
def test_a_small_change_meets_the_same_failures(setting):
    changed = LINE.changed(setting)
    renamed = Line.of(replace(row, name=f"other {row.name}") for row in changed.rows)
    assert gains(LINE, [changed], 0)[1] < gains(LINE, [renamed], 0)[1] / 3


def test_a_change_that_seldom_shows_does_not_pass_for_none():
    line = after_service(Line([1.5, 1], [0.002, 0], [0.2, 0], [60]))
    others = [line.changed({"1.mttr": 12})]
    found, widths = np.moveaxis([gains(line, others, seed, work=1e5) for seed in range(20)], 1, 0)
    assert np.sum(np.abs(found - exact_gains(line, others)) <= widths) >= 18


@pytest.mark.parametrize(
    "setting",
    [{"1.mttr": 3e8}, {"1.mtbf": 100, "1.mttr": 5}, {"1.cycle_time": 0.5}, {"2.mtbf": 3e5, "2.mttr": 2e4}],
)
def test_a_line_with_an_outage_may_change(setting):
    line = LINE.changed({"1.mtbf": 1e9, "1.mttr": 1e8})
    others = [line.changed(setting)]
    found, width = gains(line, others, 0)
    assert abs(found - exact_gains(line, others)) < 1.5 * width < 0.02


def test_a_variants_numbers_depend_on_neither_its_company_nor_its_kernel():
    line = replace(THREE_MACHINES, failure_rates=[1e-3] * 3, cycle_cv=[0] * 3)
    settings = [
        {"1.cycle_cv": 0.5},
        {"2.mtbf": 300},
        {"3.jam.mtbf": 500, "3.jam.mttr": 1},
        {"2.cycle_time": 2},
    ]
    variants = as_variants(*map(line.changed, settings), Line.of([LATHE, *line.rows]))
    first, second = (comparison_for(line, variants, [0], 1e6, RESOURCES) for _ in range(2))
    alone = [second.throughputs([each], range(32), chosen_resources(threads=1))[0] for each in variants]
    np.testing.assert_array_equal(first.throughputs(variants, range(32), RESOURCES), alone)
