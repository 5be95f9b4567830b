"""From a file to a line."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from lineqa.files.cells import filled
from lineqa.files.formats.markdown import markdown_grids
from lineqa.files.formats.text import decoded
from lineqa.files.lines.building.machines import line_and_limits
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.checks.ranking import warnings_of
from lineqa.files.lines.columns.ambiguity import with_doubts, with_speeds
from lineqa.files.lines.columns.blocks import folded
from lineqa.files.lines.columns.counts import with_names
from lineqa.files.lines.columns.qualifiers import qualified
from lineqa.files.lines.columns.table import Table
from lineqa.files.lines.layouts.logs import IF_A_LOG
from lineqa.files.lines.layouts.separated import delimited_table, refuse_long_log
from lineqa.files.lines.layouts.sheets import sheets_table
from lineqa.files.lines.misfits import opens_without_extras, without_misfits
from lineqa.files.problems import Firm, summarised
from lineqa.files.vocabulary import core_words_only
from lineqa.model.line import Line

MOST_BYTES, MOST_UNPACKED_BYTES = 1_000_000, 2_000_000
OLD_EXCEL, ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
A_DAY = "A day is 24 hours. If a working day is shorter, write hours in the file."
PLAINLY = "The file was read without added synonyms, sub-tables and cells merged across columns"


@dataclass(frozen=True)
class LineFile:
    """A line, and what else its file says.

    Attributes:
        per_hour: whether the file has units, in which case the line's unit of time is the hour.
        minimum, maximum: the places that each buffer must and may have, where the file says.
        ignored: the columns, rows and sheets that were not used.
        assumptions: what was taken for granted in reading it, as sentences.
        warnings: what it holds that was not understood and could change the answer, the gravest first.
        stated: the kinds of column, such as "blocking" and "cycle_cv", that it fills.
        settings: those that overrule it, as "lathe.mttr=3min".
    """

    line: Line
    names: tuple[str, ...]
    per_hour: bool
    minimum: tuple[int | None, ...]
    maximum: tuple[int | None, ...]
    ignored: tuple[str, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    stated: frozenset[str] = frozenset()
    settings: tuple[str, ...] = ()


def read_line_file(
    path: str | Path, sheet: str | None = None, encoding: str | None = None, blocking: str | None = None
) -> LineFile:
    """Raises a ValueError that names the file, and each cell that is at fault.

    `blocking` overrules the file's before the line is built, since batches need it to be after service.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        return line_file_from(data, Path(path).suffix.lower(), sheet, encoding, blocking)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def line_file_from(
    data: bytes,
    suffix: str,
    sheet: str | None = None,
    encoding: str | None = None,
    blocking: str | None = None,
) -> LineFile:
    """Understanding more of a file never makes it unreadable, if it can be read without that."""
    try:
        table, code_page = _table(data, suffix, sheet, encoding)
        table = qualified(with_speeds(with_names(table)))
        return without_misfits(table, partial(_line_file, code_page, blocking))
    except ValueError as refusal:
        if any(isinstance(message, Firm) for message in refusal.args):
            raise
        with suppress(ValueError), core_words_only():
            table, code_page = _table(data, suffix, sheet, encoding)
            if found := opens_without_extras(with_names(table), partial(_line_file, code_page, blocking)):
                reason = summarised(map(str, refusal.args))[0]
                warning = f"{PLAINLY}, since with them it would be refused: {reason}."
                return replace(found, warnings=(warning, *found.warnings))
        raise


def _line_file(code_page: str | None, blocking: str | None, table: Table) -> LineFile:
    table = with_doubts(folded(table))
    columns = Quantities(table)
    line, minimum, maximum = line_and_limits(columns, blocking)
    names = tuple(row.name for row in line.rows)
    per_hour = columns.have_units()
    assumptions = {
        "The file gives no units, so all its times and rates are taken to share one.": not per_hour,
        A_DAY: columns.has_days,
        "Availability is MTBF / (MTBF + MTTR): time spent waiting does not lower it.": columns.has(
            "availability"
        ),
        f"The file was read as {code_page}. If its names come out wrong, use --encoding.": code_page,
    }
    sentences = (
        *table.assumptions,
        *dict.fromkeys(columns.assumptions),
        *filter(assumptions.get, assumptions),
    )
    ignored, warnings = tuple(columns.ignored), tuple(warnings_of(table, columns, line))
    stated = frozenset(
        kind for kind, found in columns.by_kind.items() if any(filled(column.cells) for column, _ in found)
    )
    return LineFile(line, names, per_hour, minimum, maximum, ignored, sentences, warnings, stated)


def _table(data: bytes, suffix: str, sheet: str | None, encoding: str | None) -> tuple[Table, str | None]:
    """openpyxl and PyYAML take a while to import, so only their own files wait for them."""
    if len(data) > MOST_BYTES:
        if not data.startswith((OLD_EXCEL, ZIP)):
            refuse_long_log(data)
        raise ValueError(f"it is over {MOST_BYTES // 10**6} MB, the most that a line file may have{IF_A_LOG}")
    if data.startswith(OLD_EXCEL):
        raise ValueError("this is an old or password-protected workbook: save it as a plain .xlsx, or as CSV")
    if data.startswith(ZIP):
        from lineqa.files.formats.workbook import workbook_grids

        if (grids := workbook_grids(data, MOST_UNPACKED_BYTES)) is None:
            raise ValueError(
                f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB, the most that a workbook may have: "
                f"copy the line into a new one{IF_A_LOG}"
            )
        return sheets_table(grids, sheet), None
    text, code_page = decoded(data, encoding)
    text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)  # as copied from a page of Markdown
    is_document = suffix in (".yaml", ".yml", ".json")
    if not is_document and (grids := markdown_grids(text)):
        return replace(sheets_table(grids, sheet), decimal_mark=None), code_page
    if sheet is not None:
        raise ValueError("it is not a workbook, and has no sheets: leave out --sheet")
    if is_document:
        from lineqa.files.lines.layouts.yaml_file import document_table

        return document_table(text, suffix == ".json"), code_page
    return delimited_table(text), code_page
