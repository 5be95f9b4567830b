"""A line in a text of separated values: its delimiter, and commas that are none."""

import re

from lineqa.files.cells import Cell, Grid, place, quoted
from lineqa.files.formats.text import MARKS, grid_of, rows_of
from lineqa.files.lines.columns.headings import meaning, unclear
from lineqa.files.lines.columns.table import Table, check_count
from lineqa.files.lines.layouts.grids import ROWS_SEARCHED, first_columns, heading_row, table_of
from lineqa.files.lines.layouts.logs import refuse_log
from lineqa.files.numbers import is_number
from lineqa.files.problems import raise_any

SPLIT = (
    "a comma seems to have split a cell of this row. Write numbers without commas, as in 1200 or 1.2, and "
    "put text that holds a comma in quotes"
)


def delimited_table(text: str) -> Table:
    """The delimiter is the one that gives the most headings."""
    delimiter, start = _start(text)
    try:
        rows = rows_of(text, delimiter)
        check_count(0, sum(any(map(str.strip, row)) for row in rows) - ROWS_SEARCHED)
    except ValueError:
        refuse_log(first_columns(start), too_long=True)
        raise
    grid = grid_of(rows)
    table = table_of(grid)
    if delimiter == ",":
        _refuse_split_numbers(rows, heading_row(grid)[1])
    table.decimal_mark = "." if delimiter == "," else None
    return table


def refuse_long_log(data: bytes) -> None:
    """Of a file that is too long to read. Its times show in any encoding that we could guess."""
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), "utf-8")
    refuse_log(first_columns(_start(data.decode(encoding, "replace"))[1]), too_long=True)


def _start(text: str) -> tuple[str, Grid]:
    """The delimiter, and the first rows."""
    grids = {each: grid_of(rows_of(text, each, ROWS_SEARCHED)) for each in ",;\t|"}
    best = max(grids, key=lambda each: heading_row(grids[each])[0])
    if heading_row(grids[best])[0] < 2:  # it will be refused, but with the right cells named
        best = max(grids, key=lambda each: sum(map(len, grids[each].values())))
    return best, grids[best]


def _refuse_split_numbers(rows: list[list[str]], top: int) -> None:
    """A comma inside a number pushes the rest of its row past the headings, or into the notes."""

    def numeric(row: list[str], column: int) -> bool:
        return column < len(row) and is_number(Cell(row[column], ""))

    headings, problems = rows[top - 1], []
    machines = {
        n: row for n, row in enumerate(rows[top:], top + 1) if any(numeric(row, i) for i in range(len(row)))
    }
    for number, row in machines.items():
        too_long, could_be_split = (
            len(row) > len(headings),
            re.search(r"(^|,) *\d{1,3},\d{3}\b", ",".join(row)),
        )
        for i, text in enumerate(row[1:], 1):
            if i >= len(headings):
                stray = bool(text.strip())
            elif meaning(headings[i]) or unclear(headings[i]):
                stray = bool(re.fullmatch(r"0\d\d", text) and row[i - 1].strip().isdigit() and i > 1)
            else:
                alone = (
                    sum(numeric(other, i) for other in machines.values()) == 1 if could_be_split else False
                )
                stray = numeric(row, i) and (too_long or alone)
            if stray:
                is_unknown = not too_long and not (meaning(headings[i]) or unclear(headings[i]))
                other = (
                    f". If none has, {quoted(headings[i])} is unknown: rename or remove it"
                    if is_unknown
                    else ""
                )
                problems.append(ValueError(f"{place(number, i + 1)}: {SPLIT}{other}"))
                break
    raise_any(problems)
