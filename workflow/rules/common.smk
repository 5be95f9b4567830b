"""Paths, and the source files on which each kind of job depends."""

import fcntl
import os
from pathlib import Path

from snakemake.exceptions import WorkflowError

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")
SOLVED = "results/work/{experiment}/by-{method}.{batch}.csv"

# Jobs import the library that stands beside this Snakefile, which is the one whose files they depend on.
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")])))

PACKAGES_OF_METHOD = {
    "auto": ["exact", "simulation"],
    "decomposition": ["exact", "decomposition"],
    "two-stage": ["exact", "decomposition"],
    "three-stage": ["exact", "decomposition"],
    "simulation": ["simulation"],
    "simpy": ["simulation"],
}


wildcard_constraints:
    experiment="[a-z0-9_]+",
    method="[a-z-]+",
    batch="[0-9]+",


def sources(*patterns):
    """Snakemake does not see what a script imports, so rules list those files as input."""
    return sorted(os.path.relpath(path) for pattern in patterns for path in ROOT.glob(pattern))


def library(*methods):
    """The library files behind these methods."""
    packages = {package for method in methods for package in PACKAGES_OF_METHOD.get(method, ["exact"])}
    return sources("lineqa/*.py", *(f"lineqa/{package}/*.py" for package in packages))


def helpers(*modules):
    """Modules of workflow/scripts that a script imports, besides the two that all do."""
    return sources(*(f"workflow/scripts/{module}.py" for module in ("job", "files", *modules)))


def cases(experiment):
    return f"results/work/{experiment}/cases.csv"


def batches(experiment):
    return config["experiments"][experiment].get("batches", 1)


def is_timed(experiment):
    return config["experiments"][experiment].get("timed", False)


def solver_threads(wildcards):
    """A timed job takes every core, which keeps other jobs away. No script uses more than two."""
    if is_timed(wildcards.experiment):
        return workflow.cores
    return 2 if wildcards.method in ("auto", "exact", "decomposition", "simulation") else 1


def solved(experiment, *methods):
    numbers = range(1, batches(experiment) + 1)
    return expand(SOLVED, experiment=experiment, method=methods, batch=numbers)


def sections_beyond_paper(_):
    """`snakemake paper` leaves out what has not been computed in this folder, and so stays quick."""
    only_paper = set(workflow.dag_settings.targets) == {"paper"}
    return {} if only_paper and not all(map(os.path.exists, BEYOND_PAPER_ROOTS)) else BEYOND_PAPER_TABLES


def lock_working_directory():
    """Keep a second run out. The system lifts this lock when the process ends, however it ends."""
    descriptor = os.open(".snakemake/running", os.O_CREAT | os.O_WRONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise WorkflowError("another snakemake is running in this folder") from None
