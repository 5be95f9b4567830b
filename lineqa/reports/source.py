"""The line that a command is asked about: its file, and the options that overrule that."""

from collections.abc import Sequence
from pathlib import Path

from lineqa.files.lines.line_file import LineFile, read_line_file
from lineqa.files.settings.applying import with_settings, with_values
from lineqa.files.settings.names import blocking_in
from lineqa.model.changes import reference


def read_source(
    file: Path,
    sheet: str | None,
    encoding: str | None,
    strict: bool,
    blocking: str | None,
    cycle_cv: list | None,
    settings: Sequence[str] = (),
) -> LineFile:
    """Options overrule the file, and settings overrule both."""
    # A file with batches can only be read with blocking after service.
    after = "after-service" in (blocking, *map(blocking_in, settings))
    found = read_line_file(file, sheet, encoding, "after-service" if after else None)
    rows = found.line.rows
    cvs = one_for_each(cycle_cv, len(rows), "--cycle-cv", f"machines in {file}") or []
    values = {f"{reference(rows, i)}.cycle_cv": cv for i, cv in enumerate(cvs)}
    found = with_settings(with_values(found, values | ({"blocking": blocking} if blocking else {})), settings)
    if strict and found.warnings:
        raise ValueError("\n- ".join([f"{file}: --strict refuses a file with warnings:", *found.warnings]))
    return found


def one_for_each(values: list | None, count: int, option: str, what: str) -> list | None:
    if values and len(values) not in (1, count):
        raise ValueError(
            f"{option} has {len(values)} values: give one, or one for each of the {count} {what}"
        )
    return values * count if values and len(values) == 1 else values
