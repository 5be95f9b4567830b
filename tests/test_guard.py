"""The guard in conftest.py, on tests that misbehave."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import psutil

MISBEHAVING = """
import subprocess, sys, pytest
SLEEP = [sys.executable, "-c", "import time; time.sleep(60)"]

@pytest.fixture(scope="module")
def never_ready():
    with subprocess.Popen(SLEEP, env={}) as child:
        print("pid", child.pid)

def test_waits(never_ready):
    pass

def test_leaves_an_orphan():
    code = f"import subprocess; print('pid', subprocess.Popen({SLEEP}, start_new_session=True).pid)"
    subprocess.run([sys.executable, "-c", code])

def test_behaves():
    subprocess.run([sys.executable, "-c", ""])
"""


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_test_that_waits_or_leaves_a_process_fails_and_the_process_is_ended(tmp_path):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_them.py").write_text(MISBEHAVING)
    command = [sys.executable, "-m", "pytest", "-o", "faulthandler_timeout=2", "--tb=short"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert "1 failed, 1 passed, 1 error" in printed
    assert "still waiting after 1.8 s" in printed and "left running" in printed
    assert [alive(int(pid)) for pid in re.findall(r"^pid (\d+)", printed, re.MULTILINE)] == [False, False]
