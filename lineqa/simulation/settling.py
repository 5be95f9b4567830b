"""The warm-up, measured: send the same parts into an empty line and into a full one, until the two agree.

The recursion is monotone, so those two starts bracket the others. They are compared by how long a part stays
in each buffer.
"""

import math
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import MOST_WORK
from lineqa.simulation.engine import Engine
from lineqa.simulation.recursion import DEPARTURE, MOST_PARTS, TICKS

LEFT_OF_ALL, LEFT_OF_EACH = 0.02, 0.1  # the gap that may remain, as a share of the places
FIRST_WORK, PATIENCE = 2e6, 1e9
SHORTEST, LONGEST = 64, MOST_PARTS // 8
MARKS_PER_ROUND, GROWTH = 9, 4  # the marks reach back over two rounds


class Settling(NamedTuple):
    """A warm-up in parts. If it is too short: by buffer, the places by which the starts still differ."""

    parts: int
    gaps: np.ndarray | None = None


def settling(engine: Engine, stage: int, most_work: float, resources: Resources) -> Settling:
    """It gives up after `most_work`, or on buffers that no longer move. It refuses what is hopeless."""
    if engine.own.can_leap and not engine.own.has_chance:
        return _steady(engine, stage, resources)
    levels, work_per_part = np.add(engine.line.buffers, 1), 2 * LANES * engine.work_per_part()
    most_parts = max(min(most_work / work_per_part, LONGEST), SHORTEST)
    parts = int(min(max(FIRST_WORK / work_per_part, SHORTEST), most_parts))
    while True:
        marks = np.geomspace(parts / GROWTH**2, parts, MARKS_PER_ROUND).round().astype(int)
        runs = engine.run([engine.present], marks, [stage], [0, 0], resources, True, both_starts=True)
        stays = np.diff(runs.totals[:, DEPARTURE], axis=1) / TICKS
        gaps = np.abs(stays[..., LANES:] - stays[..., :LANES]).mean(axis=2)
        unsettled = np.flatnonzero(
            (gaps.sum(axis=1) > LEFT_OF_ALL * levels.sum()) | (gaps > LEFT_OF_EACH * levels).any(axis=1)
        )
        if not len(unsettled):
            if marks[0] <= SHORTEST:
                return Settling(int(marks[0]))
            parts = marks[0]  # the first try was far too long
            continue
        if unsettled[-1] < len(marks) - 1:
            return Settling(int(marks[unsettled[-1] + 1]))

        work = parts * work_per_part
        if 1.1 * parts > most_parts:
            return Settling(parts, np.minimum(gaps[-1], levels - 1))
        if work > PATIENCE:
            closed = gaps[0].sum() - gaps[-1].sum()
            if closed < 1 and marks[0] > engine.own.traits["rarest"].max():
                return Settling(int(marks[0]), np.minimum(gaps[-1], levels - 1))
            if most_work == math.inf and work * max(gaps[-1].sum() / max(closed, 1), GROWTH) > MOST_WORK / 10:
                raise TooLargeError(
                    "this line's buffers settle too slowly for method='simulation': set horizon and warmup "
                    "yourself. On a short line, try method='exact'"
                )
        parts = int(min(GROWTH * parts, most_parts))


def _steady(engine: Engine, stage: int, resources: Resources) -> Settling:
    """Without chance a buffer between equal machines stays as it is, so only the empty start counts."""
    marks = 2 ** np.arange(6, LONGEST.bit_length())
    runs = engine.run([engine.present], marks, [stage], range(1), resources, measured=True, leaping=True)
    stays = np.diff(runs.totals[:, DEPARTURE, :, 0], axis=1) / TICKS
    return Settling(int(marks[(np.abs(stays - stays[-1]) < 1e-3).all(axis=1).argmax()]))
