"""Columns whose values do not fit their key, in a file that versions 0.2 and 0.3 opened by ignoring them.

Such a file still opens, with a warning. Any other is refused.
"""

import re
from collections.abc import Callable
from typing import Protocol, TypeVar

from lineqa.files.cells import Cell, filled, quoted
from lineqa.files.lines.columns.counts import says_several
from lineqa.files.lines.columns.headings import EXTRAS, FAILURES, SPEEDS, kind_of
from lineqa.files.lines.columns.sorting import may_be_about
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import is_number
from lineqa.files.problems import Firm, summarised
from lineqa.files.vocabulary import core_words_only
from lineqa.model.line import Line

Read = TypeVar("Read", bound="HasLine")

# The columns that those versions refused, unless they held only these numbers.
HARMLESS = {"batch": "1", "yield": "1|100", "scrap": "0"}


class HasLine(Protocol):
    @property
    def line(self) -> Line: ...


def without_misfits(table: Table, read: Callable[[Table], Read]) -> Read:
    kept, opens = table, False
    while True:
        try:
            return read(kept)
        except ValueError as refusal:
            extras = _extras(kept)
            if not extras or any(isinstance(message, Firm) for message in refusal.args):
                raise
            if not (opens := opens or bool(opens_without_extras(table, read))):
                raise
            reasons = {_origin(c): why for c in extras for why in refusal.args[::-1] if _blames(why, c)}
            reasons = reasons or dict.fromkeys(map(_origin, extras), summarised(refusal.args)[0])
            kept = kept.without([column for column in extras if _origin(column) in reasons])
            kept.warnings += [
                f"{quoted(origin.text)} ({origin.place}) is not used, since it does not fit its key: {why}."
                for origin, why in reasons.items()
            ]


def opens_without_extras(table: Table, read: Callable[[Table], Read]) -> Read | None:
    """As those versions read it."""
    extras = _extras(table)
    if any(_was_refused(column, table) for column in extras):
        return None
    try:
        found = read(table.without(extras))
    except ValueError:
        return None
    return None if found.line.extras else found


def _extras(table: Table) -> list[Column]:
    return [column for column in table.columns if column.origin or kind_of(column.title) in EXTRAS]


def _origin(column: Column) -> Cell:
    return column.origin or column.heading


def _blames(message: str, column: Column) -> bool:
    places = {cell.place for each in column.cells for cell in (each, *dict(each.parts).values())} - {""}
    return message.startswith(f"{column.heading.place}:") or any(place in message for place in places)


def _was_refused(column: Column, table: Table) -> bool:
    heading, cells, kind = column.heading.text, filled(column.cells), kind_of(column.heading.text)
    if column.origin:
        return False
    with core_words_only():
        # Version 0.3 fell back on its core words, which only helps where they give the speed.
        was_known = kind_of(heading) or not any(
            kind_of(each.heading.text) in SPEEDS for each in table.columns
        )
    if kind in HARMLESS and all(re.fullmatch(rf"({HARMLESS[kind]})([.,]0*)? ?%?", c.text) for c in cells):
        return False
    if kind in HARMLESS and was_known and any(map(is_number, cells)):
        return True
    has_failures = any(kind_of(each.heading.text) in FAILURES for each in table.columns)
    might_be_them = not has_failures and may_be_about("stops", column)
    return might_be_them or bool(says_several(column))
