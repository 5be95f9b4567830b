"""The random times. Each is a function of the seed, the machine, the run and a count, and of nothing else.

So neither the threads, nor the kernel, nor the other variants that are run change any of them.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint64

from lineqa.runtime.compiled import repeatable_part
from lineqa.runtime.vectors import LANES, in_every_lane, load, negative_lanes, store
from lineqa.simulation.variates import cell_of, exponential, random_bits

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


@repeatable_part
def first_life(draws: Draws, index: int, lane: int) -> None:
    source = draws.sources[index]
    draws.failures[index, lane] = 0
    draws.lives[index, lane] = source.life * exponential(random_bits(draws.keys[source.stream, lane], 0))


@repeatable_part
def repairs(draws: Draws, index: int, lane: int) -> float:
    """The ticks that a part waits for repairs, given that its work has taken the life below 0."""
    source = draws.sources[index]
    key, count, life = draws.keys[source.stream, lane], draws.failures[index, lane], draws.lives[index, lane]
    ticks = 0.0
    while life < 0:
        count += 1
        bits = random_bits(key, 2 * count - 1)
        if np.int64(bits & uint64(2**24 - 1)) < source.kept * 2**24:
            ticks += np.rint(source.repair * exponential(bits))
        life += source.life * exponential(random_bits(key, 2 * count))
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
            cells[i] = cell_of(random_bits(key, first * LANES + int(np.int64(i))))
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
