"""Rebuild Qiu and Suzuki (2004), and run the studies in config/studies/. docs/pipeline.md says which rule makes what."""

from snakemake.utils import min_version

from workflow.toolkit.committed import Rebuild
from workflow.toolkit.experiments.configuration import beyond_config
from workflow.toolkit.processes import lock_working_directory, prepare_python, print_last, use_all_cores_by_default

min_version("9.27")
prepare_python(workflow.basedir)
use_all_cores_by_default(workflow)


configfile: "config/paper.yaml"
configfile: "config/published.yaml"
configfile: beyond_config(logger.warning)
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
        every_study,


rule paper:
    input:
        PAPER,


rule studies:
    input:
        every_study,


rule benchmarks:
    input:
        BENCHMARKS,


onstart:
    lock_working_directory()
    global rebuild
    rebuild = Rebuild()


onsuccess:
    print_last(rebuild.outcome())
