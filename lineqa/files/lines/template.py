"""A line file to fill in, in each format, from one table of columns."""

import csv
import io
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lineqa.files.writing import write_new
from lineqa.model.line import BLOCKING
from lineqa.model.parts import COUNTED_IN

ROWS_PREPARED = 500
HOW_TO = (
    "Write a row for each machine, in the order in which parts pass them. The example is invented: replace "
    "it. Then run: lineqa evaluate FILE"
)
YAML_STOPS = "Further causes of stops, as in [{cause: jam, mtbf: 200 cycles, mttr: 30 s}]."


class Column(NamedTuple):
    """One without an example is optional. `choices` are the only values, and `hints` the usual ones."""

    title: str
    unit: str
    meaning: str
    example: tuple = ()
    choices: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def key(self) -> str:
        return "name" if self.title == "Machine" else self.title.lower().replace(" ", "_")


COLUMNS = (
    Column("Machine", "", "A name that no other row has.", ("saw", "lathe", "washer", "packer")),
    Column(
        "Cycle time", "s", "The mean time of one cycle, without stops and without waiting.", (30, 40, 44, 25)
    ),
    Column(
        "Cycle CV",
        "",
        "How much the cycle time varies: its standard deviation over its mean. Write 0 for an automatic "
        "machine, and about 0.3 for work by hand.",
        (0, 0, 0, 0.3),
        hints=("0", "0.1", "0.3", "0.5", "1"),
    ),
    Column(
        "MTBF",
        "h",
        "The mean working time between two stops. Leave it and MTTR empty if the machine never stops.",
        (2, 0.5, 4, None),
    ),
    Column("MTTR", "min", "The mean length of a stop.", (5, 6, 10, None)),
    Column(
        "Buffer after",
        "",
        "The parts that can wait between this machine and the next: a number, 0 or unlimited. Leave it "
        "empty in the last row.",
        (3, 3, 2, None),
        hints=("0", "1", "2", "5", "10", "unlimited"),
    ),
    Column(
        "Blocking",
        "",
        "The same for the whole line. after-service: a machine finishes its part, and holds it until there "
        "is room, as on most lines. before-service: it starts only when there is room.",
        ("after-service",) * 4,
        choices=BLOCKING[::-1],
    ),
    Column("Count", "", "How many like machines stand side by side. The row's times are those of one."),
    Column("Scrap", "%", "The share of parts that are thrown away here, such as 2%."),
    Column("Parts per cycle", "", "The parts that are worked on together. The cycle time is that of all."),
    Column("Travel time", "s", "If the buffer after is a conveyor: the time that a part takes on it."),
    Column(
        "Cause",
        "",
        "For a further cause of stops, such as a jam: add a row under the machine's, with only its name, "
        "the cause, and that cause's MTBF and MTTR.",
    ),
    Column(
        "Counted in",
        "",
        "What MTBF counts: work (working time, the default), clock (waiting too) or cycles (their number).",
        choices=COUNTED_IN,
    ),
    Column("Pallets", "", "The most parts that the whole line may hold. Write it once."),
    Column("Repair crew", "", "The most repairs that can go on at once in the whole line. Write it once."),
)


def write_template(path: Path) -> None:
    forms: dict[str, Callable[[], bytes]] = {".xlsx": _workbook, ".csv": _csv, ".yaml": _yaml, ".yml": _yaml}
    if path.suffix.lower() not in forms:
        raise ValueError(f"{path}: its name must end in .xlsx, .csv or .yaml")
    write_new(path, forms[path.suffix.lower()]())


def _rows() -> list[list]:
    machines = range(len(COLUMNS[0].example))
    rows = [[each.example[i] if each.example else None for each in COLUMNS] for i in machines]
    return [[each.heading for each in COLUMNS], *rows]


def _csv() -> bytes:
    csv.writer(text := io.StringIO()).writerows(_rows())
    return text.getvalue().encode("utf-8-sig")  # with the mark, Excel saves it as UTF-8 again


def _yaml() -> bytes:
    def comment(text: str, indent: str = "# ") -> list[str]:
        return textwrap.wrap(text, 100, initial_indent="# ", subsequent_indent=indent)

    lines = [
        *comment(HOW_TO),
        "",
        "blocking: after-service",
        "# pallets: 12",
        "# repair_crew: 1",
        "machines:",
    ]
    for row in _rows()[1:]:
        cells = [(c, value) for c, value in zip(COLUMNS, row, strict=True) if value is not None]
        pairs = (f"{c.key}: {value} {c.unit}".strip() for c, value in cells if c.key != "blocking")
        lines.append(f"  - {{{', '.join(pairs)}}}")
    lines.append("")
    for each in COLUMNS:
        key, meaning = ("stops", YAML_STOPS) if each.key == "cause" else (each.key, each.meaning)
        lines += comment(f"{key:16}{'' if each.example else 'Optional. '}{meaning}", f"{'#':18}")
    return "\n".join([*lines, ""]).encode()


def _workbook() -> bytes:
    """The line has a sheet to itself, so that it can be saved as CSV."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    line, guide = book.worksheets[0], book.create_sheet("Guide")
    line.title, line.freeze_panes = "Line", "B2"
    for row in _rows():
        line.append(row)
    guide.append(["How to", f"{HOW_TO}. Columns with a pale heading may stay empty, or be deleted."])
    for column, heading in zip(COLUMNS, line[1], strict=True):
        ink, paper = ("FFFFFF", "1F4E79") if column.example else ("1F4E79", "DDE8F3")
        heading.font, heading.fill = Font(bold=True, color=ink), PatternFill("solid", fgColor=paper)
        line.column_dimensions[heading.column_letter].width = max(len(column.heading) + 3, 14)
        listed = ",".join(column.choices or column.hints)
        check = DataValidation(
            type="list" if listed else None,
            formula1=f'"{listed}"' if listed else None,
            allow_blank=True,
            showErrorMessage=bool(column.choices),
            showInputMessage=True,
            promptTitle=column.heading,
            prompt=column.meaning,
        )
        check.add(f"{heading.column_letter}2:{heading.column_letter}{ROWS_PREPARED + 1}")
        line.add_data_validation(check)
        guide.append([column.heading, column.meaning])
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 22, 100
    for title, text in guide.rows:
        title.font, title.alignment = Font(bold=True), Alignment(vertical="top")
        text.alignment = Alignment(wrap_text=True, vertical="top")
    book.save(data := io.BytesIO())
    return data.getvalue()
