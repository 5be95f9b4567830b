"""Fills the page's template, which escapes every word that it is given."""

import re
from importlib.metadata import version
from pathlib import Path

import jinja2

from lineqa.files.writing import whole_file
from lineqa.reports.drawing.shapes import NARROW, WIDE
from lineqa.reports.drawing.svg import svg
from lineqa.reports.page.contents import Content
from lineqa.reports.phrases import gravest, measure_texts
from lineqa.reports.tables import input_tables

MOST_ROWS = 400  # of a table, so that the page of any line stays small
FLAG = re.compile(r"((?<!\S)--[a-z][a-z-]{1,20}\b|\b(?:after|before)-service)")


def write_page(content: Content, report: dict, file: str, command: str, path: Path) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    line, notice = report.get("line") or report, report.get("if_automatic")
    text = templates.get_template("page.html").render(
        content=content,
        report=report,
        file=file,
        command=command,
        version=version("lineqa"),
        facts=measure_texts(line),
        warnings=gravest(report["warnings"]),
        notices=[
            *([notice["sentence"]] if notice else []),
            *dict.fromkeys([*report["notes"], *line["notes"]]),
        ],
        inputs=input_tables(report),
        layouts={"wide": WIDE, "narrow": NARROW},
        svg=svg,
        around_flags=FLAG.split,
        most_rows=MOST_ROWS,
    )
    with whole_file(path) as partial:
        partial.write_text(text, "utf-8", errors="replace")  # a file's name need not be Unicode
