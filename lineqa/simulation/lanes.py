"""The recursion part by part, with a block of runs in step: one in each lane of a vector."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lineqa.runtime.compiled import repeatable_kernel, repeatable_part
from lineqa.runtime.vectors import LANES, Vector, in_every_lane, load, rows_of_lanes, store
from lineqa.simulation.draws import Draws, draw_times, first_life
from lineqa.simulation.recursion import DEPARTURE, STARVED, WAITED, Job, departure
from lineqa.simulation.tasks import DONE, STOP

ROWS_IN_CACHE = 4000
BLOCKED, WORKING = 3, 4  # further totals, of a spell


class Scratch(NamedTuple):
    """Each machine of each variant has a ring of its latest departures, one for each place before it.

    The oldest is when the machine before it has room, and is then overwritten. After the last machine stands
    a ring that always has room. A conveyor's place is free only once its part is taken, so after one the
    time of that replaces the departure before it.
    """

    departures: np.ndarray
    following: np.ndarray  # each row's successor in its ring
    latest: np.ndarray  # by variant and machine, the row last written
    times: np.ndarray  # by source, of the next few parts
    works: np.ndarray
    cells: np.ndarray


def scratch_for(job: Job, draws: Draws) -> Scratch:
    latest = np.cumsum(job.lags, dtype=np.uint32).reshape(job.lags.shape) - 1
    following = np.arange(1, job.lags.sum() + 1, dtype=np.uint32)
    following[latest] = latest + 1 - job.lags
    departures = rows_of_lanes(job.lags.sum())
    if job.spacings.any():
        variants = zip(job.spacings, job.lags.sum(axis=1), strict=True)
        departures += np.concatenate([spacing * np.arange(size) for spacing, size in variants])[:, None]
    departures[latest[:, -1]] = -math.inf
    # An odd number of parts: with a power of 2, all sources would compete for the same lines of the cache.
    at_once = min(max(ROWS_IN_CACHE // len(draws.sources), 8), 64) | 1
    times = rows_of_lanes(len(draws.sources), at_once)
    cells = np.zeros(at_once * LANES, np.uint32)
    return Scratch(departures, following, latest, times, rows_of_lanes(at_once), cells)


@repeatable_kernel
def send_in_lanes(job: Job, draws: Draws, scratch: Scratch) -> None:
    _start(draws)
    at_once = scratch.times.shape[1]
    sent = 0
    for mark in range(len(job.marks)):
        totals, busy = job.totals[mark], job.busy[mark]
        while sent < job.marks[mark] and not job.pulse[STOP]:
            parts = min(at_once, job.marks[mark] - sent)
            for source in range(len(draws.sources)):
                times, total = scratch.times[source], load(busy, source)
                if draw_times(draws, source, sent, parts, times, scratch.works, scratch.cells):
                    total = total + load(times, 0) * in_every_lane(parts)
                else:
                    for part in range(parts):
                        total = total + load(times, part)
                store(busy, source, total)
            for variant in range(len(job.sources)):
                if job.measured and variant == 0:
                    _send(job, scratch, variant, parts, totals, _add_waits, 0)
                else:
                    _send(job, scratch, variant, parts, totals, _add_nothing, 0)
            sent += parts
            job.pulse[DONE] = sent / job.marks[-1]
        for variant in range(len(job.sources)):
            store(job.ends[variant], mark, _latest(scratch, variant, job.watched[variant]))
        for i in range(job.sources.shape[1] * job.measured):
            store(totals[DEPARTURE], i, _latest(scratch, 0, i))


@repeatable_kernel
def send_for_a_spell(job: Job, draws: Draws, scratch: Scratch, start: float, end: float) -> None:
    """Measure one line between two times, and not between two parts. DEPARTURE counts the parts that leave.

    The sources are its machines, and then the same machines without their failures.
    """
    _start(draws)
    sent, reached = 0, 0.0
    while reached < end and not job.pulse[STOP]:
        parts = scratch.times.shape[1]
        for source in range(len(draws.sources)):
            draw_times(draws, source, sent, parts, scratch.times[source], scratch.works, scratch.cells)
        _send(job, scratch, 0, parts, job.totals[0], _add_within_spell, (start, end))
        sent, reached = sent + parts, end
        for lane in range(LANES):
            reached = min(reached, scratch.departures[0, lane])
        job.pulse[DONE] = reached / end


@repeatable_part
def _start(draws: Draws) -> None:
    for source in draws.sources:
        for timer in range(source.first_timer, source.end_of_timers):
            for lane in range(LANES):
                first_life(draws, timer, lane)


@repeatable_part
def _latest(scratch: Scratch, variant: int, machine: int) -> Vector:
    return load(scratch.departures, scratch.latest[variant, machine])


@repeatable_part
def _send(
    job: Job, scratch: Scratch, variant: int, parts: int, totals: np.ndarray, measure: Callable, spell: object
) -> None:
    latest, sources, departures = scratch.latest[variant], job.sources[variant], scratch.departures
    at_once, one, travels = scratch.times.shape[1], np.uint64(1), job.travels[variant]
    for part in range(parts):
        previous = own = latest[0]
        arrives = load(departures, own)
        for i in range(np.uint64(len(sources))):
            newest = latest[i + one]
            oldest = latest[i + one] = scratch.following[newest]
            free, row = load(departures, previous), sources[i] * at_once + part
            if travels[i]:
                arrives = arrives + in_every_lane(travels[i])
                store(departures, previous, max(arrives, free))
            leaves = departure(
                arrives, free, load(departures, oldest), load(scratch.times, row), job.after_service
            )
            store(departures, own, leaves)
            measure(job, scratch, totals, np.int64(i), row, arrives, free, leaves, spell)
            arrives, previous, own = leaves, newest, oldest


@repeatable_part
def _add(totals: np.ndarray, kind: int, machine: int, amount: Vector) -> None:
    row = kind * totals.shape[1] + machine
    store(totals, row, load(totals, row) + amount)


@repeatable_part
def _add_nothing(
    job: Job, scratch: Scratch, totals: np.ndarray, i: int, row: int, arrives: Vector, free: Vector,
    leaves: Vector, spell: object,
) -> None:  # fmt: skip
    pass


@repeatable_part
def _add_waits(
    job: Job, scratch: Scratch, totals: np.ndarray, i: int, row: int, arrives: Vector, free: Vector,
    leaves: Vector, spell: object,
) -> None:  # fmt: skip
    has_part = max(arrives, free)
    _add(totals, STARVED, i, has_part - free)
    _add(totals, WAITED, i, has_part - arrives)


@repeatable_part
def _add_within_spell(
    job: Job, scratch: Scratch, totals: np.ndarray, i: int, row: int, arrives: Vector, free: Vector,
    leaves: Vector, spell: tuple[float, float],
) -> None:  # fmt: skip
    """A part that the spell's edge cuts counts as work and as repair in its own proportions."""
    start, end, tiny = in_every_lane(spell[0]), in_every_lane(spell[1]), in_every_lane(1e-100)

    def within(time: Vector) -> Vector:
        return min(max(time, start), end)

    time, has_part = load(scratch.times, row), max(arrives, free)
    work = load(scratch.times, row + job.sources.shape[1] * scratch.times.shape[1])
    begins = has_part if job.after_service else max(leaves - time, has_part)
    busy = within(min(begins + time, leaves)) - within(begins)
    _add_waits(job, scratch, totals, i, row, within(arrives), within(free), leaves, spell)
    _add(totals, BLOCKED, i, within(leaves) - within(has_part) - busy)
    _add(totals, WORKING, i, busy * work / max(time, tiny))
    after_start = min(max(leaves - start, in_every_lane(0.0)) / tiny, in_every_lane(1.0))
    after_end = min(max(leaves - end, in_every_lane(0.0)) / tiny, in_every_lane(1.0))
    _add(totals, DEPARTURE, i, after_start - after_end)
