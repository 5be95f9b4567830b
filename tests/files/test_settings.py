"""A setting gives the line that the same words in the file would give."""

import math
import shlex
from dataclasses import asdict

import pytest
import yaml

from commands import LINES, report, run
from gallery import random_plant
from line_files import CLEAN
from lineqa.files.lines.line_file import LineFile, line_file_from
from lineqa.files.settings.applying import with_settings
from lineqa.files.settings.texts import setting_text
from lineqa.files.settings.values import period
from lineqa.model.changes import STOP_KEYS, reference
from lineqa.model.line import LINE_KEYS
from lineqa.reports.source import read_source

CELL = """
blocking: after-service
mix: {A: 0.7, B: 0.3}
machines:
  - {name: saw, cycle_time: 36 s, mtbf: 12 min, mttr: 72 s, buffer_after: 2}
  - name: lathe
    cycle_time: 30 s
    mtbf: 30 min
    mttr: 6 min
    buffer_after: 4
    stops: [{cause: jam, mtbf: 200, mttr: 20 s, counted_in: cycles}]
  - {name: left, cycle_time: 80 s, parallel_group: ovens, parts_per_cycle: 2, scrap: 1%, buffer_after: 3}
  - {name: right, cycle_time: 90 s, parallel_group: ovens}
  - {name: washer, cycle_time: {A: 40 s, B: 20 s}}
"""
JAM = {"cause": "jam", "mtbf": 200, "mttr": "20 s", "counted_in": "cycles"}
BARE = "machine,processing_rate,failure_rate,repair_rate,buffer_after\nsaw,1,0.05,0.5,2\nlathe,2,0,0,\n"


def read(text):
    return line_file_from(text.encode(), ".yaml" if "machines:" in text else ".csv")


def changed(text, settings):
    return with_settings(read(text), shlex.split(settings))


def edited(edits):
    """The cell's file, with the keys of rows under their names. None takes a key out."""
    file = yaml.safe_load(CELL)
    for row in file["machines"]:
        row |= edits.get(row["name"], {})
    file["machines"] = [{k: v for k, v in row.items() if v is not None} for row in file["machines"]]
    return read(yaml.safe_dump(file | edits.get("line", {}), sort_keys=False))


def values(line, rel=None):
    def leaves(value, path):
        if isinstance(value, dict | tuple | list):
            for key, each in value.items() if isinstance(value, dict) else enumerate(value):
                yield from leaves(each, f"{path}/{key}")
        else:
            yield path, pytest.approx(value, rel=rel) if rel and isinstance(value, float) else value

    return dict(leaves([*map(asdict, line.rows), {key: getattr(line, key) for key in LINE_KEYS}], ""))


@pytest.mark.parametrize(
    ("settings", "edits"),
    [
        ("lathe.mttr=3min 1.cycle_time=0:00:45", {"lathe": {"mttr": "3 min"}, "saw": {"cycle_time": "45 s"}}),
        ("'Lathe.Repair time (min)=1,5' lathe.MTBF_h=2", {"lathe": {"mttr": "90 s", "mtbf": "2 h"}}),
        (
            "lathe.rate=100/h left.parts_per_hour=60",
            {"lathe": {"cycle_time": "36 s"}, "left": {"cycle_time": "2 min"}},
        ),
        ("saw.rate=1/min saw.batch=3", {"saw": {"cycle_time": "3 min", "parts_per_cycle": 3}}),
        ("saw.failure_rate=2/h saw.repair_rate=1/min", {"saw": {"mtbf": "30 min", "mttr": "60 s"}}),
        ("saw.availability=95%", {"saw": {"mtbf": None, "availability": "95%"}}),
        ("saw.availability=0.8 saw.mtbf=1h", {"saw": {"mtbf": "1 h", "mttr": "15 min"}}),
        ("washer.availability=90 washer.mttr=1min", {"washer": {"mtbf": "9 min", "mttr": "1 min"}}),
        ("saw.availability=100% lathe.jam.mtbf=never", {"saw": {"mtbf": "never"}, "lathe": {"stops": None}}),
        ("lathe.stops=none lathe.jam.mtbf=9", {"lathe": {"mtbf": "never", "stops": [JAM | {"mtbf": 9}]}}),
        (
            "lathe.jam.mtbf=400 lathe.2.needs_crew=no",
            {"lathe": {"stops": [JAM | {"mtbf": 400, "needs_crew": False}]}},
        ),
        ("lathe.jam.availability=99%", {"lathe": {"stops": [JAM | {"mtbf": 66}]}}),
        (
            "lathe.jam.mtbf=1h lathe.jam.counted_in=clock",
            {"lathe": {"stops": [JAM | {"mtbf": "1 h", "counted_in": "clock"}]}},
        ),
        ("left.jam.mtbf=400parts left.jam.mttr=20s", {"left": {"stops": [JAM]}}),
        ("saw.yield=98% right.scrap=0", {"saw": {"scrap": "2%"}, "left": {"scrap": None}}),
        (
            "saw.buffer=unlimited washer.buffer_before=7",
            {"saw": {"buffer_after": "unlimited"}, "left": {"buffer_after": 7}},
        ),
        (
            "saw.buffer_after=1 buffer_after=9",
            {"saw": {"buffer_after": 1}, "lathe": {"buffer_after": 9}, "left": {"buffer_after": 9}},
        ),
        ("ovens.count=3 left.count=2", {"left": {"count": 2}, "right": {"count": 3}}),
        (
            "saw.feeds=5 saw.per_assembly=2 saw.travel_time=1min",
            {"saw": {"feeds": "washer", "per_assembly": 2, "travel_time": "60 s"}},
        ),
        (
            "saw.A.cycle_time=9s washer.b.rate=2/min",
            {
                "saw": {"cycle_time": {"A": "9 s", "B": "36 s"}},
                "washer": {"cycle_time": {"A": "40 s", "B": "30 s"}},
            },
        ),
        (
            "'saw.cycle_time={A: 30 s, B: 45 s}' 'mix=A: 40%; B: 60%'",
            {"saw": {"cycle_time": {"A": "30 s", "B": "45 s"}}, "line": {"mix": {"A": 0.4, "B": 0.6}}},
        ),
        (
            "pallets=9 pallets=12 repairmen=1 cycle_cv=30%",
            {"line": {"pallets": 12, "repair_crew": 1, "cycle_cv": 0.3}},
        ),
        (
            "arrival_rate=30/h interarrival_cv=0",
            {"line": {"interarrival_time": "2 min", "interarrival_cv": 0}},
        ),
    ],
)
def test_settings_give_what_the_edited_file_does(settings, edits):
    expected = values(edited(edits).line, rel=1e-9)
    assert values(changed(CELL, settings).line) == expected
    assert values(read(CELL).line) != expected


def test_none_takes_away_what_belongs_to_a_key_too():
    keys = {"pallets": 9, "repair_crew": 1, "interarrival_time": "1 min", "interarrival_cv": 0}
    file = edited({"line": keys, "washer": {"travel_time": "1 min"}})
    assert with_settings(file, [f"{key}=none" for key in list(keys)[:3]]).line == read(CELL).line


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (CELL, "lathe.mttr=3", "needs one too: write 3s, 3min or 3h"),
        (CELL, "lathe.rate=120", "120/h"),
        (CELL, "'washer.cycle_time={A: 30 s, B: 45}'", "45s"),
        (CELL, "saw.jam.mtbf=400 saw.jam.mttr=9s", "400cycles"),
        (CELL, "lathe.jam.mtbf=2h", "counted in cycles"),
        (CELL, "lathe.jam.counted_in=work", "set that too"),
        (CELL, "lathe.jamm.mttr=9s", "Its causes are failure, jam"),
        (CELL, "mttr=1min", "lathe.jam.mttr"),
        (CELL, "washer.mttr=1min", "set both mtbf and mttr"),
        (CELL, "saw.mtbf=1h saw.mttr=1h saw.availability=90%", "give 50.0%"),
        (CELL, "lath.mttr=3min", "one of saw, lathe"),
        (CELL, "6.mttr=3min", "no row is called '6'"),
        (CELL, "lathe.mtr=3min", "did you mean mttr"),
        (CELL, "lathe.C.cycle_time=3s", "no product 'C'"),
        (CELL, "lathe.jam.count=2", "belongs to a whole row"),
        (CELL, "lathe.pallets=3", "write pallets=3"),
        (CELL, "lathe.mttr", "sets nothing"),
        (CELL, "lathe.buffer_after=+2", "the new value itself"),
        (CELL, "lathe.buffer_after+=2", "the new value itself"),
        (CELL, "lathe.mttr-=1min", "the new value itself"),
        (CELL, "'washer.cycle_time={A: 30 s, B: +5 s}'", "the new value itself"),
        (CELL, "'mix={A: 100%}'", "as in B: 0%"),
        (CELL, "mix.A=40%", "mix={A: 0.7, B: 0.3}"),
        (CELL, "lathe.mttr=-1min lathe.count=1.5", "lathe.count=1.5"),
        (CELL, "washer.buffer_after=3", "last station"),
        (CELL, "washer.max=3", "last station"),
        (CELL, "blocking=before-service", "after-service"),
        (BARE, "saw.mttr=3min", "write a bare number"),
        (CLEAN.replace("washer", "saw"), "saw.mttr=3min", "rows 1 and 3"),
        ("machine,cycle time,buffer before\nsaw,1,\nlathe,1,2", "lathe.buffer=3", "either side"),
    ],
)
def test_a_setting_that_could_be_misread_is_refused_by_name(text, settings, words):
    with pytest.raises(ValueError, match=words):
        changed(text, settings)


def test_without_units_an_mtbf_keeps_its_number_when_it_is_to_count_cycles():
    (stop,) = changed(BARE, "saw.counted_in=cycles").line.rows[0].stops
    assert (stop.mtbf, stop.counted_in) == (20, "cycles")


def test_without_units_numbers_are_bare():
    line = changed(BARE, "mttr=4 lathe.rate=3").line
    assert (line.repair_rates, line.processing_rates) == ((0.25, 0), (1, 3))
    assert (period(read(BARE), "480"), period(read(CELL), "90 min")) == (480, 1.5)
    for file, text in [(BARE, "8h"), (CELL, "8"), (CELL, "0"), (CELL, "shift"), (CELL, "8/h")]:
        with pytest.raises(ValueError, match=f"--period {text}"):
            period(read(file), text)


def test_any_name_of_a_row_can_be_given():
    names = ["Op. 10", "Op", "a=b.count=2", "旋盤 ①", "3", "saw", "Saw", "pallets", "twin", "twin", "-x"]
    file = read("machine,cycle time,buffer after\n" + "".join(f"{name},1,0\n" for name in names))
    typed = [*names[:8], "9", "10", "-x"]
    for i in range(len(names)):
        for place in {typed[i], reference(file.line.rows, i)}:
            counts = [row.count for row in with_settings(file, [f"{place}.count=5"]).line.rows]
            assert counts == [5 if each == i else 1 for each in range(len(names))]
    assert with_settings(file, ["旋盤 1．サイクルタイム＝２"]).line.rows[3].cycle_time == 2  # noqa: RUF001


def test_limits_stand_at_a_stations_last_row():
    file = changed(CELL, "min=1 left.buffer_max=8 saw.maximum=5 saw.max=none")
    assert (file.minimum, file.maximum) == ((1, 1, None, 1), (None, None, None, 8))


def test_what_a_setting_leaves_open_is_said():
    text = "machine,cycle time (s),MTBF (min),availability\nsaw,30,9,90%"
    shorter, better = changed(text, "saw.mttr=30s"), changed(text, "saw.availability=75%")
    assert [60 * file.line.rows[0].stops[0].mtbf for file in (shorter, better)] == pytest.approx([9, 9])
    assert "availability is not the file's" in shorter.assumptions[-1]
    assert "keeps its MTBF" in better.assumptions[-1]
    assert "read as 50% scrap" in changed(text, "saw.scrap_rate=0.5").warnings[0]
    assert changed(text, "saw.scrap_rate=50%").warnings == changed(text, "saw.scrap=0.5").warnings == ()


def test_a_settings_name_must_be_text():
    with pytest.raises(ValueError, match="must be text"):
        read(BARE).line.changed({1: 1})


@pytest.mark.parametrize("seed", range(12))
def test_the_text_of_any_value_sets_that_value(seed):
    line = random_plant(seed)
    file = LineFile(line, (), seed % 2 == 0, (), (), (), (), ())
    given = {key: getattr(line, key) for key in LINE_KEYS}
    for i, row in enumerate(line.rows):
        given |= {
            f"{row.name}.{key}": v for key, v in vars(row).items() if key not in ("name", "stops", "feeds")
        }
        for k, stop in enumerate(row.stops):
            given |= {f"{reference(line.rows, i, k)}.{key}": getattr(stop, key) for key in STOP_KEYS}
    for name, value in given.items():
        if name.endswith(("_time", "mttr", "scrap")) and isinstance(value, float):
            given[name] = value / math.pi ** (seed % 8)
    texts = [setting_text(file, name, value) for name, value in given.items()]
    assert values(with_settings(file, texts).line) == values(line.changed(given), rel=1e-5)


def test_a_products_name_may_hold_any_sign():
    file, mix = read(CLEAN), {"0,5 l": 0.25, "it's 1:2": 0.75}
    assert dict(with_settings(file, [setting_text(file, "mix", mix)]).line.mix) == mix
    assert setting_text(file, "lathe.mttr", 0.05) == "lathe.mttr=3min"


def test_the_command_shows_what_was_set_and_answers_for_that_line(tmp_path):
    (tmp_path / "edited.csv").write_text(CLEAN.replace("0.5,6", "0.5,3"))
    arguments = "evaluate", LINES / "three_machines.csv", "--set", "lathe.mttr=3min", "--set", "cycle_cv=1"
    found = report(*arguments)
    expected = report("evaluate", tmp_path / "edited.csv", "--cycle-cv", 1)
    assert found["throughput"] == pytest.approx(expected["throughput"])
    assert (found["settings"], found["if_automatic"]) == (["lathe.mttr=3min", "cycle_cv=1"], None)
    assert "lathe.mttr=3min" in run(*arguments)
    assert "3min" in run(*arguments[:3], "lathe.mttr=3", status=1)


def test_settings_can_mend_a_file(tmp_path):
    (path := tmp_path / "line.csv").write_text("machine,cycle time,cv,batch,buffer after\na,1,0,2,1\nb,1,,1,")
    options = {"sheet": None, "encoding": None, "strict": True, "blocking": None, "cycle_cv": None}
    with pytest.raises(ValueError, match="empty cycle_cv"):
        read_source(path, **options, settings=["blocking=after service", "a.cv=1"])
    assert read_source(path, **options, settings=["blocking=after service", "b.cv=1"]).warnings == ()
