"""Rebuild Qiu and Suzuki (2004), and run the studies in config/. docs/pipeline.md says which rule makes what."""

from snakemake.utils import min_version

min_version("9.27")


configfile: "config/paper.yaml"
configfile: "config/published.yaml"
configfile: "config/studies.yaml"
configfile: "config/benchmarks.yaml"


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/page.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/benchmarks.smk"


rule all:
    default_target: True
    input:
        PAPER,
        BEYOND_PAPER,
        STUDY_ROOTS,
        STUDY_RESULTS,


rule paper:
    input:
        PAPER,


rule studies:
    input:
        STUDY_ROOTS,
        STUDY_RESULTS,


rule benchmarks:
    input:
        BENCHMARKS,


onstart:
    lock_working_directory()
