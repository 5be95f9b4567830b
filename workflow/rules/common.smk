"""Paths, and the functions that give rules their input, parameters and resources."""

import functools
import os
from pathlib import Path

import lineqa
from lineqa.methods import METHODS
from workflow.toolkit.experiments.configuration import checked_experiments
from workflow.toolkit.experiments.costs import batch_costs, batch_lines
from workflow.toolkit.paper.captions import captions
from workflow.toolkit.paper.design import departures
from workflow.toolkit.studies.catalogue import Studies

ROOT = Path(workflow.basedir)
LIBRARY = Path(lineqa.__file__).parent
ENVIRONMENT = str(ROOT / "environment.yml")
SOLVED = "results/work/{experiment}/by-{method}.{batch}.csv"
MEGABYTES, MINUTES = 1000, 10  # ample for a job that solves nothing large
CASE_MODULES = ["experiments/sweep", "experiments/lines", "experiments/rate_factors"]

EXPERIMENTS = checked_experiments(config)
STUDIES = Studies(Path("config"), logger.warning)


wildcard_constraints:
    experiment="[A-Za-z0-9_-]+",
    study="[A-Za-z0-9_-]+",
    method="[a-z-]+",
    batch="[0-9]+",


def sources(*patterns, folder=ROOT):
    """Snakemake does not see what a script imports, so rules list those files as input."""
    paths = {path for pattern in patterns for path in folder.glob(pattern)}
    return sorted(os.path.relpath(path) if path.is_relative_to(ROOT) else str(path) for path in paths)


def library(*methods, any_line=False):
    """The library files behind these methods. Only a study can have a line that is not plain."""
    patterns = {pattern for method in methods for pattern in METHODS[method].sources(any_line)}
    return sources(*patterns, folder=LIBRARY)


def toolkit(*modules):
    """Modules of workflow/toolkit that a script imports, besides the two that all do."""
    return sources(*(f"workflow/toolkit/{module}.py" for module in ("job", "files", *modules)))


def solver_code(wildcards):
    any_line = wildcards.experiment.startswith("study-")
    return library(wildcards.method, any_line=any_line) + toolkit(*CASE_MODULES, "stopwatch")


def reported(path, category, subcategory):
    """An output that the report shows, under the rule's parameter `caption`."""
    return report(path, caption="../report/caption.rst", category=category, subcategory=subcategory)


def caption(name):
    """The rule's parameter for `reported`. The name may hold wildcards."""
    return lambda wildcards: all_captions().get(name.format(**wildcards), "")


@functools.cache
def all_captions():
    return captions(config)


def cases(experiment):
    return f"results/work/{experiment}/cases.csv"


def settings_of(experiment):
    study = experiment.removeprefix("study-")
    return EXPERIMENTS[experiment] if study == experiment else STUDIES[study]


def setting(key):
    """A rule's parameter that is a setting of its experiment."""
    return lambda wildcards: settings_of(wildcards.experiment)[key]


def design_of(experiment):
    """The settings that decide its cases."""
    keys = ("line", "vary", "random", "seed", "listed", "numbered", "mistake")
    return {key: settings_of(experiment).get(key) for key in keys}


def method_options(wildcards):
    return settings_of(wildcards.experiment)["methods"][wildcards.method]


def solver_threads(wildcards):
    """A job that is timed by the clock takes every core, which keeps other jobs away."""
    experiment = settings_of(wildcards.experiment)
    if experiment["timed"] is True:
        return workflow.cores
    return experiment["threads"] if METHODS[wildcards.method].threaded else 1


@functools.cache
def lines_of(experiment, batch):
    return batch_lines(settings_of(experiment), int(batch))


@functools.cache
def solver_costs(experiment, method, batch, retry):
    return batch_costs(lines_of(experiment, batch), method, settings_of(experiment)["methods"][method], retry)


def solved(experiment, *methods):
    numbers = range(1, settings_of(experiment)["batches"] + 1)
    return expand(SOLVED, experiment=experiment, method=methods, batch=numbers)


def every_study(_):
    """Each one's page, and its cases for the reason given at PAPER_ROOTS."""
    return expand(["results/studies/{study}/README.md", cases("study-{study}")], study=STUDIES.names())


def study_batches(wildcards):
    return {method: solved(f"study-{wildcards.study}", method) for method in STUDIES[wildcards.study]["methods"]}


def study_figures(wildcards):
    measures = STUDIES[wildcards.study]["measures"]
    return expand("results/studies/{study}/{measure}.png", study=wildcards.study, measure=measures)


def study_settings(*keys):
    """A rule's parameter that holds some settings of its study."""
    return lambda wildcards: {key: STUDIES[wildcards.study].get(key) for key in keys}


def sections_beyond_paper(_):
    """`snakemake paper` leaves out what has not been computed in this folder, and so stays quick."""
    only_paper = set(workflow.dag_settings.targets) - {"studies", "benchmarks", *ITEMS} == {"paper"}
    return {} if only_paper and not all(map(os.path.exists, BEYOND_PAPER_ROOTS)) else BEYOND_PAPER_TABLES
