"""Cells as checked quantities: times, shares, whole numbers and coefficients of variation."""

import math
import re
from datetime import timedelta

from lineqa.files import units
from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.building.clocks import TYPED, clock_hours, may_be_typed
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.counts import NO, count
from lineqa.files.lines.columns.headings import BUFFERS, TIMES, hint
from lineqa.files.lines.columns.sorting import Columns, Entry
from lineqa.files.lines.columns.table import Table
from lineqa.files.numbers import is_number, is_rate
from lineqa.files.problems import Problems
from lineqa.files.vocabulary import key_of, words

LARGEST_PLAIN_CV = 5  # a larger one is more likely to be in per cent
USUAL_SCRAP = 0.001, 0.25  # outside these, per cent and fractions may have been mixed up
SCRAP_AS_A_FRACTION = "Scrap without a % is a fraction: 0.1 is one part in ten."


class Quantities(Columns):
    """It notes which times and rates had a unit as it reads them, and what it doubts or assumes."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.with_unit: list[Entry] = []
        self.without_unit: list[Entry] = []
        self.has_days = False
        self.rates: dict[float, float] = {}  # as written, by their times: 1 / (1 / rate) may differ
        self.doubts: list[tuple[Cell, str]] = []
        self.assumptions: list[str] = []

    def time(self, entry: Entry) -> float:
        """In hours if it has a unit. A rate counts as its inverse."""
        cell, is_time = entry.cell, entry.kind in TIMES
        if is_never(entry):
            return math.inf
        value = clock_hours(entry) if is_time else None
        if value is not None:
            self.with_unit.append(entry)
            self.doubts += [(cell, TYPED)] * may_be_typed(entry, value)
        else:
            value, unit = self.numbers.read(cell, WANTED[entry.kind])
            unit = unit or entry.unit
            unit = units.in_parts(unit) if entry.kind == "processing_rate" else unit
            size = (units.time_unit if is_time else units.rate_unit)(unit) if unit else 1
            if size is None:
                raise cell.error(_no_unit(entry, unit))
            if value:  # 0 is the same in every unit
                (self.with_unit if unit else self.without_unit).append(entry)
            self.has_days |= size in (units.HOURS["day"], 1 / units.HOURS["day"])
            value *= size
        if value and not 1e-30 < value < 1e30:
            raise cell.error(f"{quoted(cell.text)} is out of range: write a number from 1e-30 to 1e30")
        if is_time:
            return value
        time = 1 / value if value else math.inf
        self.rates[time] = value
        return time

    def unit(self, entry: Entry) -> str:
        """The cell's own, or else the heading's."""
        return (
            self.numbers.read(entry.cell)[1] if _has_digits(entry.cell) or is_rate(entry.cell) else ""
        ) or entry.unit

    def have_units(self) -> bool:
        """Of all the times and rates that were read."""
        if not self.with_unit or not self.without_unit:
            return bool(self.with_unit)
        advice = "write a unit in every heading of a time or rate, as in 'MTTR (min)', or in none"
        if all(entry.column.heading.doubt for entry in self.with_unit):
            heading = self.with_unit[0].column.heading
            raise heading.error(f"only this column has a unit, and {heading.doubt}")
        message = f"this has no unit, though {self.with_unit[0].cell.place} has one: {advice}"
        raise Problems(entry.cell.error(message) for entry in self.without_unit)

    def share(self, entry: Entry) -> float:
        """One that is usually near 100%, so that 95 and 0.95 cannot be mistaken."""
        cell = entry.cell
        value, unit = self.numbers.read(cell, WANTED[entry.kind])
        if (unit or entry.unit) and not units.is_percent(unit or entry.unit):
            raise cell.error(f"{quoted(unit or entry.unit)} is no unit of {entry.kind}: write 95% or 0.95")
        if not unit and 0 < value <= 1:
            others = filled(entry.column.cells)
            readings = (self.numbers.read(c, WANTED[entry.kind]) for c in others if is_number(c))
            if entry.unit or any(bare > 1 and not own for bare, own in readings):
                raise cell.error(f"{quoted(cell.text)} could be {value:g}% or {100 * value:g}%: write which")
            return value
        if not 0 < value <= 100:
            raise cell.error(f"{quoted(cell.text)} is out of range: write {WANTED[entry.kind]}")
        return value / 100

    def scrap(self, entry: Entry) -> float:
        """From a yield too."""
        cell = entry.cell
        value, own = self.numbers.read(cell, WANTED[entry.kind])
        unit = own or entry.unit
        if entry.kind == "yield":
            if not unit and 1 < value < 50:
                raise cell.error(f"{value:g} is no share: write {value:g}% if that is meant")
            return round(1 - self.share(entry), 14)
        if unit and unit != "ppm" and not units.is_percent(unit):
            raise cell.error(f"{quoted(unit)} is no unit of scrap: write {WANTED['scrap']}")
        share = value / (1e6 if unit == "ppm" else 100 if unit else 1)
        if share >= 1:
            raise cell.error(f"{quoted(cell.text)} would scrap every part: write {WANTED['scrap']}")
        if not unit and share > USUAL_SCRAP[1] and entry.column.title != "scrap":
            self.doubts.append((cell, f"{value:g} was read as {100 * value:g}% scrap: write it with a %"))
        elif value and not own and units.is_percent(unit):
            others = (self.numbers.read(c)[0] for c in entry.column.cells if _has_digits(c))
            if share < USUAL_SCRAP[0] and all(other / 100 < USUAL_SCRAP[0] for other in others):
                doubt = "scrap under 0.1% may be a fraction, but was read as per cent: write it with a %"
                self.doubts.append((cell, doubt))
        if value and not unit and entry.column.title != "scrap":
            self.assumptions.append(SCRAP_AS_A_FRACTION)
        return share

    def whole(self, entry: Entry) -> int:
        """1 or more. Any word may follow, as in '2 lathes', but for a unit of something else."""
        cell, text = entry.cell, plain(entry.cell.text)
        if hint(entry.column.title) == "parallel" and text in (*NO, "0"):
            return 1
        if entry.kind == "count" and text.startswith(("x", "×")) and not cell.fault:
            value, unit = float(count(cell) or 0), ""
        else:
            value, unit = self.numbers.read(cell, WANTED[entry.kind])
        others = [each for each in (unit, entry.unit) if not re.fullmatch(r"([^\W\d]|[ ./×#-])*", each)]
        others += [each for each in (unit, entry.unit) if units.is_unit(each) and not units.is_places(each)]
        if others or value < 1 or not value.is_integer():
            written = f"{cell.text} ({entry.unit})" if entry.unit in others else cell.text
            raise cell.error(f"{quoted(written)} does not fit: write {WANTED[entry.kind]}")
        return int(value)

    def word(self, entry: Entry, choices: tuple[str, ...]) -> str:
        found = key_of("values", entry.cell.text)
        if found is None or found not in choices or entry.cell.text.startswith("-"):
            raise entry.cell.error(f"{quoted(entry.cell.text)} is unknown: write {WANTED[entry.kind]}")
        return found

    def places(self, entry: Entry) -> float:
        if entry.kind in (*BUFFERS, "buffer_max") and is_unlimited(entry.cell):
            return math.inf
        value, unit = self.numbers.read(entry.cell, WANTED[entry.kind])
        unit = unit or entry.unit
        if (
            not value.is_integer()
            or value > 1e9
            or (unit and not units.is_places(unit) and unit[:3] not in self.nouns)
        ):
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
    return key_of("values", cell.text) == "unlimited" and not cell.text.startswith("-")


def is_never(entry: Entry) -> bool:
    word = words("values").get(plain(entry.cell.text))
    return (entry.kind, word) in (("mtbf", "never"), ("mtbf", "unlimited"), ("failure_rate", "never"))


def _has_digits(cell: Cell) -> bool:
    """It is a number, and no clock."""
    return is_number(cell) and not isinstance(cell.value, timedelta) and ":" not in plain(cell.text)


def _no_unit(entry: Entry, unit: str) -> str:
    if re.match(r"[-–±+/~]+ ?\d|to \d", unit):
        return f"{quoted(entry.cell.text)} is not one number: write {WANTED[entry.kind]}"
    advice = units.ADVICE
    if entry.kind == "failure_rate" and units.is_percent(unit):
        advice = "if it is a chance in each cycle, write counted_in: cycles"
    return f"{quoted(unit)} is no unit of {'time' if entry.kind in TIMES else 'rate'}: {advice}"
