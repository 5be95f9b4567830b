"""Fill in results/README.md."""

from pathlib import Path

import jinja2

import markdown_tables
from files import read_table, write_text
from job import snakemake

inputs = dict(snakemake.input.items())
tables = {name: read_table(path) for name, path in inputs.items() if str(path).endswith(".csv")}
templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(inputs["templates"][0]).parent),
    undefined=jinja2.StrictUndefined,
    keep_trailing_newline=True,
    trim_blocks=True,
)
page = templates.get_template("results.md.j2").render(
    **tables,
    **dict(snakemake.params.items()),
    show=markdown_tables,
    hardware=Path(inputs["hardware"]).read_text(encoding="utf-8").strip(),
)
write_text(page, snakemake.output[0])
