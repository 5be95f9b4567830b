"""The causes that YAML lists under `stops`, as columns: those of each row's first cause, of its second..."""

from yaml import MappingNode, Node, SequenceNode

from lineqa.files.cells import Cell
from lineqa.files.lines.columns.headings import FAILURES, OF_A_STOP, kind_of
from lineqa.files.lines.columns.table import Column
from lineqa.files.lines.layouts.yaml_nodes import Entries, Leaf, cell, entries, is_quantity, leaves, lifted
from lineqa.files.problems import firm
from lineqa.files.vocabulary import CORE_ONLY, key_of
from lineqa.model.parts import MOST_CAUSES

Stops = tuple[Cell, Node] | None


def without_stops(table: Entries) -> tuple[Entries, Stops]:
    """And the stops. As a plain table, 'stops: {mtbf: 2 h, mttr: 5 min}' only groups the row's own keys."""
    for key, (heading, node) in table.items():
        if key_of("keys", key) != "stops" or CORE_ONLY.get():
            continue
        inner = entries(node, checked=False) if isinstance(node, MappingNode) else {}
        by_name = all(
            isinstance(value, MappingNode) and not is_quantity(name) for name, (_, value) in inner.items()
        )
        several = len(inner) + any(kind_of(other) in FAILURES for other in table) > 1
        if isinstance(node, SequenceNode) or (by_name and several):
            return {other: entry for other, entry in table.items() if other != key}, (heading, node)
    return table, None


def stop_columns(rows: list[Stops]) -> tuple[list[Column], list[Leaf]]:
    """And the values that belong to no stop."""
    columns: dict[tuple[int, str], Column] = {}
    unused: list[Leaf] = []
    origin = next((stops[0] for stops in rows if stops), None)
    for row, (heading, node) in ((row, stops) for row, stops in enumerate(rows) if stops):
        if len(node.value) > MOST_CAUSES:
            raise firm(
                heading.error(f"these are {len(node.value):,} causes, and a row may have {MOST_CAUSES}")
            )
        for number, item in enumerate(node.value, 1):
            cells, rest = _stop(*(item if isinstance(item, tuple) else (None, item)))
            unused += [leaf._replace(path=(heading.text, *leaf.path)) for leaf in rest]
            for key, (title, value) in cells.items():
                if (number, key) not in columns:
                    columns[number, key] = Column(title, [Cell("", "")] * len(rows), number, key, origin)
                columns[number, key].cells[row] = value
    return sorted(columns.values(), key=lambda column: column.within), unused


def _stop(name: Node | None, node: Node) -> tuple[dict[str, tuple[Cell, Cell]], list[Leaf]]:
    """Each key's heading and cell. Every stop has a cell for its MTBF and MTTR, for messages to point to."""
    start = cell(name) if name else Cell("", cell(node).place)
    cells = {key: (start, Cell("", cell(node, key).place)) for key in ("mtbf", "mttr")}
    if not isinstance(node, MappingNode):
        fault = "this is not a stop: write one such as '{cause: jam, mtbf: 20 min, mttr: 30 s}'"
        return cells | {"mtbf": (start, Cell("...", start.place, fault))}, []
    own, rest = lifted(entries(node))
    cells["cause"] = start, start
    for key, (heading, value) in own.items():
        if kind_of(key) in (*FAILURES, *OF_A_STOP):
            cells[key] = heading, cell(value, key)
        elif kind_of(key) == "name" and cells["cause"][1].blank:
            cells["cause"] = heading, cell(value, key)
        else:
            rest += leaves(heading, value)
    return cells, rest
