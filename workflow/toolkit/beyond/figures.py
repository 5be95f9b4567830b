"""Figures of the results that the paper does not have, each from its own table."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from workflow.toolkit.page.style import TWO_COLUMNS, look
from workflow.toolkit.paper.figures import eight_machine_panel
from workflow.toolkit.paper.verdicts import ACCURATE_PERCENT

SMALLEST_SHOWN = 1e-3  # per cent
ERROR = "Size of the error of throughput (%)"


def eight_machines(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.3))
    values, errors = figure.subplots(1, 2, width_ratios=[5, 3])
    eight_machine_panel(values, table)
    values.plot(table.case + 0.19, table.exact, **look("exact", linestyle=""))
    values.hlines(table.exact, table.case - 0.31, table.case + 0.31, color="black", linewidth=0.7)
    values.legend()
    errors.axhline(0, color="black", linewidth=0.7)
    for method in ("two-stage", "three-stage"):
        errors.plot(table.case, table[f"{method.replace('-', '_')}_error_percent"], **look(method))
    errors.set(xticks=table.case, xlabel="Case", ylabel="Relative error of throughput (%)")
    errors.legend()
    return figure


def accuracy(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.3))
    regimes = table.groupby("repairs", sort=False)
    panels = figure.subplots(1, len(regimes), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (repairs, lines) in zip(panels, regimes, strict=True):
        _errors(axes, lines, "machines")
        axes.axhline(ACCURATE_PERCENT, color="black", linewidth=0.7, label=f"{ACCURATE_PERCENT}%")
        axes.set(title=f"Repairs of {repairs} cycles", xlabel="Machines")
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5]))
    panels[0].set_ylabel(ERROR)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _errors(axes: Axes, table: pd.DataFrame, x: str) -> None:
    axes.axhspan(SMALLEST_SHOWN / 2, 0.1, color="0.93", zorder=0, label="noise of a simulated truth")
    for method, rows in table.groupby("method", sort=False):
        errors = rows.error_percent.abs().clip(lower=SMALLEST_SHOWN)
        axes.plot(rows[x], errors, **look(method, linestyle="", markersize=5))
    axes.set(yscale="log", ylim=(SMALLEST_SHOWN / 2, 500))


def accuracy_timings(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 6.6))
    lengths, regimes = table.length.unique(), table.repairs.unique()
    panels = figure.subplots(len(lengths), len(regimes), sharex=True, sharey=True, squeeze=False)
    for row, length in zip(panels, lengths, strict=True):
        for axes, repairs in zip(row, regimes, strict=True):
            _errors(axes, table[(table.length == length) & (table.repairs == repairs)], "seconds")
            axes.set(title=f"{length} machines\nrepairs of {repairs} cycles", xscale="log")
            axes.tick_params("x", which="minor", labelbottom=False)
    figure.supxlabel("Time (s)", size=9)
    figure.supylabel(ERROR, size=9)
    figure.legend(
        *panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, columnspacing=1
    )
    return figure


def bottleneck(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 6.4))
    *by_position, by_blocking = figure.subplots(3, 3, sharey=True)
    titles = {"first": "First subsystem", "own": "Bottleneck's own subsystem", "last": "Last subsystem"}
    dashes = dict(zip(table.alpha.unique(), cycle([":", "-.", "--", "-"])))
    for column, (subsystem, title) in enumerate(titles.items()):
        error = f"{subsystem}_error_percent"
        for row, method in zip(by_position, ("two-stage", "three-stage"), strict=True):
            for alpha, rows in table[table.method == method].groupby("alpha"):
                style = look(method, label=rf"$\alpha$ = {alpha:g}", linestyle=dashes[alpha], markersize=3)
                row[column].plot(rows.position, rows[error], **style)
            row[column].set(xlabel="Position of the bottleneck", xticks=table.position.unique())
        for method, rows in table.groupby("method", sort=False):
            by_blocking[column].plot(
                rows.blocking_probability, rows[error], **look(method, linestyle="", markersize=3.5)
            )
        by_position[0][column].set_title(title)
        by_blocking[column].set_xlabel("Blocking probability of machine 1")
    for row, name in zip([*by_position, by_blocking], ("2-stage", "3-stage", "All methods"), strict=True):
        row[0].set_ylabel(f"{name}\nError of throughput (%)")
        row[1].legend(handlelength=3)
    return figure
