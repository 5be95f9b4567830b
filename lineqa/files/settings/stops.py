"""From what is set of one cause of stops to its mtbf and mttr, and the rest of its keys."""

import math
from typing import Any

from lineqa.files.columns import Entry
from lineqa.files.numbers import is_number
from lineqa.files.settings.values import cycles_of, value_of
from lineqa.files.stops import ROUNDING_OF_AVAILABILITY
from lineqa.model.parts import Stop

NEVER = {"mtbf": math.inf}


def stop_values(present: Stop | None, entries: dict[str, Entry], per_hour: bool) -> dict[str, Any]:
    """`entries` has a rate under the key of its time. An availability alone keeps the MTTR."""
    values: dict[str, Any] = {key: value_of(each, per_hour) for key, each in entries.items() if key != "mtbf"}
    had_cycles = present is not None and present.counted_in == "cycles"
    if "mtbf" in entries and cycles_of(entries["mtbf"]) is not None:
        values.setdefault("counted_in", "cycles")
    in_cycles = values["counted_in"] == "cycles" if "counted_in" in values else had_cycles
    if "mtbf" in entries:
        values["mtbf"] = _mtbf(entries["mtbf"], in_cycles, per_hour)
    elif present and in_cycles != had_cycles:
        raise entries["counted_in"].cell.error("this changes the unit of mtbf: set that too")
    if values.get("mttr") == math.inf:
        raise entries["mttr"].cell.error("no repair would end: write more")
    share = values.pop("availability", None)
    if share is not None and not {"mtbf", "mttr"} <= set(values):
        if share == 1:
            return NEVER
        if in_cycles:
            raise entries["availability"].cell.error("this stop is counted in cycles: set its mtbf or mttr")
        if "mtbf" in values:
            values["mttr"] = values["mtbf"] * (1 / share - 1)
        elif (mttr := values.get("mttr", present and present.mttr)) is None:
            raise entries["availability"].cell.error("there is no such stop so far: set its mttr too")
        else:
            values["mtbf"] = mttr / (1 / share - 1)
    elif share is not None:
        implied = 1 / (1 + values["mttr"] / values["mtbf"])
        if in_cycles or abs(share - implied) > ROUNDING_OF_AVAILABILITY:
            raise entries["availability"].cell.error("mtbf and mttr are set too: set two of the three")
    return NEVER if values.get("mttr") == 0 or values.get("mtbf") == math.inf else values


def _mtbf(entry: Entry, in_cycles: bool, per_hour: bool) -> Any:
    cell = entry.cell
    if in_cycles and is_number(cell):
        mtbf = cycles_of(entry._replace(unit=entry.unit or "cycles")) if entry.kind == "mtbf" else None
        if mtbf is None:
            raise cell.error(
                "this stop is counted in cycles: write its mtbf as their number, or set counted_in=work too"
            )
    else:
        mtbf = value_of(entry, per_hour)
    if not mtbf:
        raise cell.error("this is 0: write 'never' if it never fails")
    return mtbf
