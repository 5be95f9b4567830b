"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl

from lineqa.files.grids import NO_HEADINGS, Grid, heading_row, place, table_of
from lineqa.files.table import Cell, Table, quoted

MOST_UNPACKED_BYTES = 2_000_000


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
    columns = (area for area in values.merged_cells.ranges if area.min_col == area.max_col)
    merged_into = {inner: (area.min_row, area.min_col) for area in columns for inner in area.cells}
    hidden = {row for row, dimensions in values.row_dimensions.items() if dimensions.hidden}
    grid: Grid = {}
    # The public iterators create every cell up to the last one that has a format, which may be a million.
    for row, column in sorted(formulas._cells):
        source = merged_into.get((row, column), (row, column))
        cell, where = values.cell(*source), place(row, column)
        if cell.value is not None:
            found = _cell(cell, where)
        elif formulas.cell(*source).data_type == "f" and cell.data_type != "str":
            fault = "this formula has no stored result: open the workbook in Excel, and save it again"
            found = Cell(str(formulas.cell(*source).value), where, fault)
        else:
            continue
        if row in hidden:
            found = replace(found, fault="this row is hidden: show it if it is a machine, or else delete it")
        elif cell.font.strike:
            found = replace(found, fault="this is struck through: clear that format, or delete the row")
        grid.setdefault(row, {})[column] = found
    return grid


def _cell(cell: Any, where: str) -> Cell:
    value = cell.value
    shown = cell.number_format.split(";")[0].lower()
    literal = "".join(quoted + escaped for quoted, escaped in re.findall(r'"(.*?)"|\\(.)', shown)).strip()
    codes = re.sub(r'".*?"|\\.', "", shown)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, datetime) and "y" not in codes and ":" in codes:
        # A time of a day or more, in a format that shows only the clock.
        value = timedelta(days=openpyxl.utils.datetime.to_excel(value, cell.parent.parent.epoch))
    if isinstance(value, timedelta):
        return Cell(value, where, unit="h:mm" if ":" in codes and "s" not in codes else "")
    if isinstance(value, date):
        return Cell(str(value), where, "this is a date: format the cell as a number, and type it again")
    if not isinstance(value, int | float) or isinstance(value, bool):
        return Cell(str(value), where)
    if "%" in codes:
        return Cell(100.0 * value, where, unit="%")
    return Cell(float(value), where, unit=literal if re.search(r"[^\W\d]|%", literal) else "")
