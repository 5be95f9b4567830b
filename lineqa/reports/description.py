"""The line as it was read, which every answer holds."""

import math
from dataclasses import asdict
from typing import Any

from lineqa.files.lines.line_file import LineFile
from lineqa.model.line import LINE_KEYS, Line, cycle_cvs
from lineqa.model.parts import Machine
from lineqa.reports.assumptions import assumptions


def described(file: LineFile) -> dict:
    line = file.line
    keys = {key: getattr(line, key) for key in LINE_KEYS if key != "blocking"}
    return finite(
        {
            "time_unit": "hour" if file.per_hour else None,
            "output_unit": output_unit(line),
            "extras": line.extras,
            "stations": [
                station._asdict() | {"name": name, "rows": list(station.rows)}
                for station, name in zip(line.stations, station_names(file), strict=True)
            ],
            "inputs": {
                "machines": [_row(row, name) for row, name in zip(line.rows, file.names, strict=True)],
                **keys,
                "mix": line.mix and dict(line.mix),
            },
            "blocking": line.blocking,
            "cycle_cv": cycle_cvs(line),
            "settings": file.settings,
            "notes": output_notes(file),
            "warnings": file.warnings,
            "assumptions": assumptions(file),
            "ignored": file.ignored,
        }
    )


def station_names(file: LineFile) -> list[str]:
    return [s.name if len(s.rows) > 1 else file.names[s.rows[0]] for s in file.line.stations]


def finite(data: Any) -> Any:
    """With None for what has no limit, since JSON has no infinity."""
    if isinstance(data, dict):
        return {key: finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return list(map(finite, data))
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _row(row: Machine, name: str) -> dict:
    cycle = dict(row.cycle_time) if isinstance(row.cycle_time, tuple) else row.cycle_time
    return asdict(row) | {"name": name, "cycle_time": cycle}


def parts_held(line: Line) -> int:
    """The first row's parts in one unit of the output."""
    return math.prod(station.per_assembly for station in line.stations if station.on_main_path)


def output_unit(line: Line) -> str:
    if parts_held(line) > 1:
        return "cases"
    return "parts" if all(station.on_main_path for station in line.stations) else "assemblies"


def output_notes(file: LineFile) -> list[str]:
    """What the output counts, if that is not the first row's parts."""
    if (unit := output_unit(file.line)) == "parts":
        return []
    first, *_, last = station_names(file)
    held = parts_held(file.line)
    parts = "one part" if held == 1 else f"{held} parts"
    return [
        f"The output counts the {unit} that leave {last}. Each holds {parts} from {first}, and work in "
        "process counts those parts."
    ]
