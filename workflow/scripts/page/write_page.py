"""Fill in a page from its template and the tables."""

from pathlib import Path

from workflow.toolkit.job import snakemake

import jinja2

from workflow.toolkit.beyond import findings
from workflow.toolkit.files import read_table, write_text
from workflow.toolkit.page import markdown_tables, table2
from workflow.toolkit.studies import outcomes
from workflow.toolkit.studies.published import comparison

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
    against_published=comparison,
    show=markdown_tables,
    layout_of_table2=table2.in_markdown,
)
write_text(page, snakemake.output[0])
