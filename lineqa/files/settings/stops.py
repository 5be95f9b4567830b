"""From the settings of stops to the model's values: mtbf and mttr, and the rest of a cause's keys."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from lineqa.files import units
from lineqa.files.cells import plain
from lineqa.files.lines.building.stops import ROUNDING_OF_AVAILABILITY
from lineqa.files.lines.building.values import in_cycles, is_in_cycles
from lineqa.files.lines.columns.headings import OF_A_CAUSE
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.lines.line_file import LineFile
from lineqa.files.settings.names import Setting
from lineqa.files.settings.values import Values, entry_of
from lineqa.model.changes import cause_of, reference
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop
from lineqa.model.products import mean_cycle

NEVER = {"mtbf": math.inf}
NOT_THE_FILES = "A setting of MTBF or MTTR alone keeps the other, so the availability is not the file's."


def stop_values(
    file: LineFile, values: Values, settings: Sequence[Setting], rest: Callable[[], Line]
) -> dict[str, Any]:
    """`rest` gives the line with the other settings. Only a count of cycles needs it."""
    rows, changed = file.line.rows, cache(rest)
    found: dict[str, Any] = {}
    for (i, cause), entries in _by_cause(rows, settings).items():
        present = rows[i].stops[cause] if isinstance(cause, int) else None
        keys = _keys(values, present, entries, partial(_batch, changed, i))
        if "availability" in keys:
            by_cycles = keys.get("counted_in", present and present.counted_in) == "cycles"
            scale = mean_cycle(changed().rows[i], changed().mix) if by_cycles else 1
            keys = _from_availability(file, values, present, keys, scale, entries["availability"])
        elif "availability" in file.stated and len({"mtbf", "mttr"} & set(keys)) == 1:
            values.assumptions.append(NOT_THE_FILES)
        if keys.get("mttr") == 0 or keys.get("mtbf") == math.inf:
            keys = NEVER
        elif present is None and rows[i].stops:
            values.assumptions.append(f"The settings give {rows[i].name} a further cause of stops: {cause}.")
        place = reference(rows, i, cause) if isinstance(cause, int) else f"{reference(rows, i)}.{cause}"
        found |= {f"{place}.{key}": value for key, value in keys.items()}
    return found


def _batch(line: Callable[[], Line], row: int) -> int:
    return line().rows[row].parts_per_cycle


def _by_cause(
    rows: Sequence[Machine], settings: Sequence[Setting]
) -> dict[tuple[int, Any], dict[str, Entry]]:
    found: dict[tuple[int, int | str], dict[str, Entry]] = defaultdict(dict)
    for chosen, _, (cell, *_), _ in (each for each in settings if each.key == "stops"):
        if plain(cell.text) not in ("none", "[]"):
            raise cell.error("write none, or set each cause by its name, as in lathe.jam.mttr=20s")
        never = entry_of("mtbf", "mtbf", "", replace(cell, value="never"))
        found |= {(i, cause): {"mtbf": never} for i in chosen for cause in range(len(rows[i].stops))}
    for each in (each for each in settings if each.key in OF_A_CAUSE):
        # An MTTR for all rows says nothing of those that never fail, unless they are made to.
        fail = {i for i in each.rows if rows[i].stops}
        fail |= {i for other in settings if other.key in ("mtbf", "availability") for i in other.rows}
        for i in [i for i in each.rows if i in fail or not each.is_general] or each.rows:
            found[i, cause_of(rows[i], each.within)][each.key] = each.entry
    return found


def _keys(
    values: Values, present: Stop | None, entries: dict[str, Entry], batch: Callable[[], int]
) -> dict[str, Any]:
    keys = {key: values.of(entry) for key, entry in entries.items() if key != "mtbf"}
    up, had_cycles = entries.get("mtbf"), present is not None and present.counted_in == "cycles"
    if up and is_in_cycles(values, up) and keys.setdefault("counted_in", "cycles") != "cycles":
        raise up.cell.error(f"this counts cycles, but {entries['counted_in'].cell.place} does not")
    by_cycles = keys["counted_in"] == "cycles" if "counted_in" in keys else had_cycles
    if up and by_cycles:
        if units.time_unit(values.unit(up)):
            raise up.cell.error(
                "this stop is counted in cycles: write their number, or set counted_in=work too"
            )
        keys["mtbf"] = in_cycles(values, up) / (batch() if units.counts(values.unit(up)) == "parts" else 1)
    elif up:
        keys["mtbf"] = values.time(up)
    elif present and by_cycles != had_cycles and values.per_hour:
        raise entries["counted_in"].cell.error("this changes the unit of mtbf: set that too")
    if keys.get("mtbf") == 0:
        raise entries["mtbf"].cell.error("this is 0: write 'never' if it never fails")
    if keys.get("mttr") == math.inf:
        raise entries["mttr"].cell.error("this is 0, so no repair would end: write more")
    return keys


def _from_availability(
    file: LineFile, values: Values, present: Stop | None, keys: dict[str, Any], scale: float, entry: Entry
) -> dict[str, Any]:
    """Alone, it keeps the MTTR, unless the file gives the MTBF and no MTTR."""
    down_per_up = 1 / keys.pop("availability") - 1
    if {"mtbf", "mttr"} <= set(keys):
        implied = 1 / (1 + keys["mttr"] / (keys["mtbf"] * scale))
        if abs(1 / (1 + down_per_up) - implied) > ROUNDING_OF_AVAILABILITY:
            raise entry.cell.error(f"the MTBF and MTTR that are set give {implied:.1%}: set two of the three")
        return keys
    if not down_per_up:
        return NEVER
    if "mtbf" not in keys and "mttr" not in keys:
        if present is None:
            raise entry.cell.error("there is no such stop so far: set its mttr too")
        kept = (
            "mttr" if file.stated & {"mttr", "repair_rate"} or "availability" not in file.stated else "mtbf"
        )
        keys[kept] = getattr(present, kept)
        values.assumptions.append(
            f"An availability that is set is that of one cause, which keeps its {kept.upper()}."
        )
    if keys.get("mtbf") == math.inf or keys.get("mttr") == 0:
        raise entry.cell.error("with the other setting it would never stop: leave out one")
    if "mtbf" in keys:
        return keys | {"mttr": keys["mtbf"] * scale * down_per_up}
    return keys | {"mtbf": keys["mttr"] / down_per_up / scale}
