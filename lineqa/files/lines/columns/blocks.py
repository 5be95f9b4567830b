"""A machine may take a block of rows: one for each cause of stops, or for each product. They become one."""

from dataclasses import replace
from typing import NamedTuple

from lineqa.files.cells import Cell, filled, plain
from lineqa.files.lines.columns.headings import FAILURES, OF_A_STOP, SPEEDS, kind_of
from lineqa.files.lines.columns.table import Column, Table, check_count
from lineqa.files.numbers import is_amount, is_number
from lineqa.files.problems import firm
from lineqa.files.vocabulary import key_of
from lineqa.model.parts import MOST_CAUSES, MOST_PRODUCTS

NOWHERE = Cell("", "")
FOLDED = "Rows that repeat a machine's name with another cause or product are that one machine."


class Row(NamedTuple):
    number: int
    names: tuple[str, ...]
    speed: tuple[str, ...]  # empty if it gives none
    cause: str
    product: str
    has_stop: bool


def folded(table: Table) -> Table:
    if not any(
        kind_of(column.title) in ("cause", "product") and not column.within for column in table.columns
    ):
        return table
    blocks = _blocks(_rows(table))
    check_count(len(blocks))
    has_mix = any(kind_of(column.title) == "mix" and filled(column.cells) for column in table.columns)
    has_products = any(len({row.product for row in block} - {""}) > (not has_mix) for block in blocks)
    if not has_products and all(len(block) == 1 for block in blocks):
        return table
    causes = [_by_cause(block) for block in blocks]
    products = [_by_product(block, has_products) for block in blocks]
    for what, groups, most in (("causes", causes, MOST_CAUSES), ("products", products, MOST_PRODUCTS)):
        if (
            len(names := {name for each in groups for name in each}) - ("" in names and what == "products")
            > most
        ):
            place = table.columns[0].cells[blocks[groups.index(max(groups, key=len))][0].number]
            raise firm(place.error(f"there are over {most} {what} from here on, the most that are allowed"))
    spelling = {
        plain(c.text): c.text
        for each in table.columns
        if kind_of(each.title) == "product"
        for c in each.cells[::-1]
    }
    columns, problems = [], list(table.problems)
    for column in table.columns:
        kind = "" if column.within else kind_of(column.title)
        is_per_product = kind in SPEEDS or (kind == "mix" and any(map(is_number, column.cells)))
        groups = (
            causes
            if kind in (*FAILURES, *OF_A_STOP)
            else products
            if is_per_product
            else [{"": block} for block in blocks]
        )
        for within in dict.fromkeys(name for each in groups for name in each):
            cells = [_one(column, each.get(within, []), problems) for each in groups]
            name = spelling.get(within, within) if isinstance(within, str) else within
            columns.append(replace(column, cells=cells, within=name or column.within))
    ignored = [column for column in columns if kind_of(column.title) == "product" and has_products]
    repeats = any(row.speed and any(row.names) for block in blocks for row in block[1:])
    return replace(
        table,
        columns=[column for column in columns if column not in ignored],
        problems=problems,
        assumptions=table.assumptions + [FOLDED] * repeats,
    )


def _rows(table: Table) -> list[Row]:
    def texts(*kinds: str) -> list[tuple[str, ...]]:
        columns = [each for each in table.columns if kind_of(each.title) in kinds]
        columns = [each for each in columns if not each.within or kinds == SPEEDS]
        columns.sort(key=lambda each: all(map(is_number, filled(each.cells))))  # words name better
        rows = range(len(table.columns[0].cells))
        return [
            tuple("" if each.cells[i].blank else plain(each.cells[i].text) for each in columns) for i in rows
        ]

    listed = zip(
        texts("name"), texts(*SPEEDS), texts("cause"), texts("product"), texts(*FAILURES), strict=True
    )
    has_causes = any(map(any, texts("cause")))
    return [
        Row(
            i,
            names,
            speed if any(speed) else (),
            " ".join(filter(None, cause)),
            next((each for each in product if key_of("values", each) != "all"), ""),
            has_causes and any((*cause, *stop)),
        )
        for i, (names, speed, cause, product, stop) in enumerate(listed)
    ]


def _blocks(rows: list[Row]) -> list[list[Row]]:
    blocks: list[list[Row]] = []
    last: list[Row] = []
    for row in rows:
        if last and _goes_on(last, row):
            last.append(row)
            continue
        # Further causes or products may also be listed under the machines, each with its machine's name.
        named = [each for each in blocks if row.names and each[0].names[0] == row.names[0]]
        named = [each for each in named if _has_its_names(each[0], row)] or named
        is_product = row.product and len(named) == 1 and named[0][0].product and _goes_on(named[0], row)
        if is_product or (row.has_stop and not row.speed and len(named) == 1):
            last = named[0]
        else:
            blocks.append(last := [])
        last.append(row)
    return blocks


def _has_its_names(head: Row, row: Row) -> bool:
    return all(name in ("", first) for name, first in zip(row.names, head.names, strict=True))


def _goes_on(block: list[Row], row: Row) -> bool:
    if not row.speed:
        return bool(row.has_stop or row.product) and _has_its_names(block[0], row)
    if not any(block[0].names) or not _has_its_names(block[0], row):
        return False
    if row.product and row.product not in {each.product for each in block}:
        return True
    is_new = (row.cause, row.product) not in {(each.cause, each.product) for each in block}
    return is_new and any(each.speed == row.speed for each in block)


def _by_cause(block: list[Row]) -> dict[str | int, list[Row]]:
    """A product's row may repeat a stop. The first stop is the machine's own."""
    found: dict[str | int, list[Row]] = {"": block[:1]}
    for row in block[1:]:
        same = (name for name, rows in found.items() if row.product and row.cause in ("", rows[0].cause))
        found.setdefault(next(same, len(found) if row.has_stop else ""), []).append(row)
    return found


def _by_product(block: list[Row], has_products: bool) -> dict[str | int, list[Row]]:
    found: dict[str | int, list[Row]] = {}
    speeds = {row.speed for row in block if row.product}
    for row in block:  # a cause's row may repeat a product's speed
        if row.product or not has_products or row is block[0] or row.speed not in speeds:
            found.setdefault(row.product * has_products, []).append(row)
    return found


def _one(column: Column, rows: list[Row], problems: list[ValueError]) -> Cell:
    cells = [column.cells[row.number] for row in rows]
    first, *others = filled(cells) or cells[:1] or [NOWHERE]
    if kind_of(column.title) in ("", "name", "product"):
        return max([first, *others], key=is_amount) if not kind_of(column.title) else first
    advice = "a machine has one value for this, whatever the cause or product"
    problems += [
        cell.error(cell.fault or f"this differs from {first.place}, and {advice}")
        for cell in others
        if cell.fault or (plain(cell.text), cell.unit) != (plain(first.text), first.unit)
    ]
    return first
