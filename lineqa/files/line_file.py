"""From a file to a line."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from lineqa.files.columns import Entry, unknown
from lineqa.files.quantities import Quantities
from lineqa.files.table import MOST_BYTES, Cell, Table, filled, plain
from lineqa.files.text import decoded, delimited_table
from lineqa.model.line import BLOCKING, Line

Value = TypeVar("Value")

ROUNDING, ROUNDING_OF_AVAILABILITY = 0.01, 0.0051  # two columns that say the same may differ by this
OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class LineFile:
    """A line, and what else its file says.

    Attributes:
        per_hour: whether the file has units, in which case the line's unit of time is the hour.
        minimum, maximum: the places that each buffer must and may have, where the file says.
        ignored: the columns, rows and sheets that were not used.
        assumptions: what was taken for granted in reading it, as sentences.
        warnings: what it holds that was not understood and could change the answer, as sentences.
    """

    line: Line
    names: tuple[str, ...]
    per_hour: bool
    minimum: tuple[int | None, ...]
    maximum: tuple[int | None, ...]
    ignored: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def read_line_file(path: str | Path, sheet: str | None = None, encoding: str | None = None) -> LineFile:
    """Raises a ValueError that names the file, and the cell if one is at fault."""
    try:
        table, code_page = _table(Path(path), sheet, encoding)
        columns = Quantities(table)
        _check_complete(columns)
        machines = range(columns.machines)
        processing = [_processing_rate(columns, i) for i in machines]
        failure, repair = zip(*(_failure_and_repair(columns, i) for i in machines), strict=True)
        cvs = [
            _required(columns, i, columns.variation, "cycle_cv") for i in machines if columns.has("cycle_cv")
        ]
        line = Line(
            processing, failure, repair, _buffers(columns), blocking=_blocking(columns), cycle_cv=cvs or None
        )
        names = (next((e.cell.text for e in columns.entries(i, "name")), "") or f"M{i + 1}" for i in machines)
        minimum, maximum = (
            tuple(_agreed(columns, i, columns.places, kind) for i in machines[:-1])
            for kind in ("buffer_min", "buffer_max")
        )
        per_hour = columns.have_units()
        assumptions = {
            "The file gives no units, so all its times and rates are taken to share one.": not per_hour,
            "A day is 24 hours. If a working day is shorter, write hours in the file.": columns.has_days,
            f"The file was read as {code_page}. If its names come out wrong, use --encoding.": code_page,
        }
        sentences = tuple(filter(assumptions.get, assumptions))
        return LineFile(line, tuple(names), per_hour, minimum, maximum, tuple(columns.ignored), sentences)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _table(path: Path, sheet: str | None, encoding: str | None) -> tuple[Table, str | None]:
    """openpyxl and PyYAML take a while to import, so only their own files wait for them."""
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise ValueError(f"it is over {MOST_BYTES // 10**6} MB, the most that a line file may have")
    if data.startswith(OLD_EXCEL):
        raise ValueError("this is an old or password-protected workbook: save it as a plain .xlsx, or as CSV")
    if data.startswith(b"PK\x03\x04"):
        from lineqa.files.workbook import workbook_table

        return workbook_table(data, sheet), None
    if sheet is not None:
        raise ValueError("it is not a workbook, and has no sheets: leave out --sheet")
    text, code_page = decoded(data, encoding)
    if path.suffix.lower() in (".yaml", ".yml"):
        from lineqa.files.yaml_file import yaml_table

        return yaml_table(text), code_page
    return delimited_table(text), code_page


def _check_complete(columns: Quantities) -> None:
    def missing(what: str, *names: str) -> ValueError:
        for column in columns.suspects(*names):
            return unknown(column, f"no column gives {what}")
        return ValueError(f"no column gives {what}")

    if not columns.has("cycle_time", "processing_rate"):
        raise missing(
            "the machines' speed: write cycle time (s), parts per hour or processing_rate", "cycle time"
        )
    if columns.machines > 1 and not columns.has("buffer_after", "buffer_before", "buffer"):
        raise missing("the buffers: write buffer_after, with 0 where there is none", "buffer after")
    sides = [
        columns.has("mtbf", "failure_rate"),
        columns.has("mttr", "repair_rate"),
        columns.has("availability"),
    ]
    if not any(sides) and next(columns.suspects("mtbf"), None):
        raise missing(
            "the failures: write MTBF and MTTR, or a failure_rate of 0 if there are none", "mtbf", "mttr"
        )


def _agreed(columns: Quantities, machine: int, read: Callable[[Entry], Value], *kinds: str) -> Value | None:
    """What the columns of these kinds say of a machine; None if they are blank."""
    found = [(entry.cell, read(entry)) for entry in columns.entries(machine, *kinds) if not entry.cell.blank]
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
        raise _first_cell(columns, machine, *kinds).error("this is empty: write a number")
    return value


def _first_cell(columns: Quantities, machine: int, *kinds: str) -> Cell:
    cells = [entry.cell for entry in columns.entries(machine, *kinds)]
    return (filled(cells) or cells)[0]


def _processing_rate(columns: Quantities, machine: int) -> float:
    kinds = "cycle_time", "processing_rate"
    rate = _required(columns, machine, columns.rate, *kinds)
    if not 0 < rate < math.inf:
        raise _first_cell(columns, machine, *kinds).error("this is 0: write a number over 0")
    return rate


def _failure_and_repair(columns: Quantities, machine: int) -> tuple[float, float]:
    """From any two of failures, repairs and availability. With none of them, it never fails."""
    kinds = ("mtbf", "failure_rate"), ("mttr", "repair_rate"), ("availability",)
    failure, repair = (_agreed(columns, machine, columns.rate, *each) for each in kinds[:2])
    share = _agreed(columns, machine, columns.availability, *kinds[2])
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
        if not empty and (stray := next(columns.suspects("mtbf", "mttr", "availability"), None)):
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
    kinds = [kind for kind in ("buffer_after", "buffer_before", "buffer") if columns.has(kind)]
    if not kinds:
        return []
    first, last = (_first_cell(columns, machine, kinds[0]) for machine in (0, -1))
    if len(kinds) > 1:
        raise _first_cell(columns, 0, kinds[1]).error(
            f"{first.place} gives the buffers too: remove one column"
        )
    (kind,), before = kinds, kinds == ["buffer_before"]
    if before and columns.has("buffer_min", "buffer_max"):
        raise first.error(
            "limits belong to the buffer after a machine: write buffer_after, and move the sizes up"
        )
    outer = _agreed(columns, 0 if before else -1, columns.places, kind)
    if kind == "buffer" and not last.blank and (outer or first.blank or first.text == last.text):
        raise last.error(
            "these buffers could stand before or after their machines: write buffer_after and leave the last "
            "cell empty, or buffer_before and leave the first one empty"
        )
    if outer:
        where = "before the first" if before else "after the last"
        raise (first if before else last).error(f"there is no buffer {where} machine: leave this cell empty")
    return [_required(columns, i + before, columns.places, kind) for i in range(columns.machines - 1)]


def _blocking(columns: Quantities) -> str:
    cells = filled(entry.cell for i in range(columns.machines) for entry in columns.entries(i, "blocking"))
    words = ["-".join(plain(cell.text).replace("_", " ").split()) for cell in cells]
    for cell, word in zip(cells, words, strict=True):
        if word not in BLOCKING or word != words[0]:
            raise cell.error(f"write {' or '.join(BLOCKING)}, and the same for every machine")
    return words[0] if words else BLOCKING[0]
