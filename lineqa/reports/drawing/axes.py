"""A chart's frame: round numbers along both sides, and the way from values to pixels."""

import math
from collections.abc import Sequence

from lineqa.reports.drawing.lettering import width_of
from lineqa.reports.drawing.shapes import GRID, TRACK, Point, Shape, Strip, Stroke, Text

TOP, BELOW, LEFT, RIGHT = 30, 44, 46, 16


def ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, from `low` or under to `high` or over."""
    if math.isclose(low, high, rel_tol=1e-7):
        low, high = low - 0.05 * abs(low), high + (0.05 * abs(high) or 1)
    rough = max((high - low) / most, 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * i for i in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def tick_labels(values: Sequence[float], per_cent: bool = False) -> list[str]:
    step = (values[1] - values[0]) * (100 if per_cent else 1)
    decimals = max(0, -math.floor(math.log10(step) + 1e-6))
    return [f"{value:z,.{decimals}{'%' if per_cent else 'f'}}" for value in values]


class Axes:
    """The scales cover `xs` and `ys`, and end at round numbers unless `tight`."""

    def __init__(
        self,
        width: int,
        height: int,
        xs: Sequence[float],
        ys: Sequence[float],
        per_cent: bool = False,
        tight: bool = False,
    ) -> None:
        self.height, self.bottom, self.right = height, height - BELOW, width - RIGHT
        self.ys = ticks(min(ys), max(ys), 5)
        self.y_labels = tick_labels(self.ys, per_cent)
        self.left = max(LEFT, round(max(map(width_of, self.y_labels))) + 10)
        room = width_of(f"{max(xs):,.0f}") + 40
        self.xs = ticks(min(xs), max(xs), max(2, int((self.right - self.left) / room)), whole=True)
        self.low, self.high = (min(xs), max(xs)) if tight else (self.xs[0], self.xs[-1])

    def x(self, value: float) -> float:
        return self.left + (self.right - self.left) * (value - self.low) / (self.high - self.low)

    def y(self, value: float) -> float:
        return self.bottom - (self.bottom - TOP) * (value - self.ys[0]) / (self.ys[-1] - self.ys[0])

    def at(self, x: float, y: float) -> Point:
        return self.x(x), self.y(y)

    def around(self, shapes: Sequence[Shape], x_title: str, y_title: str) -> Strip:
        middle = (self.left + self.right) / 2
        frame: list[Shape] = [Text(0, 10, y_title), Text(middle, self.height - 10, x_title, anchor="middle")]
        for y, label in zip(map(self.y, self.ys), self.y_labels, strict=True):
            frame.append(Stroke([(self.left, y), (self.right, y)], TRACK if y == self.bottom else GRID, 1))
            frame.append(Text(self.left - 9, y, label, anchor="end"))
        for x, label in zip(map(self.x, self.xs), tick_labels(self.xs), strict=True):
            if not self.left <= round(x, 3) <= self.right:
                continue
            inside = min(x, self.right + RIGHT - width_of(label) / 2)
            frame.append(Stroke([(x, self.bottom), (x, self.bottom + 4)], TRACK, 1))
            frame.append(Text(inside, self.bottom + 14, label, anchor="middle"))
        return Strip(self.height, [*frame, *shapes])
