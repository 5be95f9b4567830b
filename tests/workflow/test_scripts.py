import json
import shutil

import pandas as pd
import pytest

import regression
from lineqa.files.writing import whole_file
from workflow.toolkit.experiments.sweep import case_table, combinations, random_lines
from workflow.toolkit.paper.verdicts import verdict

BASE = {"processing_rates": [1, 1], "failure_rates": [0, 0], "repair_rates": [1, 1], "buffers": [1]}


def test_cases_are_every_combination_each_with_its_own_seed():
    vary = [
        {"name": "M", "field": "buffers", "values": [0, 5]},
        {"name": "mu", "field": "processing_rates", "machine": 2, "values": [2, 3]},
    ]
    table = case_table(combinations(BASE, vary), seed=1)
    assert table[["M", "mu"]].to_numpy().tolist() == [[0, 2], [0, 3], [5, 2], [5, 3]]
    assert json.loads(table.line[3]) == BASE | {"buffers": [5], "processing_rates": [1, 3]}
    assert table.seed.is_unique


def test_one_parameter_can_say_which_machine_another_changes():
    vary = [
        {"name": "at", "values": [1, 2]},
        {"name": "mu", "field": "processing_rates", "machine": "at", "values": [5]},
    ]
    assert [line["processing_rates"] for _, line in combinations(BASE, vary)] == [[5, 1], [1, 5]]


def test_random_lines_keep_to_their_ranges():
    ranges = {
        "processing_rates": [2, 3],
        "availability": [0.8, 0.9],
        "repair_cycles": [5, 100],
        "buffers": [0, 2],
    }
    lines = [
        line for _, line in random_lines([{"labels": {}, "count": 200, "machines": [3, 3], **ranges}], 0)
    ]
    mu, alpha, beta, buffers = (pd.Series([line[field] for line in lines]).explode() for field in BASE)
    for values, (low, high) in zip(
        [mu, beta / (alpha + beta), mu / beta, buffers], ranges.values(), strict=True
    ):
        assert low <= values.min() <= 1.05 * low
        assert 0.95 * high <= values.max() <= high


def test_a_bad_case_is_named():
    with pytest.raises(ValueError, match=r"case \{'M': 1.5\}: buffers\[0\]"):
        case_table(combinations(BASE, [{"name": "M", "field": "buffers", "values": [1, 1.5]}]), seed=0)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), whole_file(target) as partial:
        partial.write_text("ha")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_verdicts():
    checks = ([True, True], [True, False], [False], [])
    assert list(map(verdict, checks)) == ["holds", "holds in part", "does not hold", "cannot be checked"]


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("figure13", "simpy", float("nan")),
        ("table2", "iterations_2_alpha_4", 5),
        ("table1", "largest_error", 1e-4),
        ("claims", "verdict", "does not hold"),
    ],
)
def test_the_baseline_names_what_moved(tmp_path, name, column, value):
    shutil.copytree(regression.BASELINE, tmp_path, dirs_exist_ok=True)
    path = tmp_path / f"paper/{name}.csv"
    table = pd.read_csv(path)
    table.loc[0, column] = value
    table.to_csv(path, index=False)
    (moved,) = regression.differences(tmp_path)
    assert moved.startswith(f"paper/{name}.csv: {column} at")
