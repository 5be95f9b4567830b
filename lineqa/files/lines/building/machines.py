"""From checked quantities to the line that they describe. Every problem is found before any is raised."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from lineqa.files.cells import filled, quoted
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.speeds import Mix, cycle_time, line_mix
from lineqa.files.lines.building.stations import (
    Limits,
    buffers_of,
    limits_of,
    name_of,
    shared_keys,
    stations_of,
)
from lineqa.files.lines.building.stops import stops_of
from lineqa.files.lines.building.values import KEYS, value_of
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.headings import BUFFERS, FAILURES, SPEED
from lineqa.files.problems import firm, for_each, raise_any, together
from lineqa.files.vocabulary import key_of
from lineqa.model.errors import TooLargeError
from lineqa.model.line import BLOCKING, Line
from lineqa.model.parts import Machine

NO_CV = "an empty cycle_cv was taken for 1, which is exponential: write 0 for a fixed cycle"
# What the model's refusals speak of, and the kinds of column then at fault. The first that fits counts.
AT_FAULT = {
    "machines, and may have": ("count",),
    "must stand next to": ("parallel_group",),
    "for all products": SPEED,
    "would be in one cycle": ("per_assembly", "batch"),
    **{key: (key,) for key in ("per_assembly", "travel_time", "scraps_part", "interarrival_cv", "pallets")},
    "parts_per_cycle": ("batch",),
    "feeds": ("feeds",),
}


def line_and_limits(columns: Quantities, blocking: str | None) -> tuple[Line, Limits, Limits]:
    """With the least and the most places of each buffer."""
    whole, stations = Rows(columns, range(columns.machines)), stations_of(columns)

    def machines() -> list[list[dict[str, Any]]]:
        mix = line_mix(whole)
        return for_each(partial(_machines, mix), stations)

    rows, shared, buffers, keys, least, most, *_ = together(
        machines,
        partial(for_each, partial(shared_keys, stations), stations),
        partial(buffers_of, stations),
        partial(_line_keys, whole),
        partial(limits_of, stations, "buffer_min"),
        partial(limits_of, stations, "buffer_max"),
        columns.have_units,
        partial(raise_any, columns.problems + _missing_columns(columns, len(stations))),
    )
    try:
        line = Line.of(
            [
                Machine(**row, **common, buffer_after=buffer)
                for group, common, buffer in zip(rows, shared, buffers, strict=True)
                for row in group
            ],
            **keys | ({"blocking": blocking} if blocking else {}),
        )
    except ValueError as error:
        raise _placed(error, whole) from None
    return _with_rates_as_written(line, columns.rates), least, most


def _machines(mix: Mix, station: Rows) -> list[dict[str, Any]]:
    columns = station.columns
    batch = station.agreed(columns.whole, "batch") or 1

    def machine(row: Rows) -> dict[str, Any]:
        time = partial(cycle_time, row, mix, batch) if columns.has(*SPEED) else lambda: 1.0
        mean = math.nan  # a cycle time at fault is reported once, below
        with suppress(ValueError):
            found = time()
            mean = sum(found[name] * mix[name] for name in mix) if mix and isinstance(found, dict) else found  # type: ignore[assignment]
        cycle, stops, cv, count = together(
            time,
            partial(stops_of, row, mean if mean > 0 else 1, batch),
            partial(row.agreed, columns.variation, "cycle_cv"),
            partial(row.agreed, columns.whole, "count"),
        )
        if cv is None and any(filled(entry.column.cells) for entry in row.entries("cycle_cv")):
            columns.doubts.append((row.cell("cycle_cv"), NO_CV))
        keys = {"cycle_cv": 1 if cv is None else cv, "count": count or 1, "parts_per_cycle": batch}
        return {"name": name_of(columns, row.numbers[0]), "cycle_time": cycle, "stops": stops, **keys}

    return for_each(machine, (Rows(columns, [i]) for i in station.numbers))


def _line_keys(line: Rows) -> dict[str, Any]:
    read = partial(value_of, line.columns)
    kinds = ("pallets",), ("repair_crew",), ("interarrival_time", "arrival_rate"), ("interarrival_cv",)
    blocking, mix, *values = together(
        partial(_blocking, line),
        partial(line_mix, line),
        *(partial(line.agreed, read, *each) for each in kinds),
    )
    keys = {
        KEYS.get(each[0], each[0]): value
        for each, value in zip(kinds, values, strict=True)
        if value is not None
    }
    if keys.get("interarrival_time") in (0, math.inf):
        raise line.cell(*kinds[2]).error(f"this is 0: write {WANTED[line.given(*kinds[2])[0].kind]}")
    if len(line.given("repair_crew")) > 1 and not line.cell("repair_crew").is_default:
        line.columns.assumptions.append("The repair crew that the rows repeat is one, for the whole line.")
    return keys | {"blocking": blocking, "mix": mix}


def _placed(error: ValueError, line: Rows) -> ValueError:
    """The model's refusal, at the cell that it speaks of."""
    message, columns = str(error), line.columns
    named = [i for i in line.numbers if re.match(rf"{re.escape(name_of(columns, i))}[: ]", message)]
    for kinds in (kinds for words, kinds in AT_FAULT.items() if words in message):
        rows = (each for some in (line._replace(numbers=named), line) for each in (some, *some.about(*kinds)))
        for entry in (entry for each in rows for entry in each.given(*kinds)):
            # An older file may mean something else by 'Parts per batch', but hardly by the key itself.
            is_key = entry.column.title in ("per_assembly", "parts_per_cycle", "travel_time")
            cannot_run = entry.kind in ("pallets", "scraps_part")
            is_firm = is_key or cannot_run or isinstance(error, TooLargeError)
            return firm(entry.cell.error(message)) if is_firm else entry.cell.error(message)
    return error


def _with_rates_as_written(line: Line, rates: dict[float, float]) -> Line:
    """To the last digit, so that a file of rates equals the Line of those rates."""
    if line.extras or line.mix or not rates:
        return line
    times = (
        (row.cycle_time, *((row.stops[0].mtbf, row.stops[0].mttr) if row.stops else (math.inf, math.inf)))
        for row in line.rows
    )
    speeds, failures, repairs = zip(*([rates.get(t, 1 / t) for t in each] for each in times), strict=True)  # type: ignore[arg-type, operator]
    return replace(line, processing_rates=speeds, failure_rates=failures, repair_rates=repairs)


def _missing_columns(columns: Quantities, stations: int) -> list[ValueError]:
    found = []
    if not columns.has(*SPEED):
        what = "the machines' speed: write cycle time (s), parts per hour or processing_rate"
        found.append(columns.lacking(f"no column gives {what}", "demand", *SPEED))
    if stations > 1 and not columns.has(*BUFFERS):
        what = "the buffers: write buffer_after, with 0 where there is none"
        for limit, _ in columns.by_kind["buffer_min"] + columns.by_kind["buffer_max"]:
            what += f". {quoted(limit.heading.text)} is only a limit for allocate, in places"
        found.append(columns.lacking(f"no column gives {what}", "buffer", *BUFFERS))
    if columns.has(*SPEED) and not columns.has(*FAILURES) and columns.suspects("stops"):
        what = "the failures: write MTBF and MTTR, or a failure_rate of 0 if there are none"
        found.append(columns.lacking(f"no column gives {what}", "stops", *FAILURES))
    return found


def _blocking(line: Rows) -> str:
    cells = filled(entry.cell for entry in line.entries("blocking"))
    rules = [key_of("values", cell.text) for cell in cells]
    first = next((rule for rule in rules if rule in BLOCKING), None)
    advice = f"write {' or '.join(BLOCKING)}, and the same for every machine"
    raise_any(
        [cell.error(advice) for cell, rule in zip(cells, rules, strict=True) if not first or rule != first]
    )
    return first or BLOCKING[0]
