"""JSON, and tables in Markdown."""

import json

import pytest

from line_files import CLEAN, assert_reference

MACHINES = [
    {"name": "saw \N{CARPENTRY SAW}", "cycleTime": "36 s", "mtbf_h": 0.2, "mttr_min": 1.2, "buffer_after": 2},
    {"name": "lathe/1", "cycleTime": "30 s", "mtbf_h": 0.5, "mttr_min": 6, "buffer_after": 4},
    {"name": "washer", "cycleTime": "40 s", "mtbf_h": 1, "mttr_min": 3, "buffer_after": None},
]
TABLE = """| **Machine** | Cycle time<br>(s) | MTBF (h) | `mttr_min` | Buffer\\_after |
|:--|--:|:-:|---|---|
| saw \\| cut | 36 | 0.2 | 1.2 | 2 |
| _lathe_ | **30** | 0.5 | 6 | 4 |
| washer | 40 | 1 | 3 | |
"""
HISTORY = "## History\n\nRevision | Hours\n--- | ---\n3 | 12\n\n"


@pytest.mark.parametrize("options", [{"indent": "\t"}, {"separators": ",:"}, {"ensure_ascii": False}])
@pytest.mark.parametrize(
    "content",
    [
        MACHINES,
        {"line": {"title": "3", "stations": MACHINES}},
        {key: [machine[key] for machine in MACHINES] for key in MACHINES[0]},
    ],
    ids=["list", "nested", "columns"],
)
def test_json(read, content, options):
    file = read(json.dumps(content, **options).replace("/", "\\/"), "json")
    assert_reference(file)
    assert file.names == tuple(machine["name"] for machine in MACHINES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[\n{"cycle_time": 1,200}]', "line 2, column 18: this is not valid JSON"),
        ('[\n\t{"cycle_time": "soon"}]', r"line 2, column 17 \('cycle_time'\): 'soon' is not a number"),
        ('[{"cycle_time": 1, "cycle_time": 2}]', "given twice"),
        ("{}", "it lists no machines"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_json(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "json")


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace("\n", "\r\n"),
        f"# Line 3\n\nBuilt by Ann | Bo.\n\n## Machines\n\n{TABLE}\nMeasured in May.\n\n{HISTORY}",
        HISTORY + TABLE,
        CLEAN.replace(",", " | ").replace("\n", "\n--|--|--|--|--\n", 1),
        f"```csv\n{CLEAN}```",
    ],
)
def test_markdown(read, text):
    assert_reference(read(text, "md"))


@pytest.mark.parametrize(
    "text",
    [
        f"- **Blocking:** after-service\n- Pallets: 5\n\n{TABLE}",
        f"{TABLE}\n## Settings\n\n* Blocking: after-service\n* Pallets: 5\n\n{HISTORY}",
        f"| Key | Value |\n|-|-|\n| Blocking | after service |\n| Pallets | 5 |\n\n{TABLE}",
    ],
)
def test_the_lines_keys_around_a_markdown_table(read, text):
    file = read(text, "txt")
    assert (file.line.blocking, file.line.pallets, file.warnings) == ("after-service", 5, ())
    assert file.names == ("saw | cut", "lathe", "washer")


def test_without_bars_at_its_edges_a_row_may_begin_with_an_empty_cell(read):
    line = read("Pallets|4\n\nBuffer before|Cycle time\n-|-\n|1\n3|2", "md").line
    assert (line.pallets, line.buffers, line.processing_rates) == (4, (3,), (1, 0.5))


def test_of_two_markdown_tables_one_is_chosen_and_a_fault_is_named_by_its_line(read):
    text = f"# Today\n{TABLE}\n# Planned\n{TABLE.replace('36', '~~36~~ 20')}"
    with pytest.raises(ValueError, match="'Today' and 'Planned' each hold a line"):
        read(text, "md")
    assert_reference(read(text, "md", sheet="Today"))
    with pytest.raises(ValueError, match=r"row 11, column B .* is not a number"):
        read(text, "md", sheet="Planned")
