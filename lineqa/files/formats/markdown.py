"""Markdown tables, as GitHub and wikis write them, with the text around them."""

import re

from lineqa.files.cells import Grid
from lineqa.files.formats.text import row_of

_RULE = re.compile(r"(?=.*\|)\|? *:?-+:? *(\| *:?-+:? *)*\|?")  # under a table's headings
_MARK = re.compile(r"^[-+*#>]+ ")  # of a title, an item or a quotation
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|_{1,3}|`)(?=\S)(.{1,200}?)(?<=\S)\1(?![\w*])")


def markdown_grids(text: str) -> dict[str, Grid]:
    """Each table with the text around it is a sheet, named by its title. Nothing, if there is no table."""
    lines = [line.strip() for line in text.splitlines()]
    rules = {number for number, line in enumerate(lines, 1) if _RULE.fullmatch(line)}
    grids: dict[str, Grid] = {}
    grid: Grid = {}
    title, has_table, edge = "", False, "|"
    for number, line in enumerate(lines if rules else [], 1):
        starts_table, is_title = number + 1 in rules, line.startswith("#")
        if (has_table and starts_table) or (is_title and (has_table or (grids and grid))):
            grids[_name(title, grid, grids)], grid, has_table = grid, {}, False
        title = line.strip("# ") if is_title else title
        if starts_table:  # without a bar at the left of its headings, one at the left of a row ends a cell
            has_table, edge = True, "|" * line.startswith("|")
        texts = re.split(r"(?<!\\)\|", line.removeprefix(edge) if "|" in line else _MARK.sub("", line))
        if number not in rules and (cells := row_of(number, map(_shown, texts))):
            grid[number] = cells
    return grids | {_name(title, grid, grids): grid} if grid else grids


def _name(title: str, grid: Grid, others: dict[str, Grid]) -> str:
    return title if title and title not in others else f"row {min(grid, default=0)}"


def _shown(text: str) -> str:
    return re.sub(r"\\([^\w\s]|_)", r"\1", _EMPHASIS.sub(r"\2", re.sub(r"<br ?/?>|&nbsp;", " ", text)))
