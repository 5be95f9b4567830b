"""From a grid of cells to a Table: find the row of headings, and the machines under it."""

import re
from collections.abc import Callable
from dataclasses import replace

from lineqa.files import units
from lineqa.files.headings import meaning
from lineqa.files.numbers import is_number
from lineqa.files.table import Cell, Column, Table, check_count, filled, plain, quoted

Grid = dict[int, dict[int, Cell]]  # by row and column, both from 1 and in order; without the empty cells

ROWS_SEARCHED = 100
NO_HEADINGS = (
    "no row of headings was found. Write one such as 'machine, cycle time (s), MTBF (h), MTTR (min), "
    "buffer after', and under it a row for each machine"
)


def place(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"row {row}, column {letters}"


def heading_row(grid: Grid) -> tuple[int, int]:
    """How many kinds of heading the likeliest row has, and its number."""

    def kinds(row: int) -> int:
        return len({found.kind for cell in grid[row].values() if (found := meaning(cell.text))})

    row = max(list(grid)[:ROWS_SEARCHED], key=kinds, default=0)
    return kinds(row) if row else 0, row


def table_of(grid: Grid, check_row: Callable[[int, int], None] | None = None) -> Table:
    """`check_row` hears of each machine's row, with the row of headings."""
    kinds, top = heading_row(grid)
    if kinds < 2:
        raise ValueError(NO_HEADINGS)
    headings = dict(grid[top])
    rows = [row for row in grid if row > top and filled(grid[row].values())]
    if rows and all(units.is_unit(cell.text.strip("()[]")) for cell in filled(grid[rows[0]].values())):
        for column, unit in grid[rows.pop(0)].items():
            found = meaning(headings[column].text) if column in headings else None
            if (
                column in headings
                and not unit.blank
                and not (found and found.unit == plain(unit.text).strip("()[]"))
            ):
                with_unit = f"{headings[column].text} ({unit.text.strip('()[]')})"
                headings[column] = replace(headings[column], value=with_unit)
    known = {column: found.kind for column, cell in headings.items() if (found := meaning(cell.text))}

    def is_note(row: int) -> bool:
        """Words alone, marked with # or not under any heading that we use."""
        cells = grid[row]
        used = filled(cell for column, cell in cells.items() if column in known)
        return not used or (len(used) == 1 and used[0].text.startswith("# "))

    notes = [row for row in rows if is_note(row)]
    rows = [row for row in rows if row not in set(notes)]
    # Under the table, a lone remark is a note if an empty row sets it off.
    while len(rows) > 1 and len(last := filled(grid[rows[-1]].values())) == 1 and not is_number(last[0]):
        if all(row - 1 in rows for row in rows[1:] if len(filled(grid[row].values())) == 1):
            break
        notes.append(rows.pop())
    check_count(len(rows))
    if not rows:
        raise ValueError(f"there are no machines under the headings in row {top}: write a row for each")
    for row in rows:
        if check_row:
            check_row(row, top)
        for column, cell in grid[row].items():
            if known.get(column) == "name" and re.fullmatch(
                r"(?i)(grand )?totals?:?|sum:?|average|mean", cell.text
            ):
                raise cell.error(f"{quoted(cell.text)} looks like a summary, not a machine: delete this row")

    columns = []
    for column in sorted({column for row in [top, *rows] for column in grid[row]}):
        heading = headings.get(column, Cell("", place(top, column)))
        cells = [grid[row].get(column, Cell("", place(row, column))) for row in rows]
        columns.append(
            Column(heading, [replace(c, place=f"{c.place} ({quoted(heading.text)})") for c in cells])
        )
    return Table(columns, ignored=[f"row {row}" for row in sorted(notes)])
