"""Where in a YAML document its one list of machines stands."""

from collections.abc import Iterator
from dataclasses import replace

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from lineqa.files.lines.columns.headings import SPEEDS, kind_of
from lineqa.files.lines.layouts.grids import ROWS_SEARCHED
from lineqa.files.lines.layouts.yaml_nodes import Entries, cell, entries
from lineqa.files.vocabulary import key_of


def machine_list(root: Node | None) -> tuple[list[Node], Entries]:
    """The machines, and the other keys on the way to them."""
    top = entries(root) if isinstance(root, MappingNode) else {}
    for key, (_, node) in top.items():
        if key_of("keys", key) == "machines" and isinstance(node, SequenceNode):
            return node.value, _without(top, key)
    has_lists = any(kind_of(key) and isinstance(node, SequenceNode) for key, (_, node) in top.items())
    if root is None or (has_lists and any(kind_of(key) in SPEEDS for key in top)):
        return [], {key: entry for key, entry in top.items() if not _counts_the_lists(key, entry[1])}
    lists = list(_lists("", root, {}, set()))
    likeliest = max((rank for rank, *_ in lists), default=0)
    found = [(key, nodes, around) for rank, key, nodes, around in lists if rank == likeliest]
    if len(found) > 1 and likeliest:
        places = " and ".join(cell(nodes[0], key).place for key, nodes, _ in found[:3])
        raise ValueError(f"{places} each start a list of machines: keep one line in a file, as one list")
    return found[0][1:] if len(found) == 1 else ([], top)


def _counts_the_lists(key: str, node: Node) -> bool:
    return key_of("keys", key) == "machines" and isinstance(node, ScalarNode)


def _lists(key: str, node: Node, around: Entries, seen: set) -> Iterator[tuple[int, str, list, Entries]]:
    """Each list of tables, after a rank that says how much it looks like machines."""
    if isinstance(node, ScalarNode) or node in seen:
        return
    seen.add(node)
    is_named = key_of("keys", key) == "machines"
    inner: list[tuple[int, str, list, Entries]] = []
    if isinstance(node, SequenceNode):
        items = node.value
        for item in items[:ROWS_SEARCHED]:
            others = SequenceNode(node.tag, [each for each in items if each is not item], node.start_mark)
            beside = {f"other {key}": (replace(cell(node), value=key), others)}
            inner += _lists(key, item, around | beside, seen)
    else:
        inside = entries(node, checked=False)
        by_name = is_named and all(isinstance(value, MappingNode) for _, value in inside.values())
        items = [_named(name, value) for name, value in node.value] if by_name else []
        for name, (_, value) in inside.items():
            if not isinstance(value, ScalarNode):
                inner += _lists(name, value, _without(around, key) | _without(inside, name), seen)
    rank = -1
    if any(isinstance(item, MappingNode) for item in items):
        rank = 2 * _has_speed(items[0]) + is_named
        yield rank, key, items, around
    yield from (each for each in inner if each[0] > rank)  # not a machine's own list of products


def _has_speed(node: Node, parent: str = "") -> bool:
    inside = entries(node, checked=False) if isinstance(node, MappingNode) else {}
    return any(
        kind_of(key) in SPEEDS or kind_of(f"{parent} {key}") in SPEEDS or _has_speed(value, key)
        for key, (_, value) in inside.items()
    )


def _named(name: Node, machine: Node) -> Node:
    """From 'saw: {...}'. A name inside it overrules this one."""
    if "name" in entries(machine):
        return machine
    key = ScalarNode(name.tag, "name", name.start_mark)
    return MappingNode(machine.tag, [(key, name), *machine.value], machine.start_mark)


def unwrapped(nodes: list[Node]) -> list[Node]:
    """From '- saw: {...}'. The key in '- machine: {...}', which is the same in each, is no name."""
    pairs = [node.value[0] for node in nodes if isinstance(node, MappingNode) and len(node.value) == 1]
    keys = {cell(key).text for key, value in pairs if _has_speed(value)}
    return [_named(*pair) for pair in pairs] if len(pairs) == len(nodes) and len(keys) > 1 else nodes


def _without(table: Entries, key: str) -> Entries:
    return {other: entry for other, entry in table.items() if other != key}
