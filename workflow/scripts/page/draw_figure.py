"""Draw one figure from its table, with the function that the rule names."""

from importlib import import_module

from workflow.toolkit.files import read_table
from workflow.toolkit.job import snakemake
from workflow.toolkit.page.style import save

arguments = dict(snakemake.params.items())
draw = getattr(import_module(arguments.pop("module")), arguments.pop("function"))
table = read_table(snakemake.input.table)
for path in snakemake.output:
    save(draw(table, **arguments), path)
