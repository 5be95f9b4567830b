"""The commands `compare` and `improve`."""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import click

from lineqa.cli.messages import errors_as_messages
from lineqa.cli.options import line_options, show
from lineqa.cli.outputs import html_option, output_option, refuse_overwriting, write_figures
from lineqa.improving.actions import Sizes
from lineqa.improving.panel import METHODS

SHARES = {
    "faster": "How much faster a machine works.",
    "rarer": "How many fewer of a cause's stops there are.",
    "shorter": "How much shorter they are.",
    "less_scrap": "How much less a station scraps.",
}
NUMBERS = {
    "more_machines": "The machines added to a row.",
    "more_places": "The places added to a buffer.  [default: a quarter more]",
    "more_pallets": "The pallets added.  [default: a tenth more]",
    "more_repairers": "The repairers added to the crew.",
}

method_option = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help="How to find a gain. The default, auto, is exact where that is quick.",
)


class Share(click.ParamType):
    name = "N%"

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> float:
        text = str(value).strip()
        try:
            share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            share = math.nan
        if not 0 <= share < (math.inf if text.endswith("%") else 1):
            self.fail(f"{value!r}: write a share, as in 10% or 0.1", param, ctx)
        return share


def _size_options(command: Callable) -> Callable:
    for name, text in reversed((SHARES | NUMBERS).items()):
        default, is_share = getattr(Sizes, name), name in SHARES
        option = click.option(
            f"--{name.replace('_', '-')}",
            type=Share() if is_share else click.IntRange(min=0),
            default=f"{default:.0%}" if is_share else default,
            metavar="N%" if is_share else "N",
            show_default=default is not None,
            help=text,
        )
        command = option(command)
    return command


@click.command()
@line_options
@click.argument("others", nargs=-1, type=click.Path(path_type=Path))
@method_option
@output_option("--plot", "Draw each scenario's gain: .png, .pdf or .svg.")
@html_option
def compare(as_json: bool, plot: Path | None, html: Path | None, **options: Any) -> None:
    """What other lines gain over the one in FILE.

    Each of the OTHERS is a scenario. The values given with --set, applied to FILE, are one more.
    """
    from lineqa.reports.terminal import progress_bar
    from lineqa.reports.what_if import comparison
    from lineqa.reports.what_if_terminal import print_comparison

    if not options["others"] and not options["settings"]:
        raise click.UsageError("give another file to compare with, or a change such as --set lathe.mttr=3min")
    with errors_as_messages():
        refuse_overwriting(options["file"], *options["others"])
        with progress_bar("Comparing") as progress:
            report = comparison(progress, **options)
        write_figures(report, plot, html)
    show(report, as_json, print_comparison)


@click.command()
@line_options
@method_option
@_size_options
@click.option(
    "--steps", type=click.IntRange(0, 20), default=3, show_default=True, help="The most actions in sequence."
)
@click.option(
    "--top", type=click.IntRange(min=1), default=10, show_default=True, help="The most actions to print."
)
@output_option("--plot", "Draw the best actions, and what pallets give: .png, .pdf or .svg.")
@html_option
def improve(as_json: bool, plot: Path | None, html: Path | None, top: int, **options: Any) -> None:
    """What to do to the line in FILE, best first.

    Each kind of action has a size, and a size of 0 leaves it out.
    """
    from lineqa.reports.terminal import progress_bar
    from lineqa.reports.what_if import improvement
    from lineqa.reports.what_if_terminal import print_improvement

    sizes = {each.name: options.pop(each.name) for each in fields(Sizes)}
    with errors_as_messages():
        refuse_overwriting(options["file"])
        with progress_bar("Ranking") as progress:
            report = improvement(progress, sizes, **options)
        write_figures(report, plot, html)
    show(report, as_json, partial(print_improvement, most=top))
