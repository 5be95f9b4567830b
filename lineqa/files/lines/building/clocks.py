"""Times written as on a clock. Excel takes a typed 1:30 for an hour and a half, under any heading."""

import re
from datetime import timedelta

from lineqa.files import units
from lineqa.files.cells import plain, quoted
from lineqa.files.lines.columns.sorting import Entry

WAY_OUT = "write a number with its unit, such as '45 s'"
TYPED = (
    f"a time was read as hours and minutes, as Excel stores it, but may mean minutes and seconds: {WAY_OUT}"
)


def clock_hours(entry: Entry) -> float | None:
    """None if the cell holds no such time."""
    cell, size = entry.cell, _size(entry)
    if isinstance(cell.value, timedelta):
        if cell.value < timedelta(0):
            raise cell.error("this time is negative: write one of 0 or more")
        hours = cell.value / timedelta(hours=1)
        if cell.unit == "h:mm" and size and (size < 1 / 60 or size < 1 <= hours):
            raise cell.error(
                f"Excel holds this as {hours:.3g} hours, which does not fit its heading, and it may mean "
                f"{hours:.3g} minutes: {WAY_OUT}"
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


def may_be_typed(entry: Entry, hours: float) -> bool:
    """Whether it may be what Excel made of minutes and seconds, in a workbook or saved as text."""
    size, is_long = _size(entry), round(hours, 9) >= 24  # from a day on, Excel shows 25:30 as 25:30:00
    if not hours or round(3600 * hours, 3) % 60 or entry.cell.text.count(":") < 2 or (size and size >= 1):
        return False
    if size == 1 / 60:  # "0:45 min" is a usual way to write a cycle of 45 s
        return is_long or (entry.cell.unit == "h:mm" and entry.kind == "cycle_time")
    return hours >= 1 if size else is_long or entry.cell.unit == "h:mm"


def _size(entry: Entry) -> float | None:
    """Of the heading's unit; for a clock, of seconds if it begins with minutes."""
    if entry.unit.endswith(("h:mm", "h:mm:ss", "m:ss")):
        return 1 if entry.unit.startswith("h") else 1 / 3600
    return units.time_unit(entry.unit)
