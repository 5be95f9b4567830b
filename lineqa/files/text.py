"""Text files: their encoding, and those of cells set off by commas, semicolons or tabs."""

import codecs
import csv
import io
from itertools import islice

from lineqa.files.grids import ROWS_SEARCHED, Grid, heading_row, place, table_of
from lineqa.files.headings import meaning
from lineqa.files.numbers import is_number
from lineqa.files.table import MOST_MACHINES, Cell, Table, check_count

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
MOST_COLUMNS = 200


def decoded(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the name of its code page if that had to be inferred."""
    encoding = encoding or next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if not encoding and data.count(0) > len(data) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff"), None
    except LookupError:
        raise ValueError(
            f"{encoding!r} is not the name of a text encoding: write one such as cp1250"
        ) from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"it is not {encoding} text: save it again as 'CSV UTF-8'") from None
    from charset_normalizer import from_bytes

    guess = from_bytes(data, cp_isolation=list(CODE_PAGES), threshold=1).best()
    if guess is None:
        raise ValueError(
            "its encoding is unknown: save it as 'CSV UTF-8', or name the encoding with --encoding"
        )
    return str(guess), CODE_PAGES[guess.encoding]


def delimited_table(text: str) -> Table:
    """The delimiter is the one that gives the most headings."""
    delimiter = max(",;\t|", key=lambda each: heading_row(_grid(_rows(text, each, ROWS_SEARCHED)))[0])
    rows = _rows(text, delimiter)
    grid = _grid(rows)

    def check_row(row: int, top: int) -> None:
        """A comma inside a number pushes the rest of its row to the right."""
        cells = grid[row]
        width = len(rows[top - 1])
        strays = [cell for column, cell in cells.items() if column > width] or [
            cell
            for column, cell in cells.items()
            if column > 1 and is_number(cell) and not meaning(rows[top - 1][column - 1])
        ]
        if len(rows[row - 1]) > width and strays:
            raise strays[0].error(
                "this row has more cells than there are headings. Write numbers without commas, as in 1200 "
                "or 1.2, and put text that holds a comma in quotes"
            )

    table = table_of(grid, check_row if delimiter == "," else None)
    table.decimal_mark = "." if delimiter == "," else None
    return table


def _rows(text: str, delimiter: str, most: int | None = None) -> list[list[str]]:
    """All rows must be well formed; a trial of the first few need not be."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, most))
    except csv.Error as error:
        if most is None:
            raise ValueError(f"row {len(rows) + 1} cannot be read: {error}") from None
    if most is None:
        check_count(sum(any(map(str.strip, row)) for row in rows) - MOST_MACHINES)
        for number, row in enumerate(rows, 1):
            # An unclosed quote swallows the rows after it.
            if any(each.count(delimiter) > 1 for cell in row for each in cell.splitlines()[1:]) and (
                text.count('"') % 2
            ):
                raise ValueError(f'row {number} opens a quote (") that is not closed: close it or remove it')
    return rows


def _grid(rows: list[list[str]]) -> Grid:
    grid: Grid = {}
    for row, texts in enumerate(rows, 1):
        cells = {
            i: Cell(text, place(row, i)) for i, text in enumerate(texts[:MOST_COLUMNS], 1) if text.strip()
        }
        if cells:
            grid[row] = cells
    return grid
