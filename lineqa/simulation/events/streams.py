"""Which random numbers each machine and cause draws, so that the variants of a line share them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lineqa.model.parts import Machine, Stop

CYCLE_STREAM, SCRAP_STREAM, PRODUCT_STREAM, FIRST_CAUSE_STREAM = range(4)  # of each machine
WIDEST_COUPLING = 30  # stops whose rates differ by a larger factor have little in common


class Timer(NamedTuple):
    """`life` is the mean of the time that is drawn. Only a share of the stops is `kept`."""

    life: float
    kept: float
    stream: int


def stream_of(row: int, copy: int) -> int:
    """A machine's first."""
    return (row + 1) << 40 | copy << 20


def keys_of(streams: np.ndarray, run: np.uint64) -> np.ndarray:
    return _scrambled(_scrambled(streams) ^ run)


def namesakes(names: Sequence[str], known: Sequence[str]) -> list[int]:
    """The place of each among the known ones, or one beyond them. Equal names are matched in turn."""
    places = defaultdict(list)
    for place, name in enumerate(known):
        places[name].append(place)
    return [places[name].pop(0) if places[name] else len(known) + i for i, name in enumerate(names)]


def timers_of(row: Machine, model: Machine, pace: float) -> list[list[Timer]]:
    """By cause. The row's cycle is `pace` times as long as that of its `model`.

    Stops that come by chance alone hit the same parts as in the model, as far as they can. If they are rarer,
    some are passed over. If they are more frequent, a twin timer adds the others.
    """
    found = []
    matches = namesakes([stop.cause for stop in row.stops], [stop.cause for stop in model.stops])
    for stop, namesake in zip(row.stops, matches, strict=True):
        life, stream = _life(stop), FIRST_CAUSE_STREAM + 2 * namesake
        other = model.stops[namesake] if namesake < len(model.stops) else stop
        usual = _life(other) * (pace if stop.counted_in == "work" else 1)
        by_chance = stop.mtbf_cv == other.mtbf_cv == 1 and stop.counted_in == other.counted_in
        if by_chance and life < usual < life * WIDEST_COUPLING:
            twin = Timer(1 / max(1 / life - 1 / usual, 1e-300), 1, stream + 1)
            found.append([Timer(usual, 1, stream), twin])
        elif by_chance and usual < life < usual * WIDEST_COUPLING:
            kept = other.mtbf / stop.mtbf if stop.counted_in == "cycles" else usual / life
            found.append([Timer(usual, kept, stream)])
        else:
            found.append([Timer(life, 1, stream)])
    return found


def _life(stop: Stop) -> float:
    if stop.counted_in != "cycles" or stop.mtbf_cv == 0:
        return stop.mtbf
    return -1 / math.log1p(-1 / stop.mtbf) if stop.mtbf > 1 else 0


def _scrambled(keys: np.ndarray) -> np.ndarray:
    """So that neighbouring streams start far apart."""
    keys = (keys ^ (keys >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    keys = (keys ^ (keys >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return keys ^ (keys >> np.uint64(32))
