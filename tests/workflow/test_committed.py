"""The line with which a run ends."""

import os
import subprocess
from pathlib import Path

import pytest

from workflow.toolkit.committed import Rebuild

TABLE = Path("results/paper/table2.csv")


def write(states, seconds=0.5, path=TABLE):
    before = path.stat().st_mtime if path.exists() else 0
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"M,states,seconds_exact_G\n1,{states},{seconds}\n")
    os.utime(path, (before + 1, before + 1))


def commit():
    for words in (["init"], ["add", "results/paper"], ["commit", "-m", "results"]):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        subprocess.run(["git", *identity, *words], check=True, capture_output=True)


def run(states, **other):
    rebuild = Rebuild()
    write(states, **other)
    return rebuild.outcome()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(144)
    write(1, path=TABLE.with_name("exact_methods.csv"))


@pytest.mark.parametrize("with_git", [True, False])
def test_a_difference_is_named_for_as_long_as_it_lasts(with_git):
    if with_git:
        commit()
    assert run(144.00000001, seconds=9) == "The numbers match the committed ones: 1 table rebuilt."
    for _ in range(2):
        outcome = run(145)
        assert "do not match the committed ones in results/paper/table2.csv" in outcome
        assert "moved from 144 to 145" in outcome
    assert "do not match" in Rebuild().outcome()
    assert "numbers match" in run(144)


def test_a_new_commit_is_what_counts_from_then_on():
    commit()
    run(145)
    commit()
    assert "numbers match" in run(145)


def test_tables_that_were_not_rebuilt_prove_nothing():
    assert "no numbers to compare" in run(2, path=TABLE.with_name("exact_methods.csv"))
