"""A study's figure of one measure: the first parameter along the axis, and a curve for each of the second."""

from itertools import product
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lineqa.reports.fonts import drawable
from workflow.toolkit.experiments.lines import ZERO_IF_LACKING
from workflow.toolkit.page.style import TWO_COLUMNS

MOST_CURVES, MOST_ROWS, MOST_MARKED = 8, 6, 30
MARKERS = "os^vDPX*"
PUBLISHED: dict = {"marker": "o", "markersize": 9, "fillstyle": "none", "color": "#D55E00", "linestyle": ""}
UNITS = {"time_in_line": " (hours)", "lead_time": " (hours)", "scrap": " (parts per hour)"}


def measure_figure(table: pd.DataFrame, measure: str, study: dict) -> Figure:
    """A column of panels for each method, and a row for each machine and each value of further parameters."""
    along, *others = study["parameters"] or ["case"]
    across, further = others[:1], others[1:]
    columns = list(table.filter(regex=rf"^{measure}(_\d+)?$"))
    if measure in ZERO_IF_LACKING or (measure == "buffer_contents" and study["has_groups"]):
        # Rows that have no such thing would crowd out those that have.
        columns = [column for column in columns if table[column].any()] or columns
    grows = (table[columns] == np.inf).any(axis=None)
    table = table.replace(np.inf, np.nan)
    if table[along].dtype.kind == "O":  # or else matplotlib would read a price in a name as a formula
        table[along] = table[along].astype(str).str.replace("$", r"\$")
    all_rows = list(product(columns, *(table[name].unique() for name in further)))
    published = [row for row in all_rows if f"published_{row[0]}" in table]
    all_curves = list(product(*(table[name].unique() for name in across)))
    rows, curves, methods = (
        _spread(published if published and len(all_rows) > MOST_ROWS else all_rows, MOST_ROWS),
        _spread(all_curves, MOST_CURVES),
        table.method.unique(),
    )

    names = [] if columns == [measure] else study["machine_names"]
    can_draw, families = drawable([*names, *study["parameters"]])
    words = {"parse_math": False, "fontfamily": families}
    # A parameter is named after its machine, and by its key alone if no font has that name's letters.
    titles = {"case": "case"} | {
        each["name"]: (each["name"] if fits else each["name"].rpartition(".")[2])
        + f" ({each.get('unit')})" * bool(each.get("unit"))
        for each, fits in zip(study["vary"], can_draw[len(names) :], strict=True)
    }

    under_the_axis = (
        0 if table[along].dtype.kind in "if" else 0.07 * min(table[along].astype(str).str.len().max(), 60)
    )
    figure = Figure((max(TWO_COLUMNS, 2.2 * len(methods)), 1 + 2 * len(rows) + under_the_axis))
    panels = figure.subplots(len(rows), len(methods), sharex=True, sharey=True, squeeze=False)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.85, len(curves)))
    for (column, *values), row in zip(rows, panels, strict=True):
        where = [f"{titles[name]} = {value}" for name, value in zip(further, values, strict=True)]
        if column != measure:
            number = int(column.rpartition("_")[2])
            name = f"machine {number}" + f": {names[number - 1]}" * can_draw[number - 1]
            where.insert(0, f"after {name}" if measure == "buffer_contents" else name)
        for method, axes in zip(methods, row, strict=True):
            shown = _where(table, ["method", *further], [method, *values])
            axes.set_title("\n".join([method, *where]), **words)
            for curve, colour, marker in zip(curves, colours, MARKERS, strict=False):
                _draw(
                    axes,
                    _where(shown, across, curve),
                    along,
                    column,
                    color=colour,
                    marker=marker,
                    label="".join(map(str, curve)),
                )
            if (printed := f"published_{column}") in shown:
                axes.plot(shown[along], shown[printed], **PUBLISHED)
            if shown[column].isna().all():
                axes.text(0.5, 0.5, "no result", transform=axes.transAxes, ha="center", color="0.4")

    if table[columns].isna().all(axis=None):
        panels[0, 0].set(xticks=[], yticks=[])
    if across:
        handles = panels[0, 0].get_legend_handles_labels()
        figure.legend(*handles, title=titles[across[0]], loc="outside right upper").get_title().set(**words)
    units = UNITS | {"throughput": f" ({study['output_unit']} per hour)"}
    unit = units.get(measure, "") * study["per_hour"]
    figure.supylabel(measure.replace("_", " ").capitalize() + unit, size=9)
    counts = [(len(curves), len(all_curves), "curves"), (len(rows), len(all_rows), "rows of panels")]
    notes = [f"{shown} of {count} {what} are shown" for shown, count, what in counts if shown < count]
    notes += ["Cases in which it grows for ever are left out"] * int(grows)
    notes += ["Rings are published values"] * bool(published)
    figure.supxlabel("\n".join([titles[along], *notes]), size=9, **words)
    return figure


def _draw(axes: Axes, cases: pd.DataFrame, along: str, column: str, **style: Any) -> None:
    numeric = cases[along].dtype.kind in "if"
    cases = cases.sort_values(along) if numeric else cases
    if len(cases) > MOST_MARKED:
        style["marker"] = ""
    axes.errorbar(
        cases[along],
        cases[column],
        cases.get(f"half_width_{column}"),
        linestyle="-" if numeric else "",
        **style,
    )
    if cases[along].dtype.kind == "i":
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    elif not numeric:
        axes.tick_params("x", labelrotation=90)


def _where(table: pd.DataFrame, names: list[str], values: list | tuple) -> pd.DataFrame:
    return table[(table[names] == list(values)).all(axis="columns")] if names else table


def _spread(items: list, most: int) -> list:
    """Evenly, from the first to the last."""
    return [items[round(i)] for i in np.linspace(0, len(items) - 1, min(most, len(items)))]
