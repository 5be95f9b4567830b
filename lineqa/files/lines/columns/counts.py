"""Columns that may count parallel machines, or name or number the rows: 'Machines' can do all three."""

import re
from dataclasses import replace

from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.columns.headings import kind_of, may_count_machines
from lineqa.files.lines.columns.table import Column, Table

NO = ("no", "n", "false")
PLURALS = ("machines", "stations", "maschinen")


def count(cell: Cell) -> int | None:
    found = re.fullmatch(r"[x×]? ?(\d{1,99})(?:[.,]0+)?(?: ?[x×台]| [a-z]+)?", plain(cell.text))
    return int(found[1]) if found else None


def with_names(table: Table) -> Table:
    """Beside another column of names, a single slip does not turn counts into names."""
    has_names = any(kind_of(column.title) == "name" for column in table.columns)

    def sorted_out(column: Column) -> Column:
        words = [count(cell) is None for cell in filled(column.cells)]
        if plain(column.title) not in PLURALS:
            return column
        is_names = any(words) and (not has_names or 2 * sum(words) > len(words))
        return replace(column, key="machine") if is_names else column

    return replace(table, columns=list(map(sorted_out, table.columns)))


def check_counts(column: Column, has_names: bool) -> None:
    """Refuses a column that leaves it open whether it counts parallel machines."""
    title, numbers = column.title, [count(cell) or 0 for cell in filled(column.cells)]
    if plain(title) in PLURALS:
        rising = len(numbers) > 1 and numbers == sorted(set(numbers))
        if rising and (not has_names or plain(title) == "stations"):
            raise column.heading.error(
                f"{quoted(title)} could number the rows or count parallel machines: write machine or count"
            )
    elif kind_of(title) in ("", "name") and (cells := says_several(column)):
        raise cells[0].error(
            "this seems to give parallel machines. If it does, and the speed is that of one, call the column "
            "'count'; if it holds names, 'machine'; or else remove it"
        )


def says_several(column: Column) -> list[Cell]:
    """The cells that seem to mean parallel machines."""
    is_yes_or_no, cells = "parallel" in plain(column.title), filled(column.cells)
    if not may_count_machines(column.title) or (plain(column.title) in PLURALS and None in map(count, cells)):
        return []
    return [
        cell
        for cell in cells
        if (is_yes_or_no and plain(cell.text) not in NO if (number := count(cell)) is None else number > 1)
    ]
