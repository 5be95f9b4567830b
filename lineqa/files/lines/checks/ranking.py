"""All of a file's warnings, those that could change the answer most first."""

from collections.abc import Iterator

from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.checks.sense import odd_stations, odd_stops
from lineqa.files.lines.checks.structure import doubtful_numbers, doubtful_rates, side_by_side
from lineqa.files.lines.checks.unused import unused
from lineqa.files.lines.columns.table import Table
from lineqa.model.line import Line


def warnings_of(table: Table, columns: Quantities, line: Line) -> Iterator[str]:
    """A wrong unit changes it by orders of magnitude, a wrong layout by factors, an unused column less."""
    if columns.have_units():
        yield from odd_stops(line, columns)
        yield from odd_stations(line, columns)
    yield from side_by_side(line, columns)
    cells = (cell for column in columns.used() for cell in (column.heading, *column.cells))
    doubts = [(cell, cell.fault or cell.doubt) for cell in cells if not cell.parts]
    doubts += [*doubtful_numbers(line, columns), *doubtful_rates(line, columns), *columns.doubts]
    for reason in dict.fromkeys(why for _, why in doubts if why):
        first, *others = dict.fromkeys(cell for cell, why in doubts if why == reason)
        more = f" and {len(others)} more" if others else ""
        yield f"In {first.place}{more}, {reason}."
    yield from table.warnings
    yield from unused(table, columns)
