"""The dependency lists agree, and the documentation's examples run."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from commands import run
from lineqa.files.lines.template import write_template

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "config/README.md"]
COMMANDS = [
    command
    for page in PAGES
    for command in re.findall(
        r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", page.read_text(encoding="utf-8"), re.MULTILINE
    )
]


def test_the_pins_meet_every_declared_dependency():
    pins = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
    extras = PROJECT["optional-dependencies"]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras["pipeline"] + extras["dev"]):
        versions = [
            str(pin.specifier).removeprefix("==")
            for pin in pins
            if pin.name == canonicalize_name(wanted.name)
        ]
        assert versions and all(version in wanted.specifier for version in versions), (
            f"{wanted}: run make lock"
        )


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == PROJECT["version"]


def test_the_conda_environment_names_no_version_but_pythons():
    assert yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"] == [
        f"python{PROJECT['requires-python']},<3.14",
        "pip",
        {"pip": ["--requirement requirements.txt", "--editable ."]},
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_examples_print_what_they_say(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)


@pytest.mark.parametrize(("command", "expected"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_a_pages_commands_print_what_it_shows(command, expected, tmp_path, monkeypatch):
    """A line of three dots stands for lines left out. The file of an earlier `lineqa new` is there."""
    shutil.copytree(ROOT / "config", tmp_path / "config")
    for earlier, _ in COMMANDS[: COMMANDS.index((command, expected))]:
        if earlier.startswith("lineqa new "):
            write_template(tmp_path / earlier.split()[-1])
    monkeypatch.chdir(tmp_path)
    program, *arguments = shlex.split(command)
    assert program == "lineqa"
    remaining = (line.split() for line in run(*arguments).splitlines())
    assert [
        line for line in expected.splitlines() if line not in ("", "...") and line.split() not in remaining
    ] == []
    assert all((tmp_path / name).exists() for name in re.findall(r"--(?:plot|csv|html) (\S+)", command))
