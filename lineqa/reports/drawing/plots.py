"""The figures as a file for --plot: matplotlib paints the same shapes that the page shows."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib.figure
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon

from lineqa.files.writing import whole_file
from lineqa.reports.drawing.lettering import note
from lineqa.reports.drawing.shapes import INK, WIDE, Box, Figure, Shape, Strip, Stroke, Text
from lineqa.reports.fonts import drawable

MARGIN, PIXELS_AN_INCH = 24, 96
POINTS = 72 / PIXELS_AN_INCH  # in a pixel
ALIGNMENT = {"start": "left", "middle": "center", "end": "right"}


def legible(report: dict) -> dict:
    """With a row's number wherever its name stands, if no installed font has the letters."""
    names = [machine["name"] for machine in report["inputs"]["machines"]]
    numbers = {names[row]: str(row + 1) for row, can in enumerate(drawable(names)[0]) if not can}
    any_name = re.compile("|".join(map(re.escape, sorted(numbers, key=len, reverse=True))))

    def numbered(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: numbered(value) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return list(map(numbered, data))
        return any_name.sub(lambda name: numbers[name[0]], data) if isinstance(data, str) else data

    return numbered(report) if numbers else report


def save(figures: Sequence[Figure], path: Path) -> None:
    with whole_file(path) as partial:
        painted(figures).savefig(partial, format=path.suffix[1:].lower(), dpi=1.5 * PIXELS_AN_INCH)


def painted(figures: Sequence[Figure]) -> matplotlib.figure.Figure:
    """One under another."""
    placed, height = [], 0.0
    for strip in (strip for figure in figures for strip in _titled(figure)):
        placed += [(shape, height) for shape in strip.shapes]
        height += strip.height
    across, down = ((side + 2 * MARGIN) / PIXELS_AN_INCH for side in (WIDE, height))
    sheet = matplotlib.figure.Figure((across, down))
    sheet.set_layout_engine("none")
    axes = sheet.add_axes((0, 0, 1, 1), xlim=(-MARGIN, WIDE + MARGIN), ylim=(height + MARGIN, -MARGIN))
    axes.set_axis_off()
    letters = sorted({letter for shape, _ in placed if isinstance(shape, Text) for letter in shape.words})
    can_draw, families = drawable(letters)
    missing = {ord(letter): "?" for letter, can in zip(letters, can_draw, strict=True) if not can}
    for shape, top in placed:
        if isinstance(shape, Text):
            shape = shape._replace(words=shape.words.translate(missing))
        _paint(axes, shape, top, families)
    return sheet


def _titled(figure: Figure) -> Iterator[Strip]:
    yield Strip(26, [Text(0, 13, figure.title, 16, INK, bold=True)])
    yield note(figure.caption, WIDE)
    yield from figure.strips(WIDE)
    yield Strip(14, [])


def _paint(axes: Axes, shape: Shape, top: float, families: list[str]) -> None:
    if isinstance(shape, Box):
        corner, style = (shape.x, top + shape.y), f"round,pad=0,rounding_size={shape.radius}"
        look: dict = {"facecolor": shape.fill, "edgecolor": shape.outline or "none", "linewidth": POINTS}
        axes.add_artist(FancyBboxPatch(corner, shape.width, shape.height, style, **look))
    elif isinstance(shape, Stroke):
        line = Polygon(
            [(x, top + y) for x, y in shape.points],
            closed=bool(shape.fill),
            facecolor=shape.fill or "none",
            edgecolor=shape.colour,
            linewidth=shape.width * POINTS,
            linestyle=(0, (4 / shape.width, 3 / shape.width)) if shape.dashed else "solid",
            joinstyle="round",
        )
        axes.add_artist(line)
    else:
        axes.text(
            shape.x,
            top + shape.baseline,
            shape.words,
            color=shape.colour,
            fontfamily=families,
            fontsize=shape.size * POINTS,
            fontweight="bold" if shape.bold else "normal",
            horizontalalignment=ALIGNMENT[shape.anchor],
            parse_math=False,  # a name with dollar signs stays text
        )
