"""What the commands that read a line share: their options, and how they show a report."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import click

from lineqa.model.line import BLOCKING


class Numbers(click.ParamType):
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


def line_options(command: Callable) -> Callable:
    options: list[Callable] = [
        click.argument("file", type=click.Path(path_type=Path)),
        click.option(
            "--set",
            "settings",
            multiple=True,
            metavar="[ROW.]KEY=VALUE",
            help="Overrule one value of the file, as in lathe.mttr=3min or pallets=12. It may be repeated.",
        ),
        click.option(
            "--blocking",
            type=click.Choice(BLOCKING),
            help="When a machine with no room after it waits: before it works on a part (the default), or "
            "after, as on most real lines.",
        ),
        click.option(
            "--cycle-cv",
            type=Numbers(float, "CV[,CV...]"),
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


def show(report: dict, as_json: bool, for_people: Callable[[dict], None]) -> None:
    if as_json:
        click.echo(json.dumps(report, indent=2, allow_nan=False))
        return
    if hasattr(sys.stdout, "reconfigure"):  # a name that the terminal cannot show must not stop the report
        sys.stdout.reconfigure(errors="replace")
    for_people(report)
