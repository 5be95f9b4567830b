"""A document's keys, and its values as cells, to be read as a sheet's are."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from lineqa.files import units
from lineqa.files.cells import Cell, plain, quoted
from lineqa.files.lines.columns.advice import WANTED
from lineqa.files.lines.columns.headings import (
    EXTRAS,
    LEFT_OUT,
    OF_A_STOP,
    SPEEDS,
    TIMES,
    hint,
    kind_of,
    meaning,
)
from lineqa.files.vocabulary import CORE_ONLY, key_of

LAYOUT = "write 'machines:' and under it an entry for each, such as '- {name: saw, cycle_time: 36 s}'"
Entries = dict[str, tuple[Cell, Node]]


class Leaf(NamedTuple):
    path: tuple[str, ...]  # the keys that lead to it
    key: Cell
    node: Node


def cell(node: Node, key: str = "") -> Cell:
    where = f"line {node.start_mark.line + 1}, column {node.start_mark.column + 1}"
    where += f" ({quoted(key)})" if key else ""
    if _is_by_product(key, node):
        return Cell("...", where, "write a single value here", parts=_products(key, node))
    if kind_of(key) == "feeds" and not isinstance(node, ScalarNode):  # several are refused as a split
        names = entries(node, checked=False) if isinstance(node, MappingNode) else map(_name, node.value)
        return Cell("; ".join(names), where)
    if not isinstance(node, ScalarNode):
        return Cell("...", where, "write a single value here")
    return Cell("" if node.tag.endswith(":null") else node.value, where)


def _name(node: Node) -> str:
    return cell(node.value[0][1] if isinstance(node, MappingNode) and node.value else node).text


def _is_by_product(key: str, node: Node) -> bool:
    """As {A: 30 s, B: 45 s} is, and {mean: 30, unit: s} is not."""
    if not isinstance(node, MappingNode) or kind_of(key) not in (*SPEEDS, "mix"):
        return False
    inner = entries(node, checked=False)
    return bool(inner) and (kind_of(key) == "mix" or all(key_of("keys", each) != "value" for each in inner))


def _products(key: str, node: Node) -> tuple[tuple[str, Cell], ...]:
    inner = entries(node, checked=False)
    unit = next(
        (cell(value).text for name, (_, value) in inner.items() if key_of("keys", name) == "unit"), ""
    )
    written = [cell(name).text for name, _ in node.value]
    parts = []
    for name, (_, value) in inner.items():
        part = cell(value, f"{key}.{name}" if isinstance(value, ScalarNode) else "")
        if written.count(name) > 1:
            part = replace(part, fault=f"{quoted(name)} is given twice: remove one")
        if key_of("keys", name) != "unit":
            has_unit = not unit or not part.text[-1:].isdigit()
            parts.append((name, part if has_unit else replace(part, value=f"{part.text} {unit}")))
    return tuple(parts)


def entries(node: Node, checked: bool = True) -> Entries:
    """With those that it takes in by <<."""
    if not isinstance(node, MappingNode):
        raise cell(node).error(f"this is not a machine: {LAYOUT}")
    own: Entries = {}
    merged: Entries = {}
    for key_node, value in node.value:
        key = cell(key_node)
        if key.text == "<<":
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = entries(source, checked) | merged
        elif checked and key.text in own:
            raise key.error(f"{quoted(key.text)} is given twice: remove one")
        elif checked and key.text[:1].isdigit() and cell(value).blank:
            raise key.error("a comma has split this number: write it as in 1200 or 1.2")
        else:
            own[key.text] = key, value
    return merged | own


def leaves(key: Cell, node: Node, path: tuple[str, ...] = (), seen: set | None = None) -> Iterator[Leaf]:
    """The single values under a key. Aliases can repeat a part endlessly, so each is visited once."""
    seen = set() if seen is None else seen
    if isinstance(node, ScalarNode):
        yield Leaf((*path, key.text), key, node)
    elif node not in seen:
        seen.add(node)
        if isinstance(node, SequenceNode):
            for item in node.value:
                yield from leaves(key, item, path, seen)
        else:
            for inner, value in entries(node, checked=False).values():
                yield from leaves(inner, value, (*path, key.text), seen)


def is_quantity(key: str) -> bool:
    return kind_of(key) in (*WANTED, *SPEEDS)


def is_single(key: str, node: Node) -> bool:
    """It fills one cell."""
    return isinstance(node, ScalarNode) or kind_of(key) == "feeds" or _is_by_product(key, node)


def lifted(table: Entries) -> tuple[Entries, list[Leaf]]:
    """Its keys with those of its sub-tables, as far as they are understood; and the values that are left."""
    own: Entries = {
        key: (heading, node)
        for key, (heading, node) in table.items()
        if is_single(key, node) or (isinstance(node, SequenceNode) and is_quantity(key))
    }
    rest = []
    for key, (heading, node) in [each for each in table.items() if each[0] not in own]:
        used: set[Node] = set()
        found = list(_understood(key, node, used, outermost=True)) if not CORE_ONLY.get() else []
        for inner, value in found:
            same = next((other for other in own if kind_of(other) == kind_of(inner.text)), None)
            if same and kind_of(same) not in ("name", *EXTRAS):
                raise inner.error(f"{own[same][0].place} gives {quoted(inner.text)} too: write it once")
            if inner.text in own and kind_of(inner.text) in EXTRAS:
                used.discard(value)
            elif not same or kind_of(same) in EXTRAS:
                own[inner.text] = inner, value
        if (is_quantity(key) or kind_of(key) in LEFT_OUT) and not found:
            own[key] = heading, node  # to be refused
        rest += [leaf for leaf in leaves(heading, node) if leaf.node not in used]
    return own, rest


def _understood(
    parent: str, node: Node, used: set[Node], outermost: bool, unit: Node | None = None
) -> Iterator[tuple[Cell, Node]]:
    """As in 'reliability: {mtbf: 2 h}', 'failure: {rate: 0.1}' and 'mttr: {mean: 6, unit: min}'."""
    if not isinstance(node, MappingNode) or node in used:
        return
    used.add(node)
    inside = entries(node)
    unit = next((value for key, (_, value) in inside.items() if key_of("keys", key) == "unit"), unit)
    # The cycle time inside 'setup' or 'history: {last_year: ...}' is not the machine's.
    is_section = key_of("keys", parent) == "section"
    only_groups = is_section or (
        outermost and kind_of(parent) in ("", "name") and hint(parent) in (None, "stops")
    )
    of_other_things = set(EXTRAS) - set(OF_A_STOP)  # the count inside 'tools' is not the machines'
    for key, (heading, value) in inside.items():
        joined = meaning(f"{parent} {key}")
        if isinstance(value, MappingNode) and not is_single(key, value):
            yield from _understood(key, value, used, outermost=False, unit=unit) if only_groups else ()
            continue
        if joined and joined.unit != plain(key):  # 'mttr: {min: 2}' is not in minutes
            name = f"{parent} {key}"
        elif is_quantity(parent) and key_of("keys", key) == "value":
            name = parent
        elif only_groups and kind_of(key) and (is_section or kind_of(key) not in of_other_things):
            name = key
        else:
            continue
        used.update(leaf.node for leaf in leaves(heading, value))
        yield replace(heading, value=name + _unit_for(name, unit, used)), value


def _unit_for(name: str, node: Node | None, used: set[Node]) -> str:
    """What a 'unit' beside a time or rate adds to its heading."""
    found, unit = meaning(name), cell(node).text if node else ""
    if (
        not (node and unit and found)
        or found.unit
        or not (found.kind in (*TIMES, "takt") or "_rate" in found.kind)
    ):
        return ""
    used.add(node)
    return f" (/{unit})" if "_rate" in found.kind and units.time_unit(unit) else f" ({unit})"
