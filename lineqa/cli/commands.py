"""The commands and their options. All else is imported when one runs, so that --help answers at once."""

from pathlib import Path
from typing import Any

import click

from lineqa.cli.messages import errors_as_messages
from lineqa.cli.new import new
from lineqa.cli.options import Numbers, line_options, show
from lineqa.cli.outputs import Commands, html_option, output_option, refuse_overwriting, write_figures
from lineqa.cli.reproduce import reproduce
from lineqa.cli.what_if import compare, improve
from lineqa.improving.panel import METHODS as JUDGES
from lineqa.methods import METHODS


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lineqa")
def main() -> None:
    """What a serial production line produces, where it loses time, and where buffers should go.

    A line is a CSV, TSV, xlsx or YAML file with a row for each machine:

    \b
      Machine,Cycle time (s),MTBF (h),MTTR (min),Buffer after
      saw,36,0.2,1.2,2
      lathe,30,0.5,6,4
      washer,40,1,3,
    """


@main.command()
@line_options
@click.option(
    "--method",
    type=click.Choice(list(METHODS)),
    default="auto",
    metavar="METHOD",
    help=f"One of {', '.join(METHODS)}. The default, auto, is exact if quick, and else simulates.",
)
@click.option("--precision", type=float, help="A simulation's widest error, as a share of throughput: 0.002.")
@click.option(
    "--horizon", type=float, help="Instead: the time measured in each run; hours, if FILE has units."
)
@click.option("--warmup", type=float, help="The time discarded before that.")
@click.option("--period", metavar="TIME", help="How output varies over such a period, as in 8h.")
@click.option(
    "--demand", type=click.IntRange(min=1), metavar="N", help="The chance of N or more in that period."
)
@output_option("--plot", "Draw the line, its losses and its buffers' contents: .png, .pdf or .svg.")
@html_option
@output_option("--csv", "Write the table of machines.")
def evaluate(as_json: bool, plot: Path | None, html: Path | None, csv: Path | None, **options: Any) -> None:
    """What the line in FILE produces, and its bottleneck."""
    from lineqa.reports import terminal
    from lineqa.reports.evaluation import evaluation
    from lineqa.reports.machine_csv import write_machines

    if options["demand"] is not None and options["period"] is None:
        raise click.UsageError("--demand needs the period in which it is to be met: add --period, as in 8h")
    with errors_as_messages():
        refuse_overwriting(options["file"])
        with terminal.progress_bar("Evaluating") as progress:
            report = evaluation(progress, **options)
        write_figures(report, plot, html)
        if csv:
            write_machines(report, csv)
    show(report, as_json, terminal.print_evaluation)


@main.command()
@line_options
@click.option("--total", type=int, help="Find the best split of this many places.")
@click.option(
    "--target", type=float, help="Find the fewest places for this throughput: per hour, if FILE has units."
)
@click.option(
    "--min", "minimum", type=Numbers(int, "N[,N...]"), help="The least for all buffers, or for each."
)
@click.option(
    "--max", "maximum", type=Numbers(int, "N[,N...]"), help="The most, likewise; 5,,8 leaves one open."
)
@click.option(
    "--method",
    type=click.Choice(JUDGES),
    default="auto",
    help="How to judge a split. The default, auto, is exact where that is quick.",
)
@output_option("--plot", "Draw throughput against total places: .png, .pdf or .svg.")
@html_option
def allocate(as_json: bool, plot: Path | None, html: Path | None, **options: Any) -> None:
    """The best buffers for the line in FILE."""
    from lineqa.reports import terminal
    from lineqa.reports.allocation import allocation

    if (options["total"] is None) == (options["target"] is None):
        raise click.UsageError("give either --total or --target")
    with errors_as_messages():
        refuse_overwriting(options["file"])
        with terminal.progress_bar("Allocating") as progress:
            report = allocation(progress, with_curve=bool(plot), with_line=bool(html), **options)
        write_figures(report, plot, html)
    show(report, as_json, terminal.print_allocation)


main.add_command(new)
main.add_command(compare)
main.add_command(improve)
main.add_command(reproduce)
