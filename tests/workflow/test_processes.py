"""The lock, on file systems that lack `flock`. test_pipeline.py tries it in a real run."""

import subprocess
import sys

import pytest

from scratch import ROOT

HOLD = """
import errno, fcntl, sys
def refuse(*_): raise OSError({error}, "no locks here")
fcntl.flock = refuse
sys.path.insert(0, {root!r})
from workflow.toolkit import processes
processes.LOCK_SECONDS = 0.2
processes.lock_working_directory()
print("locked", flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("error", ["errno.ENOSYS", "errno.ENOLCK"])
def test_without_flock_a_run_keeps_others_out_only_while_it_lives(tmp_path, error):
    words = [sys.executable, "-c", HOLD.format(error=error, root=str(ROOT))]

    def another():
        return subprocess.run(words, cwd=tmp_path, input="", capture_output=True, text=True, check=False)

    with subprocess.Popen(words, cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        try:
            assert first.stdout.readline() == b"locked\n"
            assert "another snakemake is running" in another().stderr
        finally:
            first.kill()
    assert another().stdout == "locked\n"
