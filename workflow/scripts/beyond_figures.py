"""Figures of the results that the paper does not have, each from its own table."""

import pandas as pd
from matplotlib.figure import Figure

from paper_figures import eight_machine_panel
from style import TWO_COLUMNS, look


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
