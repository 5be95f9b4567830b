"""`lineqa reproduce` and its arguments."""

from functools import partial
from itertools import takewhile
from pathlib import Path

import click

from lineqa.cli.messages import errors_as_messages


def _folder(_: click.Context, __: click.Parameter, word: str) -> Path:
    if word.startswith("-"):
        raise click.UsageError(f"DIR comes first, as in: lineqa reproduce out paper {word}")
    return Path(word)


def _for_snakemake(context: click.Context, _: click.Parameter, words: tuple[str, ...]) -> list[str]:
    """A `--` before targets is Snakemake's, and ends a list. One before options only says to pass them on."""
    first = list(takewhile("--".__ne__, words))
    if set(first) & set(context.help_option_names):
        click.echo(context.get_help())
        context.exit()
    rest = words[len(first) + 1 :]
    return [*first, *rest] if any(word.startswith("-") for word in rest) else list(words)


# Not interspersed: whatever follows DIR is left as it is.
@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False), callback=_folder)
@click.argument(
    "arguments",
    metavar="[TARGET] [SNAKEMAKE OPTIONS]",
    nargs=-1,
    type=click.UNPROCESSED,
    callback=_for_snakemake,
)
def reproduce(folder: Path, arguments: list[str]) -> None:
    """Lay out the paper's pipeline in DIR, and run it there.

    TARGET is paper, studies, benchmarks or all, the default. Files that you have edited are kept. It needs
    the extra [pipeline].
    """
    from lineqa.reproducing.folder import lay_out
    from lineqa.reproducing.running import check_installed, run_snakemake
    from lineqa.reproducing.shipped import shipped_files

    with errors_as_messages():
        check_installed()
        lay_out(folder, shipped_files(), partial(click.echo, err=True))
    run_snakemake(folder, arguments)
