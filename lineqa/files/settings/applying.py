"""From settings to the changed line."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from lineqa.files.lines.building.machines import NO_CV
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.speeds import of_a_cycle
from lineqa.files.lines.building.values import by_product
from lineqa.files.lines.columns.headings import OF_A_CAUSE
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.lines.line_file import A_DAY, LineFile
from lineqa.files.problems import for_each
from lineqa.files.settings.names import LIMITS, Setting, setting_of
from lineqa.files.settings.stops import stop_values
from lineqa.files.settings.values import Values
from lineqa.model.changes import reference, target
from lineqa.model.layout import SHARED
from lineqa.model.line import LINE_KEYS, Line

SAME_CYCLE = "A setting of parts_per_cycle keeps the time of a cycle, so the rate is not the file's."


def with_settings(file: LineFile, texts: Iterable[str]) -> LineFile:
    """All at once. One that names its row overrules one for all rows, and else the last one counts."""
    settings = for_each(partial(setting_of, file), texts)
    if not settings:
        return file
    shown = tuple(each.entry.cell.place for each in settings)
    settings.sort(key=lambda each: not each.is_general)

    def changed(found: Mapping[str, object]) -> LineFile:
        try:
            return with_values(file, found)
        except ValueError as error:
            raise type(error)(f"with {', '.join(shown)}: {error}{_advice(file.line, found)}") from None

    values = Values(file.per_hour)
    found = {each.key: values.of(each.entry) for each in settings if each.key in LINE_KEYS}
    found |= _row_values(file, values, settings)
    result = changed(found | stop_values(file, values, settings, lambda: changed(found).line))
    least, most = (_limits(file, values, settings, kind) for kind in LIMITS)
    assumptions = (*result.assumptions, *values.assumptions, *[A_DAY] * values.has_days)
    return replace(
        result,
        minimum=least,
        maximum=most,
        assumptions=tuple(dict.fromkeys(assumptions)),
        warnings=(
            *dict.fromkeys(f"In {cell.place}, {why}." for cell, why in values.doubts),
            *result.warnings,
        ),
        settings=(*file.settings, *shown),
    )


def with_values(file: LineFile, values: Mapping[str, object]) -> LineFile:
    """With values as `Line.changed` takes them. To set a key is to state it."""
    if not values:
        return file
    line, warnings = file.line.changed(values), file.warnings
    cvs = [name for name in values if name.rpartition(".")[2] == "cycle_cv"]
    given = {i for name in cvs for i in target(file.line.rows, name).rows}
    if all(i in given or row.cycle_cv != 1 for i, row in enumerate(line.rows)):
        warnings = tuple(each for each in warnings if NO_CV not in each)
    stated = {name.rpartition(".")[2] for name in values} & {"blocking", "cycle_cv"}
    return replace(file, line=line, warnings=warnings, stated=file.stated | stated)


def _advice(line: Line, found: Mapping[str, Any]) -> str:
    """For a mix that leaves out products which have cycle times of their own."""
    timed = (name for row in line.rows if isinstance(row.cycle_time, tuple) for name, _ in row.cycle_time)
    left_out = [name for name in timed if found.get("mix") and name not in found["mix"]]
    return f". To make none of a product, keep it in the mix, as in {left_out[0]}: 0%" if left_out else ""


def _row_values(file: LineFile, values: Values, settings: Sequence[Setting]) -> dict[str, Any]:
    line = file.line
    entries: dict[tuple[int, str, str], Entry] = {}
    for each in settings:
        if each.key not in (*LINE_KEYS, *LIMITS, *OF_A_CAUSE, "stops"):
            shared = [
                i for station in line.stations if set(station.rows) & set(each.rows) for i in station.rows
            ]
            for i in shared if each.key in SHARED else each.rows:
                entries.pop((i, each.within, each.key), None)  # so that the order is that of the last
                entries[i, each.within, each.key] = each.entry
    found = {}
    for (i, within, key), entry in entries.items():
        value: Any
        if key == "cycle_time":
            batch = entries.get((i, "", "parts_per_cycle"))
            value = _cycle_time(values, entry, values.of(batch) if batch else line.rows[i].parts_per_cycle)
        else:
            value = values.of(entry)
        if key == "feeds" and value:
            value = _station_name(line, value)
        if (
            key == "parts_per_cycle"
            and "processing_rate" in file.stated
            and (i, "", "cycle_time") not in entries
        ):
            values.assumptions.append(SAME_CYCLE)
        found[".".join(filter(None, (reference(line.rows, i), within, key)))] = value
    return found


def _cycle_time(values: Values, entry: Entry, batch: int) -> float | dict[str, float]:
    read = partial(of_a_cycle, Rows(values, ()), batch)
    return {name: read(each) for name, each in by_product(entry).items()} or read(entry)


def _station_name(line: Line, text: str) -> str:
    """A row may be given as in a setting's name. Any other text is for the model to judge."""
    with suppress(ValueError):
        rows, within, _ = target(line.rows, f"{text}.feeds")
        if not within:
            return line.rows[rows[0]].parallel_group or line.rows[rows[0]].name
    return text


def _limits(file: LineFile, values: Values, settings: Sequence[Setting], kind: str) -> tuple[int | None, ...]:
    limits = list(file.minimum if kind == "buffer_min" else file.maximum)
    for rows, _, entry, _ in (each for each in settings if each.key == kind):
        for station in (each for each in file.line.stations if set(each.rows) & set(rows)):
            if station.feeds is None:
                raise entry.cell.error(f"there is no buffer after {station.name}, which is the last station")
            limits[station.rows[-1]] = None if (limit := values.of(entry)) == math.inf else limit
    return tuple(limits)
