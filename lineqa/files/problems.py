"""All that is wrong with a file, in one message."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

MOST_SHOWN, MOST_OF_A_COLUMN = 20, 5
_PLACED = re.compile(r"((?:row|line) (\d+), column (\w+)(?: \(('.*?')\))?): (.*)")


class Problems(ValueError):
    def __init__(self, errors: Iterable[ValueError]) -> None:
        nested = (error.args if isinstance(error, Problems) else error.args[:1] for error in errors)
        super().__init__(*dict.fromkeys(message for each in nested for message in each))

    def __str__(self) -> str:
        lines = summarised(self.args)
        if len(lines) == 1:
            return lines[0]
        more = [f"and {len(lines) - MOST_SHOWN} more"] * (len(lines) > MOST_SHOWN)
        return "\n- ".join([f"it has {len(lines)} problems:", *lines[:MOST_SHOWN], *more])


class Firm(str):
    """A message on values that each fit their key. Leaving their column out would be no remedy."""


def firm(error: ValueError) -> ValueError:
    return ValueError(Firm(error))


def for_each(read: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
    """Goes on after a ValueError, and raises them all at the end."""
    return together(*(partial(read, item) for item in items))


def together(*steps: Callable[[], Any]) -> list[Any]:
    """The steps' results. Each is taken even if one before it raised a ValueError."""
    results, errors = [], []
    for step in steps:
        try:
            results.append(step())
        except ValueError as error:
            errors.append(error)
    raise_any(errors)
    return results


def raise_any(errors: list[ValueError]) -> None:
    if errors:
        raise Problems(errors)


def summarised(messages: Iterable[str]) -> list[str]:
    """In the order of the file. A fault that runs down one column does not crowd out the others."""
    lines, by_column = [], defaultdict[str, dict[str, list[re.Match]]](dict)
    for message in messages:
        if found := _PLACED.fullmatch(message):
            by_column[found[4] or found[1]].setdefault(found[5], []).append(found)
        else:
            lines.append(message)
    placed = []
    for faults in by_column.values():
        alike = list(faults.values())
        for i, (first, *same) in enumerate(alike[:MOST_OF_A_COLUMN], 1):
            others = sum(map(len, alike[i:])) if i == MOST_OF_A_COLUMN else 0
            text = first[0] + f" (likewise in {len(same)} more of its cells)" * bool(same)
            text += f" (and {others} more faults in this column)" * bool(others)
            placed.append((int(first[2]), len(first[3]), first[3], text))
    return lines + [text for *_, text in sorted(placed)]
