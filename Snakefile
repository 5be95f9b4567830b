"""Rebuild Qiu and Suzuki (2004). docs/pipeline.md says which rule makes what."""

from snakemake.utils import min_version, validate

min_version("9.27")


configfile: "config/paper.yaml"
configfile: "config/published.yaml"


validate(config, "workflow/schemas/config.schema.yaml")


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/paper.smk"


rule all:
    default_target: True
    input:
        PAPER,


rule paper:
    input:
        PAPER,


onstart:
    lock_working_directory()
