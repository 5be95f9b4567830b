"""The files that a command writes: refused before the work, which may be long, and written after it."""

import shlex
from collections.abc import Callable
from pathlib import Path

import click

from lineqa.files.writing import check_writable

PLOT_FORMATS = (".png", ".pdf", ".svg")
LINE_FORMATS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".yaml", ".yml")
OUTPUTS = ("plot", "html", "csv")


class Commands(click.Group):
    """Keeps the words of the command, for the page to show."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["command"] = shlex.join(["lineqa", *args])
        return super().parse_args(ctx, args)


def _checked(_: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    if not path:
        return None
    if option.name == "plot" and path.suffix.lower() not in PLOT_FORMATS:
        raise click.BadParameter(f"its name must end in {', '.join(PLOT_FORMATS)}")
    try:
        if path.is_symlink() or (path.exists() and not path.is_file()):
            raise click.BadParameter(f"{path} is a link or a device: name a plain file")
        if not path.parent.is_dir():
            raise click.BadParameter(f"there is no folder {path.parent}")
        check_writable(path)
    except OSError as error:
        raise click.BadParameter(f"{path} cannot be written: {error.strerror}") from error
    return path


def output_option(name: str, text: str) -> Callable:
    return click.option(name, type=click.Path(dir_okay=False, path_type=Path), callback=_checked, help=text)


html_option = output_option("--html", "Write the answer as one page, to send or to print.")


def refuse_overwriting(*inputs: Path) -> None:
    """No output may replace a line's file, or another output."""
    given, taken = click.get_current_context().params, list(inputs)
    for name, path in ((name, given[name]) for name in OUTPUTS if given.get(name)):
        # As in `compare a.csv --html b.csv`, where the page's name was forgotten.
        is_a_line = name == "html" and path.suffix.lower() in LINE_FORMATS and path.exists()
        if is_a_line or any(_same(path, other) for other in taken):
            raise ValueError(f"--{name} would overwrite {path}: choose another name")
        taken.append(path)


def _same(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()


def write_figures(report: dict, plot: Path | None, html: Path | None) -> None:
    """The running command's name says what they show."""
    if not (plot or html):
        return
    from lineqa.reports.page import contents

    context = click.get_current_context()
    content_of = getattr(contents, str(context.command.name))
    if plot:
        from lineqa.reports.drawing import plots

        plots.save([section.figure for section in content_of(plots.legible(report)).plotted], plot)
    if html:
        from lineqa.reports.page.writing import write_page

        write_page(content_of(report), report, context.params["file"].name, context.meta["command"], html)
