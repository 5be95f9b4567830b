"""Whether a line's *levels* have forgotten its empty start: its buffers, its parts in process, and its queue.

Each function takes totals by run, batch and total.
"""

import math

import numpy as np

from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line
from lineqa.simulation.events import state as s
from lineqa.simulation.events.blueprint import Blueprint

# A level has forgotten its start if neighbouring batches correlate less than this, or if it hardly moves.
MOST_CORRELATION, STILL_PARTS, STILL_SHARE = 0.4, 0.01, 0.002
SLOW_CORRELATION = 0.7  # chance hardly gives this much, even in a few batches
OUTLIER = 6  # in standard errors: a first batch that is so far from the last ones still shows the start


def unsettled(blueprint: Blueprint, batches: np.ndarray, lenient: bool = False) -> np.ndarray:
    """For each buffer, then the parts in process, then the queue: whether it remembers its start.

    If `lenient`, only a memory that lasts for many batches counts.
    """
    columns = [*blueprint.station_totals + s.CONTENT, s.WORK_IN_PROCESS, s.QUEUED, s.IN_LINE]
    levels = batches[..., columns] / np.maximum(batches[..., [s.TIME]], 1)
    mean = levels.mean(axis=(0, 1))
    variance = np.square(levels - mean).mean(axis=(0, 1))
    jumps = np.square(np.diff(levels, axis=1)).mean(axis=(0, 1))
    still = STILL_PARTS + STILL_SHARE * mean
    most_correlation = SLOW_CORRELATION if lenient else MOST_CORRELATION
    found = (variance > np.square(still)) & (jumps < 2 * variance * (1 - most_correlation))
    if not lenient:
        found |= _begins_apart(levels, still)
    # The parts that leave a line which has just filled entered it while it was emptier, and were quicker.
    found, too_quick = found[:-1], found[-1]
    found[-2] |= too_quick
    found[:-2] |= _awaiting_a_stop(blueprint, batches.sum(axis=(0, 1)))
    found[-2] &= not blueprint.fills_for_ever
    return found


def _begins_apart(levels: np.ndarray, still: np.ndarray) -> np.ndarray:
    """A start that ends within the first batch leaves little correlation, but shows in all runs alike."""
    first, late = levels[:, 0], levels[:, levels.shape[1] // 2 :]
    by_chance = np.maximum(first.std(axis=0), late.std(axis=(0, 1))) / math.sqrt(len(levels))
    by_pattern = late.mean(axis=0).std(axis=0)
    gap = abs(first.mean(axis=0) - late.mean(axis=(0, 1)))
    return gap > OUTLIER * np.maximum(by_chance, by_pattern) + still


def most_contents(line: Line) -> np.ndarray:
    """By station, what its buffer can hold."""
    pallets = line.pallets or math.inf
    return np.array(
        [min(each.buffer_after, pallets if each.on_main_path else math.inf) for each in line.stations]
    )


def parts_until_full(blueprint: Blueprint, batches: np.ndarray) -> float:
    """The good parts in which the slowest of the buffers that fill steadily would do so, from empty."""
    totals, places = batches.sum(axis=1), most_contents(blueprint.line)
    gains = batches[..., blueprint.station_totals + s.PUT] - batches[..., blueprint.station_totals + s.TAKEN]
    gained, not_yet_full = gains.sum(axis=1), gains[:, -1].sum(axis=0) > gains.mean(axis=1).sum(axis=0) / 2
    alike = (gained.min(axis=0) > gained.max(axis=0) / 3) & (places < math.inf)
    filling = alike & not_yet_full & unsettled(blueprint, batches)[:-2] & (gained.min(axis=0) > 0)
    return float((places[filling] * totals[:, s.GOOD].sum() / gained.sum(axis=0)[filling]).max(initial=0))


def held_back(blueprint: Blueprint, batches: np.ndarray) -> float:
    """The share of throughput that may still go into filling buffers, while the next stations starve."""
    totals, stations = batches.sum(axis=(0, 1)), blueprint.line.stations
    come, go = totals[blueprint.station_totals + s.PUT], totals[blueprint.station_totals + s.TAKEN]
    starved = [totals[blueprint.row_totals[each.rows] + s.LOADING].sum() / each.machines for each in stations]
    surplus = np.maximum(come - go, 0) / np.maximum(come, 1)
    return sum(
        min(surplus[i], starved[each.feeds] / totals[s.TIME]) for i, each in enumerate(stations) if each.feeds
    )


def _awaiting_a_stop(blueprint: Blueprint, totals: np.ndarray) -> np.ndarray:
    """By buffer. Between stations that keep the same fixed pace, it stands still until a rare stop comes."""
    stations = blueprint.line.stations
    waits = totals[blueprint.row_totals[:, None] + np.array([s.LOADING, s.READY, s.UNLOADING])].sum(axis=1)
    never_waiting = sum(not waits[each.rows].any() for each in stations)
    sections = 1 + len(blueprint.growing - {ARRIVALS})  # each has a station that sets its pace
    awaiting = never_waiting > sections and not totals[blueprint.cause_totals + s.STOPS].all()
    return np.array(
        [awaiting and each.buffer_after > 0 and i not in blueprint.growing for i, each in enumerate(stations)]
    )
