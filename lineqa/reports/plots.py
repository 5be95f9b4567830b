"""The commands' figures, each from its report."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from lineqa.files.writing import whole_file
from lineqa.reports.fonts import drawable
from lineqa.reports.phrases import rate_unit, throughput

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = {"working": "#009E73", "down": "#D55E00", "starved": "#F0E442", "blocked": "#0072B2"}
STYLE: dict = {
    "text.parse_math": False,  # a name with dollar signs stays text
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}
MOST_NAMED = 40


@matplotlib.rc_context(STYLE)
def line_figure(report: dict) -> Figure:
    """The machines in their order, with each buffer under the gap that it stands in."""
    machines, buffers = report["machines"], report["buffers"]
    figure = Figure((min(max(7, 0.9 * len(machines) + 2), 20), 5.2))
    shares, contents = figure.subplots(2, sharex=True, height_ratios=[5, 2])
    positions, bottom = np.arange(1, len(machines) + 1), np.zeros(len(machines))
    named = len(machines) <= MOST_NAMED
    for share, colour in COLOURS.items():
        heights = np.array([machine[share] for machine in machines])
        bars = shares.bar(positions, heights, 0.6, bottom, color=colour, label=share)
        labels = [f"{height:.0%}" if height >= 0.045 and named else "" for height in heights]
        shares.bar_label(bars, labels, label_type="center", color="black" if share == "starved" else "white")
        bottom += heights
    shares.plot(
        positions[[bool(m["best"]) for m in machines]],
        [1.05] * sum(bool(m["best"]) for m in machines),
        "kv",
        label="bottleneck",
    )
    shares.set(ylim=(0, 1.1), ylabel="Share of time", title=f"{throughput(report)} ({report['method']})")
    shares.yaxis.set_major_formatter(PercentFormatter(1))

    gaps, places = positions[:-1] + 0.5, [buffer["places"] for buffer in buffers]
    outlines = contents.bar(gaps, places, 0.4, color="none", edgecolor="0.3", label="places")
    contents.bar(gaps, [buffer["content"] for buffer in buffers], 0.4, color="0.55", label="mean content")
    if named:
        contents.bar_label(outlines, list(map(_fullness, buffers)), fontsize=8)
        labels, families = _labels([machine["name"] for machine in machines])
        contents.set_xticks(positions, labels, fontfamily=families, rotation=0 if len(machines) <= 20 else 90)
        shares.tick_params(labelbottom=False)
    contents.set(ylabel="Parts in buffer", ylim=(0, 1.35 * max([*places, 1])), xlabel="Machine")
    contents.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    shares.legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True)
    if buffers:
        contents.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


@matplotlib.rc_context(STYLE)
def curve_figure(report: dict) -> Figure:
    figure = Figure((7, 4.2))
    axes = figure.subplots()
    totals, throughputs = ([point[key] for point in report["curve"]] for key in ("total", "throughput"))
    axes.plot(totals, throughputs, ".-", color=COLOURS["blocked"], label="best split found")
    if report["target"] is not None:
        axes.axhline(report["target"], color="0.4", linestyle="--", linewidth=1, label="target")
    if report["gain"] is not None:
        present = sum(report["present_buffers"]), report["present_throughput"]
        axes.plot(*present, "s", color="black", fillstyle="none", markersize=9, label="present buffers")
    chosen = textwrap.fill(f"chosen: {', '.join(map(str, report['buffers']))}", 45, max_lines=4)
    axes.plot(report["total"], report["throughput"], "o", color=COLOURS["down"], label=chosen)
    axes.set(xlabel="Buffer places in all", ylabel=f"Throughput ({rate_unit(report)})")
    axes.set_title(f"{report['total']} places give {throughput(report)}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(color="0.92")
    axes.legend(loc="lower right")
    return figure


@matplotlib.rc_context(STYLE)
def save(figure: Figure, path: Path) -> None:
    with whole_file(path) as partial:
        figure.savefig(partial, format=path.suffix[1:].lower(), dpi=150)


def _labels(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Labels, and their fonts. A name that no font can draw becomes a number."""
    can_draw, families = drawable(names)
    labels = [
        textwrap.fill(name, 11, max_lines=3, placeholder="…") if can_draw[i] else str(i + 1)
        for i, name in enumerate(names)
    ]
    return labels, families


def _fullness(buffer: dict) -> str:
    content, places = buffer["content"], buffer["places"]
    return f"{content:z.1f} of {places}" if places < 100 else f"{content:z.0f}\nof {places}"
