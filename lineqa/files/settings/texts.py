"""From a value of the model to the setting that gives it, to six digits."""

import math
from collections.abc import Mapping

from lineqa.files.lines.columns.headings import TIMES
from lineqa.files.lines.line_file import LineFile
from lineqa.model.changes import cause_of, target

MOST_SECONDS, MOST_MINUTES = 120, 120


def setting_text(file: LineFile, name: str, value: object) -> str:
    """`name` and `value` are as `Line.changed` takes them. The text is not quoted for a shell."""
    key = name.rpartition(".")[2]
    if key == "mtbf" and value != math.inf and _counts_cycles(file, name):
        key = "cycles"
    return f"{name}={value_text(key, value, file.per_hour)}"


def value_text(key: str, value: object, per_hour: bool) -> str:
    if value is None or value == ():
        return "none"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping | tuple):
        pairs = (f"{_product(name)}: {value_text(key, each, per_hour)}" for name, each in dict(value).items())
        return f"{{{', '.join(pairs)}}}"
    if not isinstance(value, int | float):
        return str(value)
    if value == math.inf:
        return "never" if key == "mtbf" else "unlimited"
    if key == "scrap" and value:
        return f"{_number(100 * value)}%"
    if key not in TIMES or not per_hour or not value:
        return _number(value)
    if value * 3600 < MOST_SECONDS * (5 if key == "cycle_time" else 1):
        return f"{_number(value * 3600)}s"
    return f"{_number(value * 60)}min" if value * 60 < MOST_MINUTES else f"{_number(value)}h"


def _number(value: float) -> str:
    return f"{value:.0f}" if 1e5 < value < 1e15 else f"{value:.6g}"


def _product(name: str) -> str:
    return name if name.replace(" ", "").isalnum() else "'{}'".format(name.replace("'", "''"))


def _counts_cycles(file: LineFile, name: str) -> bool:
    rows, within, _ = target(file.line.rows, name)
    row = file.line.rows[rows[0]]
    cause = cause_of(row, within)
    return isinstance(cause, int) and row.stops[cause].counted_in == "cycles"
