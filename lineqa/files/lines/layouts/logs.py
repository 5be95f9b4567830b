"""Logs of events, which people have at hand more often than a line file."""

import re

from lineqa.files.cells import filled, plain
from lineqa.files.lines.columns.headings import BUFFERS, gives_speed, hint, kind_of
from lineqa.files.lines.columns.table import Column

_INSTEAD = (
    "A line file has one row for each machine, with its mean cycle time, MTBF, MTTR and the buffer after it. "
    "From a log of stops, MTTR is their mean length, and MTBF is the working time over their number"
)
LOG = f"this looks like a log of events, with a row for each. {_INSTEAD}"
IF_A_LOG = ". If it holds a log of events, sum that up in one row for each machine"

_DATE = r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}"
_MOMENT = re.compile(rf"{_DATE}日?[ t,;]+\d\d?:\d\d")


def is_log(columns: list[Column], too_long: bool = False) -> bool:
    """Never of a table that could be read as a line: one with speeds and buffers, or with one machine."""
    kinds = {kind_of(column.heading.text) for column in columns}
    rows = max((len(filled(column.cells)) for column in columns), default=0)
    has_speed, has_buffers = any(gives_speed(c.heading.text) for c in columns), bool(kinds & set(BUFFERS))
    lists_causes = "cause" in kinds and bool(kinds & {"mtbf", "failure_rate"})
    if rows < 2 or (has_speed and lists_causes) or (has_speed and has_buffers and not too_long):
        return False

    def mostly(pattern: str | re.Pattern) -> bool:
        return any(
            2 * sum(bool(re.search(pattern, plain(c.text))) for c in each.cells) > rows for each in columns
        )

    headings = sum(bool(hint(column.heading.text, "logs")) for column in columns)
    names = [column for column in columns if kind_of(column.heading.text) == "name"]
    if names and all(len({cell.text for cell in column.cells}) <= 0.7 * rows for column in names):
        return bool(headings or "time" in kinds or mostly(_DATE))
    describes_machines = has_speed or has_buffers or "mtbf" in kinds
    return (too_long or not describes_machines) and (mostly(_MOMENT) or (headings > 2 and not names))


def refuse_log(columns: list[Column], too_long: bool = False) -> None:
    if is_log(columns, too_long):
        raise ValueError(LOG)
