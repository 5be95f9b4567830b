"""The paper's figures, each from its own table."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from workflow.toolkit.page.style import ONE_COLUMN, TWO_COLUMNS, look

FAILURE_RATE = r"Failure rate of machine 1, $\alpha_1$"
BUFFERS = "Size of both buffers, $M$"
BLOCKING = "Blocking probability of machine 1"
PROBABILITY_ERROR = "Relative error of the\nlargest state probability (%)"


def _one_panel(height: float = 3.0) -> tuple[Figure, Axes]:
    figure = Figure((ONE_COLUMN, height))
    return figure, figure.subplots()


def _by_method(axes: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    for method, rows in table.groupby("method", sort=False):
        axes.plot(rows[x], rows[y], **look(method))


def _pattern(table: pd.DataFrame, title: str) -> Figure:
    figure, axes = _one_panel(ONE_COLUMN)
    for _, block in table[table.block > 0].groupby("block"):
        corner, size = (block.column.min() - 0.5, block.row.min() - 0.5), block.row.nunique()
        axes.add_patch(Rectangle(corner, size, size, facecolor="#FBE0C8", edgecolor="#D55E00", linewidth=0.7))
    axes.plot(table.column, table.row, "ks", markersize=1.5)
    edge = table.row.max() + 1
    axes.set(xlim=(0, edge), ylim=(edge, 0), xlabel="Column (equation)", ylabel="Row (state)", title=title)
    axes.set_aspect("equal")
    axes.grid(False)
    axes.spines[:].set_visible(True)
    return figure


figure02 = partial(_pattern, title="Non-zeros of $Q$")
figure04 = partial(_pattern, title="Appendix A's ordering, with its blocks $B_j$")
figure14 = partial(_pattern, title="Appendix B's ordering, with its blocks $B_j$")


def figure08(table: pd.DataFrame) -> Figure:
    figure, axes = _one_panel()
    for i, (size, rows) in enumerate(table.groupby("M")):
        style = look("exact", label=f"$M$ = {size}", linestyle=["-", "--", "-.", ":"][i % 4], markersize=3)
        axes.plot(rows.alpha_1, rows.blocking_probability, **style)
    axes.set(xlabel=FAILURE_RATE, ylabel=BLOCKING, ylim=(0, None))
    axes.legend(title="Exact", handlelength=4)
    return figure


def _probability_errors(table: pd.DataFrame, x: str, label: str) -> Figure:
    figure = Figure((ONE_COLUMN * table.M.nunique(), 3.0))
    panels = figure.subplots(1, table.M.nunique(), squeeze=False)[0]
    for axes, (size, rows) in zip(panels, table.groupby("M"), strict=True):
        _by_method(axes, rows, x, "probability_error_percent")
        axes.set(xlabel=label, ylabel=PROBABILITY_ERROR, ylim=(0, None), title=f"$M$ = {size}")
        axes.legend()
    return figure


figure09 = figure10 = partial(_probability_errors, x="alpha_1", label=FAILURE_RATE)
figure12 = partial(_probability_errors, x="blocking_probability", label=BLOCKING)


def figure11(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 4.8))
    panels = figure.subplots(2, table.M.nunique(), sharex=True, sharey="row", squeeze=False)
    titles = {"last": "Last subsystem (the paper's definition)", "first": "First subsystem"}
    for column, (size, rows) in zip(panels.T, table.groupby("M"), strict=True):
        for axes, end in zip(column, titles, strict=True):
            axes.axhline(0, color="0.5", linewidth=0.6)
            _by_method(axes, rows, "alpha_1", f"{end}_error_percent")
            axes.set_title(f"{titles[end]}, $M$ = {size}")
        column[-1].set_xlabel(FAILURE_RATE)
    for axes in panels[:, 0]:
        axes.set_ylabel("Relative error of throughput (%)")
    panels[0, -1].legend()
    return figure


def eight_machine_panel(axes: Axes, table: pd.DataFrame) -> None:
    """The paper's intervals as boxes, with both decompositions on them."""
    height = table.paper_ci95_high - table.paper_ci95_low
    box: dict = {
        "color": "0.9",
        "edgecolor": "0.55",
        "linewidth": 0.7,
        "label": "Paper's simulation, 95% interval",
    }
    axes.use_sticky_edges = False
    axes.bar(table.case, height, 0.62, bottom=table.paper_ci95_low, zorder=2, **box)
    axes.plot(table.case - 0.19, table.two_stage, **look("two-stage", linestyle="", markersize=6))
    axes.plot(table.case, table.three_stage, **look("three-stage", linestyle="", markersize=6))
    axes.set(xticks=table.case, xlabel="Case", ylabel="Throughput (parts per unit of time)")
    axes.grid(False, axis="x")


def figure13(table: pd.DataFrame) -> Figure:
    figure = Figure((5.4, 3.5))
    axes = figure.subplots()
    eight_machine_panel(axes, table)
    spread = np.array([table.simpy - table.ci95_low, table.ci95_high - table.simpy])
    style = look("simpy", linestyle="", label="Our SimPy model, 95% interval", markersize=4)
    axes.errorbar(table.case + 0.19, table.simpy, spread, capsize=3, zorder=3, **style)
    axes.legend()
    return figure


def exact_methods(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.2))
    of_figure9, of_figure13, times = figure.subplots(1, 3, sharex=True)
    of_figure13.sharey(of_figure9)
    of_t = table[table.method == "exact-compressed"]
    for axes, prefix, number in ((of_figure9, "", 9), (of_figure13, "figure13_", 13)):
        column = f"{prefix}largest_error"
        _by_method(
            axes, table.assign(error=table[column].clip(lower=1e-17)).dropna(subset=column), "M", "error"
        )
        errors, refused = of_t[f"{prefix}refined_error"], ~of_t[f"{prefix}accepted"].astype(bool)
        refined = look("exact-compressed", label="T, refined", color="#009E73", marker="o", markersize=3)
        axes.plot(of_t.M, errors.clip(lower=1e-17), **refined)
        ring: dict = {"fillstyle": "none", "markersize": 8, "mew": 0.6, "label": "fails its check"}
        axes.plot(of_t.M[refused], errors[refused], "ko", **ring)
        axes.set(yscale="log", title=f"Round-off, figure {number}'s rates")
    of_figure9.set_ylabel("Largest error in a state's probability")
    _by_method(times, table, "M", "seconds")
    times.set(yscale="log", ylabel="Processor time (s)", title="Time, as published")
    figure.supxlabel(BUFFERS, size=9)
    figure.legend(*of_figure9.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def operations(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.0))
    counts, shares = figure.subplots(1, 2, sharex=True)
    of_gauss = table.M.map(table[table.method == "exact-gauss"].set_index("M").multiplications)
    _by_method(counts, table, "M", "multiplications")
    _by_method(shares, table.assign(share=table.multiplications / of_gauss), "M", "share")
    step = table.dropna()
    style = look("exact-compressed", label="one step of T's refinement", color="#009E73", marker="o")
    counts.plot(step.M, step.per_refinement, **style)
    shares.plot(step.M, step.per_refinement / of_gauss[step.index], **style)
    counts.set(xlabel=BUFFERS, ylabel="Multiplications and divisions", yscale="log")
    shares.set(xlabel=BUFFERS, ylabel="As a share of G's", ylim=(0, None))
    counts.xaxis.set_major_locator(MaxNLocator(integer=True))
    counts.legend()
    return figure
