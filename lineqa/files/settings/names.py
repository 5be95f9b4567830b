"""What a setting's name points to: a key of the line, or one of some rows."""

import difflib
import re
from typing import NamedTuple

from lineqa.files.cells import Cell, plain, quoted
from lineqa.files.lines.building.values import KEYS
from lineqa.files.lines.columns.advice import AMBIGUOUS, TOPICS, WANTED
from lineqa.files.lines.columns.headings import OF_A_CAUSE, kind_of, meaning
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.lines.line_file import LineFile
from lineqa.files.settings.texts import value_text
from lineqa.files.settings.values import entry_of
from lineqa.files.vocabulary import key_of
from lineqa.model.changes import target
from lineqa.model.line import LINE_KEYS, Line

FORM = (
    "write a row's name, a key and a value, as in lathe.mttr=3min; with a cause or a product, as in "
    "lathe.jam.mttr=20s; or a key of the line, as in pallets=12"
)
EQUALS = re.compile("[=\N{FULLWIDTH EQUALS SIGN}]")
PLUS = re.compile(r"(^|[:=]\s*)\+\s*[\d.,]")  # before the value, or before one product's
LIMITS = ("buffer_min", "buffer_max")
OF_A_BUFFER = ("buffer_after", "travel_time", "per_assembly", "feeds", *LIMITS)
# Too vague for a heading, but not after a row's name.
SHORT = {"rate": "processing_rate", "takt": "cycle_time", "buffer": "buffer_after"}
SHORT |= {"min": "buffer_min", "minimum": "buffer_min", "max": "buffer_max", "maximum": "buffer_max"}


class Setting(NamedTuple):
    """`within` is a cause or a product, or empty. A general one names no row, and holds for all it fits."""

    rows: tuple[int, ...]
    within: str
    entry: Entry
    is_general: bool

    @property
    def key(self) -> str:
        """The model's: a rate has that of its time."""
        return KEYS.get(self.entry.kind, self.entry.kind)


def setting_of(file: LineFile, text: str) -> Setting:
    """A row's name may hold "=" too, so each is tried."""
    text, refusals = Cell(text, "").text, []
    for sign in EQUALS.finditer(text):
        try:
            return _setting(file, text[: sign.start()].strip(), Cell(text[sign.end() :].strip(), text))
        except ValueError as refusal:
            refusals.append(refusal)
    raise refusals[-1] if refusals else ValueError(f"{quoted(text)} sets nothing: {FORM}")


def blocking_in(text: str) -> str | None:
    """The rule that this setting gives, if it is one of blocking."""
    key, *values = EQUALS.split(text, 1)
    return key_of("values", values[0]) if values and kind_of(key) == "blocking" else None


def _setting(file: LineFile, name: str, cell: Cell) -> Setting:
    place, _, key = name.replace("\N{FULLWIDTH FULL STOP}", ".").rpartition(".")
    line, place = file.line, name[: len(place)]
    if kind_of(place) == "mix" and key in dict(line.mix or ()):
        shares = value_text("mix", line.mix, file.per_hour)
        raise cell.error(f'the shares must add up, so set them all at once, as in "mix={shares}"')
    kind, unit = _meaning(key, cell, "buffer_before" in file.stated)
    is_a_name = kind in ("feeds", "parallel_group")
    if key.endswith(("+", "-", "*")) or (PLUS.search(plain(cell.text)) and not is_a_name):
        raise cell.error("a setting replaces the file's value: write the new value itself, with no sign")
    if not cell.text:
        raise cell.error(f"it has no value: write {WANTED.get(kind, 'none')}")
    if KEYS.get(kind, kind) in LINE_KEYS:
        if place:
            raise cell.error(f"{kind} holds for the whole line: write {kind}={cell.text}")
        return Setting((), "", entry_of(key, kind, unit, cell), is_general=True)
    try:
        rows, within, _ = target(line.rows, f"{place}.{kind}") if place else (_fitting(line, kind), "", "")
        if kind == "buffer_before":
            rows, kind = tuple(i for row in rows for i in _feeding(line, row)), "buffer_after"
    except ValueError as error:
        raise cell.error(str(error).removeprefix(f"{place}.{kind}: ")) from None
    if within and kind not in OF_A_CAUSE and KEYS.get(kind) != "cycle_time":
        raise cell.error(f"{key} belongs to a whole row: leave out {quoted(within)}")
    if not rows:
        raise cell.error(f"no row of this line has a {kind}")
    return Setting(rows, within, entry_of(key, kind, unit, cell), is_general=not place)


def _meaning(key: str, cell: Cell, buffers_stand_before: bool) -> tuple[str, str]:
    own = re.sub(r"[\s-]+", "_", plain(key).strip())
    kind, unit = meaning(key) or (own, "")
    if kind == "buffer" and buffers_stand_before:
        raise cell.error("this could be the buffer on either side: write buffer_before or buffer_after")
    kind = SHORT.get(kind, kind)
    if kind in ("name", "cause"):
        raise cell.error("a name cannot be set: change it in the file")
    if kind in WANTED or kind == "stops":
        return kind, unit
    if kind in AMBIGUOUS:
        raise cell.error(f"{quoted(key)} is ambiguous: write {AMBIGUOUS[kind]}")
    if kind in TOPICS:
        raise cell.error(f"{quoted(key)} is no key: {TOPICS[kind].advice}")
    close = difflib.get_close_matches(own, [*WANTED, "parts_per_cycle"], n=1, cutoff=0.7)
    raise cell.error(f"{quoted(key)} is no key: {f'did you mean {close[0]}?' if close else FORM}")


def _fitting(line: Line, kind: str) -> tuple[int, ...]:
    """The rows for which a key holds if it names none."""
    for row in (row for row in line.rows if len(row.stops) > 1 and kind in OF_A_CAUSE):
        example = f"{row.name}.{row.stops[-1].cause}.{kind}"
        raise ValueError(f"{row.name} has several causes of stops: name a row and a cause, as in {example}")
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
