"""What every format is read into: cells that know where they stand."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

BLANKS = ("", "-", "–", "—", "−")
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = re.compile(r"[\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


@dataclass(frozen=True)
class Cell:
    """Only a workbook has other values than text.

    Attributes:
        fault: why the cell cannot be used, if it cannot.
        unit: what a workbook's format shows after the number, or "h:mm" for a time shown without seconds.
        doubt: why it may not say what its writer meant, though it can be used.
        parts: what it holds for each product, if YAML gave a table of them.
        is_default: whether it stands once in the file, for all machines.
    """

    value: str | float | timedelta
    place: str
    fault: str = ""
    unit: str = ""
    doubt: str = ""
    parts: tuple[tuple[str, "Cell"], ...] = ()
    is_default: bool = False

    @cached_property
    def text(self) -> str:
        """On one line, and without the control characters that a terminal would obey."""
        text = format(self.value, ".15g" if isinstance(self.value, float) else "")
        return " ".join(_INVISIBLE.sub("", _CONTROL.sub(" ", text)).split())

    @property
    def blank(self) -> bool:
        return self.text in BLANKS and not self.fault

    def error(self, message: str) -> ValueError:
        return ValueError(f"{self.place}: {message}")


Grid = dict[int, dict[int, Cell]]  # by row and column, both from 1 and in order; without the empty cells


def place(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"row {row}, column {letters}"


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def plain(text: str) -> str:
    """Without the differences of letter case and of full-width characters."""
    return unicodedata.normalize("NFKC", text).casefold()


def filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if not cell.blank]
