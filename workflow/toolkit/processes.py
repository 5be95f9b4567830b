"""What Snakemake's own process needs from its surroundings, and passes on to its jobs."""

import atexit
import os
import shlex
import sys

from filelock import FileLock, SoftFileLock, Timeout
from snakemake.exceptions import WorkflowError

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
