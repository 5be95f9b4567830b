"""Cells as checked quantities: rates, availabilities, places and coefficients of variation."""

import math
import re
from datetime import timedelta

from lineqa.files import units
from lineqa.files.advice import UNLIMITED_BUFFER, WANTED
from lineqa.files.columns import Columns, Entry
from lineqa.files.headings import BUFFERS
from lineqa.files.numbers import is_number
from lineqa.files.problems import raise_any
from lineqa.files.table import Cell, Table, filled, plain, quoted
from lineqa.files.vocabulary import key_of, words

TIMES = ("cycle_time", "mtbf", "mttr")
LARGEST_PLAIN_CV = 5  # a larger one is more likely to be in per cent


class Quantities(Columns):
    """It notes which times and rates had a unit as it reads them."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.with_unit: list[Cell] = []
        self.without_unit: list[Cell] = []
        self.has_days = False

    def rate(self, entry: Entry) -> float:
        """Per hour if it has a unit. A time counts as its inverse."""
        cell, is_time = entry.cell, entry.kind in TIMES
        word = words("values").get(plain(cell.text))
        if (entry.kind, word) in (("mtbf", "never"), ("mtbf", "unlimited"), ("failure_rate", "never")):
            return 0.0
        value = self._clock_hours(entry) if is_time else None
        if value is not None:
            self.with_unit.append(cell)
        else:
            value, unit = self.numbers.read(cell, WANTED[entry.kind])
            unit = unit or entry.unit
            size = (units.time_unit if is_time else units.rate_unit)(unit) if unit else 1
            if size is None:
                raise cell.error(_no_unit(entry, unit))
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
            hours, size = cell.value / timedelta(hours=1), units.time_unit(entry.unit) or 1
            # Excel takes a typed 1:30 for an hour and a half, whatever the heading says.
            if cell.unit == "h:mm" and (
                units.CLOCKS.get(entry.unit, 1) < 1 or size < 1 / 60 or size < 1 <= hours
            ):
                raise cell.error(
                    f"Excel holds this as {hours:.3g} hours, which does not fit its heading: write it as "
                    "h:mm:ss"
                )
            return hours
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
        if self.with_unit:
            message = (
                f"this has no unit, though {self.with_unit[0].place} has one: write a unit in every "
                "heading of a time or rate, as in 'MTTR (min)', or in none"
            )
            raise_any([cell.error(message) for cell in self.without_unit])
        return bool(self.with_unit)

    def availability(self, entry: Entry) -> float:
        cell = entry.cell
        value, unit = self.numbers.read(cell, WANTED[entry.kind])
        if (unit or entry.unit) and not units.is_percent(unit or entry.unit):
            raise cell.error(f"{quoted(unit or entry.unit)} is no unit of availability: write 95% or 0.95")
        if not unit and 0 < value <= 1:
            others = filled(c for column, _ in self.by_kind["availability"] for c in column.cells)
            readings = (self.numbers.read(c, WANTED[entry.kind]) for c in others if is_number(c))
            if entry.unit or any(bare > 1 and not own for bare, own in readings):
                raise cell.error(f"{quoted(cell.text)} could be {value:g}% or {100 * value:g}%: write which")
            return value
        if not 0 < value <= 100:
            raise cell.error(f"{quoted(cell.text)} is out of range: write {WANTED[entry.kind]}")
        return value / 100

    def places(self, entry: Entry) -> int:
        if entry.kind in BUFFERS and is_unlimited(entry.cell):
            raise entry.cell.error(UNLIMITED_BUFFER)
        value, unit = self.numbers.read(entry.cell, WANTED[entry.kind])
        unit = unit or entry.unit
        if not value.is_integer() or value > 1e9 or (unit and not units.is_places(unit)):
            written = f"{entry.cell.text} {'' if unit in plain(entry.cell.text) else unit}".strip()
            how = ", as its time over the cycle time" if units.time_unit(unit) else ""
            raise entry.cell.error(
                f"{quoted(written)} is no size of a buffer: write a whole number of places{how}"
            )
        return int(value)

    def variation(self, entry: Entry) -> float:
        value, unit = self.numbers.read(entry.cell, WANTED[entry.kind])
        unit = unit or entry.unit
        if unit and not units.is_percent(unit):
            raise entry.cell.error("a coefficient of variation has no unit: write one such as 0.3 or 30%")
        if not unit and value > LARGEST_PLAIN_CV:
            raise entry.cell.error(f"{value:g} could be {value:g}% or {100 * value:g}%: write which")
        return value / 100 if unit else value


def is_unlimited(cell: Cell) -> bool:
    """Simulators write an unlimited buffer as -1."""
    return cell.text == "-1" or key_of("values", cell.text) == "unlimited"


def _no_unit(entry: Entry, unit: str) -> str:
    if re.match(r"[-–±+/~]+ ?\d|to \d", unit):
        return f"{quoted(entry.cell.text)} is not one number: write {WANTED[entry.kind]}"
    advice = units.ADVICE
    if entry.kind == "mtbf" and units.is_counted(unit):
        advice = "multiply it by the cycle time, and write that with its unit"
    elif entry.kind == "failure_rate" and units.is_percent(unit):
        advice = "if it is a chance in each cycle, write the cycle time over it as MTBF"
    return f"{quoted(unit)} is no unit of {'time' if entry.kind in TIMES else 'rate'}: {advice}"
