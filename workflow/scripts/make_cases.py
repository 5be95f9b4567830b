"""Generate an experiment's cases."""

from files import write_table
from job import snakemake
from sweep import case_table

params = snakemake.params
write_table(case_table(params.line, params.vary, params.seed), snakemake.output[0])
