"""Generate an experiment's cases."""

from workflow.toolkit.experiments.sweep import case_table, cases_of
from workflow.toolkit.files import write_table
from workflow.toolkit.job import snakemake

design = snakemake.params.design
write_table(case_table(cases_of(design), design["seed"]), snakemake.output[0])
