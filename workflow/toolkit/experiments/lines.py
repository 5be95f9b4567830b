"""A case's line as plain data.

That is the lists and keys of `Line`, and where it needs them its `rows`, its `settings`, the number of
`machines` to keep, and its `rate_factor` as a study states it.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace

from lineqa.model.line import LINE_KEYS, RATES, Line
from lineqa.model.parts import Machine, Stop
from workflow.toolkit.experiments.rate_factors import rate_factor_of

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
    line = _whole_line(
        {key: value for key, value in fields.items() if key not in ("machines", "rate_factor")}
    )
    if "machines" in fields:
        line = _first_machines(line, fields["machines"])
    if "rate_factor" in fields:
        line = replace(line, rate_factor=rate_factor_of(fields["rate_factor"], line.buffers))
    return line


def _first_machines(line: Line, count: int) -> Line:
    *rows, last = line.rows[:count]
    keys = {key: getattr(line, key) for key in LINE_KEYS}
    return Line.of([*rows, replace(last, buffer_after=0, travel_time=0)], **keys)


def _whole_line(fields: dict) -> Line:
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
