"""A table's columns by what they mean. Those that say what the model cannot express are refused."""

import difflib
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lineqa.files import units
from lineqa.files.headings import ALWAYS_REFUSED, AMBIGUOUS, may_count_machines, meaning
from lineqa.files.numbers import Numbers, is_number
from lineqa.files.table import Cell, Column, Table, filled, plain, quoted

ORDER = re.compile(r"(sequence|seq|order|position|pos)\.?")
LABELS = re.compile(r"(\b|_)(no|nr|id|number|version|year|title|name|notes?|comments?|remarks?)\W*$|#$")
# What the model lacks: the value that says a line lacks it too, and what to do about any other.
UNSUPPORTED = {
    "batch": (1, "batches are not supported: write the cycle time of one part"),
    "yield": (1, "scrap is not supported: every part is taken to be good"),
    "loss": (0, "scrap, rework and set-ups are not supported: add their time to the cycle time"),
    "spread": (math.nan, "write the standard deviation over the mean, in a column named cycle_cv"),
}


class Entry(NamedTuple):
    cell: Cell
    kind: str
    unit: str  # the heading's


class Columns:
    def __init__(self, table: Table) -> None:
        self.machines = len(table.columns[0].cells) if table.columns else 0
        self.by_kind: dict[str, list[tuple[Column, str]]] = defaultdict(list)
        self.unknown: list[Column] = []
        for column in table.columns:
            self._sort(column)
        numeric = [each for kind, each in self.by_kind.items() if kind != "name"]
        self.numbers = Numbers(
            (c for each in numeric for column, _ in each for c in column.cells), table.decimal_mark
        )
        for kind in UNSUPPORTED:
            self._refuse_unless_harmless(kind)
        spare = [column for column, _ in self.by_kind["name"][1:]]
        unused = [column for column in self.unknown + spare if column.heading.text or filled(column.cells)]
        self.ignored = [
            quoted(column.heading.text) if column.heading.text else column.heading.place.split(", ")[-1]
            for column in unused
        ] + table.ignored

    def _sort(self, column: Column) -> None:
        heading, cells = column.heading, filled(column.cells)
        kind, unit = meaning(heading.text) or ("", "")
        has_numbers = any(map(is_number, cells))
        if not kind and cells and all(units.time_unit(c.text) or units.rate_unit(c.text) for c in cells):
            raise heading.error(
                "this column holds units: write each in its heading or its cell, as in '36 s'"
            )
        if ORDER.fullmatch(plain(heading.text)):
            positions = [int(cell.text) for cell in cells if cell.text.isdecimal() and len(cell.text) < 9]
            if positions != sorted(positions):
                raise heading.error(
                    "parts pass the machines in the order of the rows: sort them by this column"
                )
        if kind in ALWAYS_REFUSED and has_numbers:
            raise unknown(column)
        if plain(heading.text) in ("machines", "stations") and not all(map(_count, cells)):
            kind = "name"
        elif kind in ("", "name") and may_count_machines(heading.text):
            _refuse_parallel_machines(column)
        if not kind or kind in AMBIGUOUS or (kind in UNSUPPORTED and not has_numbers):
            self.unknown.append(column)
            return
        self.by_kind[kind].append((column, unit))
        if kind == "name":  # words make better names than serial numbers do
            self.by_kind[kind].sort(key=lambda each: all(map(is_number, filled(each[0].cells))))

    def _refuse_unless_harmless(self, kind: str) -> None:
        harmless, advice = UNSUPPORTED[kind]
        for column, _ in self.by_kind.pop(kind, []):
            for cell in filled(column.cells):
                value = self.numbers.read(cell)[0] if is_number(cell) else math.nan
                if value != harmless and (kind, value) != ("yield", 100):
                    raise cell.error(f"{advice}, and remove this column")
            self.unknown.append(column)

    def has(self, *kinds: str) -> bool:
        return any(self.by_kind[kind] for kind in kinds)

    def entries(self, machine: int, *kinds: str) -> list[Entry]:
        """Blank ones too."""
        return [
            Entry(column.cells[machine], kind, unit) for kind in kinds for column, unit in self.by_kind[kind]
        ]

    def suspects(self, *names: str) -> Iterator[Column]:
        """The columns of numbers with unknown headings, those most like one of `names` first."""

        def likeness(column: Column) -> float:
            return max(
                difflib.SequenceMatcher(a=plain(column.heading.text), b=name).ratio() for name in names
            )

        serial = [str(number) for number in range(1, self.machines + 1)]
        for column in sorted(self.unknown, key=likeness, reverse=True):
            cells, heading = filled(column.cells), column.heading.text
            found = meaning(heading)
            explained = (found and found.kind not in AMBIGUOUS) or may_count_machines(heading)
            labels = [cell.text for cell in cells] == serial or LABELS.search(plain(heading))
            if any(map(is_number, cells)) and not explained and not labels:
                yield column


def unknown(column: Column, advice: str = "") -> ValueError:
    heading, found = column.heading, meaning(column.heading.text)
    if found:
        return heading.error(f"{quoted(heading.text)} is ambiguous: write {AMBIGUOUS[found.kind]}")
    return heading.error(f"{quoted(heading.text)} is unknown, and {advice}")


def _count(cell: Cell) -> re.Match | None:
    return re.fullmatch(r"[x×]? ?(\d+)(?:[.,]0+)?(?: ?[x×台]| [a-z]+)?", plain(cell.text))


def _refuse_parallel_machines(column: Column) -> None:
    for cell in filled(column.cells):
        count = _count(cell)
        says_yes = "parallel" in plain(column.heading.text) and plain(cell.text) not in ("no", "n", "false")
        if int(count[1]) > 1 if count else says_yes:
            raise cell.error(
                "parallel machines are not supported: write one row for a single equivalent machine, and "
                "remove "
                "this column. If it holds names, call it 'machine'"
            )
