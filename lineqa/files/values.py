"""From one cell to the value that the model takes for it."""

import math
import re
from dataclasses import replace
from typing import Any

from lineqa.files import units
from lineqa.files.advice import WANTED
from lineqa.files.columns import Entry
from lineqa.files.headings import BUFFERS, SPEEDS
from lineqa.files.problems import for_each
from lineqa.files.quantities import TIMES, Quantities, is_never, is_unlimited
from lineqa.files.table import plain, quoted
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
_NEXT_PRODUCT = re.compile(r"\s*(?:[;、|]|,(?!\d+(?![^;,]*[:=]))|\s/\s)\s*")  # but for a decimal comma
_PRODUCT = re.compile(r"([^:=]+?)\s*[:=]\s*(.+)|(.*?\S)\s+([\d.,]+\s*[^\d\s]*)")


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
    """Of a cell such as 'A: 30 s; B: 45 s'. Nothing, if it is a single value."""
    cell, parts = entry.cell, entry.cell.parts
    if not parts and not cell.fault:
        found = [_PRODUCT.fullmatch(each) for each in _NEXT_PRODUCT.split(cell.text.strip("{} "))]
        pairs = [(each[1] or each[3], each[2] or each[4]) for each in found if each]
        is_named = any(re.search(r"[^\W\d]", name) for name, _ in pairs) or len(pairs) > 1
        if len(pairs) == len(found) and is_named and (len(pairs) > 1 or re.search("[:=]", cell.text)):
            parts = tuple((name, replace(cell, value=value)) for name, value in pairs)
    if len({plain(name) for name, _ in parts}) < len(parts):
        raise cell.error("a product is given twice: remove one")
    if entry.kind == "mix" and not parts:
        raise cell.error(f"{quoted(cell.text)} is no mix of products: write {WANTED['mix']}")
    return {name: entry._replace(cell=part) for name, part in parts}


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
