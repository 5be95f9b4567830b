"""The line that a command is asked about: its file, and the options that overrule that."""

from dataclasses import replace
from pathlib import Path

from lineqa.files.line_file import LineFile, read_line_file


def read_source(
    file: Path,
    sheet: str | None,
    encoding: str | None,
    strict: bool,
    blocking: str | None,
    cycle_cv: list | None,
) -> LineFile:
    """Options overrule the file."""
    found = read_line_file(file, sheet, encoding)
    if strict and found.warnings:
        raise ValueError("\n- ".join([f"{file}: --strict refuses a file with warnings:", *found.warnings]))
    line = found.line
    cvs = one_for_each(cycle_cv, line.machines, "--cycle-cv", "machines")
    return replace(
        found, line=replace(line, blocking=blocking or line.blocking, cycle_cv=cvs or line.cycle_cv)
    )


def one_for_each(values: list | None, count: int, option: str, what: str) -> list | None:
    if values and len(values) not in (1, count):
        raise ValueError(
            f"{option} has {len(values)} values: give one, or one for each of the {count} {what}"
        )
    return values * count if values and len(values) == 1 else values
