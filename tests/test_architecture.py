"""Imports run one way, and the public names are those that the manual describes."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import lineqa
from gallery import THREE_MACHINES, hurried, like_machines
from lineqa.methods import METHODS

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
                if level[other] < level[own]:
                    upwards.append(f"{path.name} imports {node.module}")
    assert upwards == []
    assert level["cli"] < level["methods"] < level["markov"] < level["simulation"] < level["model"]


def test_every_public_name_has_a_heading_in_the_api_page():
    headings = " ".join(re.findall(r"^## .*", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)[`(]", headings)) == sorted(lineqa.__all__)


def test_the_manual_says_of_each_method_what_its_row_does():
    def cell(method, **feature):
        short, long = (method.expresses(replace(like_machines(n, 1), **feature)) for n in (3, 4))
        return "yes" if long else "up to three machines" if short else "no"

    page = (ROOT / "docs/methods.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*`) \| (yes|no) \| (yes|no) \| (.*) \|$", page, re.MULTILINE)
    assert {name: cells for names, *cells in rows for name in re.findall(r"[a-z-]+", names)} == {
        name: [
            cell(method, blocking="after-service"),
            "yes" if method.expresses(replace(THREE_MACHINES, cycle_cv=[0] * 3)) else "no",
            cell(method, rate_factor=hurried),
        ]
        for name, method in METHODS.items()
    }
