"""The line that a study varies: a line file, its keys in the study itself, or the lists of a plain line."""

from dataclasses import replace
from pathlib import Path

from lineqa import Line
from lineqa.files.lines.line_file import LineFile, line_file_from, read_line_file
from lineqa.reports.description import described
from lineqa.reports.tables import input_tables
from workflow.toolkit.experiments.lines import LISTS, line_of, rows_and_keys
from workflow.toolkit.studies.parsing import text_of


def base_line(content: dict, path: Path, config: Path, place: tuple) -> tuple[dict, Line]:
    """What a study holds of it, and the line itself, whose rows have their names.

    `place` is the keys under which the line stands in the study's file.
    """
    file, files = _file(content["line"], content.get("blocking"), path, config, place)
    fields = _fields(file) if file else content["line"]
    machines = len(fields["processing_rates"])
    fields = (
        {"blocking": Line.blocking}
        | fields
        | {key: content[key] for key in ("blocking", "cycle_cv") if key in content}
    )
    if not isinstance(cvs := fields.get("cycle_cv", 1), list):
        fields["cycle_cv"] = [cvs] * machines
    try:
        line = line_of(fields)
    except ValueError as error:
        raise ValueError(f"line: {error}") from None
    study = {
        "files": files,
        "line": fields | {key: content[key] for key in ["rate_factor"] if key in content},
        "machine_names": list(file.names if file else (row.name for row in line.rows)),
        "per_hour": bool(file and file.per_hour),
        "output_unit": "parts",
        "has_groups": len(line.stations) < line.machines,
        "tables": [],
        "notes": [],
        "warnings": [],
    }
    if file is None:
        return study, line
    report = described(replace(file, line=line))
    ignored = [f"Ignored in the line file: {', '.join(file.ignored)}."] if file.ignored else []
    study |= {
        "output_unit": report["output_unit"],
        "tables": [table._asdict() for table in input_tables(report)] if line.extras else [],
        "notes": [*report["notes"], *file.assumptions, *ignored],
        "warnings": list(file.warnings),
    }
    return study, line_of(fields | rows_and_keys(file.line, file.names))


def _file(
    given: str | dict, blocking: str | None, path: Path, config: Path, place: tuple
) -> tuple[LineFile | None, list[str]]:
    if isinstance(given, str):
        places = (folder / given for folder in (path.parent, config, Path()))
        source = next(filter(Path.exists, places), config / given)
        return read_line_file(source, blocking=blocking), [source.as_posix()]
    if "processing_rates" in given:
        return None, []
    return line_file_from(text_of(path, *place).encode(), ".yaml", blocking=blocking), []


def _fields(file: LineFile) -> dict:
    line = file.line
    lists = {name: list(values) for name in LISTS if (values := getattr(line, name)) is not None}
    return lists | {"blocking": line.blocking} | (rows_and_keys(line, file.names) if line.extras else {})
