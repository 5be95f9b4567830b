"""Table 2 in the paper's layout, with the paper's row under each of ours."""

import re
from itertools import groupby

import pandas as pd

from workflow.toolkit.page.markdown_tables import markdown


def _headings(column: str) -> tuple[str, str, str] | None:
    """The three levels of the paper's heading, from the top."""
    if column == "states":
        return "", "", "Size of Q"
    if found := re.fullmatch(r"subsystem_states_(\d)", column):
        return "Size of Q*", "", f"{found[1]}-stage"
    if found := re.fullmatch(r"iterations_(\d)_alpha_(.*)", column):
        return "Iterations", f"{found[1]}-stage", f"α₁ = {found[2]}"
    if found := re.fullmatch(r"seconds_(exact|\d_stage)_?(.?)", column):
        return "Time (s)", found[1].replace("_", "-").capitalize(), found[2]
    return None


def _layout(table: pd.DataFrame) -> tuple[list[tuple[str, str, str]], list[list[str]]]:
    columns = {name: headings for name in table if (headings := _headings(name))}
    rows = []
    for row in table.to_dict("records"):
        for size, who, prefix, seconds in ((row["M"], "ours", "", ".4f"), ("", "paper", "paper_", ".3f")):
            values = ((row.get(prefix + name), seconds if "seconds" in name else ".0f") for name in columns)
            cells = ["" if pd.isna(value) else format(value, style) for value, style in values]
            rows.append([str(size), who, *cells])
    return [("", "", "M"), ("", "", ""), *columns.values()], rows


def in_markdown(table: pd.DataFrame) -> str:
    headings, rows = _layout(table)
    names = ["<br>".join(filter(None, levels)).replace("*", r"\*") for levels in headings]
    return markdown(pd.DataFrame(rows, columns=names))


def latex(table: pd.DataFrame) -> str:
    """A tabular that needs no package, for \\input."""
    headings, rows = _layout(table)
    lines = [r"\begin{tabular}{|cl|" + "r|" * (len(headings) - 2) + "}", r"\hline"]
    for level in range(3):
        cells = ["$M$" if level == 2 else "", ""]
        for levels, group in groupby(each[: level + 1] for each in headings[2:]):
            text = levels[-1].replace("Q*", "$Q^*$").replace("of Q", "of $Q$").replace("α₁ =", r"$\alpha_1=$")
            cells.append(rf"\multicolumn{{{len(list(group))}}}{{c|}}{{{text}}}")
        lines.append(" & ".join(cells) + r" \\")
    for row in rows:
        lines += [*[r"\hline"] * (row[1] == "ours"), " & ".join(row) + r" \\"]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])
