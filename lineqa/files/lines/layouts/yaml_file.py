"""YAML and JSON files: one list of machines, at any depth, and the keys around it."""

import difflib
import re
from dataclasses import replace

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from lineqa.files import units
from lineqa.files.cells import Cell, plain, quoted
from lineqa.files.formats.documents import json_root, yaml_root
from lineqa.files.lines.columns.counts import count as counted
from lineqa.files.lines.columns.headings import EXTRAS, LEFT_OUT, OF_THE_LINE, hint, kind_of
from lineqa.files.lines.columns.table import MOST_MACHINES, Column, Table, check_count
from lineqa.files.lines.layouts.grids import ROWS_SEARCHED
from lineqa.files.lines.layouts.logs import refuse_log
from lineqa.files.lines.layouts.yaml_list import machine_list, unwrapped
from lineqa.files.lines.layouts.yaml_nodes import (
    LAYOUT,
    Entries,
    Leaf,
    cell,
    entries,
    is_quantity,
    is_single,
    leaves,
    lifted,
)
from lineqa.files.lines.layouts.yaml_stops import stop_columns, without_stops
from lineqa.files.numbers import is_number
from lineqa.files.problems import for_each
from lineqa.files.vocabulary import CORE_ONLY, key_of


def document_table(text: str, is_json: bool) -> Table:
    """A list of machines. Around it, or instead, a key may give one value for all, or a list of values."""
    try:
        return _table(*machine_list(json_root(text) if is_json else yaml_root(text)))
    except RecursionError:
        raise ValueError(f"it is nested too deeply: {LAYOUT}") from None


def _table(nodes: list[Node], top: Entries) -> Table:
    if len(nodes) > MOST_MACHINES:
        first = nodes[:ROWS_SEARCHED]
        refuse_log(_columns({}, for_each(entries, first), first, len(first)), too_long=True)
    check_count(len(nodes))
    tables = for_each(entries, unwrapped(nodes))
    in_use = {leaf.node for table in tables for entry in table.values() for leaf in leaves(*entry)}
    if CORE_ONLY.get():
        for_each(_refuse_nested, [entry for table in tables for entry in table.values()])
    top, usual_stops = without_stops(top)
    if usual_stops and in_use & {leaf.node for leaf in leaves(*usual_stops)}:
        usual_stops = None  # they hold for the rows that refer to them
    tables, stops = map(list, zip(*map(without_stops, tables), strict=True)) if tables else ([], [])
    parts = for_each(lifted, tables)
    machines = [own for own, _ in parts]
    shared, left_over = _shared(top, len(machines), in_use)
    lengths = [len(node.value) for _, node in shared.values() if isinstance(node, SequenceNode)]
    count = len(machines) or max(lengths, default=0)
    check_count(count)
    if not count:
        raise ValueError(f"it lists no machines: {LAYOUT}")
    columns = _columns(shared, machines, nodes, count)
    refuse_log(columns)
    of_stops, unused = stop_columns([own or usual_stops for own in stops or [None] * count])
    columns, left_over = columns + of_stops, left_over + unused

    strays: dict[str, Column] = {}
    for path, key, node in left_over + [leaf for _, rest in parts for leaf in rest]:
        name = ".".join(path)
        strays.setdefault(name, Column(replace(key, value=name), [])).cells.append(cell(node, name))
    table = Table(columns, ignored=list(map(quoted, strays)), strays=list(strays.values()))
    if usual_stops and any(stops):
        table.assumptions.append("Rows that list stops of their own do not get those listed for all rows.")
    return table


def _shared(top: Entries, machines: int, in_use: set[Node]) -> tuple[Entries, list[Leaf]]:
    """The keys that hold for all machines, and the values that are left."""
    shared: Entries = {}
    left_over: list[Leaf] = []
    sections: Entries = {}
    for key, (heading, node) in top.items():
        kind, is_list, values = kind_of(key), isinstance(node, SequenceNode), list(leaves(heading, node))
        is_table = isinstance(node, MappingNode) and not is_single(key, node)
        if _counts_machines(key) and cell(node).text == str(machines):
            continue
        if kind == "count" and (counted(cell(node)) or 0) > 1:
            raise heading.error(
                f"{quoted(key)} could count the line's machines or parallel machines: write count in each row"
            )
        if not is_quantity(key) and in_use & {leaf.node for leaf in values}:  # the machines refer to it
            left_over += [v for v in values if v.node not in in_use and not kind_of(v.key.text)]
        elif is_table and (key_of("keys", key) == "section" or is_quantity(key)) and not CORE_ONLY.get():
            sections[key] = heading, node
        elif is_quantity(key) or kind in LEFT_OUT or (kind and not is_table and (kind != "name" or is_list)):
            shared[key] = heading, node
        elif typo := difflib.get_close_matches(plain(key), ["machines", "blocking", "cycle_cv"], cutoff=0.8):
            if not kind and not is_table and key_of("keys", key) != "machines":
                raise heading.error(f"{quoted(key)} is unknown: did you mean {typo[0]}?")
            left_over += values
        elif not kind and _is_column(node, machines):
            shared[key] = heading, node  # to be judged like any unknown column
        else:
            _refuse_nested((heading, node))
            of_the_line = {
                name: leaf for leaf in values if (name := _key_of_the_line(leaf)) and name not in top
            }
            shared |= {name: (replace(leaf.key, value=name), leaf.node) for name, leaf in of_the_line.items()}
            left_over += [leaf for leaf in values if leaf not in of_the_line.values()]
    inner, rest = lifted(sections)
    for key, (heading, node) in inner.items():
        if kind_of(key) != "name" and shared.setdefault(key, (heading, node))[1] is not node:
            raise heading.error(f"{shared[key][0].place} gives {quoted(key)} too: write it once")
    for key, (heading, node) in list(shared.items()):
        if units.is_unit(cell(node).text):  # 'mttr_unit: min' is no MTTR, for the machines to overrule
            rest += leaves(heading, shared.pop(key)[1])
    return shared, left_over + rest


def _key_of_the_line(leaf: Leaf) -> str:
    """As in 'arrival: {rate: 70/h}' and 'source: {interarrival_time: 50 s}'."""
    names = (" ".join(leaf.path), leaf.key.text) if len(leaf.path) == 2 else ()
    return next((name for name in names if kind_of(name) in OF_THE_LINE and kind_of(name) != "mix"), "")


def _counts_machines(key: str) -> bool:
    """Those of the whole line, as 'num_machines' does."""
    found = re.fullmatch(r"(?:number[ _]of|num|n)[ _]?(.+)", plain(key))
    return bool(found and key_of("keys", found[1]) == "machines")


def _is_column(node: Node, machines: int) -> bool:
    if isinstance(node, SequenceNode):
        return len(node.value) == machines > 0 and all(isinstance(each, ScalarNode) for each in node.value)
    return is_number(cell(node))


def _refuse_nested(entry: tuple[Cell, Node]) -> None:
    """A sub-table on another topic, such as 'arrivals', only gets a warning."""
    heading, node = entry
    keys = entries(node) if isinstance(node, MappingNode) else {}
    if CORE_ONLY.get():
        is_lost = any(kind_of(key) not in ("", "name") for key in keys)
    else:
        is_lost = any(is_quantity(key) and kind_of(key) not in EXTRAS for key in keys) and hint(
            heading.text
        ) in (None, "stops")
    if is_lost:
        raise heading.error(
            f"the keys inside {quoted(heading.text)} would be ignored: call it 'defaults' if they hold for "
            "every machine, or else remove it"
        )


def _columns(shared: Entries, machines: list[Entries], nodes: list[Node], count: int) -> list[Column]:
    def column(key: str) -> Column:
        missing = [Cell("", cell(node, key).place) for node in nodes]
        cells = _for_all(*shared[key], count) if key in shared else missing
        for i, machine in enumerate(machines):
            if key in machine:
                cells[i] = cell(machine[key][1], key)
            elif key in shared and _overrules(machine, key):
                cells[i] = missing[i]
        return Column(next(table[key][0] for table in [shared, *machines] if key in table), cells)

    return for_each(column, dict.fromkeys(key for table in [shared, *machines] for key in table))


def _overrules(machine: Entries, key: str) -> bool:
    """It gives the same quantity under another key, or in another unit."""
    given = (kind_of(own) for own, (_, node) in machine.items() if not cell(node).blank)
    same = ("scrap", "yield") if kind_of(key) in ("scrap", "yield") else (kind_of(key),)
    return is_quantity(key) and any(kind in same for kind in given)


def _for_all(heading: Cell, node: Node, count: int) -> list[Cell]:
    kind = kind_of(heading.text)
    of_buffers = kind.startswith("buffer") or kind in ("travel_time", "feeds", "per_assembly")
    is_list = isinstance(node, SequenceNode)
    values = node.value if is_list else [node] * (count - of_buffers)
    cells = [replace(cell(value, heading.text), is_default=not is_list) for value in values]
    if of_buffers and len(cells) == count - 1:
        cells.insert(0 if kind == "buffer_before" else len(cells), Cell("", heading.place))
    if len(cells) != count:
        fault = f"{quoted(heading.text)} has {len(values)} entries: write {count - of_buffers}"
        if kind not in EXTRAS:
            raise heading.error(fault)
        return [Cell("...", heading.place, fault)] * count
    return cells
