import shlex

import pytest

from commands import LINES, report, run
from lineqa.improving import gains, ranker, what_if
from lineqa.reports.page.cards import best_scenario
from lineqa.reports.what_if_words import limit, other_actions

THREE = LINES / "three_machines.csv"
STEADY = """
blocking: after-service
cycle_cv: 0
mix: {A: 0.5, B: 0.5}
machines:
  - {name: "Jo's saw, no. 1", cycle_time: {A: 50 s, B: 70 s}, buffer_after: 4, scrap: 10%}
  - name: 旋盤
    cycle_time: 20 s
    buffer_after: 1
    stops: [{cause: tool change, mtbf: 9, mttr: 5 min, counted_in: cycles, mtbf_cv: 0}]
  - {name: 旋盤, cycle_time: 55 s}
"""


def fixed(folder, first="", last="cycle_time: 10 s"):
    rows = f"[{{name: a, cycle_time: 10 s, buffer_after: 8, {first}}}, {{name: b, {last}}}]"
    return written(folder, "line.yaml", f"blocking: after-service\ncycle_cv: 0\nmachines: {rows}")


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 3e6)
    monkeypatch.setattr(what_if, "EFFORT", what_if.EFFORT._replace(recursion=3e6, events=3e6))
    monkeypatch.setattr(what_if, "WORK_OF_A_LOOK", 3e7)
    monkeypatch.setattr(what_if, "WORK_OF_THE_PRESENT", 3e7)
    monkeypatch.setattr(gains, "GLANCE", gains.GLANCE._replace(recursion=3e6, events=3e6))


def written(folder, name, text):
    (file := folder / name).write_text(text, encoding="utf-8")
    return file


def test_files_and_settings_are_scenarios_with_the_numbers_of_evaluate(tmp_path):
    two = written(
        tmp_path,
        "two.csv",
        "Machine,Cycle (min),MTBF (h),MTTR (min),Buffer after,Zeitbedarf\nsaw,1,2,5,2,7\nlathe,1,2,5,,8\n",
    )
    found = report("compare", THREE, two, "--set", "saw.cycle_time=18s")
    alone = [report("evaluate", *each) for each in ([THREE], [two], [THREE, "--set", "saw.cycle_time=18s"])]
    assert [each["name"] for each in found["scenarios"]] == [THREE.name, two.name, "saw.cycle_time=18s"]
    for scenario, truth in zip(found["scenarios"], alone, strict=True):
        assert scenario["gain"] == pytest.approx(truth["throughput"] / alone[0]["throughput"] - 1)
        assert (scenario["gain_half_width"], scenario["bottleneck"]) == (0, truth["bottleneck"])
        for key in ("throughput", "work_in_process", "time_in_line"):
            assert scenario[key] == pytest.approx(truth[key])
    assert found["warnings"] == [f"two.csv: {sentence}" for sentence in alone[1]["warnings"]] != []
    assert "--strict refuses" in run("compare", THREE, two, "--strict", status=1)


def test_a_gain_within_the_noise_is_called_so():
    text = run("compare", THREE, THREE, "--method", "simulation")
    assert "makes no measurable difference" in text
    assert "(within the noise)" in text


def test_compare_reproduces_each_actions_gain_from_its_printed_setting(tmp_path, monkeypatch):
    monkeypatch.setattr(ranker, "WORK_PER_ROW", 3e7)
    monkeypatch.setattr(what_if, "EFFORT", what_if.EFFORT._replace(recursion=3e7, events=3e7))
    monkeypatch.setattr(what_if, "glanced", lambda *_: None)
    file = written(tmp_path, "line.yaml", STEADY)
    found = report("improve", file, "--faster", "20%", "--steps", 2)
    assert len({action["kind"] for action in found["actions"]}) == 6
    for action in [*found["actions"], found["sequence"][-1]]:
        tried = report("compare", file, *shlex.split(action["set"]))["scenarios"][1]
        noise = action["gain_half_width"] + tried["gain_half_width"]
        assert abs(tried["gain"] - action["gain"]) <= 1.5 * noise < 0.03, action["set"]
        assert action["extra"] == pytest.approx(action["throughput"] - found["throughput"])


def test_improve_keeps_to_the_files_maxima_and_says_what_it_left_out(tmp_path):
    file = written(
        tmp_path,
        "line.csv",
        "machine,cycle time,failure_rate,buffer after,buffer max\na,1,0,2,2\nb,1,0,2,4\nc,1,0,,\n",
    )
    text = run("improve", file, "--method", "exact", "--more-places", 9, "--top", 1)
    assert "1. --set b.buffer_after=4\n" in text
    assert "a.buffer_after" not in text
    assert "Added machines are left out" in text
    assert "gain less than these: 3" in text


def test_what_cannot_be_compared_is_refused(tmp_path):
    bare = written(tmp_path, "bare.csv", "machine,cycle time,failure_rate,buffer after\na,1,0,2\nb,1,0,\n")
    assert "bare.csv has none" in run("compare", THREE, bare, status=1)
    assert "missing.csv" in run("compare", THREE, tmp_path / "missing.csv", status=1)
    assert "2 machines in " + str(bare) in run("compare", THREE, bare, "--cycle-cv", "0,0,0", status=1)
    assert "give another file" in run("compare", THREE, status=2)
    assert "10% or 0.1" in run("improve", THREE, "--faster", 10, status=2)
    assert "under 1" in run("improve", THREE, "--rarer", "100%", status=1)


def test_larger_cases_are_compared_in_parts_too(tmp_path, hasty):
    found = report("compare", fixed(tmp_path, "per_assembly: 2"), "--set", "a.per_assembly=4")
    (note,) = found["notes"] + found["line"]["notes"]
    assert found["scenarios"][1]["gain"] == pytest.approx(-0.5, abs=0.001)
    assert "2 in line.yaml, and 4 in a.per_assembly=4" in note
    assert float(note.partition("the gain is ")[2].partition("%")[0]) == pytest.approx(0, abs=0.2)


def test_a_conveyor_that_limits_is_named_though_no_place_was_tried(tmp_path, hasty):
    file = fixed(tmp_path, "travel_time: 2 min", "cycle_time: 10 s, scrap: 5%")
    # With 12 places, the machines are as slow as the conveyor.
    found = report("compare", file, "--set", "a.buffer_after=12")
    assert [each["limiting_conveyors"] for each in found["scenarios"]] == [["a"], []]
    assert "the conveyor after a limits" in limit(found)


def test_with_arrivals_the_verdict_gives_the_lead_time(tmp_path, hasty):
    text = "interarrival_time: 2\ninterarrival_cv: 0\ncycle_cv: 0\nmachines: [{name: m, cycle_time: 1}]"
    found = report("compare", written(tmp_path, "line.yaml", text), "--set", "m.cycle_time=0.5")
    (verdict,) = best_scenario(found).details
    assert "difference to the output" in verdict
    assert "Lead time falls from 1.00 to 0.500" in verdict


def test_actions_that_are_listed_are_not_counted_again(tmp_path, hasty):
    found = report("improve", fixed(tmp_path), "--more-machines", 0)
    assert other_actions(found) == []
    assert other_actions(found, most=1) == ["Other actions that make no measurable difference: 2."]
