"""The recursion for fixed cycles, without visiting every part.

It only adds constants and takes maxima. So between failures a machine's departures lie on a few straight
pieces, each of which starts at a *kink*. A machine is visited only for a part at which it may have one: when
it fails, when a neighbour's kink reaches it, or when a steeper term of its maximum overtakes. Visits go in
the order of parts and then of machines, as the plain recursion does, and give the same times to the tick.

A conveyor only delays the arrivals here. So it must be one that never holds up the machine before it by its
travel time alone: see `Setup.bursts`.
"""

from typing import NamedTuple

import numpy as np

from lineqa.runtime.compiled import repeatable_kernel, repeatable_part
from lineqa.simulation.draws import Draws, first_life, repairs
from lineqa.simulation.recursion import DEPARTURE, MOST_PARTS, STARVED, WAITED, Job, departure
from lineqa.simulation.tasks import DONE, STOP

NEVER = 4 * MOST_PARTS
MACHINE_BITS = 22
VISITS_BETWEEN_PULSES = 2**14
KINK = np.dtype([(name, np.int64) for name in ("part", "time", "slope")])
MACHINE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "source",
            "cycle",
            "pace",  # the least time between its departures
            "lag",
            "travel",
            "fails_at",
            "start",  # its ring of kinks starts here, and has mask + 1 rows
            "mask",
            "newest",  # these two count its kinks: all, and those that the machine before it has seen
            "seen",
            "since",  # from this part on, a part arrives `gap` after the machine is free: more by `gap_slope`
            "gap",
            "gap_slope",
        )
    ]
    + [(name, np.float64) for name in ("starved", "waited", "repairs")]
)


class Scratch(NamedTuple):
    """`visits` is a tournament tree. Its leaves are each machine's next visit, and its root the first."""

    machines: np.ndarray
    kinks: np.ndarray
    visits: np.ndarray
    stops_at: np.ndarray  # by timer, the next part


def scratch_for(job: Job, draws: Draws) -> Scratch:
    sizes = 2 ** np.ceil(np.log2(job.lags.max(axis=0)[:-1] + 2)).astype(np.int64)
    machines = np.zeros(len(sizes), MACHINE)
    machines["start"], machines["mask"] = np.cumsum(sizes) - sizes, sizes - 1
    visits, stops_at = np.zeros(2 * len(sizes), np.int64), np.zeros(len(draws.timers), np.int64)
    return Scratch(machines, np.empty(sizes.sum(), KINK), visits, stops_at)


@repeatable_kernel
def send_in_leaps(job: Job, draws: Draws, scratch: Scratch) -> int:
    """Returns the number of visits."""
    visits, runs = 0, job.ends.shape[2]
    for run in range(len(job.sources) * runs):
        variant, lane = divmod(run, runs)
        _start(job, draws, scratch, variant, lane)
        for mark in range(len(job.marks)):
            while scratch.visits[1] < job.marks[mark] << MACHINE_BITS:
                part, machine = scratch.visits[1] >> MACHINE_BITS, scratch.visits[1] & (2**MACHINE_BITS - 1)
                _visit(machine, part, job.after_service, draws, scratch, lane)
                visits += 1
                if visits % VISITS_BETWEEN_PULSES == 0:
                    job.pulse[DONE] = (run + part / job.marks[-1]) / (len(job.sources) * runs)
                    if job.pulse[STOP]:
                        return visits
            _record(job, scratch, variant, mark, lane)
    return visits


@repeatable_part
def _start(job: Job, draws: Draws, scratch: Scratch, variant: int, lane: int) -> None:
    machines, sources, lags = scratch.machines, job.sources[variant], job.lags[variant]
    places, spacing = -1, job.spacings[variant]
    for i in range(len(machines)):
        machine = machines[i]
        machine.source, machine.lag, machine.travel = sources[i], lags[i], job.travels[variant, i]
        machine.pace = machine.cycle = np.int64(draws.sources[sources[i]].cycle)
        if i > 0 and lags[i] == 1 and not job.after_service:  # the two take turns
            machines[i - 1].pace += machine.cycle
        machine.newest = machine.seen = machine.since = machine.gap = machine.gap_slope = 0
        places += lags[i]
        before = scratch.kinks[machine.start]
        before.part, before.time, before.slope = -1, places * spacing, spacing
        source, machine.fails_at = draws.sources[sources[i]], NEVER
        for timer in range(source.first_timer, source.end_of_timers):
            first_life(draws, timer, lane)
            scratch.stops_at[timer] = _parts_to_stop(draws, timer, lane) - 1
            machine.fails_at = min(machine.fails_at, scratch.stops_at[timer])
    for node in range(len(scratch.visits)):
        scratch.visits[node] = NEVER << MACHINE_BITS
    for i in range(len(machines)):
        _visit_by(scratch.visits, i, 0)


@repeatable_part
def _parts_to_stop(draws: Draws, timer: int, lane: int) -> int:
    """Count it down to below 0, with the rounding of doing so part by part."""
    whole = np.floor(min(draws.lives[timer, lane], MOST_PARTS))
    draws.lives[timer, lane] = (draws.lives[timer, lane] - whole) - 1
    return int(whole) + 1


@repeatable_part
def _visit(i: int, part: int, after_service: bool, draws: Draws, scratch: Scratch, lane: int) -> None:
    machines, kinks = scratch.machines, scratch.kinks
    machine = machines[np.uint64(i)]
    piece = _kink(kinks, machine, machine.newest)
    free, time = _time(piece, part - 1), machine.cycle
    if part == machine.fails_at:
        source, machine.fails_at = draws.sources[machine.source], NEVER
        for timer in range(source.first_timer, source.end_of_timers):
            if scratch.stops_at[timer] == part:
                ticks = repairs(draws, timer, lane)
                machine.repairs += ticks
                time += np.int64(ticks)
                scratch.stops_at[timer] += _parts_to_stop(draws, timer, lane)
            machine.fails_at = min(machine.fails_at, scratch.stops_at[timer])

    arrives, arrival_slope, room, room_slope, due = free, 0, -(2**61), 0, machine.fails_at
    if i > 0:
        before = machines[np.uint64(i - 1)]
        supply = _kink(kinks, before, before.newest)
        arrives, arrival_slope = _time(supply, part) + machine.travel, supply.slope
    if i + 1 < len(machines):
        after = machines[np.uint64(i + 1)]
        while after.seen < after.newest:
            in_view = _kink(kinks, after, after.seen + 1).part + after.lag
            if in_view > part:
                due = min(due, in_view)
                break
            after.seen += 1
        demand = _kink(kinks, after, after.seen)
        room, room_slope = _time(demand, part - after.lag), demand.slope
    leaves = departure(arrives, free, room, time, after_service)

    # From here on, the steepest of the terms that tie for the maximum decides, until a steeper one overtakes.
    arrival_lead = leaves - arrives - machine.cycle
    room_lead = leaves - room - (0 if after_service else machine.cycle)
    slope = max(machine.pace, arrival_slope if arrival_lead == 0 else 0, room_slope if room_lead == 0 else 0)
    if arrival_slope > slope:
        due = min(due, part + 1 + arrival_lead // (arrival_slope - slope))
    if room_slope > slope:
        due = min(due, part + 1 + room_lead // (room_slope - slope))
    _visit_at(scratch.visits, i, due)

    if i > 0:
        _add_gaps(machine, part)
        machine.starved += max(arrives - free, 0)
        machine.waited += max(free - arrives, 0)
        machine.since, machine.gap = part + 1, arrives + arrival_slope - leaves
        machine.gap_slope = arrival_slope - slope
    if slope != piece.slope or leaves != free + slope:
        machine.newest += 1
        kink = _kink(kinks, machine, machine.newest)
        kink.part, kink.time, kink.slope = part, leaves, slope
        if i + 1 < len(machines):
            _visit_by(scratch.visits, i + 1, part)
        if i > 0:
            _visit_by(scratch.visits, i - 1, part + machine.lag)


@repeatable_part
def _kink(kinks: np.ndarray, machine: np.record, number: int) -> np.record:
    return kinks[np.uint64(machine.start + (number & machine.mask))]


@repeatable_part
def _time(kink: np.record, part: int) -> int:
    return kink.time + (part - kink.part) * kink.slope


@repeatable_part
def _visit_at(visits: np.ndarray, i: int, part: int) -> None:
    node, first = np.uint64(len(visits) // 2 + i), (min(part, NEVER) << MACHINE_BITS) + i
    while node > np.uint64(1):
        visits[node] = first
        first = min(first, visits[node ^ np.uint64(1)])
        node >>= np.uint64(1)
    visits[1] = first


@repeatable_part
def _visit_by(visits: np.ndarray, i: int, part: int) -> None:
    """At that part, unless it is due sooner."""
    node, visit = np.uint64(len(visits) // 2 + i), (part << MACHINE_BITS) + i
    while node > np.uint64(0) and visit < visits[node]:
        visits[node] = visit
        node >>= np.uint64(1)


@repeatable_part
def _add_gaps(machine: np.record, end: int) -> None:
    """Sum those of the parts before `end`. Positive ones are starving, and the others a part's waiting."""
    count = end - machine.since
    if count > 0:
        first, last = float(machine.gap), float(machine.gap + (count - 1) * machine.gap_slope)
        low, high, step = min(first, last), max(first, last), abs(machine.gap_slope)
        above = count if low >= 0 else 0 if high <= 0 else np.int64(high / step) + 1
        machine.starved += above * (high - (above - 1) * step / 2)
        machine.waited -= (count - above) * (low + (count - above - 1) * step / 2)
        machine.since, machine.gap = end, machine.gap + count * machine.gap_slope


@repeatable_part
def _record(job: Job, scratch: Scratch, variant: int, mark: int, lane: int) -> None:
    end = job.marks[mark]
    parts = end - (job.marks[mark - 1] if mark else 0)
    for i in range(len(scratch.machines)):
        machine = scratch.machines[i]
        _add_gaps(machine, end)
        latest = _time(_kink(scratch.kinks, machine, machine.newest), end - 1)
        job.busy[mark, machine.source, lane] = parts * machine.cycle + machine.repairs
        if i == job.watched[variant]:
            job.ends[variant, mark, lane] = latest
        if job.measured and variant == 0:
            job.totals[mark, DEPARTURE, i, lane] = latest
            job.totals[mark, STARVED, i, lane] = machine.starved
            job.totals[mark, WAITED, i, lane] = machine.waited
        machine.starved = machine.waited = machine.repairs = 0
