"""Studies of lines that are not plain, and of the keys of a line file."""

import json
import math
import re

import pytest

from gallery import random_plant
from lineqa import read_line
from workflow.toolkit.experiments.costs import batch_costs, batch_lines
from workflow.toolkit.experiments.lines import line_of, rows_and_keys
from workflow.toolkit.experiments.sweep import case_table, cases_of
from workflow.toolkit.studies.catalogue import Studies

LINE = """
  blocking: after-service
  mix: {A: 0.5, B: 0.5}
  machines:
    - {name: old, parallel_group: saws, cycle_time: {A: 60 s, B: 90 s}}
    - {name: new, parallel_group: saws, cycle_time: 45 s, buffer_after: 2}
    - name: lathe
      cycle_time: 30 s
      mtbf: 1 h
      mttr: 6 min
      buffer_after: unlimited
      stops: [{cause: jam, counted_in: cycles, mtbf: 50, mttr: 20 s}]
    - {name: washer, cycle_time: 10 s}
"""


def read(folder, vary, line=LINE, more=""):
    (folder / "mine.yaml").write_text(f"methods: [auto]\nline: {line}\nvary: [{vary}]\n{more}")
    return Studies(folder, print)["mine"]


def last_line(study):
    """As the job that solves it has it."""
    return line_of(json.loads(case_table(cases_of(study), 0).line.iloc[-1]))


def test_any_line_survives_the_table_of_cases():
    for line in map(random_plant, range(60)):
        fields = {"blocking": line.blocking, **rows_and_keys(line, [row.name for row in line.rows])}
        assert line_of(json.loads(json.dumps(fields))) == line


@pytest.mark.parametrize(
    ("vary", "settings"),
    [
        ("{field: pallets, values: {from: 2, to: 6, step: 2}}", {"pallets": 6}),
        ("{field: repair_crew, values: [1, unlimited]}", {}),
        ("{field: count, machine: lathe, values: [1, 3]}", {"lathe.count": 3}),
        (
            "{field: lathe.jam.mttr, values: {from: 15 min, to: 30 min, step: 15 min}}",
            {"lathe.jam.mttr": 0.5},
        ),
        ("{field: lathe.jam.mtbf, values: [9]}", {"lathe.jam.mtbf": 9}),
        ("{field: saws.scrap, values: [0, 25%]}", {"old.scrap": 0.25}),
        ("{field: old.B.cycle_time, values: [2 h]}", {"old.B.cycle_time": 2}),
        ("{field: mix, values: [{A: 1, B: 0}]}", {"mix": {"A": 1, "B": 0}}),
        ("{field: jam.needs_crew, machine: 3, values: [false]}", {"lathe.jam.needs_crew": False}),
        ("{field: mttr_cv, values: [0]}", {"lathe.mttr_cv": 0, "lathe.jam.mttr_cv": 0}),
        ("{field: buffers, values: [5]}", {"saws.buffer_after": 5, "lathe.buffer_after": 5}),
        ("{field: buffers, machine: old, values: [unlimited]}", {"new.buffer_after": math.inf}),
        ("{name: at, values: [3, 4]}, {field: count, machine: at, values: [2]}", {"washer.count": 2}),
        ("{field: repair_rates, machine: lathe, values: [4]}", {"lathe.mttr": 0.25}),
        (
            "{field: count, values: [2]}, {field: new.count, values: [1]}",
            {"old.count": 2, "lathe.count": 2, "washer.count": 2},
        ),
    ],
)
def test_a_parameter_changes_what_it_names(tmp_path, vary, settings):
    (file := tmp_path / "line.yml").write_text(LINE)
    expected = read_line(file).changed(settings)
    inline, named = (last_line(read(tmp_path, vary, line)) for line in (LINE, "line.yml"))
    assert inline.changed({}) == named.changed({}) == expected


def test_a_plain_line_gains_keys_and_an_unfit_method_costs_nothing(tmp_path):
    plain = "{processing_rates: [1, 2], failure_rates: [0, 0], repair_rates: [0, 0], buffers: [1]}"
    lines = batch_lines(read(tmp_path, "{field: M1.count, values: [1, 2]}", plain), 1)
    assert [line.extras for line in lines] == [(), ("parallel machines (count)",)]
    assert batch_costs(lines[1:], "three-stage", {}) == (0, 0)


@pytest.mark.parametrize(
    ("vary", "more", "message"),
    [
        ("{field: palets, values: [1]}", "", "Did you mean 'pallets'"),
        ("{field: pallets, machine: 1, values: [1]}", "", "whole line"),
        ("{field: lath.count, values: [1]}", "", "no row is called 'lath'"),
        ("{field: lathe.jams.mttr, values: [1 s]}", "", "no stop called 'jams'"),
        ("{field: lathe.mttr, values: [3]}", "", "such as 3 min"),
        ("{field: lathe.mttr, values: [30 s, 3 min]}", "", "in one unit"),
        ("{field: lathe.mttr, values: [1, 3 min]}", "", "with each of them"),
        ("{field: lathe.jam.mtbf, values: [3 min]}", "", "'min' is no unit of mtbf"),
        ("{field: mtbf, values: [3 min]}", "", "counted in cycles, and others in time"),
        ("{field: lathe.scrap, values: [2]}", "", "2% or 0.02"),
        ("{field: lathe.count, values: [1.5]}", "", "case .*whole number"),
        ("{field: lathe.count, values: [1]}, {field: count, values: [2]}", "", "would undo"),
        ("{field: lathe.mttr, values: [1 s]}, {field: repair_rates, values: [2]}", "", "would undo"),
        ("{field: old.scrap, values: [0]}, {field: new.scrap, values: [0.1]}", "", "would undo"),
        ("{name: scrap, field: lathe.scrap, values: [0.1]}", "", "another column"),
        ("{field: pallets, values: [1]}", "measures: [lead_time]", "needs a line with interarrival_time"),
    ],
)
def test_a_mistake_is_named(tmp_path, vary, more, message):
    assert re.search(message, read(tmp_path, vary, more=more)["mistake"])


def test_a_mistake_in_the_line_is_placed_in_the_study(tmp_path):
    assert "line 14" in read(tmp_path, "", LINE.replace("10 s", "-1 s"))["mistake"]
