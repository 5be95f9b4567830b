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


def unsettled(
    blueprint: Blueprint, batches: np.ndarray, most_correlation: float = MOST_CORRELATION
) -> np.ndarray:
    """For each buffer, then the parts in process, then the queue: whether it remembers its start."""
    levels = batches[..., [*blueprint.station_totals + s.CONTENT, s.WORK_IN_PROCESS, s.QUEUED]]
    levels = levels / np.maximum(batches[..., [s.TIME]], 1)
    mean = levels.mean(axis=(0, 1))
    variance = np.square(levels - mean).mean(axis=(0, 1))
    jumps = np.square(np.diff(levels, axis=1)).mean(axis=(0, 1))
    moves = variance > np.square(STILL_PARTS + STILL_SHARE * mean)
    found = moves & (jumps < 2 * variance * (1 - most_correlation))
    found[:-2] |= _awaiting_a_stop(blueprint, batches.sum(axis=(0, 1)))
    found[-2] &= not blueprint.fills_for_ever
    return found


def most_contents(line: Line) -> np.ndarray:
    """By station, what its buffer can hold."""
    pallets = line.pallets or math.inf
    return np.array(
        [min(each.buffer_after, pallets if each.on_main_path else math.inf) for each in line.stations]
    )


def parts_until_full(blueprint: Blueprint, batches: np.ndarray) -> float:
    """The good parts in which the slowest of the buffers that fill steadily would do so, from empty."""
    totals, places = batches.sum(axis=1), most_contents(blueprint.line)
    gained = totals[:, blueprint.station_totals + s.PUT] - totals[:, blueprint.station_totals + s.TAKEN]
    alike = (gained.min(axis=0) > gained.max(axis=0) / 3) & (places < math.inf)
    filling = alike & unsettled(blueprint, batches)[:-2] & (gained.min(axis=0) > 0)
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
