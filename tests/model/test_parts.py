import math
from dataclasses import replace

import pytest

from lineqa import Line, Machine, Stop, TooLargeError, evaluate
from lineqa.model.changes import reference

AFTER = {"blocking": "after-service"}


def test_spelt_out_defaults_make_a_plain_line_that_is_solved_exactly():
    rows = [
        Machine(
            "a", 0.5, stops=[Stop(8, 2, cause="jam", needs_crew=False)], buffer_after=3, feeds="b", scrap=0
        ),
        Machine("b", {"A": 2, "B": 2}, count=1, parallel_group="alone"),
    ]
    line = Line.of(rows, mix={"A": 0.5, "B": 0.5})
    plain = Line([2, 0.5], [0.125, 0], [0.5, 0], [3])
    assert not line.extras
    assert replace(line, mix=None, _rows=None) == plain == Line.of(plain.rows)
    assert evaluate(line) == evaluate(plain)


@pytest.mark.parametrize("method", ["exact", "exact-block", "decomposition", "two-stage"])
def test_an_analytic_method_names_what_it_cannot_express(method):
    line = Line.of([Machine("a", 1, count=2, buffer_after=1), Machine("b", 1, scrap=0.1)])
    with pytest.raises(ValueError, match=r"parallel machines \(count\), scrap: use method='simulation'"):
        evaluate(line, method)


def test_a_group_shares_its_keys_and_a_member_stands_for_it():
    line = Line.of(
        [
            Machine("body", 1, feeds="y"),
            Machine("wheel", 1, buffer_after=math.inf, per_assembly=4),
            Machine("x", 2, parallel_group="join", buffer_after=5),
            Machine("y", 3, parallel_group="join", scrap=0.1),
            Machine("pack", 1),
        ]
    )
    assert line.buffers == (0, math.inf, 0, 5)
    assert [(s.name, s.feeders, s.on_main_path) for s in line.stations] == [
        ("body", (), True),
        ("wheel", (), False),
        ("join", (0, 1), True),
        ("pack", (2,), True),
    ]
    assert [(row.scrap, row.buffer_after) for row in line.rows[2:4]] == [(0.1, 5)] * 2


def test_replace_overrules_the_parts():
    line = Line.of([Machine("a", 2, count=2, stops=[Stop(10, 1, mttr_cv=0)]), Machine("b", 1)])
    first = replace(line, processing_rates=[1, 1], repair_rates=[0.25, 0], buffers=[7]).rows[0]
    assert first == Machine("a", 1, count=2, stops=[Stop(10, 4, mttr_cv=0)], buffer_after=7)


def batches(pallets, first, second, scrap=0):
    rows = [Machine("a", 1, parts_per_cycle=first, scrap=scrap), Machine("b", 1, parts_per_cycle=second)]
    return Line.of(rows, pallets=pallets, **AFTER)


@pytest.mark.parametrize(("sizes", "scrap", "fewest"), [((4, 6), 0, 8), ((4, 4), 0, 4), ((4, 4), 0.1, 7)])
def test_too_few_pallets_for_the_batches_are_refused(sizes, scrap, fewest):
    assert batches(fewest, *sizes, scrap).pallets == fewest
    with pytest.raises(ValueError, match=f"locks up.*needs {fewest} pallets"):
        batches(fewest - 1, *sizes, scrap)


@pytest.mark.parametrize(
    ("first", "second", "keys", "words"),
    [
        ({}, {"feeds": "a"}, {}, "Rework loops"),
        ({"feeds": "c"}, {}, {}, "no row or group"),
        ({"travel_time": 1}, {}, {}, "conveyor"),
        ({}, {"travel_time": 1}, {}, "way back"),
        ({"parts_per_cycle": 2}, {}, {}, "after-service"),
        ({"per_assembly": 2}, {}, {"pallets": 9}, "on pallets into one"),
        ({"cycle_time": {"A": 1}}, {}, {}, "needs a mix"),
        ({"cycle_time": {"A": 1}}, {}, {"mix": {"A": 0.5, "B": 0.5}}, "the mix has A, B"),
        ({}, {}, {"mix": {"A": 0.5}}, "add up to 1"),
        ({"scrap": 5}, {}, {}, "under 1"),
        ({"count": 0}, {}, {}, "a: count"),
        ({"parallel_group": "g", "scrap": 0.1}, {"parallel_group": "g", "scrap": 0.2}, {}, "differ in scrap"),
        ({"cycle_cv": 0, "stops": [Stop(1, 1, mtbf_cv=0, scraps_part=True)]}, {}, {}, "never pass"),
        ({"count": 2}, {}, {"rate_factor": max}, "plain line"),
    ],
)
def test_bad_lines_are_refused_by_name(first, second, keys, words):
    with pytest.raises(ValueError, match=words):
        Line.of([Machine("a", **{"cycle_time": 1} | first), Machine("b", 1, **second)], **keys)


def test_limits():
    with pytest.raises(TooLargeError, match="machines"):
        Line.of([Machine("a", 1, count=10**9)])
    with pytest.raises(TooLargeError, match="causes"):
        Machine("a", 1, stops=[Stop(1, 1)] * 101)


def test_settings_reach_rows_causes_products_and_groups():
    line = Line.of(
        [
            Machine(
                "op.10", 1, parallel_group="g", stops=[Stop(9, 1), Stop(5, 1, cause="jam")], buffer_after=2
            ),
            Machine("twin", 1, parallel_group="g"),
            Machine("twin", 1),
        ],
        mix={"A": 0.5, "B": 0.5},
    )
    settings = {"op.10.mttr": 2, "op.10.jam.mtbf": 7, "2.buffer_after": 0, "3.B.cycle_time": 3, "pallets": 4}
    other = line.changed(settings | {"3.mtbf": 6, "3.mttr": 2, "cycle_cv": 0})
    assert other.rows[0].stops == (Stop(9, 2), Stop(7, 1, cause="jam"))
    assert other.rows[2] == Machine("twin", {"A": 1, "B": 3}, cycle_cv=0, stops=[Stop(6, 2)])
    assert (other.buffers, other.pallets) == ((0, 0), 4)
    assert [reference(line.rows, *at) for at in [(0, 0), (0, 1), (2,)]] == ["op.10", "op.10.jam", "3"]
    for name, words in [("twin.count", "row's number"), ("1.leak.mttr", "both"), ("count", "unknown key")]:
        with pytest.raises(ValueError, match=words):
            line.changed({name: 2})
