"""Excel workbooks."""

import io
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl

from lineqa.files.grids import NO_HEADINGS, Grid, heading_row, place, table_of
from lineqa.files.table import Cell, Table, quoted

MOST_UNPACKED_BYTES = 5_000_000


def workbook_table(data: bytes, sheet: str | None) -> Table:
    values, formulas = (_load(data, data_only) for data_only in (True, False))
    names = [each.title for each in values.worksheets]
    if sheet is not None and sheet not in names:
        raise ValueError(f"it has no sheet {quoted(sheet)}: choose from {', '.join(map(quoted, names))}")
    grids = {name: _grid(values[name], formulas[name]) for name in ([sheet] if sheet else names)}
    found = [name for name, grid in grids.items() if heading_row(grid)[0] >= 2]
    if len(found) > 1:
        raise ValueError(
            f"sheets {' and '.join(map(quoted, found))} each hold a line: choose one with --sheet"
        )
    if not found:
        raise ValueError(NO_HEADINGS)
    table = table_of(grids[found[0]])
    table.ignored += [f"sheet {quoted(name)}" for name, grid in grids.items() if grid and name != found[0]]
    return table


def _load(data: bytes, data_only: bool) -> Any:
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked <= MOST_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
                return openpyxl.load_workbook(io.BytesIO(data), data_only=data_only, keep_links=False)
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise ValueError("it cannot be read as an .xlsx workbook: save it again as .xlsx or CSV") from error
    raise ValueError(
        f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB, the most that a workbook may have: copy the "
        "line into a new one"
    )


def _grid(values: Any, formulas: Any) -> Grid:
    merged_into = {
        inner: (area.min_row, area.min_col)
        for area in values.merged_cells.ranges
        if area.min_col == area.max_col
        for inner in area.cells
    }
    grid: Grid = {}
    # The public iterators create every cell up to the last one that has a format, which may be a million.
    for row, column in sorted(formulas._cells):
        source = merged_into.get((row, column), (row, column))
        cell, where = values.cell(*source), place(row, column)
        if cell.value is not None:
            grid.setdefault(row, {})[column] = _cell(cell, where)
        elif formulas.cell(*source).data_type == "f" and cell.data_type != "str":
            fault = "this formula has no stored result: open the workbook in Excel, and save it again"
            grid.setdefault(row, {})[column] = Cell(str(formulas.cell(*source).value), where, fault)
    return grid


def _cell(cell: Any, where: str) -> Cell:
    value = cell.value
    if isinstance(value, time):
        return Cell(datetime.combine(date.min, value) - datetime.min, where)
    if isinstance(value, datetime) and "y" not in cell.number_format.lower() and ":" in cell.number_format:
        # A time of a day or more, in a format that shows only the clock.
        return Cell(timedelta(days=openpyxl.utils.datetime.to_excel(value, cell.parent.parent.epoch)), where)
    if isinstance(value, date):
        return Cell(
            str(value), where, "this is a date: format the cell as a number, and type the number again"
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown_in_percent = "%" in cell.number_format.replace('"%"', "").replace("\\%", "")
        return Cell(f"{100 * value:.12e} %" if shown_in_percent else float(value), where)
    return Cell(value if isinstance(value, timedelta) else str(value), where)
