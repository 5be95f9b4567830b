"""What Snakemake's own process needs from its surroundings, and passes on to its jobs."""

import atexit
import os
import shlex
import sys
from typing import Any

from filelock import FileLock, SoftFileLock, Timeout
from snakemake.exceptions import WorkflowError
from snakemake.utils import available_cpu_count

LOCK_SECONDS = 1  # enough to take over the lock of a run that was killed


def prepare_python(root: str) -> None:
    """Two workarounds. Each names the test that fails without it."""
    # Jobs must run the library that stands beside the Snakefile, which rules list as input. Snakemake has
    # them try an installed one first. (test_the_baseline_catches_a_slightly_altered_solver)
    _prepend("PYTHONPATH", root)
    # Snakemake puts Python's path into shell commands unquoted. (tests/test_wheel.py)
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        _prepend("PATH", folder)


def use_all_cores_by_default(workflow: Any) -> None:
    """A profile cannot say this: with `cores` set there, `-j N` would lift the limit on cores."""
    if workflow.resource_settings.cores is None:
        workflow.resource_settings.cores = workflow.global_resources["_cores"] = available_cpu_count()


def print_last(line: str) -> None:
    """After Snakemake's own closing lines."""
    atexit.register(print, line, file=sys.stderr)


def lock_working_directory() -> None:
    """Keep a second run out. Unlike Snakemake's own lock, this one does not outlive a killed run."""
    # The system's lock if the file system has one, and else a file that names the process that holds it.
    for lock in (FileLock(".snakemake/running.lock"), SoftFileLock(".snakemake/running.pid")):
        try:
            lock.acquire(timeout=LOCK_SECONDS)
        except Timeout:
            raise WorkflowError(
                f"another snakemake is running in this folder. "
                f"If none is, on any machine, delete {lock.lock_file}"
            ) from None
        except OSError:
            if isinstance(lock, SoftFileLock):
                raise
        else:
            atexit.register(lock.release)
            return


def _prepend(variable: str, folder: str) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [folder, os.getenv(variable)]))
