"""Imports run one way, and the public names are those that the manual describes."""

import ast
import re
from pathlib import Path

import lineqa

ROOT = Path(__file__).parents[1]


def layers():
    """From the table in the docs, top first. A module imports from its own row, and from those under it."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    rows = re.findall(
        r"^\| ((?:`\w+(?:\.py|/)`(?:, )?)+) \|",
        page,
        re.MULTILINE,
    )
    return {name: level for level, row in enumerate(rows) for name in re.findall(r"`(\w+)", row)}


def test_imports_run_down_the_table_of_layers():
    level, upwards = layers(), []
    for path in (ROOT / "lineqa").rglob("[!_]*.py"):
        own = path.relative_to(ROOT / "lineqa").with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("lineqa"):
                other = node.module.split(".")[1]
                if level[other] < level[own] or (
                    own == "simulation" and other in ("states", "chain", "exact")
                ):
                    upwards.append(f"{path.name} imports {node.module}")
    assert upwards == []
    assert level["cli"] < level["methods"] < level["line"]


def test_every_public_name_has_a_heading_in_the_api_page():
    headings = " ".join(re.findall(r"^## .*", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)[`(]", headings)) == sorted(lineqa.__all__)
