"""A workbook's sheets as grids of cells: what each cell holds, and what its looks say about that."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time, timedelta
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from lineqa.files.cells import Cell, Grid, place
from lineqa.files.formats.cell_formats import formatted
from lineqa.files.formats.formulas import PLACEHOLDERS, Calculation, Outcome, Position, Stored
from lineqa.files.vocabulary import CORE_ONLY

YES, NO = ("1", "true"), ("0", "false")
HIDDEN = "this row is hidden: show it if it is a machine, or else delete it"
STRUCK = "this is struck through: clear that format, or delete the row"
# A "strict" workbook differs from the usual kind in little but these names.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")


class Sheet(WorkSheetParser):
    """The parser under openpyxl's worksheets. Those would give a formula or its result but not both, take
    some dates for numbers, and create every cell of a merged range, which may be a million."""

    def __init__(self, worksheet: Any) -> None:
        source = io.BytesIO(worksheet._get_source().read())
        super().__init__(source, worksheet._shared_strings, data_only=True, rich_text=True)
        self.worksheet = worksheet
        self.stored: dict[Position, Stored] = {}
        self.arrays: list[tuple[CellRange, str]] = []
        list(self.parse())
        self.stored = dict(sorted(self.stored.items()))
        self.rows = sorted({row for row, _ in self.stored})
        for area, formula in self.arrays:  # only an array's first cell has its formula
            for at in ((row, column) for row in _within(self.rows, area) for column in _columns(area)):
                self.stored[at] = self.stored.get(at, Stored(None, "", 0))._replace(formula=formula)

    def parse_cell(self, element: Element) -> None:
        cell, tag = super().parse_cell(element), element.find(FORMULA_TAG)
        value, formula = cell["value"], ""
        if tag is not None:
            value = "" if value is None and element.get("t") == "str" else value
            formula = self.parse_formula(element)
            if not isinstance(formula, str):
                area, formula = CellRange(formula.ref), f"={{{tag.text or ''}}}"
                self.arrays.append((area, formula))
        if isinstance(value, date | time | timedelta):
            value = to_excel(value, self.worksheet.parent.epoch)
        if value is not None or formula:
            self.stored[cell["row"], cell["column"]] = Stored(value, formula, cell["style_id"])

    def grid(self, calculation: Calculation) -> Grid:
        outcomes, doubts = calculation.outcomes(self.stored), list(self._doubtful_areas())
        grid: Grid = {}
        for (row, column), stored in sorted(self.stored.items()):
            value, fault, doubt = outcomes.get((row, column), Outcome(stored.value))
            style = ReadOnlyCell(self.worksheet, row, column, None, style_id=stored.style)
            cell = _cell(value, place(row, column), style)
            unseen = (why for area, why in doubts if row in _rows(area) and column in _columns(area))
            fault = STRUCK if style.font.strike else fault or cell.fault
            if value != "":
                cell = replace(cell, fault=fault, doubt=doubt or cell.doubt or next(unseen, ""))
                grid.setdefault(row, {})[column] = cell
        self._merge(grid)
        for row, cells in grid.items():
            looks = self.row_dimensions.get(str(row), {})
            if looks.get("hidden") in YES:
                grid[row] = {column: replace(cell, fault=HIDDEN) for column, cell in cells.items()}
            elif float(looks.get("ht", 1)) < 1:
                doubt = "a row without height was used: show it if it is a machine, or else delete it"
                grid[row] = {column: replace(cell, doubt=doubt) for column, cell in cells.items()}
        return {row: dict(sorted(cells.items())) for row, cells in grid.items() if cells}

    def _merge(self, grid: Grid) -> None:
        """A merged range shows its first cell, which holds for each of its rows that shows anything else."""
        areas, rows = self.merged_cells.mergeCell if self.merged_cells else (), list(grid)
        for area in areas:
            for row in _within(rows, area):
                for column in grid[row].keys() & _columns(area):
                    if (row, column) != (area.min_row, area.min_col):
                        del grid[row][column]
        for area in areas:
            first = grid.get(area.min_row, {}).get(area.min_col)
            if first and (area.min_col == area.max_col or not CORE_ONLY.get()):
                for row in filter(grid.get, _within(rows, area)):
                    grid[row][area.min_col] = replace(first, place=place(row, area.min_col))

    def _doubtful_areas(self) -> Iterator[tuple[CellRange, str]]:
        def whole_columns(first: int, last: int) -> CellRange:
            return CellRange(min_col=first, max_col=min(last, 2**14), min_row=1, max_row=2**20)

        if self.worksheet.sheet_state != "visible":
            yield whole_columns(1, 2**14), "a hidden sheet was used: show it, and check that it is the line"
        for looks in self.column_dimensions.values():
            if looks.get("hidden") in YES or float(looks.get("width", 1)) == 0:
                doubt = "a hidden column was used: show it, or else delete it"
                yield whole_columns(int(looks["min"]), int(looks.get("max", looks["min"]))), doubt
        styles = self.worksheet.parent._differential_styles
        for formatting in self.formatting:
            used = [styles[rule.dxfId] for rule in formatting.rules if rule.dxfId is not None]
            if any(style.font and style.font.strike for style in used):
                doubt = "a conditional format may strike out cells that were used: delete what is struck out"
                yield from ((area, doubt) for area in formatting.sqref.ranges)


def workbook_grids(data: bytes, most_bytes: int) -> dict[str, Grid] | None:
    """By the sheets' names. None if it would unpack to more than `most_bytes`."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > most_bytes:
            return None
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
            sheets, calculation = _sheets(archive)
            return {name: sheet.grid(calculation) for name, sheet in sheets.items()}
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise ValueError("it cannot be read as an .xlsx workbook: save it again as .xlsx or CSV") from error


def _sheets(archive: zipfile.ZipFile) -> tuple[dict[str, Sheet], Calculation]:
    with zipfile.ZipFile(usual := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(
                name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            )
    reader = ExcelReader(usual, read_only=True, keep_links=False, rich_text=True)
    reader.read()
    sheets = {each.title: Sheet(each) for each in reader.wb.worksheets}

    # From the XML, since openpyxl fills in what is absent as if it had written the workbook itself.
    book = fromstring(reader.archive.read(reader.parser.workbook_part_name))
    said = {key: text for tag in book.iterfind("{*}calcPr") for key, text in tag.items()}
    return sheets, Calculation(
        is_due=said.get("fullCalcOnLoad") in YES
        or said.get("calcCompleted") in NO
        or (said.get("calcMode") == "manual" and said.get("calcOnSave") in NO),
        names_excel=said.get("calcId", "0") != "0",
        left_traces="xl/calcChain.xml" in archive.namelist()
        or any(c.formula and c.value not in PLACEHOLDERS for s in sheets.values() for c in s.stored.values()),
    )


def _cell(value: Any, where: str, style: ReadOnlyCell) -> Cell:
    if type(value) in (int, float):
        return formatted(float(value), where, style.style_array.numFmtId, style.number_format)
    if not isinstance(value, CellRichText):
        return Cell(unescape(str(value)), where)
    # Run together, a struck 36 and its correction 30 would be 3630, and 30 with a footnote 301.
    is_numeric = re.fullmatch(r"[\d.,\s]+", str(value))
    fonts = [getattr(run, "font", None) for run in value]
    dropped = [font and (font.strike or (is_numeric and font.vertAlign == "superscript")) for font in fonts]
    kept = "".join(str(run) for run, drop in zip(value, dropped, strict=True) if not drop)
    doubt = "some text is struck through or raised: leave only what counts" if any(dropped) else ""
    return Cell(unescape(kept if kept.strip() else str(value)), where, doubt=doubt)


def _rows(area: CellRange) -> range:
    return range(area.min_row, area.max_row + 1)


def _columns(area: CellRange) -> range:
    return range(area.min_col, area.max_col + 1)


def _within(rows: list[int], area: CellRange) -> list[int]:
    return rows[bisect_left(rows, area.min_row) : bisect_right(rows, area.max_row)]
