"""A case's line as plain data: the arguments of `Line`, and if it needs them its `rows` and `settings`."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from lineqa.model.line import LINE_KEYS, RATES, Line
from lineqa.model.parts import Machine, Stop

LISTS = (*RATES, "buffers", "cycle_cv")
# The measures that only some lines have, and the keys of which each needs one.
NEEDS = {
    "lead_time": ("interarrival_time",),
    "queue": ("interarrival_time",),
    "crew_load": ("repair_crew",),
    "waiting_for_crew": ("repair_crew",),
    "scrap": ("scrap", "scraps_part"),
}
ZERO_IF_LACKING = ("waiting_for_crew", "scrap")


def line_of(fields: dict) -> Line:
    """The lists overrule the rows, and the settings overrule both."""
    if "rows" not in fields:
        return Line(**fields)
    rows = [Machine(**row | {"stops": [Stop(**stop) for stop in row["stops"]]}) for row in fields["rows"]]
    line = Line.of(rows, **{key: fields[key] for key in LINE_KEYS if key in fields})
    line = replace(line, **{name: fields[name] for name in LISTS if name in fields})
    return line.changed(fields["settings"]) if "settings" in fields else line


def rows_and_keys(line: Line, names: Sequence[str]) -> dict:
    """What the lists and the blocking leave unsaid. Defaults are left out, since every case holds a copy."""
    rows = [
        _without_defaults(asdict(row), Machine)
        | {"name": name, "stops": [_without_defaults(asdict(stop), Stop) for stop in row.stops]}
        for row, name in zip(line.rows, names, strict=True)
    ]
    keys = {key: getattr(line, key) for key in LINE_KEYS if key != "blocking"}
    return {"rows": rows, **_without_defaults(keys, Line)}


def _without_defaults(values: dict, kind: type) -> dict:
    """Pairs by product become tables, which JSON keeps apart from lists."""
    return {
        key: dict(value) if key in ("cycle_time", "mix") and isinstance(value, tuple) else value
        for key, value in values.items()
        if value != getattr(kind, key, None)
    }
