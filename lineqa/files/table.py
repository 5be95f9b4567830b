"""What every format of line file is read into: cells that know where they stand, under their headings."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property

MOST_BYTES, MOST_MACHINES, MOST_ROWS = 1_000_000, 500, 5000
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


@dataclass(eq=False)
class Column:
    """A heading, and a cell for each machine.

    Attributes:
        within: the cause of stops or the product that it is about, by name or by number.
        key: what is left of the heading without that name.
        origin: the heading or key that brought it in, if that is no ordinary column of the machines.
    """

    heading: Cell
    cells: list[Cell]
    within: str | int = ""
    key: str = ""
    origin: Cell | None = None

    @property
    def title(self) -> str:
        return self.key or self.heading.text


@dataclass
class Table:
    """A file's columns, not yet understood.

    Attributes:
        columns: each with a cell for each machine.
        decimal_mark: the one that the format implies, if any.
        ignored: what the file holds that is not used, in words.
        strays: the keys and values that are no column of the machines, with any number of cells.
        problems: reasons to refuse the file, which wait for the rest to be found.
        warnings, assumptions: sentences on its layout.
    """

    columns: list[Column]
    decimal_mark: str | None = "."
    ignored: list[str] = field(default_factory=list)
    strays: list[Column] = field(default_factory=list)
    problems: list[ValueError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def check_count(machines: int, rows: int = 0) -> None:
    if machines > MOST_MACHINES or rows > MOST_ROWS:
        raise ValueError(
            f"it lists over {MOST_MACHINES} machines, or over {MOST_ROWS:,} rows with causes and products, "
            "the most that a line file may have"
        )


def plain(text: str) -> str:
    """Without the differences of letter case and of full-width characters."""
    return unicodedata.normalize("NFKC", text).casefold()


def filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if not cell.blank]
