"""Files as people save them give the reference line, or a message that says what to write."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from gallery import THREE_MACHINES
from lineqa.files.line_file import read_line_file
from lineqa.model.line import RATES

HEADINGS = "Machine,Cycle time (s),MTBF (h),MTTR (min),Buffer after\n"
CLEAN = HEADINGS + "saw,36,0.2,1.2,2\nlathe,30,0.5,6,4\nwasher,40,1,3,\n"
GERMAN = (
    "Linie 3;;;;\r\nMachine;Cycle Time (s);MTBF (h);MTTR (min);Buffer After\r\n"
    "Säge;36;0,2;1,2;2\r\nDrehbank ;30;0,5;6;4\r\nWäsche;40;1;3;\r\n"
)
PLAIN = (
    "machine,processing_rate,failure_rate,repair_rate,buffer_after\n"
    "a,1,.05,.5,2\nb,1.2,.02,.1,4\nc,.9,.01,.2,"
)
YAML = """title: Line 3
machines:
  - &saw {name: no, cycle_time: 36 s, mtbf_h: 0.2, mttr: 0:01:12, buffer_after: 2}
  - {name: lathe, Parts per hour: 120, mtbf_h: 5e-1, mttr: 6 min, buffer_after: 4}
  - {<<: *saw, name: washer, cycle_time: 40 s, mtbf_h: 1, mttr: 3 min, buffer_after: null}
"""


def columns(**changes):
    """The clean file, with columns dropped (None) or added."""
    rows = [row.split(",") for row in CLEAN.splitlines()]
    table = {heading: cells for heading, *cells in zip(*rows, strict=True)}
    for heading, cells in changes.items():
        if cells is None:
            del table[next(name for name in table if name.lower().startswith(heading))]
        else:
            table[heading] = cells.split(",")
    return "\n".join(
        ",".join(row) for row in zip(*([name, *cells] for name, cells in table.items()), strict=True)
    )


def workbook(*changes, sheets=1):
    """Each change is (cell, value) or (cell, value, format); or a range to merge."""
    book = openpyxl.Workbook()
    for sheet in [book.active, *(book.create_sheet() for _ in range(sheets - 1))]:
        for row in CLEAN.splitlines():
            sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in row.split(",")])
    for change in changes:
        if isinstance(change, str):
            book.active.merge_cells(change)
            continue
        book.active[change[0]] = change[1]
        if len(change) == 3:
            book.active[change[0]].number_format = change[2]
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, suffix="csv", **options):
        path = tmp_path / f"line.{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_line_file(path, **options)

    return read


def assert_reference(file, per_hour=True):
    assert file.per_hour == per_hour
    assert file.line.buffers == THREE_MACHINES.buffers
    for name in RATES:
        expected = np.multiply(getattr(THREE_MACHINES, name), 100 if per_hour else 1)
        np.testing.assert_allclose(getattr(file.line, name), expected, rtol=1e-6)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    file = read(GERMAN.encode(encoding))
    assert_reference(file)
    assert file.names == ("Säge", "Drehbank", "Wäsche")


def test_shift_jis_and_a_named_encoding(read):
    for names, encoding, given in [
        (("組立", "塗装", "c"), "cp932", None),
        (("Пила", "Станок", "Мойка"), "cp1251", "cp1251"),
    ]:
        text = CLEAN.replace("saw", names[0]).replace("lathe", names[1]).replace("washer", names[2])
        file = read(text.encode(encoding), encoding=given)
        assert_reference(file)
        assert file.names == names
        assert any("Shift-JIS" in sentence for sentence in file.assumptions) == (given is None)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.upper().replace(",", " , "),
        CLEAN.replace("\n", "\r"),
        "sep=,\nLine 3, as built\n\n" + CLEAN.replace("\n", "\n,,,,\n\n") + "\nchecked in May\n",
        CLEAN.replace(
            "Cycle time (s),MTBF (h),MTTR (min)", "CycleTime [sec],mttf_hours,Mean time to repair in min"
        ),
        CLEAN.replace(
            "Cycle time (s),MTBF (h),MTTR (min),Buffer after", "Cycle time,MTBF,MTTR,Buffer\n,s,[h],min,"
        ),
        CLEAN.replace("36", "\uff13\uff16").replace(",3,", ",3,0"),
        CLEAN.replace("1.2", "72 s"),
        columns(cycle=None, cycle_time="36 s,0.5min,00:00:40"),
        columns(cycle=None, **{"Parts per hour": "100,120,90"}),
        columns(cycle=None, **{"Capacity (pcs/h)": "100,120,90"}),
        columns(cycle=None, processing_rate="100/h,2 per min,1.5 parts/min"),
        columns(**{"parts/h": "100,120,90.4", "Availability": "91%,83%,95%"}),
        columns(mtbf=None, availability="0.90909091,0.83333333,0.95238095"),
        columns(mttr=None, **{"Availability (%)": "90.909091,83.333333,95.238095"}),
        columns(mtbf=None, **{"failure rate (1/h)": "5,2,1"}),
        columns(mttr=None, **{"MTTR (mm:ss)": "1:12,6:00,3:00"}),
        columns(buffer=None, buffer_before=",2,4"),
        GERMAN.replace("MTBF (h)", "MTBF (s)")
        .replace("0,2", "720")
        .replace("0,5", "1.800")
        .replace(";1;", ";3 600;"),
        GERMAN.replace("1,2", "1,200"),
        CLEAN + "Measured in May, by Bob\n",
        "[-],[s],[h],[min],[-]\n" + CLEAN.replace(HEADINGS, "Machines,Cycle,MTBF,MTTR,Buffer after\n"),
        columns(cycle=None, **{"Parts per hour (pph)": "100,120,90"}),
        columns(**{"Speed (rpm)": "900,1400,50", "Machine no.": "7,8,9", "Parallel": "N,0,1"}),
    ],
)
def test_ways_to_write_the_same_line(read, text):
    assert_reference(read(text))


def test_a_file_without_units_keeps_its_own(read):
    assert_reference(read(PLAIN), per_hour=False)


def test_what_is_ignored_is_listed(read):
    file = read(
        columns(Notes="old,,new", **{"MTTR source": "log,log,guess", "Cost": "5,6,7", "Count": "1,1,1"})
    )
    assert_reference(file)
    assert file.ignored == ("'Notes'", "'MTTR source'", "'Cost'", "'Count'")


@pytest.mark.parametrize("cells", [",", "-,-", "never,", "inf,3", "2,0"])
def test_a_machine_that_never_fails(read, cells):
    assert read(CLEAN.replace("0.5,6", cells)).line.failure_rates == pytest.approx((5, 0, 1))


def test_the_optional_columns(read):
    file = read(columns(cv="0,0.3,50%", blocking="After service,,", buffer_min="1,,", buffer_max=",9,"))
    assert (file.line.cycle_cv, file.line.blocking) == ((0, 0.3, 0.5), "after-service")
    assert (file.minimum, file.maximum) == ((1, None), (None, 9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("MTBF (h)", "MTBF"), r"row 2, column C \('MTBF'\): this has no unit"),
        (columns(mttr=None, mttr_="1.2 min,6,3 min"), "row 3, column E .* no unit"),
        (
            HEADINGS + 'a,36,"1,200",1,2\nb,30,5,6,',
            r"row 2, column C .* could be 1200 or 1.2: write 1200 or 1,2000",
        ),
        (HEADINGS.replace(",", ";") + "a;36;1.200;1;2\nb;30;5;6;", "row 2, column C .* could be 1200 or 1.2"),
        (CLEAN.replace("0.2", "1,200"), "row 2, column F: a comma seems to have split"),
        (columns(Notes=",,").replace("0.2", "1,200"), "row 2, column F: a comma seems to have split"),
        (
            PLAIN.replace("processing_rate", "mu"),
            "row 1, column B: 'mu' is ambiguous: write processing_rate or",
        ),
        (CLEAN.replace("Buffer after", "Capacity"), "row 1, column E: 'Capacity' is ambiguous"),
        (columns(**{"No. of machines": "1,2,1"}), "row 3, column F .* parallel machines are not supported"),
        (columns(**{"Machines (in parallel)": "1,2,1"}), "parallel machines are not supported"),
        (columns(**{"Scrap (%)": "0,2,0"}), "row 3, column F .* scrap"),
        (CLEAN.replace("MTBF (h)", "MTBF (shifts)"), "'shifts' is no unit of time"),
        (
            CLEAN.replace("MTBF (h),MTTR (min)", "Ausfall,Reparatur"),
            "is unknown, and no column gives the failures",
        ),
        (CLEAN.replace("MTTR", "MTR"), "row 1, column D: 'MTR .min.' is unknown"),
        (CLEAN.replace("Cycle", "Takt"), "row 1, column B: 'Takt time .s.' is unknown"),
        (CLEAN.replace("0.5,", ","), "row 3, column C .* this is empty"),
        (CLEAN.replace("0.5,", "0,"), "row 3, column C .* write 'never'"),
        (CLEAN.replace("0.5,", "-5,"), "row 3, column C .* out of range"),
        (CLEAN.replace("0.5,", "1e999,"), "row 3, column C .* out of range"),
        (CLEAN.replace("0.5,", "n/a,"), "row 3, column C .* not a number"),
        (CLEAN.replace("30", "0"), "row 3, column B .* this is 0"),
        (CLEAN.replace(",6,", ",6:00,"), "hours and minutes, or minutes and seconds"),
        (CLEAN.replace(",4\n", ",\n"), "row 3, column E .* this is empty"),
        (CLEAN.replace(",4\n", ",4.5\n"), "row 3, column E .* whole number"),
        (CLEAN.replace(",3,", ",3,5"), "row 4, column E .* no buffer after the last machine"),
        (columns(buffer=None, Buffer=",2,4"), "before or after"),
        (columns(buffer=None), "no column gives the buffers"),
        (columns(availability="91%,70%,95%"), r"row 3, column F .* is 83.3%, not 70.0%"),
        (columns(mtbf=None, **{"Availability (%)": "0.9,0.8,0.9"}), "could be 0.9% or 90%"),
        (columns(mtbf=None, availability="90,1,95"), "could be 1% or 100%"),
        (columns(pph="100,100,90"), "row 3, column F .* contradicts row 3, column B"),
        (columns(blocking="after-service,before-service,"), "the same for every machine"),
        (CLEAN + "Total,106,,,\n", "row 5, column A: 'Total' looks like a summary"),
        (CLEAN.replace("lathe", '"lathe'), "row 3 opens a quote"),
        *[
            (columns(**{heading: cells}), "row 3, column F .* parallel machines are not supported")
            for heading, cells in [
                *dict.fromkeys(
                    ["# of stations", "n_servers", "Machine qty", "Lanes", "Count", "台数"], "1,2,1"
                ).items(),
                ("In parallel", "no,yes,no"),
                ("Machines", "x1,x2,x1"),
            ]
        ],
        (columns(Sequence="2,1,3"), "row 1, column F: .* sort them"),
        (CLEAN + "\n" + CLEAN, "row 6 starts a second table"),
        (columns(Unit="s,s,s"), "row 1, column F: this column holds units"),
        (CLEAN.replace(",3,", ",3,0") + ",106,,,", "row 5, column A: this row has no name"),
        (columns(Notes='",",new'), "row 2 opens a quote"),
        ("machine,pph,buffer after\na,950,2\nb,1,000", "row 3, column C: a comma seems"),
        (columns(Notes="old,,new").replace("0.5,6,4,", "1,200,6,4"), "row 3, column F: a comma seems"),
        (columns(mtbf=None, mttr=None, Uptime="3,n/a,4"), "'Uptime' is ambiguous"),
        (columns(cv="30,20,10"), "could be 30% or 3000%"),
        (columns(buffer=None, buffer_before=",2,4", buffer_max=",5,5"), "limits belong to the buffer after"),
        (HEADINGS, "no machines under the headings"),
        ("", "no row of headings"),
        pytest.param(HEADINGS + "m,1,1,1,1\n" * 501, "over 500 machines", id="long"),
        pytest.param(CLEAN + " " * 10**6, "over 1 MB", id="large"),
        (b"\xd0\xcf\x11\xe0 and so on", "old or password-protected"),
        (b"PK\x03\x04 and so on", "cannot be read as an .xlsx"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16 text"),
    ],
)
def test_nothing_is_guessed(read, text, message):
    with pytest.raises(ValueError, match=rf"line\.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_file_raises_nothing_but_a_message(read, seed):
    random, refused = np.random.default_rng(seed), 0
    for _ in range(60):
        for text, suffix in ((CLEAN, "csv"), (GERMAN, "csv"), (YAML, "yaml")):
            data = bytearray(text.encode())
            for _ in range(3):
                data[random.integers(len(data))] = random.choice(list(b'\0\n"#%,-.019:;[]e{} \xe4'))
            try:
                read(bytes(data), suffix)
            except ValueError as error:
                refused += f"line.{suffix}: " in str(error)
    assert refused > 100


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [("B2", time(0, 0, 36)), ("D2", timedelta(seconds=72)), ("C4", 1 / 24, "h:mm")],
        [("D1", "Availability (%)"), ("D2", 10 / 11, "0%"), ("D3", 5 / 6, "0.0%"), ("D4", 2000 / 21)],
        [("D2", 72, '0 "s"'), ("D3", time(0, 6), "h:mm")],
        [("D2", "1,2"), ("XFD1048576", None, "0.00")],
    ],
)
def test_workbooks(read, changes):
    assert_reference(read(workbook(*changes), "xlsx"))


def test_a_workbooks_long_times_and_merged_cells(read):
    line = read(workbook(("C2", 1.5, "h:mm"), ("C3", 2.5, "[h]:mm"), "D2:D4"), "xlsx").line
    assert line.failure_rates == pytest.approx((1 / 36, 1 / 60, 1))
    assert line.repair_rates == pytest.approx((50, 50, 50))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (workbook(("D2", datetime(2026, 2, 1))), "row 2, column D .* this is a date"),
        (workbook(("C3", "=1/2"), ("D3", "=6")), "row 3, column C .* no stored result"),
        (workbook(("D2", time(1, 12), "h:mm")), "row 2, column D .* does not fit its heading"),
        (workbook(sheets=2), "choose one with --sheet"),
    ],
    ids=["date", "formula", "clock", "sheets"],
)
def test_what_a_workbook_leaves_open(read, data, message):
    with pytest.raises(ValueError, match=message):
        read(data, "xlsx")


def test_a_sheet_can_be_chosen(read):
    assert_reference(read(workbook(("B2", 99), sheets=2), "xlsx", sheet="Sheet1"))


def test_a_workbook_is_measured_before_it_is_unpacked(read):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 6_000_000)
    with pytest.raises(ValueError, match="unpacks to over 2 MB"):
        read(data.getvalue(), "xlsx")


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
        (YAML + "defaults: {cv: 0}", "keys inside 'defaults' would be ignored"),
        (YAML + "parallel_count: [1, 2, 1]", "parallel machines"),
        ("processing_rates: [1]\nMTFB: 2\nMTRR: 1", "is unknown, and no column gives the failures"),
        (YAML + "blockin: after-service", "did you mean blocking"),
        (YAML + "cycle_cv: [0, 0]", "has 2 entries: write 3"),
        (YAML.replace("36 s", "[36, s]"), "line 3, .* write a single value"),
        (YAML.replace("}", ""), "line 4, .* not valid YAML"),
        pytest.param("[" * 5000, "nested too deeply", id="deep"),
        ("machines: [saw, lathe]", "this is not a machine"),
    ],
)
def test_bad_yaml(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "yaml")


def test_the_manuals_examples(read):
    page = (Path(__file__).parents[2] / "docs/line-files.md").read_text("utf-8")
    plain, mixed = (read(text, suffix) for suffix, text in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    assert_reference(plain, per_hour=False)
    assert mixed.line.processing_rates == pytest.approx((100, 120))


def test_remarks_and_labels_are_not_taken_for_failures(read):
    file = read(columns(mtbf=None, mttr=None, **{"Op no": "10,20,30", "Staff": "2 operators,,"}))
    assert (file.line.failure_rates, file.ignored) == ((0, 0, 0), ("'Op no'", "'Staff'"))


def test_a_hidden_row_is_refused_and_headings_may_be_merged(read):
    book = openpyxl.load_workbook(io.BytesIO(workbook()))
    book.active.insert_rows(2)
    for column in "ABCDE":
        book.active.merge_cells(f"{column}1:{column}2")
    book.save(data := io.BytesIO())
    assert_reference(read(data.getvalue(), "xlsx"))
    book.active.row_dimensions[4].hidden = True
    book.save(data := io.BytesIO())
    with pytest.raises(ValueError, match=r"row 4, .* hidden"):
        read(data.getvalue(), "xlsx")
