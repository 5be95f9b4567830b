"""What a setting's name points to: a key of the line, or one of some rows."""

import difflib
import re
from typing import NamedTuple

from lineqa.files.advice import AMBIGUOUS, TOPICS
from lineqa.files.columns import Entry
from lineqa.files.headings import meaning
from lineqa.files.line_file import LineFile
from lineqa.files.table import Cell, plain, quoted
from lineqa.model.changes import ROW_KEYS, STOP_KEYS, cause_of, target
from lineqa.model.line import LINE_KEYS, Line

FORM = "write a row's name, a key and a value, as in lathe.mttr=3min, or a key of the line, as in pallets=12"
LIMITS = ("buffer_min", "buffer_max")
OF_A_STOP = (*STOP_KEYS, "failure_rate", "repair_rate", "availability")
SPEED = ("cycle_time", "processing_rate")
KINDS = (*LINE_KEYS, *ROW_KEYS, *OF_A_STOP, *LIMITS, "processing_rate", "yield", "buffer_before")
# Too vague for a heading, but not after a row's name.
SHORT = {"rate": "processing_rate", "takt": "cycle_time", "buffer": "buffer_after"}
SHORT |= {"min": "buffer_min", "minimum": "buffer_min", "max": "buffer_max", "maximum": "buffer_max"}
OF_A_BUFFER = ("buffer_after", "travel_time", "per_assembly", "feeds", *LIMITS)


class Setting(NamedTuple):
    """One that names no row holds for all that it fits. `within` is a cause or a product, or empty."""

    rows: tuple[int, ...]
    within: str
    entry: Entry
    is_general: bool


def setting_of(file: LineFile, text: str) -> Setting:
    """A row's name may hold "=" too, so each is tried."""
    text, refusals = Cell(text, "").text, []
    for sign in re.finditer("[=\N{FULLWIDTH EQUALS SIGN}]", text):
        try:
            return _setting(file, text[: sign.start()].strip(), Cell(text[sign.end() :].strip(), text))
        except ValueError as refusal:
            refusals.append(refusal)
    raise refusals[-1] if refusals else ValueError(f"{quoted(text)} sets nothing: {FORM}")


def _setting(file: LineFile, name: str, cell: Cell) -> Setting:
    line, (place, _, key) = file.line, name.replace("\N{FULLWIDTH FULL STOP}", ".").rpartition(".")
    place = name[: len(place)]
    kind, unit = _meaning(key, cell, "buffer_before" in file.stated)
    if not cell.text:
        raise cell.error("it has no value: write one after the =")
    if kind in LINE_KEYS:
        if place:
            raise cell.error(f"{kind} holds for the whole line: write {kind}={cell.text}")
        return Setting((), "", Entry(cell, kind, unit), is_general=True)
    try:
        rows, within, _ = target(line.rows, f"{place}.{kind}") if place else (_fitting(line, kind), "", "")
        if kind == "buffer_before":
            rows, kind = tuple(i for row in rows for i in _feeding(line, row)), "buffer_after"
    except ValueError as error:
        raise cell.error(str(error).removeprefix(f"{place}.{kind}: ")) from None
    if within and kind not in (*OF_A_STOP, *SPEED):
        raise cell.error(f"{kind} belongs to a whole row: leave out {quoted(within)}")
    if not rows:
        raise cell.error(f"no row of this line has a {kind}")
    return Setting(rows, within, Entry(cell, kind, unit), is_general=not place)


def _meaning(key: str, cell: Cell, buffers_stand_before: bool) -> tuple[str, str]:
    own = re.sub(r"[\s-]+", "_", plain(key).strip())
    kind, unit = (own, "") if own in KINDS else meaning(key) or (own, "")
    if kind == "buffer" and buffers_stand_before:
        raise cell.error("this could be the buffer on either side: write buffer_before or buffer_after")
    kind = SHORT.get(kind, kind)
    if kind in KINDS:
        return kind, unit
    if kind == "name":
        raise cell.error("a name cannot be set: change it in the file")
    if kind in AMBIGUOUS:
        raise cell.error(f"{quoted(key)} is ambiguous: write {AMBIGUOUS[kind]}")
    if kind in TOPICS and meaning(key):
        raise cell.error(f"{quoted(key)} cannot be set: {TOPICS[kind].advice}")
    close = difflib.get_close_matches(own, KINDS, n=1)
    advice = f"did you mean {close[0]}?" if close else f"{FORM}. The keys are {', '.join(KINDS)}"
    raise cell.error(f"{quoted(key)} is no key: {advice}")


def _fitting(line: Line, kind: str) -> tuple[int, ...]:
    """The rows for which a key holds if it names none."""
    if kind in OF_A_STOP and (several := [row.name for row in line.rows if len(row.stops) > 1]):
        row = next(row for row in line.rows if row.name == several[0])
        cause = row.stops[-1].cause if cause_of(row, "") else row.stops[0].cause
        raise ValueError(
            f"{row.name} has several causes of stops: name a row and a cause, as in {row.name}.{cause}.{kind}"
        )
    stations = line.stations[:-1] if kind in OF_A_BUFFER else line.stations
    return tuple(i for each in stations if each.feeders or kind != "buffer_before" for i in each.rows)


def _feeding(line: Line, row: int) -> range:
    station = next(each for each in line.stations if row in each.rows)
    if not station.feeders:
        raise ValueError(f"there is no buffer before {station.name}")
    if len(station.feeders) > 1:
        names = " or ".join(line.stations[i].name for i in station.feeders)
        raise ValueError(f"{station.name} has several buffers before it: set the buffer_after of {names}")
    return line.stations[station.feeders[0]].rows
