"""Text files: their encoding, and the cells of those with commas, semicolons, tabs or bars between."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from lineqa.files.cells import Cell, Grid, place

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
JAPANESE = re.compile(rb"(?:[\x82-\x98][\x40-\xfc]){2}")  # kana or common kanji; in Windows-1252, punctuation
MOST_COLUMNS = 1200  # room for every product and cause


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


def rows_of(text: str, delimiter: str, most: int | None = None) -> list[list[str]]:
    """All rows must be well formed; a trial of the first few need not be."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, most))
    except csv.Error as error:
        if most is None:
            raise ValueError(f"row {len(rows) + 1} cannot be read: {error}") from None
    if most is None:
        for number, row in enumerate(rows, 1):
            # A stray quote swallows the rows after it, up to the next one.
            swallowed = (each for cell in row for each in cell.splitlines()[1:])
            if any(len(re.findall(rf"[{delimiter}] *[\d.]", each)) > 1 for each in swallowed):
                raise ValueError(f'row {number} opens a quote (") that takes in the next row: remove it')
    return rows


def grid_of(rows: list[list[str]]) -> Grid:
    return {number: cells for number, texts in enumerate(rows, 1) if (cells := row_of(number, texts))}


def row_of(number: int, texts: Iterable[str]) -> dict[int, Cell]:
    numbered = enumerate(islice(texts, MOST_COLUMNS), 1)
    return {column: Cell(text, place(number, column)) for column, text in numbered if text.strip()}
