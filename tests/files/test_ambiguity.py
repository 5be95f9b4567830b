"""A word or cell with two meanings is settled by the rest of the file, or else both are named."""

import re
from datetime import time, timedelta

import pytest

from line_files import CLEAN, assert_reference, columns, workbook
from lineqa.files import vocabulary
from lineqa.files.lines.columns.advice import MEANINGS

THREE_MEANINGS = r"'std' may mean standard, standard deviation or hours"


def test_every_ambiguous_word_has_its_meanings():
    assert set(vocabulary.words("ambiguous").values()) == set(MEANINGS)


@pytest.mark.parametrize("heading", ["mtbf_std", "MTBF (Std)", "MTBF std.", "Time to failure in std"])
def test_std_is_still_hours_but_not_silently(read, heading):
    file = read(CLEAN.replace("MTBF (h)", heading))
    assert_reference(file, warned=True)
    (warning,) = file.warnings
    assert re.search(f"column C, {THREE_MEANINGS}", warning)


@pytest.mark.parametrize("heading", ["MTBF (Std.)", "MTBF in Std", "MTBF [std]"])
def test_in_a_german_file_std_as_a_unit_is_hours(read, heading):
    assert_reference(read(CLEAN.replace("MTBF (h)", heading).replace("Buffer after", "Puffer danach")))


def test_a_standard_time_is_told_its_unit(read):
    first, second = read(CLEAN.replace("Cycle time (s)", "process_time_std")).warnings
    assert "ordinary with the cycle time in seconds" in first
    assert re.search(THREE_MEANINGS, second)


@pytest.mark.parametrize("mean", ["MTTR (min)", "mttr_mean_min", "Mean MTTR (min)"])
def test_beside_its_mean_std_is_a_deviation(read, mean):
    file = read(columns(mttr_std="1,2,1").replace("MTTR (min)", mean))
    assert_reference(file, warned=True)
    (warning,) = file.warnings
    assert re.match(r"'mttr_std' .* is not used.* spread", warning)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,ct,mtbf,mttr_std\na,30,900,2",
            f"row 1, column D: only this column has a unit, and {THREE_MEANINGS}",
        ),
        ("name,cycle_time_std\na,30", "spread of a time.* If 'std' means standard or hours"),
    ],
)
def test_a_refusal_gives_the_meanings_too(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mttr": None, "mttr_min": "1.2,6,3"}, None),
        ({"mttr": None, "mttr_min": "1.2,6,3", "mttr_max": "4,9,8"}, "minimum or minutes"),
        ({"mttr_min": "1,2,1", "mttr_max": "4,9,8"}, "'mttr_min' .* is not used"),
        ({"mtbf": None, "MTBF (St.)": "200,500,900"}, r"parts \(Stück\) or hours"),
        ({"buffer": None, "Puffer danach (St.)": "2,4,"}, None),
        ({"cycle": None, "Taktzeit (s)": "36,30,40"}, None),
        ({"cycle": None, "Taktzeit (s)": "45,45,45"}, "pace of demand"),
        ({"mtbf": None, "稼働率": "90%,85%,95%"}, "utilisation"),
        ({"mtbf": None, "可動率": "90%,85%,95%"}, None),
        ({"稼働率": "91%,83%,95%"}, None),
        ({"Quantity": "500,500,500"}, "may count parts"),
        ({"Qty": "1,4,1"}, "may count parts"),
        ({"Qty": "1,2,1", "Cycle time (s)": "36,70,40"}, None),
        ({"Count": "1,4,1"}, None),
        ({"Batch size": "50,50,50"}, "sizes of lots"),
        ({"Batch size": "1,20,1", "Cycle time (s)": "36,600,40"}, None),
    ],
)
def test_other_words_with_two_meanings(read, changes, words):
    warnings = read(columns(**changes), blocking="after-service").warnings
    assert re.search(words, warnings[0]) if words else warnings == ()


@pytest.mark.parametrize(
    ("heading", "value", "code", "is_doubted"),
    [
        ("MTTR (mm:ss)", timedelta(hours=25, minutes=30), "[h]:mm:ss", True),
        ("MTTR (mm:ss)", "25:30:00", "@", True),
        ("MTTR (s)", time(1, 30), "h:mm:ss", True),
        ("MTTR (min)", timedelta(hours=25, minutes=30), "[h]:mm:ss", True),
        ("MTTR", timedelta(hours=25, minutes=30), "[h]:mm:ss", True),
        ("MTTR", time(0, 45), "h:mm", True),
        ("MTTR", time(0, 45), "h:mm:ss", False),
        ("MTTR (mm:ss)", time(0, 25, 30), "mm:ss", False),
        ("MTTR (mm:ss)", "25:30", "@", False),
        ("MTTR (h:mm)", time(0, 45), "h:mm", False),
        ("MTTR (h)", timedelta(hours=25, minutes=30), "[h]:mm:ss", False),
        ("MTTR (hh:mm:ss)", timedelta(hours=25, minutes=30), "[h]:mm:ss", False),
    ],
)
def test_a_time_that_excel_may_have_taken_for_hours(read, heading, value, code, is_doubted):
    changes = ("D1", heading), ("D2", value, code), ("C2", 900), ("D3", "6 min"), ("D4", "3 min")
    warnings = read(workbook(*changes), "xlsx").warnings
    assert [bool(re.match("In row 2, column D .* minutes and seconds", w)) for w in warnings] == [
        True
    ] * is_doubted


@pytest.mark.parametrize("heading", ["Cycle time", "Cycle time (min)"])
def test_a_cycle_typed_as_0_45(read, heading):
    changes = ("B1", heading), ("B2", time(0, 45), "h:mm"), ("B3", "30 s"), ("B4", "40 s")
    warnings = read(workbook(*changes), "xlsx").warnings
    assert "ordinary with the cycle time as minutes and seconds" in warnings[0]
    assert re.match("In row 2, column B .* may mean minutes and seconds", warnings[-1])


@pytest.mark.parametrize(("own", "other"), [("Std", "Deluxe"), ("Min", "Max"), ("S", "XL"), ("Day", "Night")])
@pytest.mark.parametrize(
    "headings",
    [
        "Cycle time {0} (s),Cycle time {1} (s)",
        "{0} CT [s],{1} CT [s]",
        "Cycle time ({0}),Cycle time ({1})",
        "ct_{0},ct_{1}",
        "Cycle time {0} (s),Cycle time (s)",
        "Cycle time (s),\n,{0},{1}",
    ],
)
def test_a_product_may_be_called_like_a_unit(read, own, other, headings):
    file = read(f"Mix,{own}: 75%; {other}: 25%\n\nMachine,{headings.format(own, other)}\nmill,30 s,70 s")
    assert dict(file.line.rows[0].cycle_time) == pytest.approx({own: 30 / 3600, other: 70 / 3600})
    assert file.warnings == ()
