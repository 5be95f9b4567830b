"""The cells that speak of one thing: a machine, one of its causes of stops, a station or the whole line."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

from lineqa.files.cells import Cell, filled
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.problems import for_each

Value = TypeVar("Value")

ROUNDING = 0.01  # two columns that say the same may differ by this share


class Rows(NamedTuple):
    columns: Quantities
    numbers: Sequence[int]
    within: str | int = ""

    def entries(self, *kinds: str) -> list[Entry]:
        """Blank ones too."""
        return [each for i in self.numbers for each in self.columns.entries(i, *kinds, within=self.within)]

    def given(self, *kinds: str) -> list[Entry]:
        """What a row of a station says for itself overrules the file's default for the others, too."""
        # One cell may stand for all rows.
        entries = list({id(each.cell): each for each in self.entries(*kinds) if not each.cell.blank}.values())
        own = [entry for entry in entries if not entry.cell.is_default]
        return own if own and len(self.numbers) > 1 else entries

    def cell(self, *kinds: str) -> Cell:
        """The one for a message to point to."""
        cells = [entry.cell for entry in self.entries(*kinds)]
        beside = (column.cells[self.numbers[0]] for column in self.columns.used())
        return next(cell for cell in chain(filled(cells), cells, beside) if cell.place)

    def text(self, kind: str) -> str:
        return next((entry.cell.text for entry in self.given(kind)), "")

    def about(self, *kinds: str) -> list["Rows"]:
        """The causes or products that have columns of these kinds."""
        named = (
            name for name, columns in self.columns.within.items() if name and any(map(columns.get, kinds))
        )
        return [self._replace(within=name) for name in named]

    def agreed(self, read: Callable[[Entry], Value], *kinds: str, margin: float = 0) -> Value | None:
        """What the cells of these kinds say; None if they are blank."""
        entries = self.given(*kinds)
        values = for_each(read, entries)
        for entry, value in zip(entries[1:], values[1:], strict=True):
            first, is_below = values[0], entry.column is entries[0].column
            numbers = isinstance(value, float) and isinstance(first, float)
            loosely = {} if is_below else {"rel_tol": ROUNDING, "abs_tol": margin}
            if value != first and not (numbers and math.isclose(value, first, **loosely)):  # type: ignore[arg-type]
                self.columns.have_units()
                whole = "line" if len(self.numbers) == self.columns.machines else "parallel_group"
                advice = f"write it once for the {whole}" if is_below else "correct one, or remove its column"
                raise entry.cell.error(f"this contradicts {entries[0].cell.place}: {advice}")
        return values[0] if values else None

    def required(self, read: Callable[[Entry], Value], *kinds: str) -> Value:
        value = self.agreed(read, *kinds)
        if value is None:
            empty = self.cell(*kinds).error(f"this is empty: write {WANTED[self.entries(*kinds)[0].kind]}")
            raise self.columns.misplaced(*kinds) or empty
        return value
