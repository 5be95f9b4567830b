"""From a grid of cells to a Table: find the row of headings, and the machines under it."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from lineqa.files.cells import Cell, Grid, filled, place, plain, quoted
from lineqa.files.lines.columns.headings import EXTRAS, SPEEDS, gives_speed, kind_of, meaning
from lineqa.files.lines.columns.table import MOST_MACHINES, Column, Table, check_count
from lineqa.files.lines.layouts.layers import joined, took_units
from lineqa.files.lines.layouts.line_keys import Key, without_keys
from lineqa.files.lines.layouts.logs import refuse_log
from lineqa.files.numbers import is_number, is_rate
from lineqa.files.problems import raise_any
from lineqa.files.vocabulary import SYNONYMS, key_of

ROWS_SEARCHED = 100
SUMMARY = re.compile(
    r"(grand |line )?(totals?|sum|summe|gesamt|average|mean|takt( time)?|target|demand|合計)( line)?:?"
)
CAUSES_IN_THE_TABLE = (
    "give the machines' table a column named cause, and add each stop as a row with its machine's name"
)
NO_HEADINGS = (
    "no row of headings was found. Write one such as 'machine, cycle time (s), MTBF (h), MTTR (min), "
    "buffer after', and under it a row for each machine"
)


def heading_row(grid: Grid) -> tuple[int, int]:
    """How many kinds of heading the likeliest row has, and its number."""

    def kinds(row: int) -> int:
        found = {kind_of(cell.text) for cell in grid[row].values()} - {""}
        if found and not found & set(SPEEDS) and any(gives_speed(cell.text) for cell in grid[row].values()):
            found.add("cycle_time")
        return len(found if found & set(SPEEDS) else found - set(EXTRAS))

    row = max(list(grid)[:ROWS_SEARCHED], key=kinds, default=0)
    return kinds(row) if row else 0, row


def table_of(grid: Grid, keys: Iterable[Key] = ()) -> Table:
    """`keys` are those of the line that stand on other sheets."""
    refuse_log(first_columns(grid))
    kinds, top = heading_row(grid)
    if kinds < 2:
        raise ValueError(NO_HEADINGS + _unknown_headings(grid))
    grid, top = _in_one_row(grid, top)
    whole, (grid, own_keys, warnings) = grid, without_keys(grid, top)
    headings = dict(grid[top])
    rows = [row for row in grid if row > top and filled(grid[row].values())]
    if top - 1 in grid:
        took_units(headings, grid[top - 1])
    while rows and took_units(headings, grid[rows[0]]):
        rows.pop(0)
    known = {column: kind_of(cell.text) for column, cell in headings.items()}
    if not set(known.values()) & set(SPEEDS):
        known |= {column: "cycle_time" for column, cell in headings.items() if gives_speed(cell.text)}
    of_blocks = {column for column, kind in known.items() if kind in ("cause", "product")}
    known = {column: kind for column, kind in known.items() if kind not in ("", *EXTRAS)}
    notes = _notes(grid, rows, known) | _among_keys(whole, grid, top)
    warnings += [
        f"Row {row} is not used. If it is a cause or a product, write its times."
        for row in sorted(notes)
        if row < max(set(rows) - notes, default=0) and of_blocks & grid[row].keys()
    ]
    rows = [row for row in rows if row not in notes]
    if len(rows) > MOST_MACHINES:
        refuse_log(first_columns(grid), too_long=True)
    check_count(0 if of_blocks else len(rows), len(rows))
    if not rows:
        raise ValueError(f"there are no machines under the headings in row {top}: write a row for each")
    names = next((column for column, kind in known.items() if kind == "name"), None)
    rows, problems = _without_summaries(grid, rows, names, of_blocks)
    if not rows:
        raise_any(problems)

    columns = []
    for column in sorted({column for row in [top, *rows] for column in grid[row]}):
        heading = headings.get(column, Cell("", place(top, column)))
        cells = [grid[row].get(column, Cell("", place(row, column))) for row in rows]
        columns.append(
            Column(heading, [replace(c, place=f"{c.place} ({quoted(heading.text)})") for c in cells])
        )
    return Table(
        columns + [key.column(len(rows)) for key in (*own_keys, *keys)],
        ignored=[f"row {row}" for row in sorted(notes)],
        strays=keys_and_values(grid, [row for row in grid if row < top or row in notes]),
        problems=problems,
        warnings=[*_doubtful_rows(grid, rows, notes, known), *warnings],
    )


def _in_one_row(grid: Grid, top: int) -> tuple[Grid, int]:
    for upper in (top - 1, top):
        if both := joined(grid.get(upper, {}), grid.get(upper + 1, {})):
            return {row: both if row == upper + 1 else grid[row] for row in grid if row != upper}, upper + 1
    return grid, top


def _doubtful_rows(grid: Grid, machines: list[int], notes: set[int], known: dict[int, str]) -> Iterator[str]:
    """Under the table, a machine may look like a remark, and 'pallets, 12' like a machine."""
    used = {row: len(filled(c for column, c in grid[row].items() if column in known)) for row in grid}
    for row in sorted(notes):
        if used[row] > 2:
            yield f"Row {row} was taken for a remark. Write numbers in it if it is a machine, or delete it."
    last = machines[-1]
    if len(machines) > 1 and machines[-2] < last - 1 and used[last] == 2 and len(known) > 3:
        yield f"Row {last} was taken for a machine. Move it up to the others if it is one, or delete it."


def first_columns(grid: Grid) -> list[Column]:
    """The top of the likeliest table, whether or not its headings are known."""
    kinds, top = heading_row(grid)
    rows = list(grid)[:ROWS_SEARCHED]
    top = top if kinds > 1 else max(rows, key=lambda row: len(grid[row]), default=0)
    return [
        Column(heading, [grid[row].get(column, Cell("", "")) for row in rows if row > top])
        for column, heading in grid.get(top, {}).items()
    ]


def keys_and_values(grid: Grid, rows: Iterable[int]) -> list[Column]:
    """The numbers in these rows that have a word to their left or above, or are written as 'pallets: 12'."""
    found = []
    for row in rows:
        for column, cell in grid[row].items():
            key, _, value = cell.text.replace("=", ":").partition(":")
            if is_number(cell):
                around = grid[row].get(column - 1), grid.get(row - 1, {}).get(column)
                found += [Column(each, [cell]) for each in around if each and not is_number(each)][:1]
            elif is_number(Cell(value, cell.place)):
                found.append(Column(Cell(key.strip("# "), cell.place), [Cell(value, cell.place)]))
    return found


def _unknown_headings(grid: Grid) -> str:
    texts = [column.heading.text for column in first_columns(grid) if not is_number(column.heading)]
    unknown = ", ".join([quoted(text) for text in texts if not meaning(text)][:10])
    return (
        f". Unknown here: {unknown}. Synonyms can be added to {SYNONYMS}"
        if len(texts) > 1 and unknown
        else ""
    )


def _notes(grid: Grid, rows: list[int], known: dict[int, str]) -> set[int]:
    """Rows with nothing under the headings that we use, or marked with #; and remarks under the table."""
    used = {row: filled(cell for column, cell in grid[row].items() if column in known) for row in rows}
    notes = {
        row for row, cells in used.items() if not cells or (len(cells) == 1 and cells[0].text[:2] == "# ")
    }
    # '5 jars/min' belongs to a remark, unless the first machine's speed is written so too.
    has_rates = any(is_rate(cell) and not is_number(cell) for row in rows[:1] for cell in used[row])
    numbered = (row for row in rows if any(is_number(c) or (has_rates and is_rate(c)) for c in used[row]))
    last = max(numbered, default=math.inf)
    under = [row for row in rows if row > last and row not in notes]
    # A word or two right under the last machine may be one more, whose numbers are missing.
    if under and (under[0] > last + 1 or len(used[under[0]][0].text.split()) > 2):
        notes.update(under)
    return notes


def _among_keys(whole: Grid, rest: Grid, top: int) -> set[int]:
    """The other rows in a block of keys and values, set apart under the table."""
    found: set[int] = set()
    for _, numbered in groupby(enumerate(whole), lambda each: each[1] - each[0]):
        block = {row for _, row in numbered}
        is_pairs = all(sum(map(is_number, rest[row].values())) < 2 for row in block & rest.keys())
        if (
            min(block) > top
            and block - rest.keys()
            and is_pairs
            and min(block) > min(r for r in whole if r > top)
        ):
            found |= block & rest.keys()
    return found


def _without_summaries(
    grid: Grid, rows: list[int], names: int | None, of_blocks: set[int]
) -> tuple[list[int], list[ValueError]]:
    """The rows of machines, and the problems with the others."""
    machines, problems = [], []
    for row in rows:
        if heading_row({row: grid[row]})[0] > 2 and not any(map(is_number, grid[row].values())):
            of_stops = "cause" in {kind_of(cell.text) for cell in grid[row].values()}
            advice = CAUSES_IN_THE_TABLE if of_stops else "keep one line in a file or sheet"
            problems.append(ValueError(f"row {row} starts a second table: {advice}"))
            break
        summaries = [
            cell.error(f"{quoted(cell.text)} looks like a summary, not a machine: delete this row")
            for column, cell in grid[row].items()
            if column <= (names or 1)
            and (SUMMARY.fullmatch(plain(cell.text)) or key_of("values", cell.text) == "summary")
        ]
        problems += summaries
        machines += [] if summaries else [row]
    nameless = [row for row in machines if not grid[row].keys() & {names, *of_blocks}]
    if names and len(machines) > 1 and nameless == rows[-1:]:
        advice = "this row has no name: write one, or delete it if it is a total"
        problems.append(ValueError(f"{place(rows[-1], names)}: {advice}"))
    return machines, problems
