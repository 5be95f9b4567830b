"""A setting's value, read as a file's cell would be, and held to the file's units."""

import math
from dataclasses import replace
from typing import Any

from lineqa.files.cells import Cell, plain
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.building.values import KEYS, value_of
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.lines.line_file import LineFile

# What "none" gives, for the keys that a line can do without.
NONE = {
    **dict.fromkeys(("pallets", "repair_crew", "interarrival_time", "mix", "parallel_group", "feeds")),
    **dict.fromkeys(("travel_time", "scrap", "buffer_min"), 0),
    "buffer_max": math.inf,
}


class Values(Quantities):
    def __init__(self, per_hour: bool) -> None:
        super().__init__(Table([]))
        self.per_hour = per_hour

    def of(self, entry: Entry) -> Any:
        key = KEYS.get(entry.kind, entry.kind)
        if key in NONE and entry.kind != "yield" and plain(entry.cell.text) == "none":
            return NONE[key]
        return value_of(self, entry)

    def time(self, entry: Entry) -> float:
        self.with_unit, self.without_unit = [], []
        time, cell = super().time(entry), entry.cell
        if self.without_unit and self.per_hour:
            units = ["/min", "/h"] if entry.kind.endswith("_rate") else ["s", "min", "h"]
            forms = [cell.text + unit for unit in units] + [f"{cell.text}cycles"] * (entry.kind == "mtbf")
            raise cell.error(
                f"the file has units, so this needs one too: write {', '.join(forms[:-1])} or {forms[-1]}"
            )
        if self.with_unit and not self.per_hour:
            raise cell.error("the file has no units: write a bare number, in the unit of the file's own")
        if KEYS.get(entry.kind, entry.kind) in ("cycle_time", "interarrival_time") and time in (0, math.inf):
            raise cell.error("write a number over 0")
        return time


def entry_of(key: str, kind: str, unit: str, cell: Cell) -> Entry:
    """As if the cell stood alone under the heading `key`."""
    if cell.text.startswith("{") and set(cell.text) & set("'\""):
        cell = replace(cell, parts=_quoted_products(cell))
    return Entry(cell, kind, unit, Column(Cell(key, cell.place), [cell]))


def period(file: LineFile, text: str) -> float:
    """The length that --period gives, in the line's unit of time."""
    cell, values = Cell(text, f"--period {text}"), Values(file.per_hour)
    if not cell.text[:1].isdigit() and cell.text[:1] not in (".", ","):
        raise cell.error(f"write a length of time, such as {'8h' if file.per_hour else 480}")
    return values.time(entry_of("period", "cycle_time", "", cell))


def _quoted_products(cell: Cell) -> tuple[tuple[str, Cell], ...]:
    """As in YAML, quotes let a product's name hold a comma or a colon."""
    import yaml

    try:
        pairs = yaml.load(cell.text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        return ()
    if not isinstance(pairs, dict) or not all(isinstance(text, str) for text in pairs.values()):
        return ()
    return tuple((name, replace(cell, value=text)) for name, text in pairs.items())
