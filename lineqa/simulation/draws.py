"""The random times. Each is a function of the seed, the machine, the run and a count, and of nothing else.

So neither the threads, nor the kernel, nor the other variants that are run change any of them.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint64
from scipy import special

from lineqa.runtime.compiled import repeatable_part
from lineqa.runtime.vectors import LANES, in_every_lane, load, negative_lanes, store

# A *source* is a machine at one speed. Its work is counted in mean cycles.
SOURCE = np.dtype(
    [
        ("cycle", np.float64),  # in ticks, as is repair
        ("repair", np.float64),
        ("life", np.float64),  # the mean work between failures
        ("kept", np.float64),  # a faster machine works for less time, and is spared some of the failures
        ("table", np.int64),  # its row of the tables, or -1 for a fixed cycle
        ("stream", np.int64),
    ]
)
CELL_BITS, OCTAVES = 6, 24
CELLS = OCTAVES << CELL_BITS  # in each half of a table
NEARLY_NORMAL = 1e5  # beyond this shape the gamma functions are slow and lose digits
LONGEST_REPAIR = 2.0**60


class Draws(NamedTuple):
    """For one block of runs.

    Attributes:
        keys: by stream: of each run's failures, and last of all the runs' cycles.
        lives, failures: by source and run, the work that is left to the next failure, and how many have been.
    """

    sources: np.ndarray
    tables: np.ndarray
    keys: np.ndarray
    lives: np.ndarray
    failures: np.ndarray


@lru_cache(maxsize=512)
def gamma_table(shape: float) -> tuple[np.ndarray, np.ndarray]:
    """The gamma distribution of mean 1, in cells: each one's mean and its chance.

    The first half runs from 0 up to the median, and the second from infinity down to it. Towards those ends
    the chances halve every 64 cells, as floating-point numbers are spaced, down to about 3e-8.
    """
    steps = 2**CELL_BITS
    edges = np.append(np.outer(2.0 ** np.arange(OCTAVES), steps + np.arange(steps)), steps << OCTAVES)
    tails = np.append(0, edges[1:] / edges[-1] / 2)
    if shape > NEARLY_NORMAL:
        below = np.diff(-np.exp(-(special.ndtri(tails) ** 2) / 2) / math.sqrt(2 * math.pi * shape))
        masses = [np.diff(tails) + below, np.diff(tails) - below]
    else:  # the mean below x is a probability under the next shape
        lower = special.gammainc(shape + 1, special.gammaincinv(shape, tails))
        upper = special.gammaincc(shape + 1, special.gammainccinv(shape, tails))
        masses = [np.diff(lower), np.diff(upper)]
    chances = np.tile(np.diff(tails), 2)
    return np.concatenate(masses) / chances, chances


@repeatable_part
def _random_bits(key: np.uint64, count: int) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood, 2014), which can give any number of its sequence directly."""
    bits = key + uint64(count) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@repeatable_part
def _exponential(bits: np.uint64) -> float:
    return -math.log((np.int64(bits >> uint64(24)) + 0.5) * 2.0**-40)


@repeatable_part
def first_life(draws: Draws, index: int, lane: int) -> None:
    source = draws.sources[index]
    draws.failures[index, lane] = 0
    draws.lives[index, lane] = source.life * _exponential(_random_bits(draws.keys[source.stream, lane], 0))


@repeatable_part
def repairs(draws: Draws, index: int, lane: int) -> float:
    """The ticks that a part waits for repairs, given that its work has taken the life below 0."""
    source = draws.sources[index]
    key, count, life = draws.keys[source.stream, lane], draws.failures[index, lane], draws.lives[index, lane]
    ticks = 0.0
    while life < 0:
        count += 1
        bits = _random_bits(key, 2 * count - 1)
        if np.int64(bits & uint64(2**24 - 1)) < source.kept * 2**24:
            ticks += np.rint(source.repair * _exponential(bits))
        life += source.life * _exponential(_random_bits(key, 2 * count))
    draws.failures[index, lane], draws.lives[index, lane] = count, life
    return min(ticks, LONGEST_REPAIR)


@repeatable_part
def draw_times(
    draws: Draws, index: int, first: int, parts: int, times: np.ndarray, cells: np.ndarray
) -> None:
    """A source's time on each part from the `first`, by part and run. `cells` is as large, for scratch."""
    source = draws.sources[index]
    varies = source.table >= 0
    if varies:
        key, table = draws.keys[source.stream, LANES], draws.tables[source.table]
        for i in range(uint64(parts * LANES)):
            bits = _random_bits(key, first * LANES + int(np.int64(i)))
            # The exponent and leading digits of a floating-point number are its cell.
            rank = np.float64(max(np.int64(bits >> uint64(64 - CELL_BITS - OCTAVES)), 2**CELL_BITS))
            cell = (np.float64(rank).view(np.int64) >> (52 - CELL_BITS)) - ((1023 + CELL_BITS) << CELL_BITS)
            cells[i] = cell + np.int64(bits & uint64(1)) * CELLS
        for part in range(uint64(parts)):
            for lane in range(uint64(LANES)):
                times[part, lane] = table[cells[part * uint64(LANES) + lane]]

    life, cycle = load(draws.lives, index), in_every_lane(source.cycle)
    for part in range(parts):
        work = load(times, part) if varies else in_every_lane(1.0)
        store(times, part, work * cycle)
        life = life - work
        failed = negative_lanes(life)
        if failed:
            store(draws.lives, index, life)
            while failed:
                lane = trailing_zeros(failed)  # type: ignore[call-arg]
                times[part, lane] += repairs(draws, index, lane)
                failed &= failed - 1
            life = load(draws.lives, index)
    store(draws.lives, index, life)
