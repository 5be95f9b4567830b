"""A program written for 0.4.0 that uses each name, flag and JSON key that it added. Only ever add to it."""

import json
import math
from pathlib import Path

import pytest
from click.testing import CliRunner

import lineqa
from lineqa import Line, Machine, Stop
from lineqa.cli.commands import main

PLAIN = Line([1, 1.2, 0.9], [0.05, 0.02, 0.01], [0.5, 0.1, 0.2], buffers=[2, 4])
SHEET = """\
Machine,Cycle time (s),MTBF (h),MTTR (min),Buffer after
saw,36,0.2,1.2,2
lathe,30,0.5,6,4
washer,40,1,3,
"""
LOOP = """\
pallets: 6
repair_crew: 1
blocking: after-service
machines:
  - {name: saw, cycle_time: 36 s, mtbf: 12 min, mttr: 1 min, buffer_after: 3}
  - {name: lathe, cycle_time: 60 s, count: 2, scrap: 2%, mtbf: 30 min, mttr: 2 min}
"""
OF_EVERY_ANSWER = """time_unit output_unit warnings if_automatic notes inputs stations extras settings
    blocking cycle_cv assumptions ignored"""
GAIN = "name throughput gain gain_half_width within_noise best method"
ALWAYS = {"seed": 1, "threads": 1, "memory_limit_gb": 4, "progress": False}


def absent(found, names):
    return [name for name in names.split() if name not in (found if isinstance(found, dict) else dir(found))]


def test_a_line_of_parts():
    tool = Stop(
        mtbf=200, mttr=6, cause="tool", counted_in="cycles", mtbf_cv=0, mttr_cv=0.5, scraps_part=False
    )
    rows = [
        Machine("lids", {"A": 2.0, "B": 1.5}, buffer_after=4, feeds="washer", per_assembly=1),
        Machine("lathe", 2.0, count=2, stops=[tool], scrap=0.02, buffer_after=math.inf),
        Machine("old mill", 2.0, parallel_group="mills", buffer_after=8, travel_time=0.5),
        Machine("new mill", 1.0, parallel_group="mills", buffer_after=8, travel_time=0.5),
        Machine("washer", 4.0, parts_per_cycle=4, cycle_cv=0),
    ]
    keys = {"repair_crew": 1, "interarrival_time": 4, "interarrival_cv": 0.5, "mix": {"A": 0.5, "B": 0.5}}
    line = Line.of(rows, blocking="after-service", pallets=None, **keys)
    assert line.changed({"lathe.tool.mttr": 4, "repair_crew": 2}).rows[1].stops[0].mttr == 4

    served = Line.of([Machine("saw", 1.0, stops=[Stop(50, 1)])], interarrival_time=4, repair_crew=1)
    result = lineqa.evaluate(served, precision=0.02)
    assert result.throughput == pytest.approx(0.25, rel=0.05)
    assert absent(result, "down_by_cause waiting_for_crew scrap crew_load queue lead_time") == []
    assert result.to_frame().attrs["throughput"] == result.throughput


def test_gains_compare_and_improve():
    assert lineqa.gains(PLAIN, **ALWAYS).present.bottleneck == ("M1",)
    sizes = {"faster": 0.05, "rarer": 0.25, "shorter": 0.25, "less_scrap": 0.5, "more_machines": 0}
    sizes |= {"more_places": 1, "more_pallets": 1, "more_repairers": 1}
    ranked = lineqa.improve(PLAIN, steps=1, maximum=[9, None], method="exact", **sizes, **ALWAYS)
    first = ranked.scenarios[0]
    assert (isinstance(ranked, lineqa.WhatIf), isinstance(first, lineqa.Scenario)) == (True, True)
    assert absent(ranked, "present scenarios sequence pallet_curve left_out") == []
    assert absent(first, f"{GAIN} settings machine action kind result bottleneck limited_by") == []
    others = first.settings, PLAIN.changed({"M2.mttr": 5})
    table = lineqa.compare(PLAIN, *others, names=["now", "place", "repair"], **ALWAYS).to_frame()
    assert table["gain"].round(4).tolist() == [0, 0.0388, 0.0527]
    assert len(lineqa.allocate_buffers(PLAIN, total=3, memory_limit_gb=4).to_frame()) == 2


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.csv").write_text(SHEET)
    Path("loop.yaml").write_text(LOOP)

    def run(words):
        result = CliRunner().invoke(main, words.split(), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout) if "--json" in words else result.output

    return run


def test_the_command_new_and_read_line(run):
    for kind in ("xlsx", "csv", "yaml"):
        run(f"new mine.{kind}")
        assert lineqa.read_line(f"mine.{kind}", sheet=None, encoding=None).machines == 4


def test_the_command_evaluate(run):
    options = "--set saw.mttr=30s --strict --memory-limit-gb 4 --precision 0.02 --html page.html"
    answer = run(f"evaluate loop.yaml {options} --period 1h --demand 60 --json")
    own = """lead_time queue crew_load queue_grows time_in_line_percentiles lead_time_percentiles
        spread_details limited_by limiting_conveyors next_bottleneck more_pallets"""
    assert absent(answer, f"{OF_EVERY_ANSWER} {own}") == []
    period = "period mean sd p05 p50 p95 demand chance chance_half_width histogram"
    assert absent(answer["output_per_period"], period) == []
    assert absent(answer["machines"][0], "station count causes waiting_for_crew scrap") == []
    assert absent(answer["buffers"][0], "travel_time grows") == []
    assert absent(answer["stations"][0], "name rows feeds") == []
    assert absent(answer["gains"], "decided") == []
    assert Path("page.html").exists()


def test_the_commands_compare_and_improve(run):
    compared = run("compare line.csv --set lathe.mttr=3min --method exact --seed 1 --json --plot gains.svg")
    assert absent(compared, f"{OF_EVERY_ANSWER} throughput interval method line") == []
    own = """extra extra_half_width settings work_in_process time_in_line lead_time limited_by bottleneck
        bottleneck_decided limiting_conveyors"""
    assert absent(compared["scenarios"][1], f"{GAIN} {own}") == []
    assert round(compared["scenarios"][1]["gain"], 4) == 0.0527

    sizes = """--faster 5% --rarer 25% --shorter 50% --less-scrap 50% --more-machines 0 --more-places 1
        --more-pallets 1 --more-repairers 1"""
    ranked = run(f"improve line.csv {sizes} --steps 2 --top 3 --json --html actions.html")
    assert absent(ranked, f"{OF_EVERY_ANSWER} pallet_curve left_out") == []
    assert absent(ranked["actions"][0], f"{GAIN} machine action kind settings set") == []
    assert absent(ranked["sequence"][1], "step_gain") == []
    assert ranked["actions"][0]["gain"] == pytest.approx(compared["scenarios"][1]["gain"])
