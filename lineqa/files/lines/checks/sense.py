"""Times that no plant has, which nearly always come from a wrong unit; and the unit that would mend them."""

import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from lineqa.files import units
from lineqa.files.cells import Cell
from lineqa.files.lines.building.clocks import clock_hours
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.stops import DOWN, UP, stop_of
from lineqa.files.lines.building.values import by_product
from lineqa.files.lines.checks.structure import times_per_output
from lineqa.files.lines.columns.headings import FAILURES, SPEED, TIMES
from lineqa.files.lines.columns.sorting import Entry
from lineqa.model.line import Line
from lineqa.model.products import mean_cycle

USUAL = {"cycle time": 0.01, "MTTR": 0.05}  # as shares of the MTBF
LONGEST = {"cycle time": 1, "MTTR": 2}  # likewise
PLANNED = 10  # a stop at fixed intervals, such as a night or a set-up, may go so much further
SLOWER, FAR_SLOWER = 30, 300  # than the other stations; the first counts only if their unit explains it
ORDINARY, NO_UNIT_HELPS = "It would be ordinary with", "Check these numbers and their units"


def odd_stops(line: Line, columns: Quantities) -> Iterator[str]:
    """One warning for each kind, since a wrong unit runs down a whole column."""
    found: dict[str, list[str]] = {}
    for i, machine in enumerate(line.rows):
        row, cycle = Rows(columns, [i]), mean_cycle(machine, line.mix)
        causes = (row, *row.about(*FAILURES))
        for cause, stop in (
            (c, stop) for c in causes if (stop := stop_of(cycle, machine.parts_per_cycle, c))
        ):
            by_cycles = stop.counted_in == "cycles"
            times = {"cycle time": cycle, "MTBF": stop.mtbf * (cycle if by_cycles else 1), "MTTR": stop.mttr}
            for key, most in LONGEST.items():
                if round(times[key] / times["MTBF"], 9) > most * (1 if stop.mtbf_cv else PLANNED):
                    cell, advice = _remedy(cause, times, by_cycles, key)
                    found.setdefault(key, []).append(
                        f"In {cell.place}, the {key} of {machine.name} is {_shown(times[key])}, but its MTBF "
                        f"is only {_shown(times['MTBF'])}. {advice}."
                    )
    for first, *others in found.values():
        yield first + f" Likewise in {len(others)} more." * bool(others)


def _remedy(cause: Rows, times: dict[str, float], by_cycles: bool, odd: str) -> tuple[Cell, str]:
    """The change of unit that makes the three times most ordinary, any that does as well, and its cell."""
    up, down, options = cause.given(*UP), cause.given(*DOWN), []
    # A time that follows from an availability, or from a number of cycles, moves with the one that is given.
    suspects = (
        ("cycle time", _speeds(cause._replace(within="")), "MTBF" * by_cycles),
        ("MTBF", [] if by_cycles else up, "" if down else "MTTR"),
        ("MTTR", down, "" if up else "MTBF"),
    )
    for key, entries, follower in (each for each in suspects if each[1]):
        for unit, factor in _other_units(cause.columns, entries[0]).items():
            new = {each: time * (factor if each in (key, follower) else 1) for each, time in times.items()}
            off = {each: abs(math.log10(new[each] / new["MTBF"] / usual)) for each, usual in USUAL.items()}
            if new[odd] < new["MTBF"] and off[odd] < 2:
                options.append((sum(off.values()), f"the {key} {unit}", entries[0].cell))
    if not options:
        return cause.cell(*FAILURES), NO_UNIT_HELPS
    least, _, cell = min(options)
    return (
        cell,
        f"{ORDINARY} {' or with '.join(words for off, words, _ in sorted(options) if off < least + 0.1)}",
    )


def odd_stations(line: Line, columns: Quantities) -> Iterator[str]:
    """Those beyond the widest gap between the stations' paces, on the side that has fewer."""
    times = times_per_output(line)
    paces = {each: 1 / sum(1 / times[i] for i in each.rows) for each in line.stations}
    order = sorted(paces, key=paces.__getitem__)
    gaps = [paces[slower] / paces[faster] for faster, slower in pairwise(order)]
    if max(gaps, default=1) < SLOWER:
        return
    cut = gaps.index(max(gaps)) + 1
    are_slow = 2 * cut >= len(order)
    odd, rest = (order[cut:], order[:cut]) if are_slow else (order[:cut], order[cut:])
    ratio = paces[odd[0]] / median(paces[each] for each in rest)
    entry, usual = (_speeds(Rows(columns, each[0].rows))[0] for each in (odd, rest))
    readings = _other_units(columns, entry)
    unit = min(readings, key=lambda each: abs(math.log(ratio * readings[each])), default="")
    helps = bool(unit) and 1 / 5 < ratio * readings[unit] < 5
    is_theirs = helps and math.isclose(_other_units(columns, usual).get(unit, 0), 1)
    if is_theirs or (are_slow and max(gaps) > FAR_SLOWER):
        advice = f"{ORDINARY} that number {unit}" if helps else NO_UNIT_HELPS
        yield (
            f"In {entry.cell.place}, {odd[0].name} is {max(ratio, 1 / ratio):,.0f} times "
            f"{'slower' if are_slow else 'faster'} than the other stations. {advice}."
        ) + " If it works on several parts at once, write parts_per_cycle." * are_slow


def _speeds(row: Rows) -> list[Entry]:
    entries = (entry for each in (row, *row.about(*SPEED)) for entry in each.given(*SPEED))
    return [part for entry in entries for part in by_product(entry).values() or [entry]]


def _other_units(columns: Quantities, entry: Entry) -> dict[str, float]:
    """By what each would multiply the time."""
    if entry.kind in TIMES and clock_hours(entry):
        return {"as minutes and seconds, not hours and minutes": 1 / 60}
    unit = columns.unit(entry)
    if size := units.time_unit(unit):
        return {f"in {name}s": hours / size for name, hours in units.HOURS.items()}
    size = units.rate_unit(units.in_parts(unit))
    return {f"per {name}": hours * size for name, hours in units.HOURS.items()} if size else {}


def _shown(hours: float) -> str:
    name = "hour" if hours >= 2 else "minute" if hours >= 1 / 30 else "second"
    return f"{hours / units.HOURS[name]:,.4g} {name}s"
