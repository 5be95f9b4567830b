"""The figures with axes: a long line at a glance, output in a period, and what places and pallets give."""

import math
from functools import partial
from itertools import pairwise
from statistics import fmean

from lineqa.reports.drawing.axes import Axes
from lineqa.reports.drawing.lettering import Key, legend
from lineqa.reports.drawing.line import SHARE_KEYS
from lineqa.reports.drawing.shapes import (
    ACCENT,
    FAINT,
    INK,
    PAPER,
    SHARE_COLOURS,
    Box,
    Figure,
    Point,
    Shape,
    Strip,
    Stroke,
    dot,
    triangle,
)
from lineqa.reports.phrases import SHARES, period_text, rate_unit, rounded, time_scale

HEIGHT, MOST_COLUMNS = 250, 150
CHOSEN = SHARE_COLOURS["down"]
DASHES: list[Shape] = [Stroke([(0, 10), (15, 10)], INK, dashed=True)]


def overview_figure(report: dict) -> Figure:
    caption = "Machines before a bottleneck are mostly blocked, and those after it are mostly starved."
    return Figure("The whole line at a glance", caption, partial(_overview, report["machines"]))


def _overview(machines: list[dict], width: int) -> list[Strip]:
    """Only the losses. In a very long line, a column is the mean of several machines."""
    most = max(0.01, *(1 - machine["working"] for machine in machines))
    axes = Axes(width, 220, [0.5, len(machines) + 0.5], [0, most], per_cent=True, tight=True)
    step, shapes = math.ceil(len(machines) / MOST_COLUMNS), list[Shape]()
    for first in range(0, len(machines), step):
        some, below = machines[first : first + step], 0.0
        left, right = axes.x(first + 0.5), axes.x(first + len(some) + 0.5)
        for share in SHARES[1:]:
            above = below + fmean(machine[share] for machine in some)
            if (tall := axes.y(below) - axes.y(above)) > 0.2:
                shapes.append(Box(left, axes.y(above), 0.88 * (right - left), tall, SHARE_COLOURS[share]))
            below = above
        if any(machine["best"] for machine in some):
            shapes.append(triangle(left + 0.44 * (right - left), axes.y(axes.ys[-1]) - 5, 4, INK))
    keys: list[Key] = [*SHARE_KEYS[1:], ([triangle(7, 10, 4, INK)], "gains most by being faster")]
    return [
        *legend(keys, width),
        axes.around(shapes, "Machine, in the order of the file", "Share of time lost"),
    ]


def period_figure(report: dict) -> Figure:
    period = period_text(report)
    caption = "Each bar shows how often the output of such a period falls in its range."
    return Figure(f"Output in {period}", caption, partial(_period, report, period))


def _period(report: dict, period: str, width: int) -> list[Strip]:
    output = report["output_per_period"]
    edges, shares, demand = output["histogram"]["edges"], output["histogram"]["shares"], output["demand"]
    mark = output["mean"] if demand is None else demand
    first, last = min(edges[0], mark), max(edges[-1], mark)
    margin = (last - first) / 20
    span = [max(first - margin, min(first, 0)), last + margin]
    axes = Axes(width, HEIGHT, span, [0, max(shares)], per_cent=True, tight=True)
    shapes: list[Shape] = []
    for (low, high), share in zip(pairwise(edges), shares, strict=True):
        cut = low if demand is None else min(max(math.ceil(demand) - 0.5, low), high)
        for start, end, colour in (low, cut, FAINT), (cut, high, ACCENT):
            if end > start and share:
                (left, top), right = axes.at(start, share), axes.x(end)
                gap = min(1, (right - left) / 5) if end == high else 0
                shapes.append(Box(left, top, max(right - left - gap, 1.5), axes.bottom - top, colour))
    at = axes.x(mark if demand is None else math.ceil(demand) - 0.5)
    shapes.append(Stroke([(at, axes.bottom), (at, axes.y(axes.ys[-1]))], PAPER, 3))
    shapes.append(Stroke([(at, axes.bottom), (at, axes.y(axes.ys[-1]))], INK, dashed=True))
    keys = [(DASHES, f"mean: {rounded(mark, 3)}" if demand is None else f"demand: {demand:,}")]
    if demand is not None:
        keys += [
            ([Box(1, 4, 12, 12, c, radius=2)], words) for c, words in ((FAINT, "missed"), (ACCENT, "met"))
        ]
    x_title = f"Good {report['output_unit']} in {period}"
    return [*legend(keys, width), axes.around(shapes, x_title, "Share of periods")]


def places_figure(report: dict) -> Figure:
    caption = "Each point is the best split that was found for that many places."
    return Figure("What more buffer places give", caption, partial(_places, report))


def _places(report: dict, width: int) -> list[Strip]:
    curve = [(point["total"], point["throughput"]) for point in report["curve"]]
    chosen, target = (report["total"], report["throughput"]), report["target"]
    present = []
    if report["gain"] is not None:
        present = [(sum(filter(None, report["present_buffers"])), report["present_throughput"])]
    xs, ys = zip(*curve, chosen, *present, (chosen[0], target or chosen[1]), strict=True)
    axes = Axes(width, HEIGHT + 40, xs, ys)
    shapes = [*_curve(axes, curve), dot(*axes.at(*chosen), 5.5, CHOSEN, PAPER)]
    keys: list[Key] = [([dot(7, 10, 5, CHOSEN)], f"chosen: {report['total']:,} places")]
    for point in present:
        shapes.insert(0, _present(*axes.at(*point)))
        keys.append(([_present(7, 10)], "present buffers"))
    if target:
        shapes.insert(0, Stroke([(axes.left, axes.y(target)), (axes.right, axes.y(target))], INK, 1, True))
        keys.append((DASHES, "target"))
    return [*legend(keys, width), axes.around(shapes, "Buffer places in all", rate_unit(report).capitalize())]


def pallets_figure(report: dict) -> Figure:
    caption = "Past some number, more pallets add little output, and only make each part wait longer."
    return Figure("How many pallets", caption, partial(_pallets, report))


def _pallets(report: dict, width: int) -> list[Strip]:
    curve, present = report["pallet_curve"], report["inputs"]["pallets"]
    timed = [point for point in curve if point["time_in_line"] is not None]
    scale, unit = time_scale(max((point["time_in_line"] for point in timed), default=0))
    scale, unit = (scale, f" ({unit})") if report["time_unit"] else (1, "")
    panels = {
        rate_unit(report).capitalize(): [(point["pallets"], point["throughput"]) for point in curve],
        f"Time in the line{unit}": [(point["pallets"], scale * point["time_in_line"]) for point in timed],
    }
    strips = legend([([_present(7, 10)], f"at present: {present:,}")], width)
    for title, points in (panel for panel in panels.items() if panel[1]):
        xs, ys = zip(*points, strict=True)
        axes = Axes(width, 200, xs, [0, *ys])
        marks = [_present(*axes.at(*point)) for point in points if point[0] == present]
        strips.append(axes.around([*marks, *_curve(axes, points)], "Pallets", title))
    return strips


def _curve(axes: Axes, points: list[Point]) -> list[Shape]:
    placed = [axes.at(*point) for point in points]
    return [Stroke(placed, ACCENT, 2), *(dot(x, y, 2.8, ACCENT) for x, y in placed)]


def _present(x: float, y: float) -> Box:
    return Box(x - 6.5, y - 6.5, 13, 13, PAPER, INK, 2)
