"""Draw one figure from its table, with the function of its name in the module named after its folder."""

from importlib import import_module

from files import read_table
from job import snakemake
from style import save

draw = getattr(import_module(f"{snakemake.wildcards.folder}_figures"), snakemake.wildcards.figure)
for path in snakemake.output:
    save(draw(read_table(snakemake.input.table)), path)
