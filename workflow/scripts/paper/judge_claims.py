"""A verdict on each claim of one module."""

from importlib import import_module
from types import SimpleNamespace

import pandas as pd

from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.job import snakemake

tables = {name: read_table(paths) for name, paths in snakemake.input.items() if name != "code"}
all_claims = import_module(snakemake.params.module).all_claims
claims = all_claims(SimpleNamespace(**tables, published=snakemake.params.published))
write_table(pd.DataFrame(claim.row() for claim in claims), snakemake.output[0])
