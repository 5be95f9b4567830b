"""Generate an experiment's cases."""

from files import write_table
from job import snakemake
from sweep import case_table, cases_of

design = snakemake.params.design
write_table(case_table(cases_of(design), design["seed"]), snakemake.output[0])
