"""An allocation: each buffer's present and best size."""

from functools import partial

from lineqa.reports.drawing.lettering import legend, note, paragraph, width_of
from lineqa.reports.drawing.line import MOST_ROWS
from lineqa.reports.drawing.shapes import (
    ACCENT,
    FAINT,
    GRID,
    INK,
    NORMAL,
    Box,
    Figure,
    Shape,
    Strip,
    Stroke,
    Text,
)


def buffers_figure(report: dict) -> Figure:
    caption = "The places after each station. Those that change are in bold."
    return Figure("Where the buffers should go", caption, partial(_strips, report))


def _strips(report: dict, width: int) -> list[Strip]:
    ends = [(station["name"], station["rows"][-1]) for station in report["stations"][:-1]]
    sizes = [(name, report["present_buffers"][row], report["buffers"][row]) for name, row in ends]
    sizes = [each for each in sizes if None not in each]  # an unlimited buffer stays as it is
    if not sizes:
        return [note("This line has no buffer to size.", width)]
    most = max(1, *(max(old, new) for *_, old, new in sizes))
    left = min(0.4 * width, 1.13 * max(width_of(name, NORMAL) for name, *_ in sizes) + 14)
    scale = (width - left - 1.13 * width_of(f"{most:,} → {most:,}", NORMAL) - 10) / most
    strips = legend(
        [([Box(1, 6, 12, 8, c)], words) for c, words in ((FAINT, "present"), (ACCENT, "best"))], width
    )
    strips.append(Strip(6, []))
    for name, old, new in sizes[:MOST_ROWS]:
        words = paragraph(Text(0, 14, name, NORMAL, INK, bold=old != new), left - 8)
        bars = [(5, 7, old, FAINT), (13, 10, new, ACCENT)]
        shapes: list[Shape] = [
            Stroke([(0, 0.5), (width, 0.5)], GRID, 1),
            *words,
            *(Box(left, y, scale * size, tall, colour) for y, tall, size, colour in bars if size),
            Text(
                width, 14, f"{old:,} → {new:,}" if old != new else f"{new:,}", NORMAL, INK, "end", old != new
            ),
        ]
        strips.append(Strip(words[-1].y + 14, shapes))
    if len(sizes) > MOST_ROWS:
        strips.append(note(f"The last {len(sizes) - MOST_ROWS} buffers are not drawn.", width))
    return strips
