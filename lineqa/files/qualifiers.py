"""Headings that name a cause or a product beside their key, as 'Jam MTBF (min)' and 'Cycle time A (s)' do."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from lineqa.files import units
from lineqa.files.columns import Entry
from lineqa.files.headings import FAILURES, OF_A_STOP, SPEEDS, hint, kind_of, meaning
from lineqa.files.table import Column, Table, filled, plain
from lineqa.files.values import by_product
from lineqa.files.vocabulary import CORE_ONLY

SPEED, OF_A_CAUSE = SPEEDS[:2], (*FAILURES, *OF_A_STOP)
_EDGE = re.compile(r"(?<![^\W_])|(?![^\W_])|(?<=[\u3000-\u9fff])|(?=[\u3000-\u9fff])")  # of a word


class Split(NamedTuple):
    within: str
    key: str
    kind: str


def split(heading: str) -> Split | None:
    """With the shortest name that leaves a known heading."""
    return None if CORE_ONLY.get() or len(heading) > 80 else _split(normalize("NFKC", heading))


@lru_cache(maxsize=1024)
def _split(text: str) -> Split | None:
    edges, found = [edge.start() for edge in _EDGE.finditer(text)], []
    for start in (i for i in edges if not i or kind_of(text[:i].strip(" (["))):
        for end in (i for i in edges if i > start):
            name = text[start:end]
            key = re.sub(r"[(\[] *[)\]]|(?<=[(\[]) *[,;] *", "", f"{text[:start]} {text[end:]}").strip(
                " _.:-"
            )
            kind, unit = meaning(key) or ("", "")
            is_name = name[0].isalnum() and name[-1].isalnum() and not re.search(r"[()\[\]]", name)
            if is_name and kind in (*SPEED, *OF_A_CAUSE, "mix") and (not unit or units.is_unit(unit)):
                found.append(Split(name, key, kind))
    return min(
        found,
        key=lambda each: (units.is_unit(each.within) and f"({each.within})" in text, len(each.within)),
        default=None,
    )


def unclear(heading: str) -> Split | None:
    """Its split, if it has no clear meaning as a whole."""
    whole = meaning(heading)
    fits = units.is_percent if whole and whole.kind == "mix" else units.is_unit
    return None if whole and (not whole.unit or fits(whole.unit)) else split(heading)


def names_a_speed(heading: str) -> bool:
    found = unclear(heading)
    return bool(found and found.kind in SPEED)


def qualified(table: Table) -> Table:
    """'Target MTBF' and 'Old cycle time' look the same, so the rest of the table has to bear a name out."""
    free = [column for column in table.columns if not column.within]
    splits = {column: found for column in free if (found := unclear(column.title))}
    kinds = {kind_of(column.title) for column in free if column not in splits}
    chosen = _of_causes(splits, kinds) | _of_products(table, splits, kinds)

    def marked(column: Column, found: Split) -> Column:
        origin = column.origin or (None if meaning(column.title) else column.heading)
        return replace(column, within=found.within, key=found.key, origin=origin)

    return replace(
        table, columns=[marked(each, chosen[each]) if each in chosen else each for each in table.columns]
    )


def is_remark(name: str) -> bool:
    """It says which estimate this is, such as 'target' or '2024'."""
    return hint(name, "qualifiers") == "estimate" or bool(re.search(r"(19|20)\d\d", name))


def _of_causes(splits: dict[Column, Split], kinds: set[str]) -> dict[Column, Split]:
    found = {c: each for c, each in splits.items() if each.kind in OF_A_CAUSE and not is_remark(each.within)}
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


def _of_products(table: Table, splits: dict[Column, Split], kinds: set[str]) -> dict[Column, Split]:
    speeds = {column: each for column, each in splits.items() if each.kind in SPEED}
    shares = {column: each for column, each in splits.items() if each.kind == "mix"}
    timed = {_bare(each.within) for each in speeds.values()}
    if sum(plain(each.key).startswith("mix") or bool(c.origin) for c, each in shares.items()) < 2:
        shares = {column: each for column, each in shares.items() if _bare(each.within) in timed}
    listed = [*_listed_products(table), *(each.within for each in shares.values())]
    products = {_bare(name): name for name in listed}
    for column in table.columns:  # product D is no day
        found = split(column.title) if kind_of(column.title) in SPEED and listed else None
        if (
            found
            and found.within in listed
            and found.within.isupper()
            and column.title.endswith(found.within)
        ):
            speeds[column] = found
    known = {
        column: each._replace(within=products[_bare(each.within)])
        for column, each in (speeds | shares).items()
        if _bare(each.within) in products
    }
    lacks_speed = not kinds & set(SPEEDS) and not known.keys() & speeds.keys()
    return (
        speeds if lacks_speed and len(speeds) > 1 else {}
    ) | known  # those to be told that they need a mix


def _listed_products(table: Table) -> list[str]:
    names = []
    for column in (each for each in table.columns if kind_of(each.title) == "mix"):
        names += [str(column.within)] if column.within else []
        for cell in filled(column.cells)[:1]:
            with suppress(ValueError):  # the mix is judged later
                names += by_product(Entry(cell, "mix", "", column))
    return names


def _bare(name: str) -> str:
    """'Product A' is A."""
    *first, last = re.split(r"[ _]+", plain(name))
    return last if first and kind_of(" ".join(first)) == "product" else " ".join([*first, last])
