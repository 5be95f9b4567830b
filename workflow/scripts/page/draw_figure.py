"""Draw one figure from its table, with the function that the rule names."""

from importlib import import_module

from workflow.toolkit.job import snakemake

from workflow.toolkit.files import read_table
from workflow.toolkit.page.style import save

arguments = {name: value for name, value in snakemake.params.items() if name != "caption"}
draw = getattr(import_module(arguments.pop("module")), arguments.pop("function"))
save(draw(read_table(snakemake.input.table), **arguments), snakemake.output)
