"""What the values show, whatever the words: a wrong unit, machines side by side, and who is to blame."""

import re

import pytest

from commands import report, run
from line_files import CLEAN, assert_reference, columns


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            CLEAN.replace("time (s)", "time (h)"),
            "column B .* saw is 36 hours.* cycle time in seconds. Likewise in 2",
        ),
        (CLEAN.replace("time (s)", "time (min)"), "cycle time in seconds"),
        (CLEAN.replace("MTTR (min)", "MTTR (h)"), "column D .* MTTR in minutes"),
        (CLEAN.replace("MTBF (h)", "MTBF (min)"), "column C .* MTBF in hours"),
        (columns(cycle=None, **{"Parts per day": "2,2,1.5"}), "column E .* per (minute|hour)"),
        (columns(mtbf=None, availability="99%,98%,98%").replace("(min)", "(ms)"), "MTTR in (second|minute)s"),
        (columns(mtbf=None, availability="90%,9%,95%"), "MTTR of lathe .* Check these numbers"),
        ("name,ct (min),MTBF (min),availability\na,30,20,95%", "(?=.*cycle time in seconds).*MTBF in hours"),
        ("name,ct,buffer\na,30 s,1\nb,35 h,1\nc,40 s,", "row 3, .* b is 3,600 times slower.* in seconds"),
        ("name,ct,buffer\na,30 s,1\nb,35 min,1\nc,40 s,", "b is 60 times slower.* in seconds"),
        ("name,ct (s),buffer\na,30,1\nb,35000,1\nc,40,", "b is 1,000 times slower.* in milliseconds"),
        ("name,speed,buffer\na,90/h,1\nb,100/s,1\nc,110/h,", "b is 3,636 times faster.* per hour"),
    ],
)
def test_what_no_plant_has_is_told_the_unit_that_would_make_it_ordinary(read, text, words):
    assert re.search(words, read(text).warnings[0])


@pytest.mark.parametrize(
    "rows",
    [
        "{cycle_time: 900, mtbf: 1, mttr: 50, buffer_after: 1}, {cycle_time: 0.01}",
        "{cycle_time: 9 s, buffer_after: 900}, {cycle_time: 2 h, parts_per_cycle: 800}",
        "{cycle_time: 0.1 s, buffer_after: 3000, per_assembly: 1200}, {cycle_time: 2 min}",
        "{cycle_time: 2 s, buffer_after: 9}, {cycle_time: 20 min, count: 600}",
        "{cycle_time: 0.001 s, buffer_after: 1}, {cycle_time: 30 s, buffer_after: 1}, {cycle_time: 40 s}",
        "{cycle_time: 1 min, mtbf: 40 h, mttr: 128 h, mtbf_cv: 0, counted_in: clock}",
        "{cycle_time: 1 min, mtbf: 1 h, mttr: 1 h}",
    ],
    ids=["no units", "oven", "palletiser", "test racks", "source", "one shift", "half the time"],
)
def test_what_plants_have_gets_no_warning(read, rows):
    assert read(f"blocking: after-service\nmachines: [{rows}]", "yaml").warnings == ()


def line_of(heading, values, times):
    rows = [
        f"m{i},{value},{time},1" for i, (value, time) in enumerate(zip(values.split(","), times, strict=True))
    ]
    return "\n".join([f"Machine,{heading},Cycle time,Buffer after", *rows])[:-1]


@pytest.mark.parametrize("heading", ["Process step", "Etapa", "Notes", "Type", "Cell id", "Product", ""])
def test_rows_that_share_a_value_and_are_slower_by_their_number(read, heading):
    file = read(line_of(heading, "cut,turn,Turn,turn,rinse", [24, 75, 80, 85, 22]))
    (warning,) = file.warnings
    assert re.search("column B.* 'turn' for 'm1', 'm2', 'm3', which are slower.* parallel_group", warning)
    assert len(file.line.stations) == 5


@pytest.mark.parametrize(
    ("values", "times", "named"),
    [
        ("a,a,b", [60, 62, 28], "'m0', 'm1'"),
        (",a,a,", [30, 50, 90, 25], "'m1', 'm2'"),
        ("a,a,b,b,b", [30, 28, 90, 90, 90], "'m2', 'm3', 'm4'"),
        ("a,b,b,c,c,d", [30, 60, 60, 55, 55, 28], "'m1', 'm2', 'm3' and more"),
        ("a,b,b,c", [30, 31, 29, 28], None),
        ("a,a,b,b", [30, 31, 29, 28], None),
        ("a,a,a,b,b,c", [30, 31, 29, 30, 32, 15], None),
        ("a,b,b,c", [20, 45, 45, 60], None),
        ("a,b,c,b", [30, 60, 30, 60], None),
        ("a,,,c", [30, 60, 60, 30], None),
        ("a,a,a", [30, 90, 90], None),
    ],
)
def test_the_speeds_have_to_bear_it_out(read, values, times, named):
    warnings = read(line_of("Zone", values, times)).warnings
    assert [f"for {named}," in each for each in warnings] == [True] * bool(named)


def test_rows_that_are_said_to_be_parallel_get_no_warning(read):
    text = "Machine,Step,Parallel group,Cycle time,Buffer after\na,x,,30,1\nb,y,g,60,\nc,y,g,60,"
    assert read(text).warnings == ()


@pytest.mark.parametrize(
    "changes",
    [
        {"Speed (tubs/h)": "100,120,90"},
        {"Vials per hour": "100,120,90", "buffer": None, "Buffer after (vials)": "2,4,"},
        {"loaves_per_hour": "100,120,90"},
        {"Leistung (Gläser/Std)": "100,120,90"},
        {"速度(瓶/時)": "100,120,90"},
        {"Speed": "100 tubs/h,2 tubs per minute,1.5 tubs/min"},
        {"Processing rate": "100 tubs/h,2 tubs/min,90/h"},
    ],
)
def test_any_noun_may_be_counted(read, changes):
    assert_reference(read(columns(cycle=None, **changes)))


def test_a_counted_noun_makes_a_row_a_machine_only_among_its_like(read):
    assert_reference(read(columns(cycle=None, rate="100/h,120/h,90/h") + "\n\nDemand,500 tubs/day"))
    assert len(read("Machine,Speed,Buffer after\na,9 tubs/min,0\nthe lid press,8 tubs/min,").names) == 2


def test_the_report_says_which_column_was_taken_for_the_speed(read):
    file = read(columns(cycle=None, **{"Speed (tubs/h)": "100,120,90", "Old speed (tubs/h)": "9,9,9"}))
    assert [each for each in file.assumptions if "speed" in each] == [
        "'Speed (tubs/h)' was taken for the machines' speed, in parts."
    ]


def test_a_noun_gives_way_to_any_other_speed_and_two_nouns_need_a_ratio(read):
    assert_reference(read(columns(**{"Speed (lids/min)": "9,9,9"})), warned=True)
    (warning,) = read(columns(cycle=None, Speed="150 tubs/min,160 tubs/min,14 trays/min")).warnings
    assert re.search("row 4, .* trays and tubs .* per_assembly", warning)


@pytest.mark.parametrize(
    "heading", ["Speed (m/min)", "Output (kg/h)", "Speed (bpm)", "Cadence (litres/min)", "Cylce time (s)"]
)
def test_a_speed_that_cannot_be_read_is_blamed_and_no_other_column(read, heading):
    with pytest.raises(ValueError, match=f"column F: '{re.escape(heading)}'") as refusal:
        read(columns(cycle=None, **{"Cycle count": "5,3,8", heading: "100,120,90"}))
    assert "Cycle count" not in str(refusal.value)


def test_a_bare_noun_is_no_speed_while_another_column_may_be(read):
    with pytest.raises(ValueError, match="no column gives the machines' speed"):
        read(columns(cycle=None, **{"Ciclo (s)": "36,30,40", "Misfeeds per hour": "3,1,2"}))
    assert_reference(
        read(columns(cycle=None, **{"Speed (tubs/h)": "100,120,90", "Lids/h": "3,1,2"})), warned=True
    )


def test_a_longest_cycle_is_not_blamed_for_missing_failures(read):
    (warning,) = read("name,cycle_time,cycle_time_max\na,35,40").warnings
    assert warning.startswith("'cycle_time_max'")


def test_where_no_column_is_likelier_all_are_named(read):
    with pytest.raises(ValueError, match=r"csv: no column gives .* Unknown here: 'Cycle count', 'Ritmo'"):
        read(columns(cycle=None, **{"Cycle count": "5,3,8", "Ritmo": "100,120,90"}))


@pytest.mark.parametrize(
    ("text", "suffix", "where"),
    [
        (
            "machines: [{ct: 1}, {ct: 2}]\nconveyors:\n  buffer_after: 9",
            "yaml",
            "line 3, column 3: 'conveyors.buffer_after'",
        ),
        (
            "machines:\n- {ct: 1, exit: {belt: {buffer: 9}}}\n- {ct: 2}",
            "yaml",
            "line 2, column 25: 'exit.belt.buffer'",
        ),
        ("machines: [{ct: 1, mtbf: 9}]\ncrew: {mttr: 2}", "yaml", "line 2, column 8: 'crew.mttr'"),
        ("machines: [{name: a}]\ndemand: {cycle_time: 2}", "yaml", "line 2, column 10: 'demand.cycle_time'"),
        ("Buffer after,4\n\n" + columns(buffer=None), "csv", "row 1, column A: 'Buffer after'"),
    ],
)
def test_a_key_in_the_wrong_place_is_named_where_it_stands(read, text, suffix, where):
    with pytest.raises(
        ValueError, match=f"{suffix}: {where} stands where it belongs to no machine: write it in"
    ):
        read(text, suffix)


def test_the_gravest_warnings_are_shown_and_the_rest_counted(tmp_path):
    minor = {f"cost_{letter}": "5,6,7" for letter in "abcdefghij"} | {"Jams": "0,0,0", "Heads": "1,2,1"}
    grave = {"Curing (s)": "9,,", "Changeovers per day": "1,3,2"}
    (path := tmp_path / "many.csv").write_text(
        columns(cv="1,1,1", **minor, **grave).replace("MTTR (min)", "MTTR (h)")
    )
    warnings = report("evaluate", path)["warnings"]
    firsts = [each.split("'")[1] for each in warnings]
    assert firsts[:5] == ["MTTR (h)", "Changeovers per day", "Curing (s)", "Heads", "cost_a"]
    assert (len(firsts), firsts[-1]) == (15, "Jams")
    screen = run("evaluate", path, "--html", tmp_path / "page.html")
    assert (screen.count("Warning: "), "And 10 more warnings" in screen) == (5, True)
    page = (tmp_path / "page.html").read_text("utf-8")
    assert (
        page.count("<b>Warning:"),
        page.index("Curing") < page.index("And 10 more") < page.index("Jams"),
    ) == (5, True)
    assert run("evaluate", path, "--strict", status=1).count("\n- ") == 15

    (other := tmp_path / "other.csv").write_text(columns(cv="1,1,1").replace("MTBF (h)", "mtbf_std"))
    assert "'std' may mean" in report("compare", path, other)["warnings"][1]
