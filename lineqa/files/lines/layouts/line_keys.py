"""The line's own keys outside the table: above it, under it, beside it or on another sheet."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, takewhile
from typing import NamedTuple

from lineqa.files import units
from lineqa.files.cells import Cell, Grid, filled, quoted
from lineqa.files.lines.columns.headings import (
    BUFFERS,
    OF_THE_LINE,
    SPEEDS,
    gives_speed,
    kind_of,
    meaning,
    split,
    unclear,
)
from lineqa.files.lines.columns.table import Column
from lineqa.files.numbers import is_number
from lineqa.files.vocabulary import CORE_ONLY, key_of

KINDS = (*OF_THE_LINE, "blocking", "cycle_cv")
TWO_NUMBERS = "another number follows this one: write a single one, without a comma"
At = tuple[int, int]


class Key(NamedTuple):
    heading: Cell
    value: Cell
    within: str = ""

    def column(self, machines: int) -> Column:
        place = f"{self.value.place} ({quoted(self.heading.text)})"
        cell = replace(self.value, place=place, is_default=True)
        return Column(self.heading, [cell] * machines, self.within, origin=self.heading)


def without_keys(grid: Grid, top: int) -> tuple[Grid, list[Key], list[str]]:
    """The rest of the grid, its keys, and warnings. `top` is the row of the table's headings, or 0."""
    rest, headings = {row: dict(cells) for row, cells in grid.items()}, grid.get(top, {})
    keys, warnings = [], []
    for row, column in ((r, c) for r in grid for c in grid[r] if not CORE_ONLY.get()):
        cells = rest[row]
        if column not in cells or is_number(cells[column]):
            continue
        is_beside = column > min(headings, default=0) and column not in rest.get(top, {})
        if row == top:
            is_beside = column - 1 not in cells and column + 1 in cells and is_value(cells[column + 1])
        is_outside = row < top or not top or is_beside
        if not is_outside and (row == top or column != min(cells)):
            continue
        for found, used in _readings(rest, row, column, headings):
            if not is_outside and _may_be_a_machine(rest, row, used, headings):
                if sum(map(is_number, cells.values())) == 1 and row == max(grid):
                    warnings.append(
                        f"Row {row} was taken for a machine. If it is none, leave an empty row above it."
                    )
                break
            keys += [key for key in found if not key.value.blank]
            for at_row, at_column in used + [(row, each) for each in cells if not is_outside]:
                rest[at_row].pop(at_column, None)
            break
    return {row: cells for row, cells in rest.items() if cells}, keys, warnings


def _kind(text: str) -> str:
    found = unclear(text)
    kind = (
        found.kind
        if found and found.kind == "mix" and re.match("mix|share", found.key, re.I)
        else kind_of(text)
    )
    return kind if kind in KINDS and not text.startswith("# ") else ""


def is_value(cell: Cell) -> bool:
    return is_number(cell) or bool(key_of("values", cell.text)) or bool(re.search(r"[:=] ?\d", cell.text))


def _readings(
    grid: Grid, row: int, column: int, headings: dict[int, Cell]
) -> Iterator[tuple[list[Key], list[At]]]:
    """The keys that start at this cell and the cells that they take up, the likeliest first."""
    cells, cell = grid[row], grid[row][column]
    right = [each for each in cells if each > column]
    run = list(takewhile(cells.__contains__, count(column + 1)))
    name, value = [*re.split(r"[:=\uff1a]", cell.text, maxsplit=1), ""][:2]
    if kind_of(cell.text) == "product" and run and kind_of(cells[run[0]].text) == "mix":  # a table of shares
        rows = list(takewhile(lambda each: {column, run[0]} <= grid.get(each, {}).keys(), count(row + 1)))
        rows = list(takewhile(lambda each: is_number(grid[each][run[0]]), rows))
        shares = [Key(cells[run[0]], grid[each][run[0]], grid[each][column].text) for each in rows]
        yield shares, [(each, at) for each in (row, *rows) for at in (column, run[0])]
    if value.strip() and (kind := _kind(name)):  # "pallets: 12"
        run = run if kind == "mix" else []
        text = "; ".join([value, *(cells[each].text for each in run)])
        yield (
            [Key(replace(cell, value=name), replace(cell, value=text))],
            [(row, each) for each in (column, *run)],
        )
    if not (kind := _kind(cell.text)):
        return
    below = grid.get(row + 1, {}).get(column)
    if below and is_value(below) and not any(is_value(cells[each]) for each in right):
        yield [Key(cell, below)], [(row, column), (row + 1, column)]
    titles = {at: split(headings[at].text) for at in right if at in headings and is_number(cells[at])}
    products = {at: found.within for at, found in titles.items() if found and found.kind in SPEEDS}
    if kind == "mix" and len(products) == len(right) > 1:  # each share stands under its product's speed
        yield [Key(cell, cells[at], products[at]) for at in right], [(row, at) for at in (column, *right)]
    if kind == "mix" and not unclear(cell.text) and (listed := _mix([cells[each] for each in run])):
        yield [Key(cell, listed)], [(row, each) for each in (column, *run)]
    at = run[0] if run else next((each for each in right[:1] if is_value(cells[each])), None)
    if at is None:
        yield [], [(row, column)]
        return
    if at + 1 in cells and cells[at].text.isdecimal() and cells[at + 1].text.isdecimal():
        yield [Key(cell, replace(cells[at], fault=TWO_NUMBERS))], [(row, column), (row, at)]
    unit = cells[at + 1].text.strip("()[]") if at + 1 in cells else ""
    if has_unit := units.is_unit(unit) and not (meaning(cell.text) or ("", ""))[1]:
        cell = replace(cell, value=f"{cell.text} ({unit})")
    yield [Key(cell, cells[at])], [(row, column), *((row, at + i) for i in range(1 + has_unit))]


def _mix(cells: list[Cell]) -> Cell | None:
    """From 'A: 70%' and 'B: 30%', or from 'A', '70%', 'B' and '30%'."""
    if (
        len(cells) > 3
        and len(cells) % 2 == 0
        and not is_number(cells[0])
        and all(map(is_number, cells[1::2]))
    ):
        return replace(
            cells[0],
            parts=tuple((name.text, share) for name, share in zip(cells[::2], cells[1::2], strict=True)),
        )
    pairs = list(takewhile(lambda cell: re.fullmatch(r".*[^\W\d].*[:= ] ?[\d.,]+ ?%?}?", cell.text), cells))
    return replace(cells[0], value="; ".join(cell.text for cell in pairs)) if len(pairs) > 1 else None


def _may_be_a_machine(grid: Grid, row: int, used: list[At], headings: dict[int, Cell]) -> bool:
    """A mixer may be called 'Mix', and a palletiser 'Pallets'. The row before has a buffer for it, then."""
    cells = grid[row]
    if any(is_number(cell) for column, cell in cells.items() if (row, column) not in used):
        return True
    speeds = [at for at, cell in headings.items() if gives_speed(cell.text)]
    buffers = [at for at, cell in headings.items() if kind_of(cell.text) in BUFFERS]
    before = filled(cell for at, cell in grid.get(row - 1, {}).items() if at in buffers)
    has_speed = any(
        at in cells and is_number(cells[at]) and "%" not in cells[at].text + cells[at].unit for at in speeds
    )
    is_a_name = _kind(cells[min(cells)].text) in ("mix", "pallets")
    return bool(before and has_speed and is_a_name)
