"""Columns and keys that were not used and could change the answer, those that could do so most first."""

import difflib
import re

from lineqa.files import units
from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.columns.advice import AMBIGUOUS, MISPLACED, TOPICS, WANTED, Topic
from lineqa.files.lines.columns.counts import NO, count
from lineqa.files.lines.columns.headings import (
    BUFFERS,
    FAILURES,
    OF_THE_LINE,
    SPEED,
    hint,
    kind_of,
    last_key,
    may_count_machines,
    names_a_speed,
)
from lineqa.files.lines.columns.labels import is_label
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import is_amount, is_number
from lineqa.files.vocabulary import key_of
from lineqa.model.parts import COUNTED_IN

OF_WORDS = ("blocking", "parallel_group", "counted_in", "needs_crew", "scraps_part")
UNKNOWN = Topic(
    "holds numbers that may change the answer",
    "work them into the cycle time, MTBF, MTTR or buffers, and remove it. If they are only labels, end its "
    "heading in 'id' or 'note'",
)
# Topics that are ever less likely to change the output.
MINOR = ("operators", "distribution", "hours", "demand", "run", "aside")
GIVES_A_UNIT = Topic(
    "gives a unit, but all times and rates were taken to share one",
    "write each one's unit beside its number, as in '36 s'",
)
# Topics on which a word says as much as a number, and the words that agree with the model.
AGREEING = {
    "paced": NO,
    "active": ("yes", "y", "true", "1", "x", "ja"),
    "distribution": ("exponential", "exp", "expo"),
    "routing": (),
}


def unused(table: Table, columns: Quantities) -> list[str]:
    labels = columns.labels()
    found = {each: _of_a_column(each, labels, each is table.columns[0]) for each in columns.unknown}
    found |= {each: _of_a_key(each, labels, bool(columns.without_unit)) for each in table.strays}
    for column, unit in columns.by_kind["name"]:
        if units.is_unit(unit) and any(map(is_number, column.cells)):  # "Process (s)" is no name
            found[column] = _what_it_seems(column.heading.text)
    said = sorted(((column, why) for column, why in found.items() if why), key=lambda each: _rank(*each))
    return [_sentence(column, *why) for column, why in said]


def _of_a_column(column: Column, labels: list[Column], is_first: bool) -> Topic | None:
    if misspelt := _misspelt(column):
        return misspelt
    if _repeats_people(column):
        return _seems("shared")
    if column not in labels and _names_others(column, labels):
        return _why_it_names_others(column)
    says_something = _says_something(column) and not is_label(column, is_first)
    return _what_it_seems(column.heading.text) if says_something else None


def _of_a_key(column: Column, labels: list[Column], lacks_units: bool) -> Topic | None:
    if misspelt := _misspelt(column):
        return misspelt
    if lacks_units and _is_unit_of_some(column):
        return GIVES_A_UNIT
    if any(key_of("hints", cell.text) == "paced" for cell in column.cells):  # "type: synchronous"
        return _seems("paced")
    if is_label(column):
        return None
    if any(_names_in(cell, _texts(labels)) for cell in column.cells):
        return _why_it_names_others(column)
    return _what_it_seems(column.heading.text) if _says_something(column) else None


def _rank(column: Column, why: Topic) -> tuple[bool, int, bool]:
    """Zeros change nothing. Of unknown numbers, times and shares matter most, then those that vary by row."""
    texts = {cell.text for cell in filled(column.cells)}
    has_unit = any(map(units.names_a_unit, (column.heading.text, *texts)))
    weight = {_seems(topic): MINOR.index(topic) + 3 for topic in MINOR} | {UNKNOWN: 2 - has_unit}
    return all(re.fullmatch(r"[0.,]+ ?\D*", text) for text in texts), weight.get(why, 0), len(texts) < 2


def _sentence(column: Column, what: str, advice: str) -> str:
    heading = column.heading
    title = quoted(heading.text) if heading.text else "A column without a heading"
    return f"{title} ({heading.place}) is not used. It {what}. {advice[0].upper()}{advice[1:]}."


def _misspelt(column: Column) -> Topic | None:
    """The key that it nearly is, of those whose values are words and would raise no doubt."""
    key, texts = last_key(column.heading.text), _texts([column])
    meant = difflib.get_close_matches(plain(key).replace(" ", "_"), OF_WORDS, cutoff=0.85)
    if texts <= set(COUNTED_IN) and texts & {"clock", "cycles"}:
        meant = ["counted_in"]
    is_misspelt = meant and texts and not kind_of(key)
    return Topic("is no key", f"write {meant[0]}, if that is meant") if is_misspelt else None


def _repeats_people(column: Column) -> bool:
    names = [plain(c.text) for c in filled(column.cells) if not is_amount(c) and not key_of("values", c.text)]
    is_of_people = re.fullmatch("operator|worker|bediener|werker|作業者", plain(column.title))
    return bool(is_of_people) and len(set(names)) < len(names)


def _seems(topic: str) -> Topic:
    return Topic(f"seems to give {TOPICS[topic].seems}", TOPICS[topic].advice)


def _what_it_seems(heading: str) -> Topic:
    kind = kind_of(heading)
    if kind in AMBIGUOUS:
        return Topic("could mean several things", f"write {AMBIGUOUS[kind]}")
    if kind in OF_THE_LINE:
        return Topic(f"seems to give the {kind.replace('_', ' ')}", "write that once, as a key of the line")
    if kind in WANTED or kind_of(last_key(heading)) in (*SPEED, *BUFFERS, *FAILURES):
        return MISPLACED
    if topic := kind if kind in TOPICS else "parallel" if may_count_machines(heading) else hint(heading):
        return _seems(topic)
    if names_a_speed(heading):
        return Topic("may give one product's speed", f"if so, write the line's mix: {WANTED['mix']}")
    return UNKNOWN


def _why_it_names_others(column: Column) -> Topic:
    heading = column.heading.text
    topic = "rework" if "rework" in (kind_of(heading), hint(heading)) else "routing"
    return Topic("names other machines", TOPICS[topic].advice)


def _is_unit_of_some(column: Column) -> bool:
    """As 'mttr_unit: min' is. A single 'time_unit: min' holds for all, and changes nothing."""
    *path, key = column.heading.text.split(".")
    is_for_all = key_of("keys", key) == "unit" and len(column.cells) == 1 and not any(map(kind_of, path))
    return not is_for_all and any(units.time_unit(c.text) or units.rate_unit(c.text) for c in column.cells)


def _says_something(column: Column) -> bool:
    heading, cells = column.heading.text, filled(column.cells)
    texts, topic = {plain(cell.text) for cell in cells}, hint(heading)
    if may_count_machines(heading):
        is_nested = re.search(r"\w\.\w\w", heading)  # a 'resources.count' of 1 may be the only fitter
        harmless = (0, 1) if "parallel" in plain(heading) else () if is_nested else (1,)
        return any(is_amount(cell) and count(cell) not in harmless for cell in cells)
    if topic in AGREEING:
        return not texts <= set(AGREEING[topic])
    is_about_the_line = topic or kind_of(heading) not in ("", "product")
    return any(map(is_amount, cells)) or bool(
        is_about_the_line and re.search(r"(?<![\w-])\d", " ".join(texts))
    )


def _names_others(column: Column, names: list[Column]) -> bool:
    known = _texts(names)
    rows = [(cell, {plain(each.cells[i].text) for each in names}) for i, cell in enumerate(column.cells)]
    # Numbers match by chance, so under the heading of a label they all have to.
    references = [plain(cell.text) in known - own for cell, own in rows if not cell.blank]
    if references and all(references) and column.heading.text.lower().endswith("id"):
        return True
    # A kind of machine may also be the name of one: "saw" beside "saw 2".
    return any(
        not re.search(rf"(?<!\w){re.escape(name)}(?!\w)", " ".join(own))
        for cell, own in rows
        for name in _names_in(cell, known)
    )


def _names_in(cell: Cell, known: set[str]) -> set[str]:
    """Alone or in a list, but not in a sentence. A number is not taken for a name."""
    text = plain(cell.text)
    parts = {text, *map(str.strip, re.split(r"->|[,;/|+&>→、:()\[\]'\"]| and | or ", text))}
    parts |= set(text.split()) if set(text.split()) <= known else set()
    return {part for part in parts & known if not is_number(Cell(part, ""))}


def _texts(columns: list[Column]) -> set[str]:
    return {plain(cell.text) for column in columns for cell in filled(column.cells)}
