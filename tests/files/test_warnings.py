"""What was not understood is said, and a label is not worth saying."""

import re
from pathlib import Path

import pytest

from line_files import CLEAN, assert_reference, columns
from lineqa.files import vocabulary
from lineqa.files.lines.columns.advice import AMBIGUOUS, TOPICS, WANTED
from lineqa.files.lines.columns.headings import LEFT_OUT
from lineqa.files.lines.columns.sorting import UNSUPPORTED
from lineqa.files.lines.line_file import read_line_file


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "config/lines").rglob("*.*")), ids=str)
def test_the_examples_are_clean(path):
    assert read_line_file(path).warnings == ()


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("Kanbans", "12,,", "limit on the parts"),
        ("Release every", "50 s,,", "arrivals"),
        ("Technicians", "1,1,1", "repair crew"),
        ("Operator", "Ann,Bo,Ann", "stations share"),
        ("countd_in", "clock,,", "counted_in"),
        ("need crew", "no,,", "needs_crew"),
        ("Bottles per case", ",,12", "per_assembly"),
        ("CT A (s)", "1,2,3", "mix"),
        ("Operators", "1,2,3", "people"),
        ("Anzahl Mitarbeiter", "2,1,1", "people"),
        ("作業者数", "2人,,", "people"),
        ("作業者数(名)", "2,1,1", "people"),
        ("Operators (see note)", "2,1,1", "people"),
        ("Pallet number", "120,120,120", "limit on the parts"),
        ("then", "lathe,washer,", "names other machines"),
        ("to", "lathe;washer,,", "names other machines"),
        ("next_id", "2,3,", "route"),
        ("jam_prob", "0.02,0,0", "other stops"),
        ("Breakdowns per year", "9,4,2", "other stops"),
        ("batch_in", "1,4,1", "batches"),
        ("ct_sd", "3,0,5", "cycle_cv"),
        ("Number-Required", "1,2,1", "parallel machines"),
        ("Taktzeit (s)", "45,45,45", "demand"),
        ("Downtime", "3,4,5", "Write MTTR"),
        ("Distribution", "normal,,", "cycle_cv"),
        ("Station no.", "1,2,2", "repeats '2'"),
        ("Sequence", "10,20,20", "repeats '20'"),
        *[
            (heading, cells, "may change the answer")
            for heading, cells in [
                ("widgets", "1,2,3"),
                ("Number", "1,2,1"),
                ("Heads no", "2,4,2"),
                ("Robots #", "2,1,3"),
                ("Wear index", "0.85,0.9,0.8"),
                ("Source", "50 s,,"),
                ("curing", "1 h 30 min,,"),
                ("parts in line", "9,,"),
                ("volume_year", "90000,,"),
                ("Process (s)", "5,6,7"),
                ("wait", "exp(5),,"),
                ("tools", "2 spare,,"),
                ("", "4,4,"),
            ]
        ],
    ],
)
def test_a_column_that_could_change_the_answer(read, heading, cells, words):
    file = read(columns(**{heading: cells}))
    assert_reference(file, warned=True)
    (warning,) = file.warnings
    assert re.search(f"{re.escape(heading)}.*column F.*{words}", warning)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("No.", "1,2,3"),
        ("Station", "10,20,30"),
        ("AssetID", "4711,815,42"),
        ("Serial number", "55012,1207,90"),
        ("Line no", "3,3,3"),
        ("Year built", "1998,2004,2004"),
        ("Year of purchase", "1998,2004,2004"),
        ("Equipment no. (SAP)", "1007,1002,1004"),
        ("Anlagennummer", "12,14,17"),
        ("Baujahr", "1998,2004,2004"),
        ("Cost centre", "410,410,420"),
        ("Checked", "2026-03-02,02.03.2026,3/2/26"),
        ("Notes", "2 years old,5,like the saw"),
        ("Operator", "Ann,Bo,Cy"),
        ("Product", "Model 3,Model 3,Model 3"),
        ("Process", "wash,turn,wash"),
        ("Count", "1,1,1"),
        ("Scrap", "0,0,0"),
        ("Paced", "no,no,no"),
    ],
)
def test_a_label_or_a_column_that_agrees_with_the_model(read, heading, cells):
    assert_reference(read(columns(**{heading: cells})))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("washer", "Saw"), "repeats 'saw', .* parallel"),
        (columns(id="1,2,3", to_id="2,3,"), "'to_id' .* names other machines"),
        (columns(station_id="S1,S2,S3", to="S2,S3,end"), "'to' .* names other machines"),
        (columns(enabled="yes,no,yes"), "in use"),
        (columns(station="1,2,2"), "'station' .* repeats '2'"),
        ("Kanbans,12\nVersion,3\n" + CLEAN, "'Kanbans' .row 1, column A"),
        (CLEAN + "\n# repairmen: 1\n", "repair crew"),
        (CLEAN + "\npacker,tbd,tbd,tbd,\n", "Row 6 was taken for a remark"),
    ],
)
def test_rows_that_could_change_the_answer(read, text, words):
    file = read(text)
    assert_reference(file, warned=True)
    (warning,) = file.warnings
    assert re.search(words, warning)


def test_a_setting_under_the_table_is_not_silently_a_machine(read):
    (warning,) = read(CLEAN.replace(",3,", ",3,0") + "\nKanbans,12").warnings
    assert "Row 6 was taken for a machine" in warning


def test_a_line_without_failures_opens_if_its_unknown_columns_are_on_other_topics(read):
    assert len(read(columns(mtbf=None, mttr=None, kanbans="9,,", cost="5,3,8")).warnings) == 2


@pytest.mark.parametrize(
    "column", [{"Zykluszeit (s)": "9,9,9"}, {"Rüstzeit": "2,0,0"}, {"Puffer": "1,1,"}, {"修理時間": "1,2,3"}]
)
def test_a_synonym_never_makes_a_file_unreadable(read, column):
    file = read(columns(**column))
    assert_reference(file, warned=True)
    assert "without added synonyms" in file.warnings[0]
    assert next(iter(column)) in file.warnings[1]


def test_a_user_adds_synonyms_in_one_place(read, tmp_path, monkeypatch):
    def add(name, text):
        (tmp_path / name).write_text(shipped + text, "utf-8")
        monkeypatch.setattr(vocabulary, "SYNONYMS", tmp_path / name)

    shipped = vocabulary.SYNONYMS.read_text("utf-8")
    french = CLEAN.replace("Cycle time (s)", "Temps de cycle (secondes)")
    add("good.toml", '[headings.french]\ncycle_time = "temps de cycle"\n[units.french]\nsecond = "secondes"')
    assert_reference(read(french))
    add("bad.toml", '[headings.french]\ncycle = "temps de cycle"')
    with pytest.raises(ValueError, match=r"bad\.toml: cycle in .* one of the keys name, cycle_time"):
        read(french)


def test_every_kind_of_heading_has_its_advice():
    kinds = set(vocabulary.words("headings").values())
    assert kinds == {*WANTED, *AMBIGUOUS, *UNSUPPORTED, *LEFT_OUT, "name", "takt", "product"}
    assert set(TOPICS) == {*vocabulary.words("hints").values(), *UNSUPPORTED, *LEFT_OUT}
