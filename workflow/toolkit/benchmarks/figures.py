"""The benchmarks' figures, each from its own table."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from workflow.toolkit.page.style import TWO_COLUMNS, look


def against_storm(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 2.2))
    axes = figure.subplots()
    axes.plot(table.seconds, table.name, **look("exact", linestyle="", label="lineqa", markersize=6))
    if table.storm_seconds.notna().any():
        axes.plot(table.storm_seconds, table.name, **look("storm", linestyle="", markersize=7))
    axes.set(xscale="log", xlabel="Time to build and solve (s)", ylim=(len(table) - 0.5, -0.5))
    figure.legend(loc="outside right center")
    return figure


def growth(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 3.0))
    times, memory = figure.subplots(1, 2, sharex=True)
    for i, (name, rows) in enumerate(table.groupby("name", sort=False)):
        style = look("exact", label=name, linestyle=["-", "--", ":"][i % 3], markersize=3)
        times.loglog(rows.states, rows.seconds, **style)
        memory.loglog(rows.states, rows.gigabytes * 1000, **style)
    times.set(xlabel="States", ylabel="Time to build and solve (s)")
    memory.set(xlabel="States", ylabel="Peak memory of the process (MB)")
    memory.yaxis.set_major_formatter("{x:,.0f}")
    memory.yaxis.set_minor_formatter("{x:,.0f}")
    memory.legend(handlelength=3)
    return figure


def coverage(table: pd.DataFrame) -> Figure:
    figure = Figure((TWO_COLUMNS, 2.6))
    axes = figure.subplots()
    regimes = list(table.regime.unique())
    axes.axvline(95, color="black", linewidth=0.7)
    for shift, (method, rows) in zip((-0.12, 0.12), table.groupby("method", sort=False), strict=True):
        spread = np.array([rows.throughput - rows.throughput_low, rows.throughput_high - rows.throughput])
        heights = rows.regime.map(regimes.index) + shift
        axes.errorbar(
            100 * rows.throughput, heights, xerr=100 * spread, **look(method, linestyle="", markersize=6)
        )
    axes.set_yticks(range(len(regimes)), regimes)
    axes.set(xlabel="Intervals that cover the exact throughput (%)", ylim=(len(regimes) - 0.5, -0.5))
    figure.legend(loc="outside right center")
    return figure
