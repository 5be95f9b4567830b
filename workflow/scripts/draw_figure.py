"""Draw one figure from its table, with the function that the rule names."""

from importlib import import_module

from files import read_table
from job import snakemake
from style import save

arguments = dict(snakemake.params.items())
draw = getattr(import_module(arguments.pop("module")), arguments.pop("function"))
table = read_table(snakemake.input.table)
for path in snakemake.output:
    save(draw(table, **arguments), path)
