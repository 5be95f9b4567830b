"""Reports on lines that are not plain, against numbers that follow by hand."""

import csv
import io
import re

import pytest
import yaml
from rich.console import Console

from commands import report
from gallery import random_plant
from lineqa.files.lines.line_file import LineFile, read_line_file
from lineqa.reports.description import described
from lineqa.reports.tables import input_tables
from lineqa.reports.terminal import print_allocation, print_closing, print_evaluation
from lineqa.reports.verdicts import what_else_helps

FIXED = "blocking: after-service\ncycle_cv: 0\n"
PACKING = """
repair_crew: 1
machines:
  - {name: old, parallel_group: fillers, cycle_time: 10 s, scrap: 0.1}
  - {name: new, parallel_group: fillers, cycle_time: 6 s, buffer_after: 30, travel_time: 20 s,
     per_assembly: 6, feeds: packer}
  - {name: cartons, cycle_time: 10 s, buffer_after: unlimited}
  - name: packer
    count: 2
    cycle_time: 20 s
    mtbf: 5 min
    mttr: 10 s
    mttr_cv: 0.5
    stops: [{cause: jam, counted_in: cycles, mtbf: 50, mttr: 4 s, needs_crew: false}]
"""


@pytest.fixture
def ask(tmp_path, capsys):
    """The JSON, and the report for people with single spaces."""

    def ask(text, *options, command="evaluate"):
        (file := tmp_path / "line.yaml").write_text(text)
        found = report(command, file, *(["--precision", 0.01] if command == "evaluate" else []), *options)
        (print_evaluation if command == "evaluate" else print_allocation)(found)
        return found, re.sub(" +", " ", capsys.readouterr().out)

    return ask


def lacking(text, *words):
    return [each for each in words if each not in text]


def test_a_packing_line_is_reported_by_station_and_cause(ask, tmp_path):
    found, text = ask(FIXED + PACKING, "--csv", tmp_path / "out.csv")
    assert (found["throughput"], found["output_unit"]) == (pytest.approx(960 * 0.9 / 6, rel=0.01), "cases")
    old, new, _, packer = found["machines"]
    assert (old["scrap"], new["scrap"]) == pytest.approx((36, 60), rel=0.03)
    # Each packer does 72 cycles of 20 s in an hour.
    down = {cause["cause"]: cause["down"] for cause in packer["causes"]}
    assert down == pytest.approx({"failure": 0.4 * 10 / 300, "jam": 72 / 50 * 4 / 3600}, rel=0.08)
    assert sum(down.values()) + packer["waiting_for_crew"] == pytest.approx(packer["down"])
    assert found["crew_load"] == pytest.approx(2 * down["failure"])
    conveyor, cartons = found["buffers"]
    assert (conveyor["after"], conveyor["places"], conveyor["grows"]) == ("fillers", 30, False)
    assert [cartons[key] for key in ("places", "content", "gain", "grows")] == [None, None, None, True]
    assert (found["lead_time"], found["bottleneck"]) == (None, ["new"])
    said = "cases per hour", "6 parts from fillers", "after cartons grows for ever", "waiting for the crew"
    read = "new 1 fillers 6 s 0 10% 30 20 s packer 6", "packer jam 50 cycles cycles 4 s 1 no", "Repair crew 1"
    assert lacking(text, *said, *read) == []
    assert not re.search("No part is scrapped|only while they work|are exponential", text)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["buffer_after"] for row in rows] == ["", "30", "unlimited", ""]
    assert float(rows[3]["down_jam"]) == down["jam"]


def test_arrivals_give_the_lead_time_of_a_single_queue(ask):
    found, text = ask("cycle_cv: 1\ninterarrival_time: 2\nmachines: [{name: a, cycle_time: 1}]")
    assert (found["lead_time"], found["queue"]) == pytest.approx((2, 0.5), rel=0.05)
    assert (found["limited_by"], found["bottleneck"]) == ("arrivals", [])
    assert lacking(text, "Arrivals limit", "Lead time", "Bottleneck", "never lacks") == [
        "Bottleneck",
        "never lacks",
    ]


def test_a_queue_that_grows_has_no_lead_time(ask):
    found, text = ask(FIXED + "interarrival_time: 0.5\nmachines: [{name: a, cycle_time: 1}]")
    assert (found["throughput"], found["time_in_line"]) == pytest.approx((1, 1), rel=0.01)
    assert [found[key] for key in ("lead_time", "queue", "queue_grows", "bottleneck")] == [
        None,
        None,
        True,
        ["a"],
    ]
    assert lacking(text, "grows for ever", "no lead time", "never empty", "Lead time") == ["Lead time"]


@pytest.mark.parametrize(("pallets", "limit"), [(2, "pallets"), (6, "machines")])
def test_pallets_limit_a_loop_until_they_fill_its_slowest_machine(ask, pallets, limit):
    rows = "[{name: a, cycle_time: 1, buffer_after: 2}, {name: b, cycle_time: 2, travel_time: 5}]"
    found, text = ask(f"{FIXED}pallets: {pallets}\nmachines: {rows}")
    assert found["throughput"] == pytest.approx(min(pallets / 8, 0.5), rel=0.01)
    assert (found["limited_by"], "Pallets limit" in text) == (limit, limit == "pallets")


def test_a_conveyor_that_limits_is_named(ask):
    rows = "[{name: a, cycle_time: 1, buffer_after: 3, travel_time: 6}, {name: b, cycle_time: 1}]"
    assert "the conveyor after a limits" in ask(f"{FIXED}machines: {rows}")[1]


def test_an_allocation_lists_the_buffers_of_stations(ask):
    rows = [
        {"name": "a", "parallel_group": "pair", "cycle_time": 2},
        {"name": "b", "parallel_group": "pair", "cycle_time": 2, "buffer_after": 1},
        {"name": "c", "cycle_time": 1, "buffer_after": "unlimited"},
        {"name": "d", "cycle_time": 0.5},
    ]
    found, text = ask(yaml.safe_dump({"cycle_cv": 0, "machines": rows}), "--total", 3, command="allocate")
    assert (found["buffers"], found["total"]) == ([0, 3, None], 3)
    assert lacking(text, "3 places: 3, unlimited", "pair 1 3 +2", "present 1 places") == []


def test_a_narrow_terminal_breaks_no_word_of_the_line_as_read(tmp_path):
    (file := tmp_path / "line.yaml").write_text(FIXED + PACKING)
    screen = Console(width=70, file=io.StringIO())
    print_closing(screen, described(read_line_file(file)))
    assert lacking(screen.file.getvalue(), "unlimited", "fillers", "cartons", "Per assembly") == []


def test_the_line_as_read_has_cycles_in_one_unit_and_says_where_parts_are_packed(tmp_path):
    (file := tmp_path / "line.yaml").write_text(
        FIXED + PACKING.replace("cycle_time: 6 s", "cycle_time: 171 s")
    )
    new = input_tables(described(read_line_file(file)))[0].rows[1]
    assert lacking(new, "171 s", "6 into 1 at packer") == []


def test_a_tie_of_many_buffers_names_none():
    found = {"gains": {"method": "exact"}, "more_pallets": None}
    assert "after a or b (a tie)" in what_else_helps(found | {"next_place_after": list("ab")})[0]
    assert "No buffer stands out" in what_else_helps(found | {"next_place_after": list("abcd")})[0]


def test_a_change_of_any_key_shows_in_the_line_as_read():
    def shown(line):
        names = tuple(row.name for row in line.rows)
        return input_tables(described(LineFile(line, names, True, (), (), (), (), ())))

    of_rows = {"count": 7, "scrap": 0.123, "cycle_cv": 0.77, "cycle_time": 9.87}
    of_stops = {"mtbf": 987, "mttr": 6.54, "mttr_cv": 0.77}
    for seed in range(20):
        line = random_plant(seed)
        changes = [{f"1.{key}": value} for key, value in of_rows.items() if not line.pallets]
        changes += [{"repair_crew": 77}, {"interarrival_time": 7.7}, {"pallets": 777}][
            : 2 + bool(line.pallets)
        ]
        for stop in line.rows[0].stops[:1]:
            flipped = {"needs_crew": not stop.needs_crew}
            changes += [{f"1.1.{key}": value} for key, value in (of_stops | flipped).items()]
        assert [change for change in changes if shown(line.changed(change)) == shown(line)] == []
