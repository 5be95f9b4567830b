"""What speeds show of the layout. Stations are built to keep pace, so slow machines come in numbers."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median

from lineqa.files import units
from lineqa.files.cells import Cell, filled, plain, quoted
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.columns.advice import MEANINGS
from lineqa.files.lines.columns.headings import stem
from lineqa.files.lines.columns.table import Column
from lineqa.files.vocabulary import key_of
from lineqa.model.line import Line

MOST_NAMED = 3
SMALLEST_LOT = 5
IN_SERIES = (
    "but the file puts the rows in series. If they are parallel, give them the same value in a column named "
    "parallel_group"
)


def times_per_output(line: Line) -> list[float]:
    """For each row, how long its machines take over the parts for one of the line's."""
    parts = [1] * line.machines
    for station in reversed(line.stations[:-1]):
        for i in station.rows:
            parts[i] = station.per_assembly * parts[line.stations[station.feeds or 0].rows[0]]
    return [
        n / (rate * row.count) for n, rate, row in zip(parts, line.processing_rates, line.rows, strict=True)
    ]


def side_by_side(line: Line, columns: Quantities) -> Iterator[str]:
    """Rows in series that seem to be parallel, by their names or by their speeds."""
    times, labels, told = times_per_output(line), columns.labels(), []
    for column in dict.fromkeys(labels + columns.unknown):
        runs = [run for run in _slow_runs(column, line, times) if run not in told]
        told += runs
        heading = f"{quoted(column.heading.text)} ({column.heading.place})"
        names_rows = any(column is each for each, _ in columns.by_kind["name"][:1])
        if column in labels and (repeated := _repeats(column, line, names_rows)):
            yield (
                f"{heading} repeats {_listed(repeated)}, which usually means parallel machines, {IN_SERIES}; "
                "if not, give each row a name of its own. A machine that stations share is left out of the "
                "model."
            )
        elif runs:
            values = _listed([column.cells[run[0]].text for run in runs])
            names = _listed([line.rows[i].name for run in runs for i in run])
            yield (
                f"{heading} repeats {values} for {names}, which are slower than the rest by about their "
                f"number. That suggests machines side by side, {IN_SERIES}."
            )


def _slow_runs(column: Column, line: Line, times: list[float]) -> Iterator[tuple[int, ...]]:
    """Neighbouring rows that share a value, and would keep pace with the rest if they shared the work."""
    values = [i if cell.blank else plain(cell.text) for i, cell in enumerate(column.cells)]
    runs = [tuple(rows) for _, rows in groupby(range(line.machines), values.__getitem__)]
    alone = {station.rows[0] for station in line.stations if len(station.rows) == 1}
    paces = {run: len(run) / sum(1 / times[i] for i in run) for run in runs}
    singles = [pace for run, pace in paces.items() if len(run) == 1 and run[0] in alone]
    for run in (run for run in paces if len(run) > 1 and len(paces) > 1 and alone.issuperset(run)):
        rest = singles if len(singles) > 1 else [pace for other, pace in paces.items() if other != run]
        ratios = (paces[run] / pace for pace in (median(rest), max(rest)))
        is_slowest = min(times[i] for i in run) > max(singles, default=0)
        if is_slowest and any(max(1.4, 0.6 * len(run)) <= ratio <= 2 * len(run) for ratio in ratios):
            yield run


def _repeats(column: Column, line: Line, anywhere: bool) -> list[str]:
    """A group's rows may share a name, and under a heading such as 'process' a word may come again later."""
    rows = enumerate(zip(column.cells, line.rows, strict=True))
    cells = filled({(plain(cell.text), row.parallel_group or i): cell for i, (cell, row) in rows}.values())
    if anywhere or re.search("station|mas?chine|設備", plain(column.heading.text)):
        cells.sort(key=lambda cell: plain(cell.text))
    return list(dict.fromkeys(a.text for a, b in pairwise(cells) if plain(a.text) == plain(b.text)))


def _listed(texts: list[str]) -> str:
    return ", ".join(map(quoted, texts[:MOST_NAMED])) + " and more" * (len(texts) > MOST_NAMED)


def doubtful_numbers(line: Line, columns: Quantities) -> Iterator[tuple[Cell, str]]:
    """'Qty' counts machines, and 'Batch size' the parts in a cycle, if larger ones stand in slower rows."""
    times = times_per_output(line)
    for kind, key, least in (("count", "count", 2), ("batch", "parts_per_cycle", SMALLEST_LOT)):
        numbers = [getattr(row, key) for row in line.rows]
        pairs = [(n / min(numbers), time) for n, time in zip(numbers, times, strict=True)]
        usual = median(time for n, time in pairs if n == 1)
        fits = [n * time > usual and time > usual / 4 for n, time in pairs if n > 1]
        for column, _ in columns.by_kind[kind] if max(numbers) >= least and not (fits and all(fits)) else ():
            if word := key_of("ambiguous", stem(column.title)):
                yield column.heading, MEANINGS[word]


def doubtful_rates(line: Line, columns: Quantities) -> Iterator[tuple[Cell, str]]:
    """A packer's data sheet often counts bottles, and it then seems to keep up with 12 fillers."""
    times = times_per_output(line)
    for station in line.stations[:-1]:
        packer, parts = Rows(columns, line.stations[station.feeds or 0].rows), station.per_assembly
        feeding, packing = (sum(1 / times[i] for i in rows) for rows in (station.rows, packer.numbers))
        if parts > 3 and packer.given("processing_rate") and packing > 0.7 * parts * feeding:
            doubt = f"the rate was taken to count this station's parts, each of {parts} from {station.name}"
            yield packer.cell("processing_rate"), f"{doubt}: if it counts those, divide it by {parts}"
    if len(columns.nouns) > 1 and all(station.per_assembly == 1 for station in line.stations):
        first, *_, last = columns.nouns.values()
        doubt = f"{units.noun(last.text)} and {units.noun(first.text)} were taken for the same parts"
        yield last, f"{doubt}: if several go into one, write per_assembly in the row that delivers them"
