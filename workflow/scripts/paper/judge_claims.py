"""A verdict on each claim of one module."""

from importlib import import_module
from types import SimpleNamespace

from workflow.toolkit.job import log, snakemake

import pandas as pd

from workflow.toolkit.files import read_table, write_table

params = snakemake.params
tables = {name: read_table(paths) for name, paths in snakemake.input.items() if name != "code"}
claims = import_module(params.module).all_claims(SimpleNamespace(**tables, published=params.published))
rows = [claim.row(params.departures) for claim in claims]
for row in rows:
    log.info("%(verdict)s (%(passed)d of %(checks)d): %(claim)s", row)
write_table(pd.DataFrame(rows), snakemake.output[0])
