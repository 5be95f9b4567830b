"""Line files that 0.4.0 read, each with the line that it made of them. Only ever add to them."""

import json
import warnings
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path

import pytest

import lineqa

FILES = Path(__file__).with_name("line-files")
MEANINGS = json.loads(Path(__file__).with_name("line-files-0.4.0.json").read_text("utf-8"))
LINE_KEYS = ("blocking", "pallets", "repair_crew", "interarrival_time", "interarrival_cv", "mix")


def stated(value):
    """To ten digits, and without the keys that have their defaults, since a later release may add some."""
    if is_dataclass(value):
        pairs = ((each, getattr(value, each.name)) for each in fields(value))
        return {key.name: stated(own) for key, own in pairs if key.default is MISSING or own != key.default}
    if isinstance(value, tuple | list):
        return list(map(stated, value))
    return f"{value:.10g}" if type(value) in (int, float) else value


def meaning(path):
    with warnings.catch_warnings(action="ignore"):
        line = lineqa.read_line(path)
    keys = {key: stated(getattr(line, key)) for key in LINE_KEYS}
    return keys | {"rows": stated(line.rows)}


@pytest.mark.parametrize("name", sorted({*MEANINGS, *(path.name for path in FILES.iterdir())}))
def test_a_file_keeps_its_meaning(name):
    assert meaning(FILES / name) == MEANINGS[name]
