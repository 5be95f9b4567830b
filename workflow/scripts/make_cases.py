"""Generate an experiment's cases."""

from files import write_table
from job import snakemake
from sweep import case_table, combinations, random_lines

params = snakemake.params
cases = random_lines(params.random, params.seed) if params.random else combinations(params.line, params.vary)
write_table(case_table(cases, params.seed), snakemake.output[0])
