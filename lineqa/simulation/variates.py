"""Random numbers for the compiled engines: any one of a stream directly, and gamma times from a table."""

import math
from functools import lru_cache

import numpy as np
from numpy import uint64
from scipy import special

from lineqa.runtime.compiled import repeatable_part

CELL_BITS, OCTAVES = 6, 24
CELLS = OCTAVES << CELL_BITS  # in each half of a table
NEARLY_NORMAL = 1e5  # beyond this shape the gamma functions are slow and lose digits
MOST_CV = 1000  # beyond it, a table's cells miss the times that make up the mean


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
def random_bits(key: np.uint64, count: int) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood, 2014), which can give any number of its sequence directly."""
    bits = key + uint64(count) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@repeatable_part
def exponential(bits: np.uint64) -> float:
    return -math.log((np.int64(bits >> uint64(24)) + 0.5) * 2.0**-40)


@repeatable_part
def cell_of(bits: np.uint64) -> int:
    """In a `gamma_table`. The exponent and leading digits of a floating-point number are its cell."""
    rank = np.float64(max(np.int64(bits >> uint64(64 - CELL_BITS - OCTAVES)), 2**CELL_BITS))
    cell = (np.float64(rank).view(np.int64) >> (52 - CELL_BITS)) - ((1023 + CELL_BITS) << CELL_BITS)
    return cell + np.int64(bits & uint64(1)) * CELLS  # type: ignore[return-value]
