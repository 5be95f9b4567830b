"""Which headings name a cause or a product beside their key, as 'Jam MTBF' and 'Cycle time A' may."""

import re
from contextlib import suppress
from dataclasses import replace

from lineqa.files.cells import filled, plain
from lineqa.files.lines.columns.headings import (
    FAILURES,
    OF_A_CAUSE,
    OF_A_STOP,
    SPEED,
    SPEEDS,
    Split,
    hint,
    is_remark,
    kind_of,
    meaning,
    splits,
    stem,
    unclear,
)
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import by_name


def qualified(table: Table) -> Table:
    """'Target MTBF' and 'Old cycle time' look the same, so the rest of the table has to bear a name out."""
    free = [column for column in table.columns if not column.within]
    named = {column: found for column in free if (found := unclear(column.title))}
    kinds = {kind_of(column.title) for column in free if column not in named}
    chosen = _of_causes(named, kinds) | _of_products(table, named, kinds)

    def marked(column: Column, found: Split) -> Column:
        origin = column.origin or (None if meaning(column.title) else column.heading)
        return replace(column, within=found.within, key=found.key, origin=origin)

    return replace(
        table, columns=[marked(each, chosen[each]) if each in chosen else each for each in table.columns]
    )


def _of_causes(named: dict[Column, Split], kinds: set[str]) -> dict[Column, Split]:
    found = {c: each for c, each in named.items() if each.kind in OF_A_CAUSE and not is_remark(each.within)}
    spelling = {_bare(each.within): each.within for each in reversed(found.values())}
    timed = {
        name
        for name in spelling
        if len({each.kind for each in found.values() if _bare(each.within) == name} & set(FAILURES)) > 1
    }
    has_own = bool(kinds & set(FAILURES))
    certain = {
        _bare(each.within)
        for each in found.values()
        if (each.kind in OF_A_STOP and (each.kind != "cause" or _bare(each.within) in timed))
        or hint(each.within, "qualifiers") == "cause"
        or hint(each.within) in ("stops", "setup")
    }
    names = certain | timed if certain & timed or not has_own else set()
    return {
        c: each._replace(within=spelling[_bare(each.within)])
        for c, each in found.items()
        if _bare(each.within) in names
    }


def _of_products(table: Table, named: dict[Column, Split], kinds: set[str]) -> dict[Column, Split]:
    speeds = {column: each for column, each in named.items() if each.kind in SPEED}
    shares = {column: each for column, each in named.items() if each.kind == "mix"}
    timed = {_bare(each.within) for each in speeds.values()}
    if sum(plain(each.key).startswith("mix") or bool(c.origin) for c, each in shares.items()) < 2:
        shares = {column: each for column, each in shares.items() if _bare(each.within) in timed}
    listed = [*_listed_products(table), *(each.within for each in shares.values())]
    products = {_bare(name): name for name in listed}
    # A product's name may be a unit too, as D and Std are. It is written as in the mix, or as the others are.
    keys = {each.key for each in speeds.values()}
    for column in (each for each in table.columns if listed and not each.within):
        for found in (s for s in splits(column.title) if s.kind in SPEED and _bare(s.within) in products):
            as_in_the_mix = found.within in listed and not found.within.islower()
            if found.key in keys or (as_in_the_mix and found.within in stem(column.title)):
                speeds[column] = found
    known = {
        column: each._replace(within=products[_bare(each.within)])
        for column, each in (speeds | shares).items()
        if _bare(each.within) in products
    }
    lacks_speed = not kinds & set(SPEEDS) and not known.keys() & speeds.keys()
    lacks_mix = lacks_speed and len(keys) < len(speeds)  # like headings, which are to be told so
    return (speeds if lacks_mix else {}) | known


def _listed_products(table: Table) -> list[str]:
    names = []
    for column in (each for each in table.columns if kind_of(each.title) == "mix"):
        names += [str(column.within)] if column.within else []
        for cell in filled(column.cells)[:1]:
            with suppress(ValueError):  # the mix is judged later
                names += by_name(cell)
    return names


def _bare(name: str) -> str:
    """'Product A' is A."""
    *first, last = re.split(r"[ _]+", plain(name))
    return last if first and kind_of(" ".join(first)) == "product" else " ".join([*first, last])
