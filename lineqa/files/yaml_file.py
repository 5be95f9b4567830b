"""YAML files. Their values stay text, to be read as a spreadsheet's are: YAML would make 90 of 1:30."""

import difflib

import yaml

from lineqa.files.headings import meaning
from lineqa.files.numbers import is_number
from lineqa.files.table import Cell, Column, Table, check_count, plain, quoted

LAYOUT = "write 'machines:' and under it an entry for each, such as '- {name: saw, cycle_time: 36 s}'"
Entries = dict[str, tuple[Cell, yaml.Node]]


def yaml_table(text: str) -> Table:
    """A list of machines. Beside it, or instead, a key may give one value for all, or a list of values."""
    try:
        root = yaml.compose(text, yaml.SafeLoader)
        return _table(root)
    except RecursionError:
        raise ValueError(f"it is nested too deeply: {LAYOUT}") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise ValueError(f"{where}this is not valid YAML: {getattr(error, 'problem', error)}") from None


def _table(root: yaml.Node | None) -> Table:
    top = _entries(root) if isinstance(root, yaml.MappingNode) else {}
    listed = next((top.pop(key)[1] for key in list(top) if plain(key) in ("machines", "stations")), root)
    nodes = listed.value if isinstance(listed, yaml.SequenceNode) else []
    check_count(len(nodes))
    machines = list(map(_entries, nodes))
    _refuse_nested(top, machines)

    ignored, shared = [], {}
    for key, (heading, node) in top.items():
        found, is_list = meaning(key), isinstance(node, yaml.SequenceNode)
        if found and (found.kind != "name" or is_list):
            shared[key] = heading, node
        elif typo := difflib.get_close_matches(plain(key), ["machines", "blocking", "cycle_cv"], cutoff=0.8):
            raise heading.error(f"{quoted(key)} is unknown: did you mean {typo[0]}?")
        elif not found and (len(node.value) == len(machines) > 0 if is_list else is_number(_cell(node))):
            shared[key] = heading, node  # to be judged like any unknown column
        else:
            ignored.append(quoted(key))
    lengths = [len(node.value) for _, node in shared.values() if isinstance(node, yaml.SequenceNode)]
    count = len(machines) or max(lengths, default=0)
    check_count(count)
    if not count:
        raise ValueError(f"it lists no machines: {LAYOUT}")

    columns = []
    for key, heading in {
        key: cell for entries in [shared, *machines] for key, (cell, _) in entries.items()
    }.items():
        cells = _for_all(*shared[key], count) if key in shared else [_missing(key, node) for node in nodes]
        for i, machine in enumerate(machines):
            if key in machine:
                cells[i] = _cell(machine[key][1], key)
        columns.append(Column(heading, cells))
    return Table(columns, ignored=ignored)


def _refuse_nested(top: Entries, machines: list[Entries]) -> None:
    """Keys one level too deep would be ignored. Those that a machine takes in with << are in use."""
    used = {heading.place for machine in machines for heading, _ in machine.values()}
    for entries in [top, *machines]:
        for heading, node in entries.values():
            inner = _entries(node) if isinstance(node, yaml.MappingNode) else {}
            places = [
                cell.place
                for key, (cell, _) in inner.items()
                if (found := meaning(key)) and found.kind != "name"
            ]
            if places and not used & set(places):
                raise heading.error(
                    f"the keys inside {quoted(heading.text)} would be ignored: write them beside it, or "
                    "remove it"
                )


def _for_all(heading: Cell, node: yaml.Node, count: int) -> list[Cell]:
    found = meaning(heading.text)
    of_buffers = bool(found and found.kind.startswith("buffer"))
    values = node.value if isinstance(node, yaml.SequenceNode) else [node] * (count - of_buffers)
    cells = [_cell(value, heading.text) for value in values]
    if of_buffers and len(cells) == count - 1:
        cells.insert(0 if found and found.kind == "buffer_before" else len(cells), Cell("", heading.place))
    if len(cells) != count:
        raise heading.error(f"{quoted(heading.text)} has {len(values)} entries: write {count - of_buffers}")
    return cells


def _entries(node: yaml.Node) -> Entries:
    if not isinstance(node, yaml.MappingNode):
        raise _cell(node).error(f"this is not a machine: {LAYOUT}")
    own: Entries = {}
    merged: Entries = {}
    for key_node, value in node.value:
        key = _cell(key_node)
        if key.text == "<<":
            for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                merged = _entries(source) | merged
        elif key.text in own:
            raise key.error(f"{quoted(key.text)} is given twice: remove one")
        elif key.text[:1].isdigit():
            raise key.error("a comma has split this number: write it as in 1200 or 1.2")
        else:
            own[key.text] = key, value
    return merged | own


def _cell(node: yaml.Node, key: str = "") -> Cell:
    where = f"line {node.start_mark.line + 1}, column {node.start_mark.column + 1}"
    where += f" ({quoted(key)})" if key else ""
    if not isinstance(node, yaml.ScalarNode):
        return Cell("...", where, "write a single value here")
    return Cell("" if node.tag.endswith(":null") else node.value, where)


def _missing(key: str, machine: yaml.Node) -> Cell:
    return Cell("", _cell(machine, key).place)
