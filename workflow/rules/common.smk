"""Paths, and the source files on which each kind of job depends."""

import fcntl
import functools
import os
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")
SOLVED = "results/work/{experiment}/by-{method}.{batch}.csv"
MEGABYTES, MINUTES = 1000, 10  # ample for a job that solves nothing large

# A library that stands beside this Snakefile is used before an installed one, here and in the jobs.
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")])))

# Snakemake puts Python's path into shell commands unquoted, so one with spaces has to be found on the PATH.
if shlex.quote(sys.executable) != sys.executable:
    os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), os.getenv("PATH", os.defpath)]))
    sys.executable = os.path.basename(sys.executable)

import lineqa
from lineqa.methods import METHODS
from workflow.toolkit.experiments.configuration import checked_experiments
from workflow.toolkit.experiments.costs import batch_costs
from workflow.toolkit.experiments.sweep import cases_of, checked_line, share_of
from workflow.toolkit.studies.reading import read_studies

LIBRARY = Path(lineqa.__file__).parent
# A half-written study must not hold up the paper. Snakemake has not parsed its targets yet.
WITHOUT_STUDIES = {"paper", "benchmarks"} & set(sys.argv) and not any(
    word in ("all", "studies") or "results/studies/" in word or "study-" in word for word in sys.argv
)
try:
    EXPERIMENTS = checked_experiments(config)
    STUDIES = {} if WITHOUT_STUDIES else read_studies(Path("config"))
except ValueError as error:
    raise WorkflowError(str(error)) from None
EXPERIMENTS.update({f"study-{name}": study for name, study in STUDIES.items()})


wildcard_constraints:
    experiment="[A-Za-z0-9_-]+",
    study="[A-Za-z0-9_-]+",
    method="[a-z-]+",
    batch="[0-9]+",


def sources(*patterns, folder=ROOT):
    """Snakemake does not see what a script imports, so rules list those files as input."""
    paths = (path for pattern in patterns for path in folder.glob(pattern))
    return sorted(os.path.relpath(path) if path.is_relative_to(ROOT) else str(path) for path in paths)


def library(*methods):
    """The library files behind these methods."""
    return sources(*{pattern for method in methods for pattern in METHODS[method].sources}, folder=LIBRARY)


def toolkit(*modules):
    """Modules of workflow/toolkit that a script imports, besides the two that all do."""
    return sources(*(f"workflow/toolkit/{module}.py" for module in ("job", "files", *modules)))


def cases(experiment):
    return f"results/work/{experiment}/cases.csv"


def setting(key):
    """A rule's parameter that is a setting of its experiment."""
    return lambda wildcards: EXPERIMENTS[wildcards.experiment][key]


def design(wildcards):
    """The settings that decide an experiment's cases."""
    experiment = EXPERIMENTS[wildcards.experiment]
    return {key: experiment.get(key) for key in ("line", "vary", "random", "seed", "numbered")}


def method_options(wildcards):
    return EXPERIMENTS[wildcards.experiment]["methods"][wildcards.method]


def solver_threads(wildcards):
    """A timed job takes every core, which keeps other jobs away."""
    experiment = EXPERIMENTS[wildcards.experiment]
    if experiment["timed"]:
        return workflow.cores
    return experiment["threads"] if METHODS[wildcards.method].threaded else 1


@functools.cache
def lines_of(experiment):
    return [checked_line(*case) for case in cases_of(EXPERIMENTS[experiment])]


@functools.cache
def solver_costs(experiment, method, batch, retry):
    settings = EXPERIMENTS[experiment]
    lines = lines_of(experiment)[share_of(int(batch), settings["batches"])]
    return batch_costs(lines, method, settings["methods"][method], retry)


def solved(experiment, *methods):
    numbers = range(1, EXPERIMENTS[experiment]["batches"] + 1)
    return expand(SOLVED, experiment=experiment, method=methods, batch=numbers)


def study_figures(study):
    return expand("results/studies/{study}/{measure}.png", study=study, measure=STUDIES[study]["measures"])


def study_settings(*keys):
    """A rule's parameter that holds some settings of its study."""
    return lambda wildcards: {key: STUDIES[wildcards.study][key] for key in keys}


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
