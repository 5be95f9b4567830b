"""What a figure is made of. Lengths are in pixels, from the top left corner of a strip."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

WIDE, NARROW = 720, 320  # for a desk or a sheet of paper, and for a phone
SMALL, NORMAL = 12, 13  # letters
LEADING = 16

INK, MUTED, TRACK, GRID, PAPER = "#17222e", "#56626f", "#7f8b98", "#e1e5ea", "#ffffff"
ACCENT, FAINT, HIGHLIGHT = "#14507d", "#b7cde0", "#fdf0e6"
# They differ in lightness, which is all that a grey printer keeps, and no two are red and green.
SHARE_COLOURS = {"working": "#dce5e6", "down": "#861b0a", "starved": "#eda626", "blocked": "#2f7fc1"}

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    outline: str | None = None
    radius: float = 0


class Stroke(NamedTuple):
    """A line through the points. With a fill it is closed."""

    points: Sequence[Point]
    colour: str = TRACK
    width: float = 1.5
    dashed: bool = False
    fill: str | None = None


class Text(NamedTuple):
    """One line, whose middle is at `y`."""

    x: float
    y: float
    words: str
    size: float = SMALL
    colour: str = MUTED
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False

    @property
    def baseline(self) -> float:
        return self.y + 0.35 * self.size


Shape = Box | Stroke | Text


class Strip(NamedTuple):
    """A figure is a stack of strips, so that a printed page can end between any two."""

    height: float
    shapes: Sequence[Shape]


class Figure(NamedTuple):
    """`strips` lays it out for a width: a phone gets a layout of its own, not smaller letters."""

    title: str
    caption: str
    strips: Callable[[int], list[Strip]]


def dot(x: float, y: float, radius: float, fill: str, outline: str | None = None) -> Box:
    return Box(x - radius, y - radius, 2 * radius, 2 * radius, fill, outline, radius)


def triangle(x: float, y: float, size: float, colour: str = TRACK, fill: str | None = None) -> Stroke:
    """It points down, or up if the size is negative."""
    corners = [(x - size, y - 0.8 * size), (x + size, y - 0.8 * size), (x, y + 0.9 * size)]
    return Stroke(corners, colour, 1.3, fill=fill or colour)
