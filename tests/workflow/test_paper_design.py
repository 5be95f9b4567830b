"""Which verdicts a config may give, the readings that were rejected, and the config's manual."""

import re

import pytest
import yaml

from gallery import backwards, like_machines, paper_four, random_line
from lineqa import evaluate
from scratch import ROOT
from workflow.toolkit.experiments.configuration import schema
from workflow.toolkit.paper import rejected
from workflow.toolkit.paper.captions import captions
from workflow.toolkit.paper.design import departures


def config(old="", new=""):
    text = (ROOT / "config/paper.yaml").read_text("utf-8")
    assert old in text
    paper, beyond = map(
        yaml.safe_load, (text.replace(old, new, 1), (ROOT / "config/beyond.yaml").read_bytes())
    )
    return paper | {"experiments": paper["experiments"] | beyond["experiments"]}


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ("", "", []),
        ("seed: 2004", "seed: 1", []),
        ("values: [1, 2, 3, 4]", "values: [4, 3, 2, 1]", []),
        ("6, 8, 9, 12", "6, 7, 12", []),
        ("12, 16, 20, 24, 32, 40]", "12]", ["long_buffers"]),
        ("3.6, 4.0]", "3.6]", ["four_machines"]),
        ("repair_rates: [1, 1, 1, 1]", "repair_rates: [1, 1, 1, 2]", ["four_machines"]),
        ("buffers: [9, 9, 9, 9,", "buffers: [9, 9, 9, 8,", ["eight_machines"]),
        ("warmup: 0", "warmup: 50", ["simulation"]),
        ("figure10: [4]", "figure10: [3]", ["figure10"]),
        ("failure_rates: [0.4, 0.4, 0.2]\n", "failure_rates: [0.1, 0.4, 0.2]\n", ["long_buffers"]),
    ],
)
def test_a_departure_from_the_paper_is_found_where_it_lies(old, new, parts):
    assert list(departures(config(old, new))) == parts


def test_a_caption_has_the_configs_parameters():
    caption = captions(config("repair_rates: [1, 1, 1, 1]", "repair_rates: [1, 1, 1, 2]"))["figure10"]
    assert "α = (α₁, 0.4, 0.2, 0.1), β = (1, 1, 1, 2); α₁ from 0.4 to 4" in caption
    assert "M = 4." in caption


def test_solving_the_first_subsystem_again_only_moves_the_count_by_one():
    line = paper_four(2, 0.4)
    expected = evaluate(line, "three-stage").iterations - 1
    assert rejected.iterations_if_watching(rejected.first_solved_again, line, 3) == expected


def test_the_flow_conserving_two_stage_method():
    """Three like machines without buffers: a subsystem needs t = 1 + 1 / x, and 2 / x = 1 + t, so t = 3."""
    assert rejected.flow_conserving_two_stage(like_machines(3, 0, 0, 0)) == pytest.approx(1 / 3, rel=1e-3)
    line = random_line(2, machines=(5, 5))
    forwards, reversed_line = map(rejected.flow_conserving_two_stage, (line, backwards(line)))
    assert forwards == pytest.approx(reversed_line, rel=1e-3)


def test_the_configs_manual_explains_every_key():
    def keys(part):
        if isinstance(part, dict):
            yield from part.get("properties", {})
            for value in part.values():
                yield from keys(value)

    whole = schema() | {"$defs": {name: each for name, each in schema()["$defs"].items() if name != "study"}}
    explained = set(re.findall(r"`(\w+)`", (ROOT / "config/README.md").read_text("utf-8")))
    assert set(keys(whole)) - explained == set()
