"""From one cell to the value that the model takes for it."""

import math
import re
from typing import Any

from lineqa.files import units
from lineqa.files.cells import quoted
from lineqa.files.lines.building.quantities import Quantities, is_never, is_unlimited
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.headings import BUFFERS, SPEEDS, TIMES
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.numbers import by_name
from lineqa.files.problems import for_each
from lineqa.model.line import BLOCKING
from lineqa.model.parts import COUNTED_IN

# The model's keys for the kinds of column that are called otherwise.
KEYS = {
    **dict.fromkeys(SPEEDS, "cycle_time"),
    "failure_rate": "mtbf",
    "repair_rate": "mttr",
    "arrival_rate": "interarrival_time",
    "buffer": "buffer_after",
    "yield": "scrap",
    "batch": "parts_per_cycle",
}


def value_of(columns: Quantities, entry: Entry) -> Any:
    kind = entry.kind
    if kind == "mix":
        return mix_of(columns, by_product(entry))
    if kind in SPEEDS and (parts := by_product(entry)):
        return dict(zip(parts, for_each(columns.time, parts.values()), strict=True))
    if kind in TIMES or kind.endswith("_rate"):
        return columns.time(entry)
    if kind.endswith("_cv"):
        return columns.variation(entry)
    if kind in (*BUFFERS, "buffer_min", "buffer_max"):
        return columns.places(entry)
    if kind in ("scrap", "yield"):
        return columns.scrap(entry)
    if kind == "availability":
        return columns.share(entry)
    if kind in ("needs_crew", "scraps_part"):
        return columns.word(entry, ("yes", "no")) == "yes"
    if kind in ("blocking", "counted_in"):
        return columns.word(entry, BLOCKING if kind == "blocking" else COUNTED_IN)
    if kind in ("cause", "feeds", "parallel_group"):
        return entry.cell.text
    return None if kind in ("pallets", "repair_crew") and is_unlimited(entry.cell) else columns.whole(entry)


def is_in_cycles(columns: Quantities, entry: Entry) -> bool:
    """By its unit: an MTBF of '500 cycles' or '500 parts', or a failure rate of '0.002/cycle'."""
    unit = columns.unit(entry)
    if entry.kind == "failure_rate":
        return bool(re.match(r"(1?/|per )", unit)) and units.is_counted(re.sub(r"^(1?/|per )", "", unit))
    return entry.kind == "mtbf" and units.is_counted(unit)


def in_cycles(columns: Quantities, entry: Entry) -> float:
    """An MTBF, or a failure rate's inverse. A heading's unit of time is for the column's other cells."""
    if is_never(entry):
        return math.inf
    value, own = columns.numbers.read(entry.cell, "the mean number of cycles between two stops")
    is_percent = entry.kind == "failure_rate" and units.is_percent(own or entry.unit)
    if not (is_percent or is_in_cycles(columns, entry)):
        if own or (entry.unit and entry.kind == "failure_rate"):
            raise entry.cell.error("this stop is counted in cycles: write their number, with no unit of time")
        if entry.unit:
            columns.assumptions.append(
                "An MTBF that is counted in cycles is their number, whatever its heading."
            )
    if entry.kind == "mtbf":
        return value
    return (100 if is_percent else 1) / value if value else math.inf


def by_product(entry: Entry) -> dict[str, Entry]:
    parts = by_name(entry.cell)
    if entry.kind == "mix" and not parts:
        raise entry.cell.error(f"{quoted(entry.cell.text)} is no mix of products: write {WANTED['mix']}")
    return {name: entry._replace(cell=part) for name, part in parts.items()}


def mix_of(columns: Quantities, entries: dict[str, Entry]) -> dict[str, float]:
    """Bare numbers are per cent if they add up to about 100."""
    read = for_each(lambda entry: columns.numbers.read(entry.cell, "a share, such as 70%"), entries.values())
    in_hundreds = sum(value for value, unit in read if not unit) > 50
    shares = {}
    for (name, entry), (value, unit) in zip(entries.items(), read, strict=True):
        if (unit or entry.unit) and not units.is_percent(unit or entry.unit):
            raise entry.cell.error(f"{quoted(unit or entry.unit)} is no unit of a share: write 70% or 0.7")
        shares[name] = value / 100 if unit or in_hundreds else value
    return shares
