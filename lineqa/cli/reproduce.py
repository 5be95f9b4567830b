"""`lineqa reproduce` and its arguments."""

from pathlib import Path

import click

from lineqa.cli.messages import errors_as_messages


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.argument("arguments", metavar="[TARGET] [SNAKEMAKE OPTIONS]", nargs=-1, type=click.UNPROCESSED)
def reproduce(folder: Path, arguments: tuple[str, ...]) -> None:
    """Lay out the paper's pipeline in DIR, and run it there.

    TARGET is paper, studies, benchmarks or all, the default. Files that you have edited are kept. It needs
    the extra [pipeline].
    """
    from lineqa.cli import pipeline

    with errors_as_messages():
        pipeline.check_installed()
        for name in pipeline.lay_out(folder):
            click.echo(f"Keeping your {name}", err=True)
        pipeline.run(folder, arguments)
