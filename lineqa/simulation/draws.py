"""The random times. Each is a function of the seed, the machine, the run and a count, and of nothing else.

So neither the threads, nor the kernel, nor the other variants that are run change any of them.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import uint64

from lineqa.runtime.compiled import repeatable_part
from lineqa.runtime.vectors import LANES, in_every_lane, load, negative_lanes, store
from lineqa.simulation.variates import cell_of, exponential, random_bits

FIXED, EXPONENTIAL, GEOMETRIC = -1, -2, -3  # the distributions that need no row of the tables
# A *source* gives the times of one machine, as it is in the line or in some variants.
SOURCE = np.dtype(
    [
        ("cycle", np.float64),  # in ticks
        ("table", np.int64),
        ("stream", np.int64),  # its row of the keys, to which the salt is added
        ("salt", np.uint64),
        ("first_product", np.int64),  # none, if all take equally long
        ("end_of_products", np.int64),
        ("first_timer", np.int64),
        ("end_of_timers", np.int64),
    ]
)
# A part is of the first product whose bound its random number, from 0 to 1, does not pass.
PRODUCT = np.dtype([("bound", np.float64), ("work", np.float64)])
PRODUCT_SALT = 0x243F6A8885A308D3
# A *timer* counts down to one kind of stop: in cycles, or else in work, whose unit is the mean cycle.
TIMER = np.dtype(
    [
        ("life", np.float64),  # the mean count between stops
        ("repair", np.float64),  # in ticks
        ("kept", np.float64),  # the chance that a stop comes when the timer runs out
        ("shape", np.float64),  # of its lives
        ("in_cycles", np.int64),
        ("lives", np.int64),  # these three are distributions
        ("first_lives", np.int64),
        ("repairs", np.int64),
        ("stream", np.int64),
        ("salt", np.uint64),
        ("phase", np.uint64),  # the salt of a fixed timer's start
        ("anywhere", np.int64),  # whether that may lie within a mean cycle
    ]
)
LONGEST_REPAIR = 2.0**60
EARLY = 1e-4  # of a cycle: a timer that runs out just as a cycle ends stops that part, despite rounding


class Draws(NamedTuple):
    """For one block of runs.

    Attributes:
        keys: by stream: of each run's stops, and last of all the runs' cycles.
        lives, counts: by timer and run, what is left of it, and how often it has run out.
    """

    sources: np.ndarray
    products: np.ndarray
    timers: np.ndarray
    tables: np.ndarray
    keys: np.ndarray
    lives: np.ndarray
    counts: np.ndarray


@repeatable_part
def _uniform(bits: np.uint64) -> float:
    return (np.int64(bits >> uint64(24)) + 0.5) * 2.0**-40


@repeatable_part
def _drawn(tables: np.ndarray, distribution: int, mean: float, bits: np.uint64) -> float:
    if distribution >= 0:
        return mean * tables[distribution, cell_of(bits)]
    if distribution == FIXED:
        return mean
    unit = exponential(bits)
    if distribution == EXPONENTIAL:
        return mean * unit
    return np.floor(unit / -math.log1p(-1 / mean)) + 1


@repeatable_part
def first_life(draws: Draws, index: int, lane: int) -> None:
    """A run meets each timer at a random moment, so its stops come at their mean rate from the start."""
    timer = draws.timers[index]
    key = draws.keys[timer.stream, lane] + timer.salt
    life = _drawn(draws.tables, timer.first_lives, timer.life, random_bits(key, 0))
    if timer.lives == FIXED:
        used = _uniform(random_bits(draws.keys[0, lane] + timer.phase, 0)) * 2.0**36
        life -= ((used if timer.anywhere else np.floor(used)) + EARLY) % life
    elif timer.lives == GEOMETRIC:
        life -= EARLY
    elif timer.lives >= 0:  # that moment is more likely to fall into a long life
        life *= (1 + 1 / timer.shape) * _uniform(random_bits(key, -1))
    draws.counts[index, lane], draws.lives[index, lane] = 0, life


@repeatable_part
def repairs(draws: Draws, index: int, lane: int) -> float:
    """The ticks that a part waits for repairs, given that it has taken the timer below 0."""
    timer = draws.timers[index]
    key = draws.keys[timer.stream, lane] + timer.salt
    count, life, ticks = draws.counts[index, lane], draws.lives[index, lane], 0.0
    while life < 0:
        count += 1
        bits = random_bits(key, 2 * count - 1)
        if np.int64(bits & uint64(2**24 - 1)) < timer.kept * 2**24:
            ticks += np.rint(_drawn(draws.tables, timer.repairs, timer.repair, bits))
        life += _drawn(draws.tables, timer.lives, timer.life, random_bits(key, 2 * count))
    draws.counts[index, lane], draws.lives[index, lane] = count, life
    return min(ticks, LONGEST_REPAIR)


@repeatable_part
def draw_times(
    draws: Draws, index: int, first: int, parts: int, times: np.ndarray, works: np.ndarray, cells: np.ndarray
) -> bool:
    """A source's time on each part from the `first`, by part and run; and whether all are just its cycle.

    `works` and `cells` are as large, for scratch.
    """
    source = draws.sources[index]
    varies = _draw_works(draws, source, first, parts, works, cells)
    cycle, one, all_alike = in_every_lane(source.cycle), in_every_lane(1.0), not varies
    for part in range(parts):
        store(times, part, load(works, part) * cycle if varies else cycle)

    for timer in range(source.first_timer, source.end_of_timers):
        life, by_work = load(draws.lives, timer), varies and not draws.timers[timer].in_cycles
        if not by_work and not negative_lanes(life - in_every_lane(parts)):
            store(draws.lives, timer, life - in_every_lane(parts))
            continue
        all_alike = False
        for part in range(parts):
            life = life - (load(works, part) if by_work else one)
            failed = negative_lanes(life)
            if failed:
                store(draws.lives, timer, life)
                while failed:
                    lane: int = trailing_zeros(failed)  # type: ignore[call-arg]
                    times[part, lane] += repairs(draws, timer, lane)
                    failed &= failed - 1
                life = load(draws.lives, timer)
        store(draws.lives, timer, life)
    return all_alike


@repeatable_part
def _draw_works(
    draws: Draws, source: np.record, first: int, parts: int, works: np.ndarray, cells: np.ndarray
) -> bool:
    """In mean cycles. If they do not vary it says so, and writes nothing."""
    tabled, by_product = source.table >= 0, source.end_of_products > source.first_product
    if tabled:
        key, table = draws.keys[source.stream, LANES] + source.salt, draws.tables[source.table]
        for i in range(uint64(parts * LANES)):
            cells[i] = cell_of(random_bits(key, first * LANES + int(np.int64(i))))
        for part in range(uint64(parts)):
            for lane in range(uint64(LANES)):
                works[part, lane] = table[cells[part * uint64(LANES) + lane]]
    if by_product:
        key = draws.keys[0, LANES] + uint64(PRODUCT_SALT)  # the same at every machine
        for part in range(parts):
            for lane in range(LANES):
                number = _uniform(random_bits(key, (first + part) * LANES + lane))
                product = source.first_product
                for other in range(source.first_product, source.end_of_products - 1):
                    product += number > draws.products[other].bound
                works[part, lane] = draws.products[product].work * (works[part, lane] if tabled else 1)
    return tabled or by_product
