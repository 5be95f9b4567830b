"""A verdict on each claim of sections 4, 6 and 7."""

from types import SimpleNamespace

import pandas as pd

from files import read_table, write_table
from job import snakemake
from paper_claims import all_claims

tables = {name: read_table(paths) for name, paths in snakemake.input.items() if name != "code"}
claims = all_claims(SimpleNamespace(**tables, published=snakemake.params.published))
write_table(pd.DataFrame(claim.row() for claim in claims), snakemake.output[0])
