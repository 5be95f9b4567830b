"""Parameters that vary a key of a line file, by the settings of `Line.changed`."""

import math
import re
from collections.abc import Iterator

from lineqa import Line
from lineqa.files.units import time_unit
from lineqa.files.writing import as_text_cell
from lineqa.model.changes import ROW_KEYS, STOP_KEYS, cause_of, reference, target
from lineqa.model.layout import SHARED
from lineqa.model.line import LINE_KEYS
from workflow.toolkit.experiments.configuration import suggestion
from workflow.toolkit.experiments.lines import LISTS
from workflow.toolkit.experiments.sweep import setting_names

KEYS = tuple(dict.fromkeys(key for key in (*LINE_KEYS, *ROW_KEYS, *STOP_KEYS) if key != "stops"))
TIMES = ("cycle_time", "travel_time", "mtbf", "mttr", "interarrival_time")
OF_BUFFERS = ("buffer_after", "travel_time", "per_assembly")
UNLIMITED = {"buffer_after": math.inf, "pallets": None, "repair_crew": None}
KEY_OF_LIST = dict(zip(LISTS, ("cycle_time", "mtbf", "mttr", "buffer_after", "cycle_cv"), strict=True))


def key_of(parameter: dict) -> str:
    return parameter.get("field", "").rpartition(".")[2]


def with_settings(parameter: dict, line: Line) -> dict:
    """Adds its `settings`, and a name. Those of a `machine` that is a parameter lack the row."""
    field, key, machine = parameter["field"], key_of(parameter), parameter.get("machine")
    if key not in KEYS:
        known = list(dict.fromkeys([*LISTS, "machines", *KEYS]))
        raise ValueError(f"field: {key!r} is not one of the keys{suggestion(key, known)}")
    if key in LINE_KEYS and (machine or field != key):
        raise ValueError(f"field: {key} holds for the whole line, and takes no machine")
    if isinstance(machine, int):
        if machine > line.machines:
            raise ValueError(f"machine: the line has no row {machine}")
        field = f"{reference(line.rows, machine - 1)}.{field}"
    if machine or "." in field or key in LINE_KEYS:
        settings, name = [field], f"{machine}.{field}" if isinstance(machine, str) else field
    else:
        settings, name = [f"{place}.{key}" for place in _everywhere(line, key)], f"every.{key}"
        if not settings:
            raise ValueError(f"field: no row of this line has {key}")
    return {"name": as_text_cell(name)} | parameter | {"settings": settings}


def _everywhere(line: Line, key: str) -> Iterator[str]:
    for i, row in enumerate(line.rows):
        if key in STOP_KEYS:
            yield from (reference(line.rows, i, stop) for stop in range(len(row.stops)))
        elif key not in OF_BUFFERS or i not in line.stations[-1].rows:
            yield reference(line.rows, i)


def without_unit(values: list) -> tuple[list, str]:
    """From ["1 min", "2 min"], the numbers and their unit. Other words stay as they are."""
    found = [re.fullmatch(r"([\d.]+) *([^\d\s.].*)", v) if isinstance(v, str) else None for v in values]
    if len(units := {each[2] for each in found if each}) > 1:
        raise ValueError(f"values: write them all in one unit, not in {' and '.join(sorted(units))}")
    if units and any(value and not each for value, each in zip(values, found, strict=True)):
        raise ValueError("values: write the unit with each of them")
    numbers = [_number(each[1]) if each else value for value, each in zip(values, found, strict=True)]
    return numbers, "".join(units)


def _number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)


def in_the_lines_terms(parameter: dict, earlier: list[dict], line: Line, per_hour: bool) -> dict:
    """Its `values` for the model, and its `labels` as they were written."""
    key, values, unit = key_of(parameter), parameter["values"], parameter["unit"]
    cycles = {
        isinstance(stop, int) and line.rows[row].stops[stop].counted_in == "cycles"
        for row, stop, _ in touched(parameter, earlier, line)
        if key == "mtbf"
    }
    if len(cycles) > 1:
        raise ValueError("field: some of these stops are counted in cycles, and others in time: name one")
    is_time = key in TIMES and True not in cycles
    scales = {"%": 0.01} if key == "scrap" else {"cycles": 1} if True in cycles else {}
    scale = time_unit(unit) if is_time and per_hour else scales.get(unit)
    if unit and scale is None:
        reason = "the line has no units" if is_time and not per_hour else f"{unit!r} is no unit of {key}"
        raise ValueError(f"values: {reason}")
    if is_time and per_hour and not unit:
        raise ValueError("values: the line has units, so write these times with theirs, such as 3 min")
    if scale:
        return {"values": [value * scale for value in values], "labels": values}
    if key == "scrap" and any(isinstance(value, int | float) and value >= 1 for value in values):
        raise ValueError("values: write a scrap of two per cent as 2% or 0.02")
    unlimited = UNLIMITED.get(key, "unlimited")
    return {
        "values": [unlimited if value == "unlimited" else value for value in values],
        "labels": list(map(_label, values)),
    }


def _label(value: object) -> object:
    if isinstance(value, dict):
        return ", ".join(f"{product} {number}" for product, number in value.items())
    return ("yes" if value else "no") if isinstance(value, bool) else value


def touched(parameter: dict, earlier: list[dict], line: Line) -> set[tuple[int, int | str, str]]:
    """Each row, cause or product, and key that it changes in some case."""
    field, machine = parameter.get("field"), parameter.get("machine")
    numbers: list = next((each["values"] for each in earlier if each["name"] == machine), [machine])
    if "settings" not in parameter:
        if field not in KEY_OF_LIST:
            return set()
        rows = [number - 1 for number in numbers] if machine else range(line.machines)
        return {(row, 0 if KEY_OF_LIST[field] in STOP_KEYS else "", KEY_OF_LIST[field]) for row in rows}
    names = (name for number in numbers for name in setting_names(parameter, number))
    last = {row: station.rows[-1] for station in line.stations for row in station.rows}
    return {
        (
            last[row] if key in SHARED else row,
            cause_of(line.rows[row], within) if key in STOP_KEYS else within,
            key,
        )
        for chosen, within, key in (target(line.rows, name) for name in names)
        for row in chosen
    }


def check_undoes_nothing(parameter: dict, earlier: list[dict], line: Line) -> None:
    """Only a setting for one row may follow a change of them all. Settings overrule lists in any order."""
    own = touched(parameter, earlier, line)
    for other in (each for each in earlier if "settings" in each or "settings" in parameter):
        theirs = touched(other, earlier, line)
        if own & theirs and not ("settings" in parameter and own < theirs and "machine" not in other):
            raise ValueError(f"field: this would undo the earlier change of {other['name']}")
