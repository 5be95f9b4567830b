"""Text files: their encoding, and those of cells set off by commas, semicolons or tabs."""

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import islice

from lineqa.files.grids import ROWS_SEARCHED, first_columns, heading_row, place, table_of
from lineqa.files.headings import meaning
from lineqa.files.logs import refuse_log
from lineqa.files.numbers import is_number
from lineqa.files.problems import raise_any
from lineqa.files.qualifiers import unclear
from lineqa.files.table import Cell, Grid, Table, check_count

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
JAPANESE = re.compile(rb"(?:[\x82-\x98][\x40-\xfc]){2}")  # kana or common kanji; in Windows-1252, punctuation
MOST_COLUMNS = 1200  # room for every product and cause
SPLIT = (
    "a comma seems to have split a cell of this row. Write numbers without commas, as in 1200 or 1.2, and "
    "put text that holds a comma in quotes"
)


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
    if JAPANESE.search(data):  # a few short names are too little for the library to go by
        with suppress(UnicodeError):
            return data.decode("cp932"), CODE_PAGES["cp932"]
    from charset_normalizer import from_bytes

    guess = from_bytes(data, cp_isolation=list(CODE_PAGES), threshold=1).best()
    if guess is None:
        raise ValueError(
            "its encoding is unknown: save it as 'CSV UTF-8', or name the encoding with --encoding"
        )
    return str(guess), CODE_PAGES[guess.encoding]


def delimited_table(text: str) -> Table:
    """The delimiter is the one that gives the most headings."""
    delimiter, start = _start(text)
    try:
        rows = _rows(text, delimiter)
    except ValueError:
        refuse_log(first_columns(start), too_long=True)
        raise
    grid = _grid(rows)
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
    grids = {each: _grid(_rows(text, each, ROWS_SEARCHED)) for each in ",;\t|"}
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
                problems.append(ValueError(f"{place(number, i + 1)}: {SPLIT}"))
                break
    raise_any(problems)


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
        check_count(0, sum(any(map(str.strip, row)) for row in rows) - ROWS_SEARCHED)
        for number, row in enumerate(rows, 1):
            # A stray quote swallows the rows after it, up to the next one.
            swallowed = (each for cell in row for each in cell.splitlines()[1:])
            if any(len(re.findall(rf"[{delimiter}] *[\d.]", each)) > 1 for each in swallowed):
                raise ValueError(f'row {number} opens a quote (") that takes in the next row: remove it')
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
