"""A table's columns by what they mean. Those that say what the model cannot express are refused."""

import difflib
import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from lineqa.files import units
from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.columns.advice import AMBIGUOUS, MISPLACED, TOPICS
from lineqa.files.lines.columns.counts import NO, PLURALS, check_counts
from lineqa.files.lines.columns.headings import (
    FAILURES,
    LEFT_OUT,
    SPEED,
    hint,
    is_remark,
    kind_of,
    last_key,
    may_count_machines,
    meaning,
    stem,
    unclear,
)
from lineqa.files.lines.columns.labels import is_label, numbers_stations
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import Numbers, is_number
from lineqa.files.problems import Problems, for_each
from lineqa.files.vocabulary import core_words_only, key_of, words

ORDER = re.compile(r"(sequence|seq|order|position|pos)\.?")
LABELS = re.compile(r"(\b|_)(no|nr|id|number|version|year|title|name|notes?|comments?|remarks?)\W*$|#$")
ALWAYS_REFUSED = ("mu", "capacity")  # other ambiguous headings only if they could stand for what is missing
ALIKE = 0.8  # from 0 to 1: a heading that is less like any key is no likelier than the others
WORDS = ("name", "cause", "product", "parallel_group", "feeds")  # kinds whose digits are no quantities
# What the model lacks, and the values that say that a line lacks it too.
UNSUPPORTED = {
    "lot": (1,),
    **dict.fromkeys(("rework", "setup"), (0,)),
    **dict.fromkeys(("deviation", "variance", "scv"), ()),
}


class Entry(NamedTuple):
    cell: Cell
    kind: str
    unit: str  # the heading's
    column: Column


class Columns:
    """A table's columns, sorted.

    Attributes:
        by_kind: the columns in use, each with its heading's unit.
        within: the same, by the cause or product that they are about. The row's own are within "".
        unknown: those that were not understood.
        nouns: where speeds count something other than parts, such as jars, by the noun's first letters.
        problems: why the file must be refused, as far as its headings show.
    """

    def __init__(self, table: Table) -> None:
        self.machines = len(table.columns[0].cells) if table.columns else 0
        self.by_kind: dict[str, list[tuple[Column, str]]] = defaultdict(list)
        self.within: dict[str | int, dict[str, list[tuple[Column, str]]]] = {"": self.by_kind}
        self.unknown: list[Column] = []
        self.problems = list(table.problems)
        self._strays = table.strays
        self._has_speed = any(kind_of(column.title) in SPEED for column in table.columns)
        self._has_names = any(kind_of(column.title) == "name" for column in table.columns)
        with core_words_only():  # of two columns that agree, the first counts
            core_first = sorted(table.columns, key=lambda each: not (each.within or meaning(each.title)))
        self._note_problems(self._sort, core_first)
        numeric = (cell for column in self.used(but=WORDS) for cell in column.cells)
        self.numbers = Numbers(
            (part for cell in numeric for _, part in cell.parts or [("", cell)]), table.decimal_mark
        )
        speeds = (column for kinds in self.within.values() for column, _ in kinds.get("processing_rate", ()))
        nouns = ((units.noun(cell.text), cell) for each in speeds for cell in (each.heading, *each.cells))
        self.nouns = {noun[:3]: cell for noun, cell in nouns if noun and not key_of("rates", noun)}
        unsupported = [column for kind in UNSUPPORTED for column, _ in self.by_kind.pop(kind, [])]
        self._note_problems(self._refuse_unless_harmless, unsupported)
        spare = [column for column, _ in self.by_kind["name"][1:]]
        self.ignored = [
            quoted(column.heading.text) if column.heading.text else column.heading.place.split(", ")[-1]
            for column in self.unknown + unsupported + spare
            if column.heading.text or filled(column.cells)
        ] + table.ignored

    def _note_problems(self, check: Callable[[Column], None], columns: list[Column]) -> None:
        try:
            for_each(check, columns)
        except ValueError as error:
            self.problems.append(error)

    def _sort(self, column: Column) -> None:
        heading, cells = column.heading, filled(column.cells)
        kind, unit = meaning(column.title) or ("", "")
        has_numbers = any(map(is_number, cells))
        if kind == "takt":
            kind = "" if self._has_speed else "cycle_time"
        are_units = all(units.time_unit(c.text) or units.rate_unit(c.text) for c in cells)
        if cells and (not has_numbers if unit == "unit" and kind in FAILURES else are_units and not kind):
            raise heading.error(
                "this column holds units: write each in its heading or its cell, as in '36 s'"
            )
        if ORDER.fullmatch(plain(heading.text)):
            positions = [int(cell.text) for cell in cells if cell.text.isdecimal() and len(cell.text) < 9]
            if positions != sorted(positions):
                raise heading.error(
                    "parts pass the machines in the order of the rows: sort them by this column"
                )
        if kind in ALWAYS_REFUSED and has_numbers:
            raise _ambiguous(heading)
        if kind in LEFT_OUT and any(plain(cell.text) not in (*NO, "0") for cell in cells):
            raise _unsupported(cells[0], kind)
        check_counts(column, self._has_names)
        kind = "count" if plain(column.title) in PLURALS else kind  # a core word, as it may hold names
        if kind in ("", "product", *AMBIGUOUS, *LEFT_OUT) or (kind in UNSUPPORTED and not has_numbers):
            self.unknown.append(column)
            return
        self.within.setdefault(column.within, defaultdict(list))[kind].append((column, unit))
        if kind == "name":  # words make better names than serial numbers do
            self.by_kind[kind].sort(key=lambda each: all(map(is_number, filled(each[0].cells))))

    def _refuse_unless_harmless(self, column: Column) -> None:
        kind = kind_of(column.heading.text)
        for cell in filled(column.cells):
            if not is_number(cell) or self.numbers.read(cell)[0] not in UNSUPPORTED[kind]:
                raise _unsupported(cell, kind)

    def has(self, *kinds: str) -> bool:
        return any(each.get(kind) for each in self.within.values() for kind in kinds)

    def used(self, but: tuple[str, ...] = ()) -> list[Column]:
        listed = (each for kinds in self.within.values() for kind, each in kinds.items() if kind not in but)
        return [column for each in listed for column, _ in each]

    def labels(self) -> list[Column]:
        """The columns that name or number the stations. The first gives their names."""
        numbering = [column for column in self.unknown if numbers_stations(column.heading.text)]
        return [column for column, _ in self.by_kind["name"]] + numbering

    def entries(self, machine: int, *kinds: str, within: str | int = "") -> list[Entry]:
        """Blank ones too."""
        return [
            Entry(column.cells[machine], kind, unit, column)
            for kind in kinds
            for column, unit in self.within[within].get(kind, ())
        ]

    def suspects(self, topic: str) -> list[Column]:
        """The unknown columns of numbers that may be on this topic."""
        vague = (column for column in self.unknown if kind_of(column.heading.text) in ("", *AMBIGUOUS))
        return [column for column in vague if may_be_about(topic, column)]

    def misplaced(self, *kinds: str) -> ValueError | None:
        """If a key of these kinds stands outside the machines' table."""
        for key in (each.heading for each in self._strays if kind_of(last_key(each.heading.text)) in kinds):
            return key.error(f"{quoted(key.text)} {MISPLACED.seems}: {MISPLACED.advice}")
        return None

    def lacking(self, problem: str, topic: str, *kinds: str) -> ValueError:
        """The problem, at the key or the column that was most likely meant to be of these kinds."""
        names = [
            name for table in ("headings", "rates") for name, kind in words(table).items() if kind in kinds
        ]

        def likeness(column: Column) -> float:
            text = plain(column.heading.text)
            is_rate = "processing_rate" in kinds and re.search(r"(/| per )\w+\W*$", text)
            ratios = (difflib.SequenceMatcher(a=stem(text), b=name).ratio() for name in names)
            return max(ratios) + ALIKE * bool(is_rate or kind_of(text))

        suspects = sorted(self.suspects(topic), key=likeness, reverse=True)
        if (found := self.misplaced(*kinds)) or not suspects:
            return found or ValueError(problem)
        if len(suspects) > 1 and likeness(suspects[0]) < ALIKE:
            listed = ", ".join(quoted(column.heading.text) for column in self.suspects(topic)[:10])
            return ValueError(f"{problem}. Unknown here: {listed}")
        heading = suspects[0].heading
        if kind_of(heading.text):
            return Problems([ValueError(problem), _ambiguous(heading)])
        return heading.error(f"{quoted(heading.text)} is unknown, and {problem}")


def may_be_about(topic: str, column: Column) -> bool:
    """It holds numbers that are no labels, and its heading does not point elsewhere."""
    cells, heading = filled(column.cells), column.heading.text
    elsewhere = kind_of(heading) not in AMBIGUOUS and (
        may_count_machines(heading) or hint(heading) not in (None, "assembly", topic)
    )
    if topic == "stops" and (found := unclear(heading)) and found.kind == "cycle_time":
        elsewhere = elsewhere or is_remark(found.within)  # 'cycle_time_max'
    is_serial = [cell.text for cell in cells] == [str(i + 1) for i in range(len(column.cells))]
    is_labels = is_serial or LABELS.search(plain(heading)) or is_label(column)
    return any(map(is_number, cells)) and not (elsewhere or is_labels)


def _ambiguous(heading: Cell) -> ValueError:
    kind, unit = meaning(heading.text) or ("", "")
    fault = "does not count parts in a unit of time" if kind == "rate" and unit else "is ambiguous"
    return heading.error(f"{quoted(heading.text)} {fault}: write {AMBIGUOUS[kind]}")


def _unsupported(cell: Cell, topic: str) -> ValueError:
    seems, advice = TOPICS[topic]
    advice += ". If 'std' means standard or hours, write the unit in its place" * ("std" in plain(cell.place))
    return cell.error(f"this gives {seems}, which is not supported. Remove this column; {advice}")
