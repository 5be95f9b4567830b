"""Which of several sheets holds the line, and what the others add."""

from dataclasses import replace

from lineqa.files.cells import Cell, Grid, quoted
from lineqa.files.lines.columns.headings import BUFFERS, FAILURES, gives_speed, hint, kind_of
from lineqa.files.lines.columns.table import MOST_MACHINES, Column, Table
from lineqa.files.lines.layouts.grids import (
    CAUSES_IN_THE_TABLE,
    NO_HEADINGS,
    first_columns,
    heading_row,
    keys_and_values,
    table_of,
)
from lineqa.files.lines.layouts.line_keys import Key, is_value, without_keys
from lineqa.files.lines.layouts.logs import is_log
from lineqa.files.numbers import is_number
from lineqa.files.vocabulary import key_of

OF_THE_WHOLE_LINE = ("pallets", "crew", "operators", "arrivals")  # worth a warning on whichever sheet


def sheets_table(grids: dict[str, Grid], sheet: str | None) -> Table:
    if sheet is not None and sheet not in grids:
        raise ValueError(f"it has no sheet {quoted(sheet)}: choose from {', '.join(map(quoted, grids))}")
    of_stops = [name for name, grid in grids.items() if name != sheet and _lists_stops(grid)]
    of_keys = {name: _keys(name, grid) for name, grid in grids.items() if name != sheet}
    logs = [name for name, grid in grids.items() if is_log(first_columns(grid))]
    others = [*logs, *of_stops, *filter(of_keys.get, of_keys)]
    found = [name for name, grid in grids.items() if heading_row(grid)[0] >= 2 and name not in others]
    unused = []
    if sheet is not None and found != [sheet]:  # the keys on another sheet may be another line's
        unused = list(filter(of_keys.get, of_keys))
        grids = {name: grid for name, grid in grids.items() if name in (sheet, *others)}
        found, of_keys = [sheet], {}
    grids = {name: grid for name, grid in grids.items() if grid or name == sheet}
    if len(found) > 1:
        raise ValueError(
            f"sheets {' and '.join(map(quoted, found))} each hold a line: choose one with --sheet"
        )
    if not grids:
        raise ValueError(NO_HEADINGS)
    main = [*found, *logs, *grids][0]
    table = table_of(grids.pop(main), [key for name, keys in of_keys.items() if name != main for key in keys])
    for name, grid in grids.items():
        if name in of_stops:
            table.warnings.append(
                f"Sheet {quoted(name)} is not used. If the MTBF lacks its stops, {CAUSES_IN_THE_TABLE}."
            )
        if name in unused:
            table.warnings.append(
                f"Sheet {quoted(name)} is not used. Write its keys on each line's own sheet."
            )
        if of_keys.get(name):
            grid = without_keys(grid, 0)[0]
        else:
            table.ignored.append(f"sheet {quoted(name)}")
        table.strays += [
            Column(_on(name, each.heading), each.cells)
            for each in keys_and_values(grid, () if name in logs else grid)
            if of_keys.get(name)
            or hint(each.heading.text) in OF_THE_WHOLE_LINE
            or kind_of(each.heading.text) in BUFFERS
        ]
    return table


def _lists_stops(grid: Grid) -> bool:
    kinds = {kind_of(column.heading.text) for column in first_columns(grid)}
    return "cause" in kinds and len(kinds & set(FAILURES)) > 1 and not _has_speed(grid)


def _has_speed(grid: Grid) -> bool:
    return any(gives_speed(column.heading.text) for column in first_columns(grid))


def _keys(name: str, grid: Grid) -> list[Key]:
    """Only of a sheet that is there for them: 'Pallets, 1200' may be a price."""
    if len(grid) > MOST_MACHINES or (heading_row(grid)[0] >= 2 and _has_speed(grid)):
        return []
    rest, keys, _ = without_keys(grid, 0)
    has_more = any(is_number(cell) for row in rest.values() for cell in row.values())
    has_more |= not all(key.value.parts or is_value(key.value) for key in keys)  # a glossary
    if has_more and key_of("keys", name) != "section":
        return []
    return [Key(_on(name, key.heading), _on(name, key.value), key.within) for key in keys]


def _on(sheet: str, cell: Cell) -> Cell:
    return replace(cell, place=f"sheet {quoted(sheet)}, {cell.place}")
