"""The command `new`."""

import shlex
from pathlib import Path

import click

from lineqa.cli.messages import errors_as_messages


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
def new(file: Path) -> None:
    """Write a line file to fill in: .xlsx, .csv or .yaml."""
    from lineqa.files.lines.template import write_template

    with errors_as_messages():
        write_template(file)
    name = click.format_filename(file)
    click.echo(f"Wrote {name}. Put your machines in place of its invented ones, and run:")
    click.echo(f"  lineqa evaluate {shlex.quote(name)}")
