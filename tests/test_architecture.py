"""Imports run one way, and the public names are those that the manual describes."""

import ast
import re
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import lineqa
from gallery import THREE_MACHINES, hurried, like_machines
from lineqa.methods import METHODS

ROOT = Path(__file__).parents[1]


def layers():
    """The row of each folder or file in the docs' table, from the top."""
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*?`) \|", page[: page.index("## The paper")], re.MULTILINE)
    return {ROOT / name: level for level, row in enumerate(rows) for name in re.findall(r"`(.*?)`", row)}


def imported_by(path):
    """The project's files and packages that a module imports, at its top or in a function."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                places = [ROOT.joinpath(*parts[:end]) for end in range(len(parts), 0, -1)]
                found = [
                    each for place in places for each in (place.with_suffix(".py"), place) if each.exists()
                ]
                yield from found[:1] if parts[0] in ("lineqa", "workflow") else []


def test_imports_run_down_the_table_of_layers():
    level, wrong = layers(), []

    def layer(path):
        return next(place for place in (path, *path.parents) if place in level)

    for path in [*ROOT.glob("lineqa/**/*.py"), *ROOT.glob("workflow/**/*.py")]:
        for other in imported_by(path):
            if other.is_relative_to(ROOT / "workflow/scripts") or (
                layer(other) != layer(path) and level[layer(other)] <= level[layer(path)]
            ):
                wrong.append(f"{path.relative_to(ROOT)} imports {other.relative_to(ROOT)}")
    assert wrong == []
    order = ("cli", "methods.py", "markov", "simulation", "model")
    assert sorted(order, key=lambda name: level[ROOT / "lineqa" / name]) == list(order)


@pytest.mark.parametrize("method", ["exact", "decomposition", "three-stage", "simpy"])
def test_a_method_lists_every_file_that_its_solver_imports(method):
    """Or else an edit to that file would leave the pipeline's results stale."""
    solver = ROOT / (METHODS[method].solver.partition(":")[0].replace(".", "/") + ".py")
    reached, waiting = set(), [solver]
    while waiting:
        reached.add(path := waiting.pop())
        waiting += [other for other in imported_by(path) if other.is_file() and other not in reached]
    listed = {
        path for pattern in METHODS[method].sources(any_line=True) for path in ROOT.glob(f"lineqa/{pattern}")
    }
    assert reached - listed == set()


def test_the_readers_modules_import_each_other_without_a_cycle():
    imports = {path: set(imported_by(path)) for path in ROOT.glob("lineqa/files/**/*.py")}
    assert set(TopologicalSorter(imports).static_order()) >= set(imports)


def test_the_table_of_layers_has_every_package_and_no_other():
    packages = {path.parent for top in ("lineqa", "workflow") for path in ROOT.glob(f"{top}/**/__init__.py")}
    assert (packages | set(ROOT.glob("lineqa/[!_]*.py"))) - layers().keys() == set()
    assert [path for path in layers() if not path.exists()] == []


def test_the_scripts_are_those_that_rules_run():
    rules = "".join(path.read_text("utf-8") for path in ROOT.glob("workflow/rules/*.smk"))
    run = {ROOT / "workflow" / name for name in re.findall(r'script:\s+"\.\./(.*)"', rules)}
    assert run == set(ROOT.glob("workflow/scripts/**/*.py"))


def test_every_public_name_has_a_heading_in_the_api_page():
    headings = " ".join(re.findall(r"^## .*", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)[`(]", headings)) == sorted(lineqa.__all__)


def test_the_manual_says_of_each_method_what_its_row_does():
    def cell(method, **feature):
        short, long = (method.expresses(replace(like_machines(n, 1), **feature)) for n in (3, 4))
        return "yes" if long else "up to three machines" if short else "no"

    page = (ROOT / "docs/methods.md").read_text("utf-8")
    rows = re.findall(r"^\| (`.*`) \| (yes|no) \| (yes|no) \| (.*) \| (yes|no) \|$", page, re.MULTILINE)
    assert {name: cells for names, *cells in rows for name in re.findall(r"[a-z-]+", names)} == {
        name: [
            cell(method, blocking="after-service"),
            "yes" if method.expresses(replace(THREE_MACHINES, cycle_cv=[0] * 3)) else "no",
            cell(method, rate_factor=hurried),
            cell(method, pallets=5),
        ]
        for name, method in METHODS.items()
    }
