"""A row's cycle time, from a time or a rate, for all products or for each; and the products' mix."""

import math
import re
from functools import partial

from lineqa.files import units
from lineqa.files.cells import plain, quoted
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.values import by_product, mix_of, value_of
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.headings import FAILURES, SPEED
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.problems import firm, for_each
from lineqa.files.vocabulary import words
from lineqa.model.errors import TooLargeError
from lineqa.model.parts import MOST_PRODUCTS
from lineqa.model.products import checked_mix

Mix = dict[str, float] | None


def line_mix(line: Rows) -> Mix:
    """From one cell, or from a column for each product."""
    columns, products = line.columns, [each for each in line.about("mix") if each.given("mix")]
    mix = line.agreed(partial(value_of, columns), "mix")
    if mix and products:
        raise products[0].cell("mix").error(f"{line.cell('mix').place} gives the mix too: write it once")
    if products:
        for_each(lambda each: each.agreed(lambda entry: columns.numbers.read(entry.cell), "mix"), products)
        mix = mix_of(columns, {str(each.within): each.given("mix")[0] for each in products})
    try:
        return mix and dict(checked_mix(mix, "the mix"))
    except ValueError as error:
        placed = (products or [line])[0].cell("mix").error(str(error))
        raise (firm(placed) if isinstance(error, TooLargeError) else placed) from None


def cycle_time(row: Rows, mix: Mix, batch: int) -> float | dict[str, float]:
    """A product that has no time of its own takes the row's."""
    read = partial(of_a_cycle, row, batch)
    listed = {name: part for entry in row.given(*SPEED) for name, part in by_product(entry).items()}
    apart = {str(each.within): each for each in row.about(*SPEED) if each.given(*SPEED)}
    if not listed and not apart:
        if row.entries(*SPEED) and not row.given(*SPEED) and row.given(*FAILURES) and row.numbers[0]:
            raise row.cell(*SPEED).error(
                f"this is empty: write {WANTED[row.entries(*SPEED)[0].kind]}. If the row is a further cause "
                "of stops, name that in a column called cause, with its machine's name or none"
            )
        return (row if row.entries(*SPEED) else row.about(*SPEED)[0]).required(read, *SPEED)
    cells = {name: part.cell for name, part in listed.items()} | {
        n: each.cell(*SPEED) for n, each in apart.items()
    }
    first = next(iter(cells.values()))
    if len(cells) > MOST_PRODUCTS:
        raise first.error(f"this row has {len(cells):,} products, and a line may have {MOST_PRODUCTS}")
    if not mix:
        raise first.error(f"a cycle time for each product needs the line's mix: write {WANTED['mix']}")
    if listed and len(row.given(*SPEED)) > 1:
        raise first.error("another column gives this row's speed too: remove one")
    known = {plain(name): name for name in mix}
    for name, cell in cells.items():
        if plain(name) not in known:
            raise cell.error(f"the mix has no product {quoted(name)}: it has {', '.join(map(quoted, mix))}")
    times = [
        *for_each(read, listed.values()),
        *for_each(lambda each: each.required(read, *SPEED), apart.values()),
    ]
    found = {known[plain(name)]: time for name, time in zip([*listed, *apart], times, strict=True)}
    usual = None if listed else row.agreed(read, *SPEED)
    for name in (name for name in mix if name not in found):
        if usual is None:
            blank = [each for each in row.about(*SPEED) if plain(str(each.within)) == plain(name)]
            cell = blank[0].cell(*SPEED) if blank else first
            raise cell.error(
                f"product {quoted(name)} has no cycle time here: every product passes every station"
            )
        found[name] = usual
    return {name: found[name] for name in mix}


def of_a_cycle(row: Rows, batch: int, entry: Entry) -> float:
    """A rate counts parts and a time is a cycle's, but for units such as 'strokes/min' and 's/part'."""
    time = row.columns.time(entry)
    if not 0 < time < math.inf:
        raise entry.cell.error("this is 0: write a number over 0, or delete the row if it is no machine")
    if batch == 1:
        return time
    title = re.sub(r"\W|_", "", plain(entry.column.title))
    of_a_part = entry.kind == "processing_rate" or title.startswith(tuple(words("times", spaces=False)))
    counts = units.counts(row.columns.unit(entry))
    return time * batch if counts == "parts" or (of_a_part and not counts) else time
