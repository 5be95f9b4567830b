"""A strip as SVG for the page. Its words stay text, in the reader's fonts."""

from html import escape

from lineqa.reports.drawing.shapes import Box, Shape, Strip, Stroke


def svg(strip: Strip, width: int) -> str:
    return f'<svg viewBox="0 0 {width} {strip.height:g}">{"".join(map(_element, strip.shapes))}</svg>'


def _element(shape: Shape) -> str:
    if isinstance(shape, Box):
        place = _attributes(x=shape.x, y=shape.y, width=shape.width, height=shape.height, rx=shape.radius)
        return f"<rect{place}{_attributes(fill=shape.fill, stroke=shape.outline)}/>"
    if isinstance(shape, Stroke):
        points = " ".join(f"{x:.4g},{y:.4g}" for x, y in shape.points)
        look = _attributes(
            fill=shape.fill or "none",
            stroke=shape.colour,
            stroke_width=shape.width,
            stroke_dasharray=shape.dashed and "4 3",
        )
        return f'<path d="M{points}{"z" if shape.fill else ""}"{look}/>'
    look = _attributes(
        font_size=shape.size,
        fill=shape.colour,
        text_anchor=shape.anchor != "start" and shape.anchor,
        font_weight=shape.bold and "600",
    )
    return f"<text{_attributes(x=shape.x, y=shape.baseline)}{look}>{escape(shape.words)}</text>"


def _attributes(**values: float | str | None) -> str:
    """Nought and None are SVG's defaults, and left out."""
    texts = {
        name: value if isinstance(value, str) else f"{value:.4g}" for name, value in values.items() if value
    }
    return "".join(f' {name.replace("_", "-")}="{text}"' for name, text in texts.items())
