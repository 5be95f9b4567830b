"""A workbook means what Excel would show of it."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula

from line_files import assert_reference, rewritten, workbook

DAY = 86400
BY_A_SCRIPT, BY_EXCEL = '<calcPr calcId="124519" fullCalcOnLoad="1"/>', '<calcPr calcId="191029"/>'
BY_LIBREOFFICE = '<fileVersion appName="Calc"/><calcPr iterate="false"/>'
MANUAL = '<calcPr calcId="124519" calcMode="manual" calcOnSave="0"/>'


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [("B2", time(0, 0, 36)), ("D2", timedelta(seconds=72)), ("C4", 1 / 24, "h:mm")],
        [
            ("D2", 72 / DAY, 'm"分"s"秒"'),
            ("D3", 360 / DAY, "[$-x-systime]h:mm:ss AM/PM"),
            ("B2", 36 / DAY, "[s]"),
        ],
        [("D2", 72, '[<10]0 "min";0 "s"'), ("D3", 6, '[<10]0 "min";0 "s"'), ("B2", 36000, '0.0,"s"')],
        [("D2", 72, "0秒"), ("C2", 0.2, "0.0 h"), ("D3", 360, 'General" s"'), ("B2", 36, "0.0E+00")],
        [("B2", 36, "[Red]#,##0_%"), ("C2", 0.2, "_-* #,##0.00_D_M"), ("C1", "MTBF_x000D_\n(h)")],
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
        (workbook(("C3", "=SUM(1)/2"), ("D3", "=6")), "row 3, column C .* no stored result"),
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


def with_formulas(calculation, parts=None, **cells):
    """Each cell has a formula, and the XML of its stored result."""
    data = workbook(*((at, formula) for at, (formula, _) in cells.items()))
    stored = [(rf'(<c r="{at}".*?</f>)<v ?(/>|></v>)', rf"\1{result}") for at, (_, result) in cells.items()]
    return rewritten(data, ("<calcPr.*?>", calculation), *stored, **(parts or {}))


@pytest.mark.parametrize("calculation", [BY_A_SCRIPT, MANUAL, BY_LIBREOFFICE, ""])
@pytest.mark.parametrize("result", ["<v>0</v>", ""])
def test_arithmetic_is_worked_out_when_its_result_is_a_placeholder(read, calculation, result):
    data = with_formulas(calculation, E2=("=1+1", result), E3=("=-$E$2*(1-B3/10)", result))
    assert_reference(read(data, "xlsx"))


def test_a_shared_formula_moves_with_its_cell(read):
    data = rewritten(
        with_formulas(
            BY_A_SCRIPT, E2=("=G2*2", "<v>0</v>"), E3=("=0", "<v>0</v>"), G2=("=1", ""), G3=("=2", "")
        ),
        ("<f>G2", '<f t="shared" ref="E2:E3" si="0">G2'),
        ("<f>0</f>", '<f t="shared" si="0"/>'),
    )
    assert read(data, "xlsx").line.buffers == (2, 4)


@pytest.mark.parametrize(
    "data",
    [
        with_formulas(BY_A_SCRIPT, E3=("=SUM(2,2)", "<v>0</v>")),
        with_formulas(MANUAL, E3=("=2^2", "<v>0</v>")),
        with_formulas('<calcPr calcId="1" calcCompleted="0"/>', E3=("=Other!A1", "<v>0</v>")),
        with_formulas(BY_LIBREOFFICE, E2=("=1+1", "<v>0</v>"), E3=("=SUM(2,2)", "<v>0</v>")),
        with_formulas(BY_A_SCRIPT, E3=("=E3+1", "<v>0</v>")),
        rewritten(with_formulas(BY_A_SCRIPT, E3=("=SUM(4)", "<v></v>")), ('<c r="E3"', '<c r="E3" t="str"')),
        rewritten(
            workbook(("E2", ArrayFormula("E2:E3", "=G2:G3")), ("E3", 0)), ("</f><v ?/>", "</f><v>0</v>")
        ),
    ],
    ids=["script", "manual", "unfinished", "saved again", "circular", "empty text", "array"],
)
def test_a_placeholder_is_refused(read, data):
    with pytest.raises(ValueError, match=r"row 3, column E .* placeholder|placeholder.*likewise in 1 more"):
        read(data, "xlsx")


@pytest.mark.parametrize(
    ("calculation", "result", "parts", "warned"),
    [
        (BY_EXCEL, 0, {}, False),
        (BY_LIBREOFFICE, 3, {}, False),
        (BY_LIBREOFFICE, 0, {}, True),
        ("", 3, {}, False),
        ("", 0, {}, True),
        (BY_A_SCRIPT, 3, {}, True),
        (MANUAL, 0, {"xl/calcChain.xml": "<calcChain/>"}, True),
    ],
)
def test_a_result_that_may_be_real_is_used(read, calculation, result, parts, warned):
    file = read(with_formulas(calculation, parts, E3=("=MAX(G1,0)", f"<v>{result}</v>")), "xlsx")
    assert (file.line.buffers, bool(file.warnings)) == ((2, result), warned)


def built_in(number, value=72 / DAY):
    return rewritten(workbook(("D2", value, "0.00")), ('numFmtId="2"', f'numFmtId="{number}"'))


@pytest.mark.parametrize(
    ("number", "value"), [(32, 72 / DAY), (33, 72 / DAY), (76, 72 / DAY), (79, 72 / DAY), (60, 1.2)]
)
def test_the_times_of_asian_excel(read, number, value):
    assert_reference(read(built_in(number, value), "xlsx"))


@pytest.mark.parametrize("number", [*range(27, 32), *range(34, 37), *range(50, 59), 71, 81])
def test_the_dates_of_asian_excel(read, number):
    with pytest.raises(ValueError, match=r"row 2, column D .* a date"):
        read(built_in(number), "xlsx")


def test_the_strict_form_with_its_times_as_text_and_the_1904_calendar(read):
    def as_mac(sheet):
        sheet.parent.iso_dates, sheet.parent.epoch = True, datetime(1904, 1, 1)

    data = workbook(("D2", time(0, 1, 12)), ("C4", datetime(1904, 1, 1, 1), "h:mm"), edit=as_mac)
    names = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006", r"purl.oclc.org/ooxml/\1"
    assert_reference(read(rewritten(data, names), "xlsx"))


def test_merged_ranges_are_not_spelled_out(read):
    ranges = "".join(f'<mergeCell ref="{each}"/>' for each in ("D2:D1048576", "G1:XFD1048576"))
    data = rewritten(workbook(), ("</sheetData>", f"</sheetData><mergeCells>{ranges}</mergeCells>"))
    assert read(data, "xlsx").line.repair_rates == pytest.approx((50, 50, 50))


def test_a_range_merged_both_ways_holds_for_each_of_its_rows(read):
    def widen(sheet):
        sheet.insert_cols(5)
        sheet.merge_cells("D2:E3")

    assert read(workbook(edit=widen), "xlsx").line.repair_rates == pytest.approx((50, 50, 20))


def test_a_wide_merged_range_never_makes_a_workbook_unreadable(read):
    assert_reference(read(workbook("E3:F4"), "xlsx"), warned=True)


def corrected(**font):
    return lambda sheet: sheet.cell(2, 2, CellRichText("36", TextBlock(InlineFont(**font), "1")))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (corrected(strike=True), "struck through or raised"),
        (corrected(vertAlign="superscript"), "struck through or raised"),
        (lambda sheet: setattr(sheet["A3"], "font", Font(strike=True)), "row 3, column A .* struck"),
        (lambda sheet: sheet.column_dimensions.group("C", "D", hidden=True), "column C .* hidden column"),
        (lambda sheet: setattr(sheet.row_dimensions[3], "height", 0.1), "row 3, .* without height"),
        (lambda sheet: setattr(sheet["B2"], "number_format", "0.000,"), "in thousands"),
        (lambda sheet: setattr(sheet["C2"], "number_format", "0"), "shows as 0"),
        (lambda sheet: (sheet.cell(4, 3, 1 / 24), setattr(sheet["C4"], "number_format", "mm:ss")), "longer"),
        (
            lambda sheet: (sheet.parent.create_sheet(), setattr(sheet, "sheet_state", "hidden")),
            "hidden sheet",
        ),
        (lambda sheet: sheet.parent.create_sheet("More").append(["Kanbans", 12]), "Kanbans.*sheet 'More'"),
        (
            lambda sheet: sheet.conditional_formatting.add(
                "A2:E9", FormulaRule(['$F2="old"'], font=Font(strike=True))
            ),
            "conditional format",
        ),
    ],
)
def test_what_does_not_show_gets_a_warning(read, edit, words):
    file = read(workbook(edit=edit), "xlsx")
    assert_reference(file, warned=True)
    assert re.search(words, file.warnings[0])


def test_a_log_on_another_sheet_is_no_second_line(read):
    def add_log(sheet):
        log = sheet.parent.create_sheet("Stops")
        for row in [("Machine", "Start", "Downtime"), *[("saw", datetime(2026, 3, 2, 6), 5)] * 9]:
            log.append(row)

    assert_reference(read(workbook(edit=add_log), "xlsx"))
