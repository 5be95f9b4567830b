"""Studies that list their cases, vary the number of machines, set rate factors, or carry published values."""

import json
import math
import re
from dataclasses import replace

import pandas as pd
import pytest

import oracle
from lineqa import Line, evaluate
from workflow.toolkit.experiments.lines import line_of
from workflow.toolkit.experiments.sweep import case_table, cases_of
from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.studies.catalogue import Studies
from workflow.toolkit.studies.figures import measure_figure
from workflow.toolkit.studies.published import beside_ours

LISTS = (
    "{processing_rates: [1, 2, 3], failure_rates: [0, 0.2, 0.1], repair_rates: [0, 1, 0.5], buffers: [1, 2]}"
)
LINE = Line([1, 2, 3], [0, 0.2, 0.1], [0, 1, 0.5], [1, 2])
SAW = "{name: saw, cycle_time: 30 s, mtbf: 1 h, mttr: 6 min, buffer_after: 2}"
WITH_UNITS = "{machines: [" + SAW + ", {name: mill, cycle_time: 1 min}]}"


def read(folder, text, line=LISTS):
    (folder / "mine.yaml").write_text(f"methods: [exact]\n{f'line: {line}' if line else ''}\n{text}", "utf-8")
    return Studies(folder, print)["mine"]


def lines(study):
    """As the jobs that solve them have them."""
    assert "mistake" not in study
    return [line_of(json.loads(fields)) for fields in case_table(cases_of(study), 0).line]


def test_a_shorter_line_loses_its_end_and_a_longer_one_repeats_it(tmp_path):
    vary = "vary: [{field: processing_rates, machine: 3, values: [7]}, {field: machines, values: [1, 2, 5]}]"
    one, two, five = lines(read(tmp_path, vary))
    assert (one.processing_rates, two.processing_rates, two.buffers) == ((1,), (1, 2), (1,))
    assert (five.processing_rates, five.buffers) == (pytest.approx((1, 2, 7, 3, 3)), (1, 2, 2, 2))
    assert five.failure_rates == pytest.approx((0, 0.2, 0.1, 0.1, 0.1))


def test_a_key_of_every_row_reaches_the_added_machines(tmp_path):
    vary = "vary: [{field: machines, values: [2, 4]}, {field: cycle_time, values: [2 min]}]"
    two, four = lines(read(tmp_path, vary, WITH_UNITS))
    assert (*two.processing_rates, *four.processing_rates) == pytest.approx([30] * 6)


def test_a_table_of_rate_factors_gives_the_birth_and_death_chain(tmp_path):
    """Machine 1 has m free places after it, and machine 2 the same before it."""
    line = "{processing_rates: [1, 1], failure_rates: [0, 0], repair_rates: [0, 0], buffers: [1]}"
    (line,) = lines(read(tmp_path, "rate_factor: {table: {1: [0, 2, 3], 2: [5, 4, 0]}}", line))
    empty, one, full = 1, 3 / 4, 3 / 4 * 2 / 5
    assert evaluate(line, "exact").throughput == pytest.approx((4 * one + 5 * full) / (empty + one + full))


def test_an_inner_machines_table_has_a_row_for_each_level_before_it(tmp_path):
    table = [[10 * before + after for after in range(4)] for before in range(3)]
    (line,) = lines(read(tmp_path, f"rate_factor: {{table: {{2: {table}}}}}"))
    assert (line.rate_factor(1, 1, 3), line.rate_factor(0, None, 2)) == (13, 1)


def test_a_family_follows_its_formula_in_the_buffers_of_each_case(tmp_path):
    vary = "[{field: rate_factor.strength, values: [0, 0.6]}, {field: buffers, values: [3]}]"
    none, some = lines(read(tmp_path, f"rate_factor: {{family: exponential}}\nvary: {vary}"))

    def factor(_, before, after):
        return math.exp(0.6 * ((2 if after is None else after) - (2 if before is None else before)) / 4)

    plain = replace(LINE, buffers=[3, 3])
    oracle.assert_same_measures(evaluate(none, "exact"), oracle.measures(plain))
    oracle.assert_same_measures(evaluate(some, "exact"), oracle.measures(replace(plain, rate_factor=factor)))


def test_listed_cases_have_their_own_lines_and_settings_and_each_is_varied(tmp_path):
    cases = """
cases:
  - {name: as it is}
  - {name: quick repairs, saw.mttr: 3 min, blocking: after-service}
  - {line: {machines: [{name: saw, cycle_time: 1 s, buffer_after: 0}, {name: oven, cycle_time: 2 s}]}}
vary: [{name: places, field: buffer_after, machine: saw, values: [4, 5]}]
"""
    study = read(tmp_path, cases, WITH_UNITS)
    labels = [labels for labels, _ in cases_of(study)]
    assert labels[3] == {"case": 4, "name": "quick repairs", "places": 5}
    first, _, _, quick, _, other = lines(study)
    assert (first.repair_rates[0], quick.repair_rates[0]) == pytest.approx((10, 20))
    assert (first.blocking, quick.blocking) == ("before-service", "after-service")
    assert (other.processing_rates, other.buffers) == (pytest.approx((3600, 1800)), (5,))


def test_a_published_value_is_judged_by_its_digits_and_both_intervals(tmp_path):
    values = ["0.5", "0.50", "0.50 ± 0.03", "1/2", "0.50", "0.5", "1"]
    entries = ", ".join(f"{{size: {i}, throughput: {value}}}" for i, value in enumerate(values))
    study = read(
        tmp_path, f"vary: [{{name: size, field: buffers, values: {[*range(8)]}}}]\npublished: [{entries}]"
    )
    ours = {
        "throughput": [0.53] * 5 + [None, 0.53, 0.53],
        "half_width_throughput": [None] * 4 + [0.03, None, None, None],
    }
    table = pd.DataFrame({"case": range(1, 9), "size": range(8), "method": "exact", **ours}).astype(
        {"half_width_throughput": float}
    )
    table = table.join(beside_ours(table, "throughput", study["published"]))
    assert table.agrees_throughput.fillna("").tolist() == ["yes", "no", "yes", "no", "yes", "", "no", ""]
    rings = measure_figure(table, "throughput", study).axes[0].lines[-1]
    assert rings.get_ydata()[:6].tolist() == [0.5] * 6


def test_names_that_look_like_numbers_stay_apart_and_a_short_case_has_short_lists(tmp_path):
    short = "{name: '2.10', machines: 2, buffers: [4], published: {throughput: 0.5}}"
    study = read(tmp_path, f"cases: [{{name: '2.1'}}, {short}, {{name: N/A}}]")
    assert ([each.case for each in study["published"]], lines(study)[1].buffers) == ([2], (4,))
    write_table(case_table(cases_of(study), 0), path := str(tmp_path / "cases.csv"))
    assert read_table(path)["name"].tolist() == ["2.1", "2.10", "N/A"]


def test_a_published_value_finds_its_case_and_machine(tmp_path):
    text = """
measures: [blocked]
cases: [{name: a}, {name: b, cycle_cv: 0}]
vary: [{field: buffers, values: [1, 2, 3]}]
published: [{name: b, buffers: 2, blocked: [0.1, null, 0], source: a book}]
"""
    found = [(each.case, each.column, each.value, each.source) for each in read(tmp_path, text)["published"]]
    assert found == [(5, "blocked_1", 0.1, "a book"), (5, "blocked_3", 0, "a book")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rate_factor: {family: linar, strength: 1}", "unknown family 'linar'"),
        ("rate_factor: {family: linear, strength: 2}", "may be 1 at most"),
        ("rate_factor: {family: linear}", "a family and its strength"),
        ("rate_factor: {table: {1: [1, 2]}}", "machine 1 needs 3 numbers"),
        ("rate_factor: {table: {2: [1, 2, 3]}}", "machine 2 needs 3 lists of 4 numbers"),
        ("rate_factor: {table: {0: [1]}}", "no machine 0"),
        ("vary: [{field: rate_factor, values: [1]}]", "vary rate_factor.strength"),
        ("vary: [{field: machines, values: [2.5]}]", r"vary\[1\]: .*whole number"),
        ("vary: [{field: machines, machine: 1, values: [2]}]", "takes no machine"),
        ("cases: [{name: a}, {name: a}]", "two are called 'a'"),
        ("cases: [{name: a}, {bufers: 3}]", r"cases\[2\]: bufers: .*Did you mean 'buffers'"),
        ("cases: [{buffers: 3}]\nvary: [{field: buffers, values: [1]}]", "would undo"),
        (f"cases: [{{name: a}}, {{line: {WITH_UNITS}}}]", "some lines have units"),
        ("cases: [{published: {throughput: high}}]", "write a number"),
        ("cases: [{published: {blocked_1: 0.1}}]", "not one of the study's measures"),
        ("measures: [blocked]\ncases: [{published: {blocked: 0.1}}]", "give a list"),
        ("cases: [{published: {throughput: 1}}]\nvary: [{field: buffers, values: [1, 2]}]", "which buffers"),
        ("vary: [{field: buffers, values: [1]}]\npublished: [{buffers: 2, throughput: 1}]", "no case has"),
        ("measures: [blocked]\npublished: [{blocked_7: 0.2}]", "has a machine 7"),
        ("cases: [{cycle_cv: 0}]\nvary: [{field: cycle_cv, values: [1]}]", "undo the case's own"),
        ("cases: [{name: no}]", "put it in quotes"),
        ("published: [{throughput: 1}, {throughput: 2}]", "already"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    assert re.search(message, read(tmp_path, text)["mistake"])


def test_a_line_that_is_not_plain_keeps_its_length(tmp_path):
    line = WITH_UNITS.replace("name: mill", "name: mill, count: 2")
    assert "only in a plain line" in read(tmp_path, "vary: [{field: machines, values: [3]}]", line)["mistake"]
    assert "give a 'line'" in read(tmp_path, "cases: [{name: a}]", None)["mistake"]
