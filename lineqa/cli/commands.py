"""The commands and their options. All else is imported when one runs, so that --help answers at once."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from lineqa.cli.messages import errors_as_messages
from lineqa.cli.reproduce import reproduce
from lineqa.improving import allocation
from lineqa.methods import METHODS
from lineqa.model.line import BLOCKING

PLOT_FORMATS = (".png", ".pdf", ".svg")


class _Numbers(click.ParamType):
    """One number for all, or one each."""

    def __init__(self, kind: type, name: str) -> None:
        self.kind, self.name = kind, name

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> list:
        try:
            return [
                self.kind(each) if each.strip() or self.kind is float else None for each in value.split(",")
            ]
        except ValueError:
            self.fail(f"{value!r}: write one number, or one for each with commas between", param, ctx)


def _output(_: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    """Checked before the work, which may be long."""
    if path and option.name == "plot" and path.suffix.lower() not in PLOT_FORMATS:
        raise click.BadParameter(f"its name must end in {', '.join(PLOT_FORMATS)}")
    if path and (path.is_symlink() or (path.exists() and not path.is_file())):
        raise click.BadParameter(f"{path} is a link or a device: name a plain file")
    if path and not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}")
    return path


def _line_options(command: Callable) -> Callable:
    options: list[Callable] = [
        click.argument("file", type=click.Path(path_type=Path)),
        click.option(
            "--blocking",
            type=click.Choice(BLOCKING),
            help="When a machine with no room after it waits: before it works on a part (the default), or "
            "after, as on most real lines.",
        ),
        click.option(
            "--cycle-cv",
            type=_Numbers(float, "CV[,CV...]"),
            help="How much cycle times vary, for all machines or for each: 0 is a fixed cycle, and 1 (the "
            "default) is exponential.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs."),
        click.option(
            "--seed", type=click.IntRange(min=0), default=0, help="Fixes a simulation's random numbers."
        ),
        click.option("--sheet", help="The sheet that holds the line, if several do."),
        click.option("--encoding", help="A text file's encoding, if its names come out wrong."),
        click.option("--strict", is_flag=True, help="Refuse a file that gives warnings, for scripts."),
        click.option(
            "--memory-limit-gb",
            type=click.FloatRange(min=0, min_open=True),
            metavar="GB",
            help="The most memory for an exact solution; by default 3/4 of what there is.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def _output_option(name: str, text: str) -> Callable:
    return click.option(name, type=click.Path(dir_okay=False, path_type=Path), callback=_output, help=text)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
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
@_line_options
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
@_output_option("--plot", "Draw the line, its losses and its buffers' contents: .png, .pdf or .svg.")
@_output_option("--csv", "Write the table of machines.")
def evaluate(as_json: bool, plot: Path | None, csv: Path | None, **options: Any) -> None:
    """What the line in FILE produces, and its bottleneck."""
    from lineqa.reports import answers, terminal

    with errors_as_messages():
        if csv and csv.exists() and options["file"].exists() and csv.samefile(options["file"]):
            raise ValueError(f"--csv would overwrite {csv}: choose another name")
        with terminal.progress_bar("Evaluating") as progress:
            report = answers.evaluation(progress, **options)
        if plot:
            from lineqa.reports import plots

            plots.save(plots.line_figure(report), plot)
        if csv:
            answers.write_machines(report, csv)
    _show(report, as_json, terminal.print_evaluation)


@main.command()
@_line_options
@click.option("--total", type=int, help="Find the best split of this many places.")
@click.option(
    "--target", type=float, help="Find the fewest places for this throughput: per hour, if FILE has units."
)
@click.option(
    "--min", "minimum", type=_Numbers(int, "N[,N...]"), help="The least for all buffers, or for each."
)
@click.option(
    "--max", "maximum", type=_Numbers(int, "N[,N...]"), help="The most, likewise; 5,,8 leaves one open."
)
@click.option(
    "--method",
    type=click.Choice(allocation.METHODS),
    default="auto",
    help="How to judge a split. The default, auto, is exact where that is quick.",
)
@_output_option("--plot", "Draw throughput against total places: .png, .pdf or .svg.")
def allocate(as_json: bool, plot: Path | None, **options: Any) -> None:
    """The best buffers for the line in FILE."""
    from lineqa.reports import answers, terminal

    if (options["total"] is None) == (options["target"] is None):
        raise click.UsageError("give either --total or --target")
    with errors_as_messages():
        with terminal.progress_bar("Allocating") as progress:
            report = answers.allocation(progress, with_curve=bool(plot), **options)
        if plot:
            from lineqa.reports import plots

            plots.save(plots.curve_figure(report), plot)
    _show(report, as_json, terminal.print_allocation)


main.add_command(reproduce)


def _show(report: dict, as_json: bool, for_people: Callable[[dict], None]) -> None:
    if as_json:
        click.echo(json.dumps(report, indent=2, allow_nan=False))
        return
    if hasattr(sys.stdout, "reconfigure"):  # a name that the terminal cannot show must not stop the report
        sys.stdout.reconfigure(errors="replace")
    for_people(report)
