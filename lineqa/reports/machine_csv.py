"""An evaluation's table of machines, for a spreadsheet."""

import csv
from pathlib import Path

from lineqa.files.writing import as_text_cell, whole_file
from lineqa.reports.phrases import SHARES
from lineqa.reports.tables import places


def write_machines(report: dict, path: Path) -> None:
    """A group's buffer stands at its last row. Further columns come only with what they measure."""
    machines = report["machines"]
    buffers = {report["stations"][i]["rows"][-1]: buffer for i, buffer in enumerate(report["buffers"])}
    rows = [_row(machine, buffers.get(i)) for i, machine in enumerate(machines)]
    further = {
        "station": len(report["stations"]) < len(machines),
        "count": any(machine["count"] > 1 for machine in machines),
        "scrap_rate": any(machine["scrap"] for machine in machines),
        "waiting_for_crew": report["inputs"]["repair_crew"],
    }
    for row, machine in zip(rows, machines, strict=True):
        station = as_text_cell(report["stations"][machine["station"]]["name"])
        values = machine | {"station": station, "scrap_rate": machine["scrap"]}
        row |= {key: values[key] for key, wanted in further.items() if wanted}
    if further["waiting_for_crew"] or any(len(machine["causes"]) > 1 for machine in machines):
        for row, machine in zip(rows, machines, strict=True):
            for cause in machine["causes"]:
                heading = f"down_{cause['cause']}"
                row[heading] = row.get(heading, 0) + cause["down"]
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    with whole_file(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
        writer.writeheader()
        writer.writerows(rows)


def _row(machine: dict, buffer: dict | None) -> dict:
    return {
        "machine": as_text_cell(machine["name"]),
        **{share: machine[share] for share in SHARES},
        "gain_if_faster": machine["gain"],
        "buffer_after": buffer and places(buffer["places"]),
        "buffer_content": buffer and buffer["content"],
        "gain_from_a_place": buffer and buffer["gain"],
    }
