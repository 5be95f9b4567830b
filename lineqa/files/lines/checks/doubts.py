"""Warnings: what a file holds that was not understood, and that could change the answer."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from lineqa.files import units
from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.columns.advice import AMBIGUOUS, TOPICS, WANTED
from lineqa.files.lines.columns.counts import NO, count
from lineqa.files.lines.columns.headings import OF_THE_LINE, hint, kind_of, may_count_machines, names_a_speed
from lineqa.files.lines.columns.labels import is_label, numbers_stations
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import is_amount, is_number
from lineqa.files.vocabulary import key_of
from lineqa.model.parts import COUNTED_IN

MOST_NAMED = 3
OF_WORDS = ("blocking", "parallel_group", "counted_in", "needs_crew", "scraps_part")
GIVES_A_UNIT = (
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


def warnings_of(table: Table, columns: Quantities) -> Iterator[str]:
    names = [column for column, _ in columns.by_kind["name"]]
    numbering = [each for each in columns.unknown if numbers_stations(each.heading.text)]
    for column in names + numbering:
        once = replace(column, cells=_once_in_each_group(column, columns))
        yield from _repeats(once, anywhere=column in names[:1])
    for column in columns.unknown:
        if key := _misspelt(column):
            yield _unused(column, "is no key", f"write {key}, if that is meant")
        elif _repeats_people(column):
            yield _unused(column, f"seems to give {TOPICS['shared'].seems}", TOPICS["shared"].advice)
        elif column not in numbering and _names_others(column, names + numbering):
            yield _unused(column, *_why_it_names_others(column))
        elif _says_something(column) and not is_label(column, is_first=column is table.columns[0]):
            yield _unused(column, *_what_it_seems(column.heading.text))
    known = _texts(names + numbering)
    for column in table.strays:
        if key := _misspelt(column):
            yield _unused(column, "is no key", f"write {key}, if that is meant")
        elif columns.without_unit and _is_unit_of_some(column):
            yield _unused(column, *GIVES_A_UNIT)
        elif any(key_of("hints", cell.text) == "paced" for cell in column.cells):  # "type: synchronous"
            yield _unused(column, *_what_it_seems("paced"))
        elif not is_label(column) and any(_names_in(cell, known) for cell in column.cells):
            yield _unused(column, *_why_it_names_others(column))
        elif not is_label(column) and _says_something(column):
            yield _unused(column, *_what_it_seems(column.heading.text))
    for column, unit in columns.by_kind["name"]:
        if units.is_unit(unit) and any(map(is_number, column.cells)):  # "Process (s)" is no name
            yield _unused(column, *_what_it_seems(column.heading.text))

    cells = (cell for column in columns.used() for cell in (*column.cells, column.heading))
    doubts = [(cell, cell.fault or cell.doubt) for cell in cells if not cell.parts] + columns.doubts
    for reason in dict.fromkeys(why for _, why in doubts if why):
        first, *others = dict.fromkeys(cell for cell, why in doubts if why == reason)
        more = f" and {len(others)} more" if others else ""
        yield f"In {first.place}{more}, {reason}."
    yield from table.warnings


def _unused(column: Column, what: str, advice: str) -> str:
    heading = column.heading
    title = quoted(heading.text) if heading.text else "A column without a heading"
    return f"{title} ({heading.place}) is not used. It {what}. {advice[0].upper()}{advice[1:]}."


def _misspelt(column: Column) -> str:
    """The key that it nearly is, of those whose values are words and would raise no doubt."""
    key, cells = column.heading.text.rpartition(".")[2], filled(column.cells)
    if kind_of(key) or not cells:
        return ""
    if all(plain(cell.text) in COUNTED_IN for cell in cells) and {"clock", "cycles"} & _texts([column]):
        return "counted_in"
    return next(iter(difflib.get_close_matches(plain(key).replace(" ", "_"), OF_WORDS, cutoff=0.85)), "")


def _repeats_people(column: Column) -> bool:
    names = [plain(c.text) for c in filled(column.cells) if not is_amount(c) and not key_of("values", c.text)]
    return bool(re.fullmatch("operator|worker|bediener|werker|作業者", plain(column.title))) and len(
        set(names)
    ) < len(names)


def _what_it_seems(heading: str) -> tuple[str, str]:
    """And the advice for that."""
    kind = kind_of(heading)
    if kind in AMBIGUOUS:
        return "could mean several things", f"write {AMBIGUOUS[kind]}"
    if kind in WANTED:
        where = "once, as a key of the line" if kind in OF_THE_LINE else "once for each machine, in the table"
        return f"seems to give the {kind.replace('_', ' ')}", f"write that {where}"
    if topic := kind if kind in TOPICS else "parallel" if may_count_machines(heading) else hint(heading):
        return f"seems to give {TOPICS[topic].seems}", TOPICS[topic].advice
    if names_a_speed(heading):
        return "may give one product's speed", f"if so, write the line's mix: {WANTED['mix']}"
    return "holds numbers that may change the answer", (
        "work them into the cycle time, MTBF, MTTR or buffers, and "
        "remove it. If they are only labels, end its heading in 'id' or 'note'"
    )


def _why_it_names_others(column: Column) -> tuple[str, str]:
    heading = column.heading.text
    topic = "rework" if "rework" in (kind_of(heading), hint(heading)) else "routing"
    return "names other machines", TOPICS[topic].advice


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


def _once_in_each_group(column: Column, columns: Quantities) -> list[Cell]:
    """Rows that are said to stand side by side may well have one name."""
    cells = {}
    for i, cell in enumerate(column.cells):
        groups = filled(entry.cell for entry in columns.entries(i, "parallel_group"))
        cells[plain(cell.text), plain(groups[0].text) if groups else i] = cell
    return list(cells.values())


def _repeats(column: Column, anywhere: bool) -> Iterator[str]:
    """Under a heading such as 'process', a word may well come again further down the line."""
    texts = [plain(cell.text) for cell in filled(column.cells)]
    if anywhere or re.search("station|mas?chine|設備", plain(column.heading.text)):
        repeated = {text for text, times in Counter(texts).items() if times > 1}
    else:
        repeated = {text for text, following in pairwise(texts) if text == following}
    shown = {plain(c.text): quoted(c.text) for c in reversed(column.cells) if plain(c.text) in repeated}
    if shown:
        listed = ", ".join([*reversed(shown.values())][:MOST_NAMED]) + " and more" * (len(shown) > MOST_NAMED)
        yield (
            f"{quoted(column.heading.text)} ({column.heading.place}) repeats {listed}, which usually means "
            "parallel machines, but the file puts the rows in series. If they are parallel, give them the "
            "same value in a column named parallel_group; if not, give each row a name of its own. A machine "
            "that stations share is left out of the model."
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
