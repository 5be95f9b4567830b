"""From checked quantities to the line that they describe. Every problem is found before any is raised."""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from lineqa.files.advice import WANTED
from lineqa.files.columns import Entry, unknown
from lineqa.files.headings import BUFFERS, kind_of
from lineqa.files.problems import Problems, for_each, raise_any, together
from lineqa.files.quantities import Quantities, is_unlimited
from lineqa.files.table import Cell, filled
from lineqa.files.vocabulary import key_of
from lineqa.model.line import BLOCKING, Line

Value = TypeVar("Value")
Limits = tuple[int | None, ...]

ROUNDING, ROUNDING_OF_AVAILABILITY = 0.01, 0.0051  # two columns that say the same may differ by this
SPEED = "cycle_time", "processing_rate"


def line_and_limits(columns: Quantities) -> tuple[Line, Limits, Limits]:
    """With the least and the most places of each buffer."""
    machines = range(columns.machines)

    def each(read: Callable[[Quantities, int], object], wanted: bool = True) -> Callable[[], list]:
        return lambda: for_each(partial(read, columns), machines if wanted else ())

    def limits(kind: str) -> Limits:
        return tuple(for_each(lambda i: _agreed(columns, i, columns.places, kind), machines[:-1]))

    processing, stops, cvs, buffers, blocking, least, most, *_ = together(
        each(_processing_rate, columns.has(*SPEED)),
        each(_failure_and_repair),
        each(_cycle_cv, columns.has("cycle_cv")),
        partial(_buffers, columns),
        partial(_blocking, columns),
        partial(limits, "buffer_min"),
        partial(limits, "buffer_max"),
        columns.have_units,
        partial(raise_any, columns.problems + _missing_columns(columns)),
    )
    failure, repair = zip(*stops, strict=True)
    return Line(processing, failure, repair, buffers, blocking=blocking, cycle_cv=cvs or None), least, most


def _missing_columns(columns: Quantities) -> list[ValueError]:
    def missing(what: str, topic: str, *names: str) -> ValueError:
        problem = ValueError(f"no column gives {what}")
        for column in columns.suspects(topic, *names):
            named = unknown(column, str(problem))
            return Problems([problem, named]) if kind_of(column.heading.text) else named
        return problem

    found = []
    if not columns.has(*SPEED):
        what = "the machines' speed: write cycle time (s), parts per hour or processing_rate"
        found.append(missing(what, "demand", "cycle time"))
    if columns.machines > 1 and not columns.has(*BUFFERS):
        found.append(
            missing("the buffers: write buffer_after, with 0 where there is none", "buffer", "buffer")
        )
    fails = columns.has("mtbf", "failure_rate", "mttr", "repair_rate", "availability")
    if not fails and next(columns.suspects("stops", "mtbf"), None):
        what = "the failures: write MTBF and MTTR, or a failure_rate of 0 if there are none"
        found.append(missing(what, "stops", "mtbf", "mttr"))
    return found


def _agreed(columns: Quantities, machine: int, read: Callable[[Entry], Value], *kinds: str) -> Value | None:
    """What the columns of these kinds say of a machine; None if they are blank."""
    entries = [entry for entry in columns.entries(machine, *kinds) if not entry.cell.blank]
    found = for_each(lambda entry: (entry.cell, read(entry)), entries)
    for cell, value in found[1:]:
        first = found[0][1]
        close = (
            isinstance(value, float)
            and isinstance(first, float)
            and math.isclose(value, first, rel_tol=ROUNDING)
        )
        if value != first and not close:
            columns.have_units()
            raise cell.error(f"this contradicts {found[0][0].place}: correct one, or remove its column")
    return found[0][1] if found else None


def _required(columns: Quantities, machine: int, read: Callable[[Entry], Value], *kinds: str) -> Value:
    value = _agreed(columns, machine, read, *kinds)
    if value is None:
        cell, kind, _ = columns.entries(machine, *kinds)[0]
        raise cell.error(f"this is empty: write {WANTED[kind]}")
    return value


def _first_cell(columns: Quantities, machine: int, *kinds: str) -> Cell:
    cells = [entry.cell for entry in columns.entries(machine, *kinds)]
    return (filled(cells) or cells)[0]


def _processing_rate(columns: Quantities, machine: int) -> float:
    rate = _required(columns, machine, columns.rate, *SPEED)
    if not 0 < rate < math.inf:
        raise _first_cell(columns, machine, *SPEED).error(
            "this is 0: write a number over 0, or delete the row if it is no machine"
        )
    return rate


def _cycle_cv(columns: Quantities, machine: int) -> float:
    return _required(columns, machine, columns.variation, "cycle_cv")


def _failure_and_repair(columns: Quantities, machine: int) -> tuple[float, float]:
    """From any two of failures, repairs and availability. With none of them, it never fails."""
    kinds = ("mtbf", "failure_rate"), ("mttr", "repair_rate"), ("availability",)
    failure, repair, share = together(
        lambda: _agreed(columns, machine, columns.rate, *kinds[0]),
        lambda: _agreed(columns, machine, columns.rate, *kinds[1]),
        lambda: _agreed(columns, machine, columns.availability, *kinds[2]),
    )
    given = [each for each, value in zip(kinds, (failure, repair, share), strict=True) if value is not None]
    if not given:
        return 0.0, 0.0
    last = _first_cell(columns, machine, *given[-1])
    if failure == math.inf:
        raise _first_cell(columns, machine, *kinds[0]).error("this is 0: write 'never' if it never fails")
    if repair == 0 and failure != 0 and share != 1:
        raise _first_cell(columns, machine, *kinds[1]).error("this is 0, so no repair would end: write more")
    if failure == 0 or repair == math.inf or (share == 1 and len(given) < 3):
        failure = repair = 0.0
    elif len(given) == 1:
        empty = [
            entry.cell for each in kinds if each not in given for entry in columns.entries(machine, *each)
        ]
        advice = "write two of MTBF, MTTR and availability, or none for a machine that never fails"
        if not empty and (stray := next(columns.suspects("stops", "mtbf", "mttr", "availability"), None)):
            raise unknown(stray, f"the failures are incomplete: {advice}")
        raise [*empty, last][0].error(f"this is {'empty' if empty else 'not enough'}: {advice}")
    elif failure is None or repair is None:
        down_per_up = 1 / (share or 1) - 1
        return (failure, failure / down_per_up) if failure else ((repair or 0) * down_per_up, repair or 0)
    implied = repair / (failure + repair) if failure else 1
    if share is not None and abs(share - implied) > ROUNDING_OF_AVAILABILITY:
        columns.have_units()
        raise last.error(
            f"MTBF / (MTBF + MTTR) is {implied:.1%}, not {share:.1%}: correct one of the three, or leave it "
            "out. MTBF counts working time only"
        )
    return failure, repair


def _buffers(columns: Quantities) -> list[int]:
    def size(kind: str, machine: int) -> int:
        return _required(columns, machine, columns.places, kind)

    kinds = [kind for kind in BUFFERS if columns.has(kind)]
    if not kinds:
        return []
    kind, machines = kinds[0], range(columns.machines)
    inner = machines[1:] if kind == "buffer_before" else machines[:-1]
    if kind == "buffer" and _first_cell(columns, 0, kind).blank and not _first_cell(columns, -1, kind).blank:
        inner = inner[1:]  # its side is in doubt, and the first cell may be rightly empty
    return together(partial(_check_side, columns, kinds), partial(for_each, partial(size, kind), inner))[1]


def _check_side(columns: Quantities, kinds: list[str]) -> None:
    """One column says whether the buffers stand before or after their machines, and has none outside."""
    kind, before = kinds[0], kinds[0] == "buffer_before"
    first, last = (_first_cell(columns, machine, kind) for machine in (0, -1))
    if len(kinds) > 1:
        raise _first_cell(columns, 0, kinds[1]).error(
            f"{first.place} gives the buffers too: remove one column"
        )
    if before and columns.has("buffer_min", "buffer_max"):
        raise first.error(
            "limits belong to the buffer after a machine: write buffer_after, and move the sizes up"
        )
    end = first if before else last
    outer = math.inf if is_unlimited(end) else _agreed(columns, 0 if before else -1, columns.places, kind)
    if kind == "buffer" and not last.blank and (outer or first.blank or first.text == last.text):
        raise last.error(
            "these buffers could stand before or after their machines: write buffer_after and leave the last "
            "cell empty, or buffer_before and leave the first one empty"
        )
    if outer:
        where = "before the first" if before else "after the last"
        raise end.error(f"there is no buffer {where} machine: leave this cell empty")


def _blocking(columns: Quantities) -> str:
    cells = filled(entry.cell for i in range(columns.machines) for entry in columns.entries(i, "blocking"))
    rules = [key_of("values", cell.text) for cell in cells]
    first = next((rule for rule in rules if rule in BLOCKING), None)
    advice = f"write {' or '.join(BLOCKING)}, and the same for every machine"
    raise_any(
        [cell.error(advice) for cell, rule in zip(cells, rules, strict=True) if not first or rule != first]
    )
    return first or BLOCKING[0]
