"""Generate an experiment's cases, and check each."""

import sys

from workflow.toolkit.job import snakemake

from workflow.toolkit.experiments.sweep import case_table, cases_of
from workflow.toolkit.files import write_table

design = snakemake.params.design
if design["mistake"]:
    sys.exit(design["mistake"])
try:
    table = case_table(cases_of(design), design["seed"])
except ValueError as error:
    sys.exit(f"{snakemake.input.study[0] if snakemake.input.study else 'config'}: {error}")
write_table(table, snakemake.output[0])
