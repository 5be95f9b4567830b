"""From settings to the changed line."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lineqa.files.columns import Entry
from lineqa.files.line_file import LineFile
from lineqa.files.problems import for_each
from lineqa.files.settings.names import LIMITS, OF_A_STOP, Setting, setting_of
from lineqa.files.settings.stops import stop_values
from lineqa.files.settings.values import value_of
from lineqa.model.changes import cause_of, reference
from lineqa.model.layout import SHARED
from lineqa.model.line import LINE_KEYS

# The model's key, for each other way of saying the same.
KEY = {"processing_rate": "cycle_time", "failure_rate": "mtbf", "repair_rate": "mttr", "yield": "scrap"}


def with_settings(file: LineFile, texts: Iterable[str]) -> LineFile:
    """All at once. One that names its row overrules one for all rows, and else the last one counts."""
    settings = for_each(partial(setting_of, file), texts)
    if not settings:
        return file
    shown = tuple(each.entry.cell.place for each in settings)
    settings.sort(key=lambda each: not each.is_general)
    values = _line_values(file, settings) | _row_values(file, settings) | _stop_values(file, settings)
    try:
        changed = with_values(file, values)
    except ValueError as error:
        raise type(error)(f"with {', '.join(shown)}: {error}") from None
    return replace(
        changed,
        minimum=_limits(file, settings, "buffer_min", file.minimum),
        maximum=_limits(file, settings, "buffer_max", file.maximum),
        settings=(*file.settings, *shown),
    )


def with_values(file: LineFile, values: Mapping[str, object]) -> LineFile:
    """With values as `Line.changed` takes them. To set a key is to state it."""
    stated = {name.rpartition(".")[2] for name in values} & {"blocking", "cycle_cv"}
    return replace(file, line=file.line.changed(values), stated=file.stated | stated) if values else file


def _line_values(file: LineFile, settings: Sequence[Setting]) -> dict[str, Any]:
    entries = (each.entry for each in settings if each.entry.kind in LINE_KEYS)
    return {entry.kind: value_of(entry, file.per_hour) for entry in entries}


def _row_values(file: LineFile, settings: Sequence[Setting]) -> dict[str, Any]:
    found: dict[tuple[int, str, str], tuple[str, Any]] = {}
    for rows, within, entry, _ in settings:
        if entry.kind not in (*LINE_KEYS, *LIMITS, *OF_A_STOP):
            key, value = KEY.get(entry.kind, entry.kind), value_of(entry, file.per_hour)
            for row in _with_groups(file, rows) if key in SHARED else rows:
                found.pop((row, within, key), None)
                found[row, within, key] = entry.kind, value
    values = {}
    for (row, within, key), (kind, value) in found.items():
        if kind == "processing_rate":  # which counts parts, not cycles
            value *= found.get((row, "", "parts_per_cycle"), ("", file.line.rows[row].parts_per_cycle))[1]
        values[_name(file, row, within, key)] = 1 - value if kind == "yield" else value
    return values


def _stop_values(file: LineFile, settings: Sequence[Setting]) -> dict[str, Any]:
    rows = file.line.rows
    found: dict[tuple[int, int | str], dict[str, Entry]] = defaultdict(dict)
    starts_failures = {each.entry.kind for each in settings} & {"mtbf", "failure_rate", "availability"}
    for chosen, within, entry, is_general in settings:
        if entry.kind in OF_A_STOP:
            # An MTTR for all rows says nothing of those that never fail.
            for row in [i for i in chosen if rows[i].stops or starts_failures or not is_general] or chosen:
                found[row, cause_of(rows[row], within)][KEY.get(entry.kind, entry.kind)] = entry
    values: dict[str, Any] = {}
    for (row, cause), entries in found.items():
        present = rows[row].stops[cause] if isinstance(cause, int) else None
        place = reference(rows, row, cause) if isinstance(cause, int) else f"{reference(rows, row)}.{cause}"
        values |= {
            f"{place}.{key}": value for key, value in stop_values(present, entries, file.per_hour).items()
        }
    return values


def _limits(file: LineFile, settings: Sequence[Setting], kind: str, present: Sequence) -> tuple:
    limits = list(present)
    for rows, _, entry, _ in (each for each in settings if each.entry.kind == kind):
        for station in (each for each in file.line.stations if set(each.rows) & set(rows)):
            if station.feeds is None:
                raise entry.cell.error(f"there is no buffer after {station.name}, which is the last station")
            limits[station.rows[-1]] = value_of(entry, file.per_hour)
    return tuple(limits)


def _with_groups(file: LineFile, rows: Sequence[int]) -> list[int]:
    return [i for station in file.line.stations if set(station.rows) & set(rows) for i in station.rows]


def _name(file: LineFile, row: int, within: str, key: str) -> str:
    return ".".join(filter(None, (reference(file.line.rows, row), within, key)))
