"""No test may hang or leave a process behind.

A test that waits too long for a process is freed by ending that process. One that is stuck in its own code
is ended a little later by pytest's `faulthandler_timeout`, which pyproject.toml sets.
"""

import os
import threading
import time
import uuid
from contextlib import suppress

import psutil
import pytest

MARK = "LINEQA_TEST_RUN"  # inherited, so it shows whose a process is after its parent has gone
SHARE_OF_TIMEOUT = 0.9
# Long files start first, so that no worker is left alone with one at the end. The wheel's test waits for the
# kernels that the file before it compiles.
FIRST = (
    "tests/workflow/test_pipeline.py",
    "tests/cli/test_commands.py",
    "tests/test_wheel.py",
    "tests/simulation/test_simulators.py",
    "tests/workflow/test_studies.py",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the files that have the most tests
    os.environ[MARK] = uuid.uuid4().hex
    # Otherwise each of the many processes that tests start would compile all its modules anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_modifyitems(items):
    ranks = {file: rank for rank, file in enumerate(FIRST)}
    items.sort(key=lambda item: ranks.get(item.nodeid.partition("::")[0], len(FIRST)))


def end_our_processes(older, grace=0):
    """End those that tests started, but for the ids in `older`. Returns their command lines."""
    ended, ours = [], []
    for pid in set(psutil.pids()) - older:
        with suppress(psutil.Error):  # gone already, or someone else's
            process = psutil.Process(pid)
            if process.environ().get(MARK) == os.environ[MARK] or psutil.Process() in process.parents():
                ours.append(process)
    if ours and grace:
        time.sleep(grace)  # for those that are already on their way out
    for process in ours:
        with suppress(psutil.Error):
            if process.status() != psutil.STATUS_ZOMBIE:
                ended.append(" ".join(process.cmdline()))
                process.kill()
    return ended


@pytest.hookimpl(wrapper=True)
def guarded(item):
    older, overdue = set(psutil.pids()), []
    seconds = SHARE_OF_TIMEOUT * float(item.config.getini("faulthandler_timeout"))
    watchdog = threading.Timer(seconds, lambda: overdue.extend(end_our_processes(older)))
    if seconds:
        watchdog.start()
    try:
        return (yield)
    finally:
        watchdog.cancel()
        if seconds:
            watchdog.join()
        left = end_our_processes(older, grace=1)
        if overdue:
            pytest.fail(f"still waiting after {seconds:g} s for {overdue}")
        if left:
            pytest.fail(f"left running: {left}")


pytest_runtest_setup = pytest_runtest_call = pytest_runtest_teardown = guarded
