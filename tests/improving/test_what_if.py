"""`compare`, `improve` and `gains` in Python."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gallery import THREE_MACHINES, after_service, hurried, random_line
from lineqa import Line, Machine, Stop, compare, evaluate, gains, improve
from lineqa.improving import gains as limits
from lineqa.improving import ranker, what_if
from lineqa.improving.actions import Sizes, actions_on, as_changes


def exact_gain(line, settings):
    return evaluate(line.changed(settings), "exact").throughput / evaluate(line, "exact").throughput - 1


def steady(*rows, **keys):
    """Without chance in its cycles, the slowest station sets the pace."""
    return Line.of([replace(row, cycle_cv=0) for row in rows], blocking="after-service", **keys)


def loop(pallets):
    """Three like stations in a closed loop make pallets / (pallets + 2) parts in a unit of time."""
    rows = [Machine(name, 1, buffer_after=math.inf if name < "c" else 0) for name in "abc"]
    return Line.of(rows, blocking="after-service", pallets=pallets)


def holds(scenario, truth):
    return abs(scenario.gain - truth) <= 2 * scenario.gain_half_width + 1e-9


def test_a_quick_comparison_is_exact_and_shows_what_else_moved():
    quicker, shorter = {"M1.cycle_time": 0.5}, Line([1, 1.2], [0.05, 0.02], [0.5, 0.1], [0])
    found = compare(THREE_MACHINES, quicker, shorter, THREE_MACHINES)
    truths = [evaluate(line) for line in (THREE_MACHINES, THREE_MACHINES.changed(quicker), shorter)]
    for scenario, truth in zip(found.scenarios, truths, strict=False):
        assert (scenario.method, scenario.gain_half_width) == ("exact", 0)
        assert scenario.throughput == pytest.approx(truth.throughput)
        assert scenario.result.time_in_line == pytest.approx(truth.time_in_line)
    assert [each.bottleneck for each in found.scenarios[:2]] == [("M1",), ("M3",)]
    assert [each.best for each in found.scenarios] == [False, True, False, False]
    assert [each.within_noise for each in found.scenarios] == [True, False, False, True]


def test_simulated_gains_cover_the_exact_differences(monkeypatch):
    monkeypatch.setattr(what_if, "EFFORT", what_if.EFFORT._replace(recursion=1e8))
    monkeypatch.setattr(what_if, "glanced", lambda *_: None)
    covered = []
    for seed in range(10):
        line = random_line(seed, machines=(3, 3), sizes=(0, 6))
        line = after_service(line) if seed % 2 else line
        other = "after-service" if seed % 2 == 0 else "before-service"
        changes = [
            {"2.cycle_time": 0.8},
            {"1.mtbf": 9, "1.mttr": 3},
            {"2.buffer_after": 25},
            {"blocking": other},
        ]
        found = compare(line, *changes, method="simulation", seed=seed)
        for scenario, settings in zip(found.scenarios[1:], changes, strict=True):
            assert scenario.throughput == pytest.approx(found.present.throughput * (1 + scenario.gain))
            assert 0 < scenario.gain_half_width < 0.004
            covered.append(abs(scenario.gain - exact_gain(line, settings)) <= scenario.gain_half_width)
    assert np.mean(covered) >= 0.85


def test_rows_are_matched_by_name_so_that_a_small_gain_shows():
    line = after_service(THREE_MACHINES)
    longer = Line.of([Machine("feeder", 0.05, buffer_after=1), *line.rows], blocking=line.blocking)
    found = compare(line, longer, method="simulation")
    assert holds(found.scenarios[1], evaluate(longer).throughput / evaluate(line).throughput - 1)
    assert found.scenarios[1].gain_half_width < found.present.result.half_widths.throughput / 10


def test_the_event_engine_gives_a_closed_loops_gain(monkeypatch):
    monkeypatch.setattr(what_if, "EFFORT", what_if.EFFORT._replace(events=2e8))
    present, more = compare(loop(2), {"pallets": 18}).scenarios
    assert holds(more, (18 / 20) / (2 / 4) - 1)
    assert more.gain_half_width < 0.02
    assert (present.limited_by, more.limited_by) == ("pallets", "machines")


def test_exact_actions_are_those_of_the_changed_lines_and_each_step_is_the_best():
    found = improve(THREE_MACHINES, method="exact", shorter=0.5, more_places=2)
    shares = [each.gain for each in found.scenarios]
    assert shares == sorted(shares, reverse=True)
    assert shares == pytest.approx([exact_gain(THREE_MACHINES, each.settings) for each in found.scenarios])
    assert {"M2.mttr": 5} in [each.settings for each in found.scenarios]
    assert (len(shares), found.present.bottleneck) == (11, ("M1",))
    assert "Added machines are left out" in found.left_out[0]
    taken = {}
    for step in found.sequence:
        left = [taken | each.settings for each in found.scenarios if taken.keys().isdisjoint(each.settings)]
        taken = max(left, key=lambda settings: exact_gain(THREE_MACHINES, settings))
        assert step.settings == pytest.approx(taken)
        assert step.gain == pytest.approx(exact_gain(THREE_MACHINES, taken))
    assert len(taken) == 3


def test_the_sequence_follows_the_bottleneck(monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 1e7)
    line = steady(Machine("a", 6, buffer_after=2), Machine("b", 10, buffer_after=2), Machine("c", 8))
    found = improve(line, steps=4, faster=0)
    assert [each.kind for each in found.scenarios if not each.within_noise] == ["more_machines"]
    assert [step.machine for step in found.sequence] == ["b", "c", "a"]
    assert all(map(holds, found.sequence, [10 / 8 - 1, 10 / 6 - 1, 10 / 5 - 1]))
    assert "ends early" in found.left_out[0]


def test_pallets_get_an_action_and_a_curve(monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 2e7)
    found = improve(loop(3), steps=0, more_machines=0)
    assert (found.scenarios[0].settings, found.sequence) == ({"pallets": 4}, ())
    assert holds(found.scenarios[0], (4 / 6) / (3 / 5) - 1)
    assert [point.pallets for point in found.pallet_curve] == [1, 2, 3, 4, 5, 6]
    assert [point.throughput for point in found.pallet_curve] == pytest.approx(
        [n / (n + 2) for n in range(1, 7)], rel=0.02
    )


def test_a_line_that_keeps_up_gains_only_by_less_scrap(monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 1e7)
    line = steady(Machine("a", 1, buffer_after=3, scrap=0.2), Machine("b", 2), interarrival_time=4)
    found = improve(line)
    assert (found.present.limited_by, found.present.bottleneck) == ("arrivals", ())
    assert found.present._limits.next_bottleneck == (1,)
    assert holds(found.scenarios[0], 0.9 / 0.8 - 1)
    assert {each.gain for each in found.scenarios[1:]} == {0}


def test_every_kind_of_action_and_none_that_is_invalid():
    stops = [Stop(50, 2), Stop(10, 1, cause="tool", counted_in="cycles", mtbf_cv=0)]
    pause = Stop(30, 1, counted_in="clock")
    line = Line.of(
        [
            Machine("old", {"A": 1, "B": 2}, stops=stops, parallel_group="mills", scrap=0.1, buffer_after=8),
            Machine("new", 1, parallel_group="mills"),
            Machine("oven", 4, parts_per_cycle=4, stops=[pause], buffer_after=math.inf),
            Machine("pack", 1),
        ],
        blocking="after-service",
        pallets=5,
        repair_crew=1,
        mix={"A": 0.5, "B": 0.5},
    )
    sizes = Sizes(faster=1, rarer=0.2, shorter=0.5)
    options = as_changes(line, actions_on(line, sizes, [9]), sizes)
    for action, change in options:
        assert change.after.of(line) == line.changed(action.settings)
    assert {name: value for action, _ in options for name, value in action.settings.items()} == {
        **{"old.A.cycle_time": 0.5, "old.B.cycle_time": 1, "new.cycle_time": 0.5},
        **{"oven.cycle_time": 2, "pack.cycle_time": 0.5},
        **{"old.mtbf": 62.5, "old.mttr": 1, "old.tool.mtbf": 12, "old.tool.mttr": 0.5},
        **{"oven.mtbf": 37.5, "oven.mttr": 0.5, "new.scrap": 0.05, "new.buffer_after": 9},
        **{"old.count": 2, "new.count": 2, "pack.count": 2},  # two ovens could hold all the pallets
        **{"pallets": 6, "repair_crew": 2},
    }


def test_gains_of_a_group_a_feeder_and_cases(monkeypatch):
    monkeypatch.setattr(limits, "WORK_OF_EVENTS", 1e8)
    line = steady(
        Machine(
            "old", 6, parallel_group="fillers", buffer_after=12, travel_time=2, per_assembly=4, feeds="pack"
        ),
        Machine("new", 3, parallel_group="fillers"),
        Machine("carton", 7, buffer_after=math.inf),
        Machine("pack", 5),
    )
    found = gains(line)
    assert found.present.bottleneck == ("new",)
    assert [each.machine for each in found.scenarios] == ["old", "new", "carton", "pack", "fillers"]
    assert all(map(holds, found.scenarios, [0.05 / 3, 0.1 / 3, 0, 0, 0]))
    assert max(each.gain_half_width for each in found.scenarios) < 0.004


def test_simulated_gains_take_a_rate_factor(monkeypatch):
    line = replace(THREE_MACHINES, rate_factor=hurried)
    exact = gains(line)
    monkeypatch.setattr(limits, "QUICK_SECONDS", 0)
    monkeypatch.setattr(limits, "WORK_OF_EVENTS", 3e8)
    simulated = gains(line)
    assert {each.method for each in simulated.scenarios} == {"simulation"}
    assert all(map(holds, simulated.scenarios, [each.gain for each in exact.scenarios]))
    assert max(each.gain_half_width for each in simulated.scenarios) < exact.scenarios[0].gain


def test_frames():
    line = Line.of([Machine("saw", 1, buffer_after=2), Machine("drill", 1)])
    result = evaluate(line, "simulation", precision=0.02)
    table = result.to_frame().set_index("machine")
    assert table.loc["drill", "starved_half_width"] == result.half_widths.starved[1]
    assert table["buffer_contents"].isna().tolist() == [False, True]
    assert table.attrs["throughput"] == result.throughput
    table = compare(line, {"saw.buffer_after": 3}, names=["two", "three"]).to_frame().set_index("name")
    assert table["throughput"].to_dict() == pytest.approx({"two": 3 / 4, "three": 4 / 5})
    assert "machine" not in table
    assert gains(line).to_frame()["kind"].tolist() == ["faster", "faster", "more_places"]


def test_the_seed_fixes_the_answer_and_progress_never_goes_back(monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 5e6)
    heard = []
    one, two = (improve(THREE_MACHINES, steps=2, threads=n, progress=heard.append) for n in (1, 2))
    assert one.sequence == two.sequence
    assert (heard.count(1), heard[: heard.index(1)]) == (2, sorted(heard[: heard.index(1)]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda line: compare(line), "one or more scenarios"),
        (lambda line: compare(line, [line]), "each a lineqa.Line"),
        (lambda line: compare(line, line, names=["a"]), "needs 2 entries"),
        (lambda line: compare(line, {"M9.mttr": 1}), "no row is called 'M9'"),
        (lambda line: compare(line, {"M1.count": 2}, method="exact"), "cannot express parallel machines"),
        (lambda line: improve(line, rarer=25), "0.25 means 25%"),
        (lambda line: improve(line, more_places=0.5), "whole number"),
        (lambda line: improve(line, quicker=0.1), "unknown argument 'quicker'"),
        (lambda line: gains("line.csv"), "must be a lineqa.Line"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(THREE_MACHINES)
