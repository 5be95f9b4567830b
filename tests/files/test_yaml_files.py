"""YAML files, flat or nested."""

import pytest

from gallery import THREE_MACHINES
from line_files import YAML, assert_reference
from lineqa.model.line import RATES

NESTED = """version: 2
site:
  name: North
  lines:
    - title: Line 3
      defaults: {reliability: {mtbf: 1 h}}
      cells:
        - {id: saw, timing: {cycle_time: 36 s}, stops: {mtbf: 12, mttr: 1.2, unit: min}, buffer: {size: 2}}
        - {id: lathe, cycle_time: {mean: 30, unit: s}, mtbf: 0.5 h, repair: {rate: 10/h}, buffer: 4}
        - {id: washer, output: {processing_rate: 90, unit: h}, repair: {time: 3 min}}
"""
BY_NAME = """Linie:
  Maschinen:
    Säge: {Taktzeit: 36 s, MTBF: 12 min, MTTR: 72 s, Puffer danach: 2}
    Drehbank: {Taktzeit: 30 s, MTBF: 30 min, MTTR: 6 min, Puffer danach: 4}
    Wäsche: {Taktzeit: 40 s, MTBF: 1 Stunde, MTTR: 3 min}
"""
LISTED_BY_NAME = """lines:
  - steps:
      - saw: {process: {time: 36 s}, stops: {unit: min, mtbf: {mean: 12}, mttr: {mean: 1.2}}, buffer: 2}
      - lathe: {process: {time: 30 s}, mtbf: 30 min, mttr: 6 min, buffer: 4}
      - washer: {process: {time: 40 s}, mtbf: 1 h, mttr: 3 min}
num_machines: 3
"""


def test_yaml_as_machines_or_as_lists(read):
    file = read(YAML, "yaml")
    assert_reference(file)
    assert (file.names[0], file.ignored) == ("no", ("'title'",))
    lists = "".join(f"{name}: {list(getattr(THREE_MACHINES, name))}\n" for name in (*RATES, "buffers"))
    assert read(lists, "yml").line == THREE_MACHINES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (YAML.replace("0.2", "1,200"), "line 3, column 49: a comma has split this number"),
        (YAML.replace("name: lathe", "mttr: 1 h"), "line 4, .* 'mttr' is given twice"),
        (YAML + "usual: {cv: 0}", "keys inside 'usual' would be ignored"),
        (NESTED.replace("timing:", "jams: {mtbf: 1 h}, timing:"), "gives 'mtbf .min.' too"),
        (NESTED.replace("{time: 3 min}", "{}, mttr: {min: 1, max: 5}"), "write a single value"),
        (BY_NAME + BY_NAME.replace("Linie", "Andere"), "each start a list of machines"),
        ("events:\n" + "- {machine: saw, start: 2026-03-02 06:03, minutes: 2}\n" * 9, "log of events"),
        (YAML + "num_machines: 5", "could count the line's machines or parallel"),
        ("processing_rates: [1]\nMTFB: 2\nMTRR: 1", "is unknown, and no column gives the failures"),
        (YAML + "blockin: after-service", "did you mean blocking"),
        (YAML + "cycle_cv: [0, 0]", "has 2 entries: write 3"),
        (YAML.replace("36 s", "[36, s]"), "line 3, .* write a single value"),
        (YAML.replace("}", ""), "line 4, .* not valid YAML"),
        pytest.param("[" * 600, "nested too deeply", id="deep"),
        ("machines: [saw, lathe]", "this is not a machine"),
    ],
)
def test_bad_yaml(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "yaml")


@pytest.mark.parametrize(("text", "first"), [(NESTED, "saw"), (BY_NAME, "Säge"), (LISTED_BY_NAME, "saw")])
def test_one_list_of_machines_at_any_depth(read, text, first):
    file = read(text, "yaml")
    assert_reference(file)
    assert file.names[0] == first


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (YAML + "kanbans: 12", "'kanbans' (line 6, column 1) is not used. It seems to give a limit"),
        (YAML + "supply: {every: 50 s}", "arrivals"),
        (YAML + "breaks: [15, 30]", "working hours"),
        (YAML + "paced: true", "paced line"),
        (YAML + "transfer: synchronous", "paced line"),
        (YAML + "resources: [{name: fitter, count: 1}]", "'resources.count'"),
        (YAML + "flow: [[saw, lathe], [saw, washer]]", "names other machines"),
        (YAML + "plant: {compressor: {cv: 0.2}}", "'plant.compressor.cv'"),
        (YAML.replace("name: lathe", "name: lathe, to: [washer]"), "names other machines"),
        (YAML.replace("name: lathe", "name: lathe, modes: [{mtbf: 5 h}]"), "'modes.mtbf'"),
        (YAML.replace("name: lathe", "name: lathe, tools: {count: 2}"), "'tools.count'"),
        (YAML.replace("name: lathe", "name: lathe, history: {may: {mttr: 1 h}}"), "'history.may.mttr'"),
    ],
)
def test_a_key_that_is_not_used_gets_a_warning(read, text, words):
    file = read(text, "yaml")
    assert_reference(file, warned=True)
    assert words in " ".join(file.warnings)


@pytest.mark.parametrize(
    ("keys", "warnings"),
    [("mttr_unit: min", 1), ("settings: {mttr_unit: min}", 1), ("repairs_in: min", 1), ("time_unit: min", 0)],
)
def test_a_unit_that_holds_for_only_some_times_is_not_dropped_silently(read, keys, warnings):
    file = read(keys + "\nmachines: [{cycle_time: 36, mtbf: 12, mttr: 1}]", "yaml")
    assert ["gives a unit" in each for each in file.warnings] == [True] * warnings


def test_what_the_machines_refer_to_is_in_use_and_holds_only_for_them(read):
    head = "slow: &slow 40 s\ndefaults: &stops {mtbf: 1 h, mttr: 3 min}\nmeta: {year: 2024}\n"
    file = read(head + "machines: [{cycle_time: *slow, buffer: 1}, {<<: *stops, cycle_time: 1 h}]", "yaml")
    assert (file.line.failure_rates, file.warnings) == ((0, 1), ())


def test_aliases_are_not_spelled_out(read):
    layers = "".join(f"n{i + 1}: &n{i + 1} {{a: *n{i}, b: *n{i}}}\n" for i in range(60))
    assert_reference(read("n0: &n0 {a: x}\n" + layers + YAML, "yaml"))
