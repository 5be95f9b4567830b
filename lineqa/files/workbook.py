"""Excel workbooks: which sheet holds the line."""

import io
import warnings
import zipfile
from dataclasses import replace

from lineqa.files.grids import NO_HEADINGS, Grid, first_columns, heading_row, keys_and_values, table_of
from lineqa.files.headings import hint
from lineqa.files.logs import IF_A_LOG, is_log
from lineqa.files.sheets import read_sheets
from lineqa.files.table import Column, Table, quoted

MOST_UNPACKED_BYTES = 2_000_000
OF_THE_WHOLE_LINE = ("pallets", "crew", "operators", "arrivals")  # worth a warning on whichever sheet


def workbook_table(data: bytes, sheet: str | None) -> Table:
    grids = _grids(data)
    if sheet is not None and sheet not in grids:
        raise ValueError(f"it has no sheet {quoted(sheet)}: choose from {', '.join(map(quoted, grids))}")
    grids = {name: grid for name, grid in grids.items() if name == sheet or (grid and sheet is None)}
    logs = [name for name, grid in grids.items() if is_log(first_columns(grid))]
    found = [name for name, grid in grids.items() if heading_row(grid)[0] >= 2 and name not in logs]
    if len(found) > 1:
        raise ValueError(
            f"sheets {' and '.join(map(quoted, found))} each hold a line: choose one with --sheet"
        )
    if not grids:
        raise ValueError(NO_HEADINGS)
    table = table_of(grids.pop([*found, *logs, *grids][0]))
    for name, grid in grids.items():
        table.ignored.append(f"sheet {quoted(name)}")
        table.strays += [
            Column(replace(each.heading, place=f"sheet {quoted(name)}, {each.heading.place}"), each.cells)
            for each in keys_and_values(grid, () if name in logs else grid)
            if hint(each.heading.text) in OF_THE_WHOLE_LINE
        ]
    return table


def _grids(data: bytes) -> dict[str, Grid]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) <= MOST_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
                sheets, calculation = read_sheets(archive)
                return {name: sheet.grid(calculation) for name, sheet in sheets.items()}
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise ValueError("it cannot be read as an .xlsx workbook: save it again as .xlsx or CSV") from error
    raise ValueError(
        f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB, the most that a workbook may have: copy the "
        f"line into a new one{IF_A_LOG}"
    )
