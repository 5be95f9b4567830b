"""Fill in a page from its template and the tables."""

from pathlib import Path

import jinja2

from workflow.toolkit.beyond import findings
from workflow.toolkit.files import read_table, write_text
from workflow.toolkit.job import snakemake
from workflow.toolkit.page import markdown_tables
from workflow.toolkit.studies import outcomes

inputs = dict(snakemake.input.items())
tables = {name: read_table(path) for name, path in inputs.items() if str(path).endswith(".csv")}
templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(inputs["templates"][0]).parent),
    undefined=jinja2.StrictUndefined,
    keep_trailing_newline=True,
    trim_blocks=True,
)
page = templates.get_template(snakemake.params.template).render(
    **tables,
    **dict(snakemake.params.items()),
    findings=findings,
    outcomes=outcomes,
    show=markdown_tables,
)
write_text(page, snakemake.output[0])
