"""A table's columns by what they mean, and their cells as checked quantities."""

import difflib
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from lineqa.files import units
from lineqa.files.headings import AMBIGUOUS, meaning
from lineqa.files.numbers import Numbers, is_number
from lineqa.files.table import Cell, Column, Table, filled, plain, quoted

TIMES, RATES = ("cycle_time", "mtbf", "mttr"), ("processing_rate", "failure_rate", "repair_rate")
NEVER = ("never", "inf", ".inf", "infinite", "infinity", "∞")
# What the model lacks: the value that says a line lacks it too, and what to do about any other.
UNSUPPORTED = {
    "parallel": (1, "parallel machines are not supported: write one row for a single equivalent machine"),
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
        self.with_unit: list[Cell] = []
        self.without_unit: list[Cell] = []
        self.has_days = False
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
        heading, found = column.heading, meaning(column.heading.text)
        kind, unit = found or ("", "")
        has_numbers = any(map(is_number, filled(column.cells)))
        if not found and has_numbers and re.search("parallel|identical", plain(heading.text)):
            kind = "parallel"
        if kind == "parallel" and plain(heading.text) in ("machines", "stations") and not has_numbers:
            kind = "name"
        if kind in AMBIGUOUS and has_numbers:
            raise heading.error(f"{quoted(heading.text)} is ambiguous: write {AMBIGUOUS[kind]}")
        if not kind or kind in AMBIGUOUS or (kind in UNSUPPORTED and kind != "parallel" and not has_numbers):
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
                if value != harmless and (kind, value) != ("yield", 100) and plain(cell.text) != "no":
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
            cells = filled(column.cells)
            numeric = cells and all(is_number(cell) or plain(cell.text) in NEVER for cell in cells)
            if numeric and not meaning(column.heading.text) and [cell.text for cell in cells] != serial:
                yield column

    def rate(self, entry: Entry) -> float:
        """Per hour if it has a unit. A time counts as its inverse."""
        cell, is_time = entry.cell, entry.kind in TIMES
        if entry.kind in ("mtbf", "failure_rate") and plain(cell.text) in (NEVER if is_time else NEVER[:1]):
            return 0.0
        value = self._clock_hours(entry) if is_time else None
        if value is not None:
            self.with_unit.append(cell)
        else:
            value, unit = self.numbers.read(cell)
            unit = unit or entry.unit
            size = (units.time_unit if is_time else units.rate_unit)(unit) if unit else 1
            if size is None:
                raise cell.error(
                    f"{quoted(unit)} is no unit of {'time' if is_time else 'rate'}: {units.ADVICE}"
                )
            if value:  # 0 is the same in every unit
                (self.with_unit if unit else self.without_unit).append(cell)
            self.has_days |= size in (units.HOURS["day"], 1 / units.HOURS["day"])
            value *= size
        if value and not 1e-30 < value < 1e30:
            raise cell.error(f"{quoted(cell.text)} is out of range: write a number from 1e-30 to 1e30")
        return value if not is_time else 1 / value if value else math.inf

    def _clock_hours(self, entry: Entry) -> float | None:
        cell = entry.cell
        if isinstance(cell.value, timedelta):
            if cell.value < timedelta(0):
                raise cell.error("this time is negative: write one of 0 or more")
            return cell.value / timedelta(hours=1)
        clock = re.fullmatch(r"(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)", plain(cell.text))
        if not clock or cell.fault:
            return None
        large = int(clock[2]) + float(clock[3].replace(",", ".")) / 60
        if clock[1]:
            return int(clock[1]) + large / 60
        if entry.unit not in units.CLOCKS:
            raise cell.error(
                f"{quoted(cell.text)} could be hours and minutes, or minutes and seconds: write "
                f"{cell.text}:00 or 0:{cell.text}"
            )
        return large * units.CLOCKS[entry.unit]

    def have_units(self) -> bool:
        """Of all the rates that were read."""
        if self.with_unit and self.without_unit:
            raise self.without_unit[0].error(
                f"this has no unit, though {self.with_unit[0].place} has one: write a unit in every "
                "heading of a time or rate, as in 'MTTR (min)', or in none"
            )
        return bool(self.with_unit)

    def availability(self, entry: Entry) -> float:
        cell = entry.cell
        value, unit = self.numbers.read(cell)
        if (unit or entry.unit) and not units.is_percent(unit or entry.unit):
            raise cell.error(f"{quoted(unit or entry.unit)} is no unit of availability: write 95% or 0.95")
        if not unit and 0 < value <= 1:
            others = filled(c for column, _ in self.by_kind["availability"] for c in column.cells)
            if entry.unit or any(bare > 1 and not own for bare, own in map(self.numbers.read, others)):
                raise cell.error(f"{quoted(cell.text)} could be {value:g}% or {100 * value:g}%: write which")
            return value
        if not 0 < value <= 100:
            raise cell.error(f"{quoted(cell.text)} is out of range: write a share over 0%, up to 100%")
        return value / 100

    def places(self, entry: Entry) -> int:
        value, unit = self.numbers.read(entry.cell)
        unit = unit or entry.unit
        if not value.is_integer() or value > 1e9 or (unit and not units.is_places(unit)):
            written = f"{entry.cell.text} {'' if unit in plain(entry.cell.text) else unit}".strip()
            raise entry.cell.error(
                f"{quoted(written)} is no size of a buffer: write a whole number of places"
            )
        return int(value)

    def variation(self, entry: Entry) -> float:
        value, unit = self.numbers.read(entry.cell)
        unit = unit or entry.unit
        if unit and not units.is_percent(unit):
            raise entry.cell.error("a coefficient of variation has no unit: write one such as 0.3 or 30%")
        return value / 100 if unit else value
