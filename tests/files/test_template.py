"""`lineqa new`, what users then do to its files, and `read_line`."""

import csv
import resource
import subprocess
import sys

import openpyxl
import pytest

import lineqa
from commands import run
from line_files import CLEAN
from lineqa.files.lines.line_file import read_line_file


@pytest.fixture
def book(tmp_path):
    run("new", tmp_path / "line.xlsx")
    return openpyxl.load_workbook(tmp_path / "line.xlsx")


def as_xlsx_and_csv(book, folder):
    book.save(folder / "saved.xlsx")
    with (folder / "saved.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=";").writerows(book.active.values)
    files = [read_line_file(folder / name) for name in ("saved.xlsx", "saved.csv")]
    assert files[0].line == files[1].line
    assert [(file.warnings, {"blocking", "cycle_cv"} - file.stated) for file in files] == [((), set())] * 2
    return files[0].line


def test_each_format_gives_the_same_line_with_nothing_left_to_defaults(tmp_path):
    paths = [tmp_path / f"line.{suffix}" for suffix in ("xlsx", "CSV", "yaml", "yml")]
    for path in paths:
        run("new", path)
        file = read_line_file(path)
        assert file.per_hour and not file.warnings and {"blocking", "cycle_cv"} <= file.stated
        assert file.line == lineqa.read_line(paths[0])
    assert sorted(tmp_path.iterdir()) == sorted(paths)


def test_rows_can_be_added_and_deleted(book, tmp_path):
    sheet = book.active
    sheet.delete_rows(2)
    sheet["F4"] = 5
    sheet.append(["検査", 12, 0.2])
    line = as_xlsx_and_csv(book, tmp_path)
    assert [row.name for row in line.rows] == ["lathe", "washer", "packer", "検査"]
    assert (line.buffers, line.blocking) == ((3, 2, 5), "after-service")
    sheet.delete_rows(2, 3)
    sheet["G2"] = "before-service"
    assert as_xlsx_and_csv(book, tmp_path).processing_rates == pytest.approx([300])


def test_every_optional_column_is_read(book, tmp_path):
    for cell, value in zip(book.active[3][7:], [2, 1.5, 3, 36, "wear", "clock", 12, 1], strict=True):
        cell.value = value
    book.active.insert_rows(4)
    for column, value in {"A": "lathe", "D": "200 cycles", "E": 0.5, "L": "jam"}.items():
        book.active[f"{column}4"] = value
    line = as_xlsx_and_csv(book, tmp_path)
    lathe = line.rows[1]
    assert (lathe.count, lathe.scrap, lathe.parts_per_cycle, lathe.travel_time) == (2, 0.015, 3, 0.01)
    assert [(stop.cause, stop.counted_in) for stop in lathe.stops] == [("wear", "clock"), ("jam", "cycles")]
    assert (line.pallets, line.repair_crew) == (12, 1)


def test_the_workbook_explains_each_column_and_its_lists_offer_only_what_is_read(book, tmp_path):
    assert [row[0] for row in book["Guide"].values][1:] == list(next(book.active.values))
    checks = book.active.data_validations.dataValidation
    assert [check.promptTitle for check in checks] == list(next(book.active.values))
    assert all(0 < len(check.prompt) <= 255 for check in checks)  # Excel calls a longer one damage
    lists = {str(check.sqref)[0]: check.formula1.strip('"').split(",") for check in checks if check.formula1}
    assert "after-service" in lists["G"]
    book.active["D2"] = 200  # ordinary as a number of cycles too
    for column, choices in lists.items():
        for choice in choices:
            for row in range(2, 6 if column == "G" else 3):
                book.active[f"{column}{row}"] = choice
            as_xlsx_and_csv(book, tmp_path)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    (tmp_path / "link.csv").symlink_to(tmp_path / "nowhere")
    (tmp_path / "folder.csv").mkdir()
    before = sorted(tmp_path.iterdir())
    for path in before:
        assert "there already" in run("new", path, status=1)
    assert ".xlsx" in run("new", tmp_path / "line.txt", status=1)
    assert "cannot be written" in run("new", tmp_path / "absent/line.csv", status=1)
    assert (sorted(tmp_path.iterdir()), (tmp_path / "mine.csv").read_text()) == (before, "mine")


def test_a_full_disk_leaves_no_file(tmp_path):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    words = [sys.executable, "-B", "-m", "lineqa", "new", tmp_path / "line.csv"]
    done = subprocess.run(words, preexec_fn=small_files, capture_output=True, text=True, check=False)
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "line.csv cannot be written" in done.stderr


def test_read_line_gives_hours_and_warns_at_its_caller(tmp_path):
    (path := tmp_path / "line.csv").write_text(
        CLEAN.replace("after\n", "after,Operators\n").replace(",2\n", ",2,3\n")
    )
    with pytest.warns(UserWarning, match="line.csv: 'Operators'") as caught:
        line = lineqa.read_line(path)
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert line.processing_rates == pytest.approx([100, 120, 90])
