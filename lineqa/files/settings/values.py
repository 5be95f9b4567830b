"""A setting's value, read as a file's cell would be, and held to the file's units."""

import math
from dataclasses import replace
from typing import Any

from lineqa.files import units
from lineqa.files.columns import Entry
from lineqa.files.line_file import LineFile
from lineqa.files.quantities import Quantities, is_unlimited
from lineqa.files.table import Cell, Table, plain
from lineqa.files.vocabulary import key_of

MAY_BE_NONE = ("pallets", "repair_crew", "interarrival_time", "mix", "parallel_group", "feeds", "travel_time")
WHOLE = ("count", "parts_per_cycle", "per_assembly", "pallets", "repair_crew", "buffer_min", "buffer_max")


def period(file: LineFile, text: str) -> float:
    """The length that --period gives, in the line's unit of time."""
    cell = Cell(text, f"--period {text}")
    if not (length := time_of(Entry(cell, "cycle_time", ""), file.per_hour)):
        raise cell.error("write a time over 0")
    return length


def time_of(entry: Entry, per_hour: bool) -> float:
    """A rate counts as its inverse."""
    reader, cell = Quantities(Table([])), entry.cell
    is_rate = entry.kind.endswith("_rate")
    rate = reader.rate(
        entry if is_rate or entry.kind in ("mtbf", "mttr") else entry._replace(kind="cycle_time")
    )
    if reader.without_unit and per_hour:
        forms = " or ".join(cell.text + unit for unit in (("/min", "/h") if is_rate else ("s", "min", "h")))
        raise cell.error(f"the file has units, so this needs one too: write {forms}")
    if reader.with_unit and not per_hour:
        raise cell.error("the file has no units: write a bare number, in the unit of the file's own")
    return 1 / rate if rate else math.inf


def cycles_of(entry: Entry) -> float | None:
    """Of an MTBF: its number if it says that it counts cycles."""
    try:
        number, unit = Quantities(Table([])).numbers.read(entry.cell)
    except ValueError:
        return None
    return number if units.is_counted(unit or entry.unit) else None


def value_of(entry: Entry, per_hour: bool) -> Any:
    reader, (cell, kind, _) = Quantities(Table([])), entry
    says_none = plain(cell.text) == "none"
    if kind in (*MAY_BE_NONE, "buffer_min", "buffer_max") and says_none:
        return 0.0 if kind == "travel_time" else None
    if kind == "stops":
        if not says_none:
            raise cell.error("set each cause by its name, as in lathe.jam.mttr=30s, or write none")
        return ()
    if kind in ("pallets", "repair_crew", "buffer_max", "buffer_after") and is_unlimited(cell):
        return math.inf if kind == "buffer_after" else None
    if kind in (*WHOLE, "buffer_after"):
        return reader.places(entry._replace(kind="buffer_after"))
    if kind == "mix" or (kind == "cycle_time" and cell.text.startswith("{")):
        pairs = (each.rpartition(":") for each in cell.text.strip("{}").split(","))
        inner = "scrap" if kind == "mix" else kind
        return {
            name.strip(): value_of(Entry(replace(cell, value=text), inner, entry.unit), per_hour)
            for name, _, text in pairs
        }
    if kind.endswith(("_time", "_rate")) or kind in ("mtbf", "mttr"):
        return time_of(entry, per_hour)
    if kind.endswith("_cv"):
        return reader.variation(entry._replace(kind="cycle_cv"))
    if kind in ("availability", "yield"):
        return reader.availability(entry._replace(kind="availability"))
    if kind == "scrap":
        return reader.variation(entry._replace(kind="cycle_cv"))
    if kind in ("needs_crew", "scraps_part"):
        return {"true": True, "false": False}.get(plain(cell.text), cell.text)
    return key_of("values", cell.text) or cell.text if kind in ("blocking", "counted_in") else cell.text
