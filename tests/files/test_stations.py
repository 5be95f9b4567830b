"""Lines as plants have them: every way to write one gives the line that Python would build."""

import csv
import io
import math
import re
from datetime import timedelta

import openpyxl
import pytest

from line_files import CLEAN, YAML, assert_reference, columns, described
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop

S, MIN = 1 / 3600, 1 / 60
TOOL = Stop(500, 4 * MIN, cause="tool", counted_in="cycles", mtbf_cv=0, mttr_cv=0.5, needs_crew=False)
JAM = Stop(20 * MIN, 0.5 * MIN, cause="jam", counted_in="clock", scraps_part=True)
PLANT = Line.of(
    [
        Machine("body", {"A": 30 * S, "B": 45 * S}, stops=[JAM, TOOL], count=2, buffer_after=5, feeds="join"),
        Machine("wheel", 20 * S, parts_per_cycle=4, scrap=0.025, buffer_after=math.inf, per_assembly=2),
        Machine("old", 50 * S, parallel_group="join", stops=[JAM], buffer_after=8, travel_time=40 * S),
        Machine("new", 35 * S, parallel_group="join"),
        Machine("pack", 15 * S, travel_time=90 * S),
    ],
    blocking="after-service",
    pallets=12,
    repair_crew=1,
    interarrival_time=50 * S,
    interarrival_cv=0.5,
    mix={"A": 0.7, "B": 0.3},
)
KEYS = """Blocking,after service
Carriers,12
Repairmen,1
Interarrival time,50,s
Interarrival CV,0.5
Mix A,70%
Mix B,30%
"""
STATIONS = "Machines,Cavities,FPY,Buffer after,Conveyor time (s),Feeds,Per assembly,Parallel group"
CAUSES = "Cause,MTBF (min),MTTR (min),Counted in,MTBF CV,MTTR CV,Needs crew,Scraps part"
IN_ROWS = f"""Station,Cycle time (s),Cycle time A (s),Cycle time B (s),{STATIONS},{CAUSES}
body,,30,45,2,,,5,,Join,,,jam,20,0.5,clock,,,,yes
,,,,,,,,,,,,tool,500,4,cycles,0,0.5,no,
wheel,20,,,1,4,97.5%,unlimited,,,2,,,,,,,,,
old,50,,,,,,,,,,join,jam,20,0.5,clock,,,,yes
new,35,,,,,,8,40,,,join,,,,,,,,
pack,15,,,,,,,90,,,,,,,,,,,
"""
IN_COLUMNS = f"""Station,Product,Cycle time (s),{STATIONS},jam MTBF (min),jam MTTR (min),jam counted in,\
Scraps part (jam),MTBF tool (cycles),MTTR tool (min),tool_mtbf_cv,tool_mttr_cv,tool needs crew
body,A,30,2,,,5,,old,,,20,0.5,clock,yes,500,4,0,0.5,no
body,B,45,2,,,5,,old,,,,,,,,,,,
wheel,all,20,1,4,97.5%,unlimited,,,2,,,,,,,,,,
old,,50,,,,8,40,,,join,20,0.5,clock,yes,,,,,
new,,35,,,,8,40,,,join,,,,,,,,,
pack,,15,,,,,90,,,,,,,,,,,,
"""
AS_YAML = """blocking: after-service
pallets: 12
repair_crew: 1
arrivals: {rate: 72/h, cv: 0.5}
mix: {A: 0.7, B: 0.3}
machines:
  - name: body
    cycle_time: {A: 30 s, B: 0:00:45}
    count: 2
    buffer_after: 5
    feeds: join
    stops:
      - {cause: jam, mtbf: 20 min, availability: 97.56097561%, counted_in: clock, scraps_part: true}
      - {cause: tool, mtbf: 500 cycles, mttr: {mean: 4 min, cv: 0.5}, mtbf_cv: 0, needs_crew: no}
  - {name: wheel, parts_per_hour: 720, parts_per_cycle: 4, scrap: 0.025, buffer_after: .inf, per_assembly: 2}
  - {name: old, cycle_time: 50 s, parallel_group: join, cause: jam, mtbf: 20 min, mttr: 30 s,
     counted_in: clock, scraps_part: true, buffer_after: 8, travel_time: 40 s}
  - {name: new, cycle_time: 35 s, parallel_group: join}
  - {name: pack, cycle_time: 15 s, travel_time: 1.5 min}
"""


def assert_same(file, line):
    assert (described(file.line), file.warnings) == (described(line), ())


def with_semicolons(text):
    rows = [[re.sub(r"(?<=\d)\.", ",", cell) for cell in row] for row in csv.reader(io.StringIO(text))]
    width = max(map(len, rows))
    csv.writer(saved := io.StringIO(), delimiter=";").writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return saved.getvalue().encode("utf-16")


def as_workbook(text, *merged, **other_sheets):
    """With per cent and seconds as Excel stores them."""
    book = openpyxl.Workbook()
    for name, content in {"Sheet": text, **other_sheets}.items():
        sheet, headings = book[name] if name in book else book.create_sheet(name), []
        for number, row in enumerate(csv.reader(io.StringIO(content)), 1):
            headings = row if row[:1] == ["Station"] else headings if len(row) > 3 else []
            for column, value in enumerate(row):
                cell = sheet.cell(number, column + 1, value or None)
                if re.fullmatch(r"[\d.]+%", value):
                    cell.value, cell.number_format = float(value[:-1]) / 100, "0.0%"
                elif re.fullmatch(r"[\d.]+", value):
                    in_seconds = headings and headings[column].endswith("(s)")
                    cell.value = timedelta(seconds=float(value)) if in_seconds else float(value)
    for area in merged:
        book["Sheet"].merge_cells(area)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("save", [str, with_semicolons, as_workbook])
@pytest.mark.parametrize(
    "text",
    [KEYS + "\n" + IN_ROWS, IN_ROWS + KEYS, IN_COLUMNS + "\n" + KEYS],
    ids=["keys above", "keys under", "causes in columns"],
)
def test_every_key_survives_every_way_of_saving(read, text, save):
    assert_same(read(save(text)), PLANT)


def test_every_key_in_yaml(read):
    assert_same(read(AS_YAML, "yaml"), PLANT)


def test_merged_cells_and_keys_on_a_sheet_of_their_own(read):
    merged = [f"{column}2:{column}3" for column in "ACDEH"] + ["L5:L6"]
    assert_same(read(as_workbook(IN_ROWS, *merged, Settings=KEYS), "xlsx"), PLANT)


def test_what_another_sheet_holds_is_not_lost_silently(read):
    stops = "Machine,Cause,MTBF (h),MTTR (h)\nsaw,jam,1,1\nsaw,tool,2,1"
    file = read(
        as_workbook(CLEAN, Other=CLEAN, Stops=stops, Settings="Blocking,after service"), sheet="Sheet"
    )
    assert_reference(file, warned=True)
    assert [warning.split("'")[1] for warning in file.warnings] == ["Stops", "Settings"]


def test_stops_beside_the_machines_hold_for_all_or_for_those_that_refer_to_them(read):
    text = "cycle_time: 1\nbuffer_after: 1\nstops: &usual [{mtbf: 9, mttr: 1}]\nmachines: [{}, {stops: %s}]"
    assert read(text % "[]", "yaml").line.failure_rates == (1 / 9, 0)
    assert read(text % "*usual", "yaml").line.failure_rates == (0, 1 / 9)


TWO = Line.of(
    [Machine("a", {"C": 1, "D": 3}, buffer_after=2), Machine("b", 2)], mix={"C": 0.25, "D": 0.75}, pallets=3
)
PRODUCTS = "Machine,Cycle time C,Cycle time D,Buffer after\na,1,3,2\nb,2,2,\n"


@pytest.mark.parametrize(
    "text",
    [
        PRODUCTS + "Mix,25,75\nPallets,3",
        PRODUCTS + "\nProduct,Share\nC,0.25\nD,0.75\n\npallets: 3",
        "Mix,C,25%,D,75%\nPallets,3\nRepair crew,,how many can repair\n" + PRODUCTS,
        "Machine,Product,Cycle time,Buffer after\na,C,1,2\nb,C,2,\na,D,3,2\nb,D,2,\n"
        "\nPallets,3\nMix,C=25; D=75",
        "Mix,C: 25%,D: 75%\nPallets,3\n" + PRODUCTS,
        'Pallets,Mix\n3,"C: 0,25; D: 0,75"\n' + PRODUCTS,
        "Machine,Cycle time,Buffer after,Pallets,Mix\na,C: 1; D: 3,2,3,C 25% / D 75%\nb,C=2; D=2,,3,",
        "Machine,Cycle time,,Buffer after,,Pallets,3\n,C,D,\na,1,3,2,,Mix C,25%\nb,2,2,,,Mix D,75%",
        "Machine,Product,Share (%),Cycle time,Buffer after,Pallets\n"
        "a,C,25,1,2,3\n,D,75,3,,\nb,C,,2,,\nb,d,,2,,",
    ],
)
def test_ways_to_write_products_and_the_lines_keys(read, text):
    file = read(text)
    assert (file.line.rows[0], file.line.mix, file.line.pallets) == (TWO.rows[0], TWO.mix, 3)
    assert (file.line.processing_rates, file.warnings) == (TWO.processing_rates, ())


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Cycle time,Cause,MTBF,MTTR\na,1,jam,9,1\na,1,glue,50,4",
        "Machine,Cycle time,Cause,MTBF,MTTR\na,1,,,\n,,jam,9,1\n,,glue,50,4",
        "Machine,Cycle time,jam,,glue,\n,,MTBF,MTTR,MTBF,MTTR\na,1,9,1,50,4",
        "Machine,Cycle time,MTBF (jam),MTTR (jam),glue failure rate,glue repair time\na,1,9,1,0.02,4",
        "Machine,Cycle time,Cause 1,MTBF 1,MTTR 1,Cause 2,MTBF 2,MTTR 2\na,1,jam,9,1,glue,50,4",
        "設備,サイクルタイム,停止要因,平均故障間隔,平均修理時間\na,1,jam,9,1\n,,glue,50,4",
    ],
)
def test_ways_to_write_causes(read, text):
    stops = [Stop(9, 1, cause="jam"), Stop(50, 4, cause="glue")]
    assert_same(read(text), Line.of([Machine("a", 1, stops=stops)]))


@pytest.mark.parametrize(
    ("heading", "cells", "key", "values"),
    [
        *[
            (each, "1,6,", "count", [1, 6, 1])
            for each in ("Machines", "Parallel units", "# of stations", "台数")
        ],
        ("Anzahl Maschinen", "x1,2x,3 Stück", "count", [1, 2, 3]),
        ("Scrap %", "0.5,2,", "scrap", [0.005, 0.02, 0]),
        ("% scrap", "0.5,0,0", "scrap", [0.005, 0, 0]),
        ("Ausschuss", "0.02,1%,500 ppm", "scrap", [0.02, 0.01, 0.0005]),
        ("Yield", "98,99.5,100", "scrap", [0.02, 0.005, 0]),
        ("歩留まり", "0.98,1,", "scrap", [0.02, 0, 0]),
        ("Parallel group", "no,no,none", "parallel_group", [None] * 3),
        ("Next", "washer,,end", "feeds", ["washer", None, None]),
    ],
)
def test_the_headings_that_people_use(read, heading, cells, key, values):
    file = read(columns(**{heading: cells}))
    assert ([getattr(row, key) for row in file.line.rows], file.warnings) == (pytest.approx(values), ())


@pytest.mark.parametrize(
    ("keys", "cycle", "stop"),
    [
        ("rate: 8/min", 30, None),
        ("rate: 8 strokes/min", 7.5, None),
        ("cycle_time: 5 s/part", 20, None),
        ("time per part: 5 s", 20, None),
        ("cycle_time: 6 s, mtbf: 400 parts, mttr: 1 h", 6, (100, 1)),
        ("cycle_time: 6 s, failure_rate: 2%, counted_in: cycles, mttr: 1 h", 6, (50, 1)),
        ("cycle_time: 6 s, mtbf: 600 cycles, availability: 80%", 6, (600, 0.25)),
        ("cycle_time: 6 s, counted_in: cycles, mttr: 15 min, availability: 80%", 6, (600, 0.25)),
    ],
)
def test_parts_and_cycles_are_kept_apart(read, keys, cycle, stop):
    keys = keys.replace("rate: 8", "processing_rate: 8")
    text = f"machines: [{{count: 3, parts_per_cycle: 4, {keys}}}]"
    (row,) = read(text, "yaml", blocking="after-service").line.rows
    assert row.cycle_time == pytest.approx(cycle * S)
    assert [(each.mtbf, each.mttr) for each in row.stops] == [pytest.approx(stop)] * bool(stop)


def test_a_groups_buffer_and_limits_stand_at_its_last_row(read):
    rows = "a,1,g,4,9\na,1,g,,\nb,1,,inf,\nc,1,h,,\nd,1,h,,"
    file = read("Machine,Cycle time,Parallel group,Buffer after,Buffer max\n" + rows)
    assert (file.line.buffers, file.maximum, file.warnings) == (
        (0, 4, math.inf, 0),
        (None, 9, None, None),
        (),
    )
    rows = "[{}, {parallel_group: g}, {parallel_group: g}]"
    assert read(f"cycle_time: 1\nbuffer_after: 2\nmachines: {rows}", "yaml").line.buffers == (2, 0)


def test_spelled_out_defaults_leave_a_line_plain_and_named(read):
    file = read(
        columns(count="1,1,1", scrap="0,,0", mttr_cv="1,1,1", Cause="wear,,", Pallets=",,", blocking=",,")
    )
    assert (file.line, file.line.extras, "blocking" in file.stated) == (read(CLEAN).line, (), False)
    assert [row.name for row in file.line.rows] == ["saw", "lathe", "washer"]
    assert read("Blocking,before service\nCycle CV,1\n" + CLEAN).stated >= {"blocking", "cycle_cv"}


def test_machines_may_be_the_names_and_mix_a_machine(read):
    text = (
        CLEAN.replace("Machine", "Machines").replace("saw", "Mix 1").replace("washer,40,1,3", "Pallets,40,,")
    )
    assert read(text).names == ("Mix 1", "lathe", "Pallets")


@pytest.mark.parametrize(
    ("text", "suffix", "words"),
    [
        (columns(Feeds="0.2 mm,0.1 mm,"), "csv", "no row or group has the name '0.2 mm'"),
        (columns(Next="lathe,washer,saw"), "csv", "loop"),
        (columns(rework_to=",saw,"), "csv", "Rework loops are left out"),
        (columns(Pallets="4,9,2"), "csv", "write it once for the line"),
        (columns(Rejects="12,40,3"), "csv", "would scrap every part"),
        (columns(**{"Travel time": "5,5,"}), "csv", "has no unit"),
        (columns(**{"Travel time (s)": "5,5,5"}), "csv", "pallets' way back"),
        (columns(**{"Jam MTBF (h)": "1,1,1", "Jam MTTR (h)": "1,soon,1"}), "csv", "not a number"),
        (columns(**{"Target MTBF (h)": "1,1,1", "Target MTTR (h)": "1,1,1"}), "csv", "Target MTBF"),
        (columns(**{"Shared operator": "Ann,Ann,"}), "csv", "stations share"),
        ("Mechanics,Ann and Bo\n" + CLEAN, "csv", "not a number"),
        (columns(**{"Parts per batch": "1,4,1"}), "csv", "write blocking: after-service"),
        (YAML + "pallets: 2.5", "yaml", "does not fit"),
        (YAML.replace("name: lathe", "name: lathe, stops: [lunch]"), "yaml", "this is not a stop"),
    ],
)
def test_a_file_that_opened_by_ignoring_a_column_still_opens(read, text, suffix, words):
    file = read(text, suffix)
    assert_reference(file, warned=True)
    assert words in " ".join(file.warnings)


def test_a_transport_time_between_coupled_machines_is_left_out(read):
    file = read(columns(buffer=None, buffer_after="0,4,", **{"Transport time (s)": "5,8,"}))
    assert not file.line.extras
    assert "1 place or more" in " ".join(file.warnings)


def test_a_rows_stops_replace_those_for_all_rows_and_the_report_says_so(read):
    text = YAML.replace("name: lathe", "name: lathe, stops: [{cause: jam, mtbf: 1 h, mttr: 1 min}]")
    file = read(text + "stops: [{cause: break, mtbf: 2 h, mttr: 9 min}]", "yaml")
    assert [row.stops[-1].cause for row in file.line.rows] == ["break", "jam", "break"]
    assert len(file.line.rows[1].stops) == 2
    assert "do not get those" in " ".join(file.assumptions)


def test_only_the_column_that_does_not_fit_is_left_out(read):
    file = read(columns(Carriers="9,,", Repairmen="Ann,Bo,"))
    assert (file.line.pallets, file.line.repair_crew, file.ignored) == (9, None, ("'Repairmen'",))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Scrap rate": "0.5,0,0"}, "read as 50% scrap"),
        ({"Scrap (%)": "0.02,0.01,0"}, "may be a fraction"),
        ({"cycle": None, "parts/h": "300,330,25", "per assembly": "12,,"}, "divide it by 12"),
        ({"cycle_cv": "0,,0"}, "taken for 1"),
    ],
)
def test_a_reading_that_may_not_be_meant_gets_a_warning(read, changes, words):
    (warning,) = read(columns(**changes)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("97.5%", "0%", "row 4, column G .* out of range"),
        ("Join,", "body,", "row 2, column J .* loop"),
        ("Join,", "wheel/pack,", "row 2, column J .* splits to different routes are left out"),
        ("Join,", "paint,", "row 2, column J .* no row or group has the name 'paint'"),
        (",,8,40,", ",,0,40,", "row 6, column I .* needs a buffer_after of 1"),
        ("old,50,,,,,,,", "old,50,,,,,,3,", "row 6, column H .* contradicts row 5.* parallel_group"),
        ("pack,15,,,,,,", "pack,15,,,,20,,", "row 9, column B .* locks up"),
        ("Blocking,after service", "", "row 4, column F .* write blocking: after-service"),
        ("cycles,0,", "cycles,0.3,", "row 3, column Q .* mtbf_cv of 0"),
        ("500,4", "2 h,4", "row 3, column N .* no unit of time"),
        ("500,4", "500,", "row 3, column O .* this is empty"),
        (",,,,,,,,,,,,tool", ",,,,3,,,,,,,,tool", "row 3, column E .* differs from row 2"),
        ("30,45", "30,", "row 2, column D .* 'B' has no cycle time"),
        ("B,30%", "B,20%", "row 13, column B .* add up to 1"),
        ("45,2,", "45,6000,", "row 2, column E .* may have 5,000"),
        ("Carriers,12", "Carriers,0", "row 9, column B .* 1 or more"),
        (",,,,,,,,,,,,tool,500,4,cycles,0,0.5,no,\n", ",,,,,,,,,,,,a,1,1\n" * 100, "over 100 causes"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_cell(read, old, new, message):
    assert old in IN_ROWS + KEYS
    with pytest.raises(ValueError, match=rf"(?s)line\.csv: .*{message}"):
        read((IN_ROWS + KEYS).replace(old, new, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (columns(feeds="lathe,saw,"), "row 3, column F .* loop"),
        (
            columns(buffer=None, buffer_after="0,4,", travel_time="5 s,,"),
            "row 2, column F .* 1 place or more",
        ),
        (YAML + "mix: {" + ", ".join(f"P{i}: 0.004" for i in range(250)) + "}", "250 products"),
        ("Mix,A: 7; B: 3\n" + columns(count="1,2,1"), "add up to 1, not 10"),
        (columns(mtbf=None, mttr=None, per_assembly="0,1,"), "row 2, column D .* 1 or more"),
        (columns(scraps_part="yes,,", **{"MTTR (min)": "0,6,3"}), "row 2, column . .* destroys parts"),
        (columns(Scrap="0,2,0"), "row 3, column F .* such as 2% or 0.02"),
        (columns(**{"Yield (%)": "0.98,0.99,1"}), "could be 0.98% or 98%"),
        (columns(**{"Lot size": "50,50,50"}), "parts_per_cycle"),
        (columns(machine=None, Machines="1,2,3"), "could number the rows or count parallel machines"),
        (
            "Mix,A: 50%; B: 50%\n" + columns(Product="A,B,all", count="1,2,1"),
            "every product passes every station",
        ),
        ("Interarrival CV,0,5\n" + columns(count="1,2,1"), "another number follows"),
        (PRODUCTS.replace("time D", "time E"), "needs the line's mix"),
        (CLEAN + "\nMachine,Cause,MTBF (h),MTTR (h)\nsaw,jam,1,1", "a column named cause"),
    ],
)
def test_what_stays_unclear_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "yaml" if text.startswith(YAML) else "csv")
