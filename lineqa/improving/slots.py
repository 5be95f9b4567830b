"""The buffers that can be given places, and their bounds. An unlimited buffer stays as it is."""

import math
from collections.abc import Iterable, Sequence

from lineqa.improving.splits import Bounds, Split
from lineqa.model.errors import TooLargeError
from lineqa.model.layout import Station
from lineqa.model.line import Line, Variant
from lineqa.model.validation import entries, whole_number

MOST_PLACES = 1_000_000

Limit = int | Sequence[int | None] | None


def slots(line: Line) -> list[Station]:
    """A split has an entry for each of these stations' buffers."""
    return [station for station in line.stations[:-1] if station.buffer_after < math.inf]


def with_split(line: Line, split: Sequence[float]) -> Variant:
    buffers: list = list(line.buffers)
    for station, size in zip(slots(line), split, strict=True):
        buffers[station.rows[-1]] = size
    return Variant(tuple(buffers))


def split_of(line: Line, buffers: Sequence[int]) -> Split:
    return tuple(buffers[station.rows[-1]] for station in slots(line))


def checked_bounds(line: Line, minimum: Limit, maximum: Limit) -> Bounds:
    low, high = [], checked_maxima(line, maximum)
    minima = _by_row(line, minimum, "minimum")
    for station, most in zip(slots(line), high, strict=True):
        least, number = max(minima[row] or 0 for row in station.rows), station.rows[-1] + 1
        if least > most:
            raise ValueError(
                f"the minimum of buffer {number} is {least}, which is over its maximum of {most}"
            )
        if station.travel_time and not most:
            raise ValueError(f"the maximum of buffer {number} is 0, but a conveyor needs a place or more")
        low.append(max(least, 1) if station.travel_time else least)
    if sum(low) > MOST_PLACES:
        raise TooLargeError(f"the minima add up to over {MOST_PLACES:,} places, the most that can be split")
    return Bounds(tuple(low), high)


def checked_maxima(line: Line, maximum: Limit) -> tuple[float, ...]:
    maxima = [math.inf if size is None else size for size in _by_row(line, maximum, "maximum")]
    return tuple(min(maxima[row] for row in station.rows) for station in slots(line))


def _by_row(line: Line, limit: Limit, name: str) -> list[int | None]:
    """A list may have an entry for each station's buffer, or be laid out as `Line.buffers` is."""
    sizes = entries(limit, name) if isinstance(limit, Iterable) else [limit] * len(line.buffers)
    stations = line.stations[:-1]
    if len(sizes) == len(stations):
        sizes = [size for size, station in zip(sizes, stations, strict=True) for _ in station.rows]
    elif len(sizes) != len(line.buffers):
        raise ValueError(f"{name} has {len(sizes)} entries, and the line has {len(stations)} buffers")
    return [
        None if size is None else min(whole_number(size, f"{name} of buffer {i}"), 2 * MOST_PLACES)
        for i, size in enumerate(sizes, 1)
    ]
