"""Named and random lines for the tests."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from lineqa import Line
from lineqa.files.lines.line_file import read_line_file
from lineqa.model.parts import COUNTED_IN, Machine, Stop, scaled_cycle

THREE_MACHINES = Line([1, 1.2, 0.9], [0.05, 0.02, 0.01], [0.5, 0.1, 0.2], [2, 4])


def like_machines(machines, size, failure=0.01, repair=0.1):
    return Line([1] * machines, [failure] * machines, [repair] * machines, [size] * (machines - 1))


def paper_three(size):
    return Line([1] * 3, [0.4, 0.4, 0.2], [1] * 3, [size] * 2)


def paper_four(size, alpha_1):
    return Line([1] * 4, [alpha_1, 0.4, 0.2, 0.1], [1] * 4, [size] * 3)


def paper_eight(case):
    return Line([1] * 8, [0.1] * 4 + [0.4 * (case + j) for j in range(4)], [4.9] * 8, [9] * 4 + [1] * 3)


def plant(name):
    return read_line_file(Path(__file__).parents[1] / f"config/lines/plants/{name}.csv").line


def hurried(machine, free_before, free_after):
    """A rate factor of the paper's kind: faster with room ahead, slower as parts run out."""
    return (1 + 0.1 * machine + 0.5 * (free_after or 0)) / (1 + 0.4 * (free_before or 0))


def random_line(seed, machines=(1, 4), sizes=(0, 3), stiff=False, rate_factor=None):
    """One machine in five never fails. Stiff: repairs of 0.1 to 10,000 cycles, and maybe a slow machine."""
    random = np.random.default_rng(seed)
    count = random.integers(*machines, endpoint=True)
    processing = random.uniform(0.5, 2, count)
    repair = 10 ** random.uniform(*((-4, 1) if stiff else (-1, 0.5)), count)
    failure = repair * random.uniform(0.02, 0.5, count) * (random.random(count) > 0.2)
    if stiff and random.random() < 0.5:
        processing[random.integers(count)] /= 100
    buffers = random.integers(*sizes, count - 1, endpoint=True)
    return Line(processing, failure, repair, buffers, rate_factor=rate_factor)


def after_service(line):
    return replace(line, blocking="after-service")


def backwards(line):
    fields = ("processing_rates", "failure_rates", "repair_rates", "buffers")
    return replace(line, **{field: getattr(line, field)[::-1] for field in fields})


def random_plant(seed, stations=(1, 4), chance=True, queues=True):
    """A line that mixes all the features, whose stations each take about 1 for a part that leaves the line.

    Without `chance` all times are fixed tenths, so that ties abound. Without `queues` nothing can grow.
    """
    random = np.random.default_rng(seed)
    while True:
        try:
            line = _any_plant(random, int(random.integers(*stations, endpoint=True)), chance, queues)
        except ValueError:  # it would lock up, or the like
            continue
        if line.extras:
            return line


def _any_plant(random, stations, chance, queues):
    def pick(*values):
        return values[random.integers(len(values))]

    def time(about):
        return max(round(about * random.uniform(0.6, 1.3), 1), 0.1)

    def cv():
        return pick(0, 0, 0.5, 1, 1.5) if chance else 0

    def stop(cause, cycle):
        counted_in, destroys = pick(*COUNTED_IN), random.random() < 0.25
        by_cycles = counted_in == "cycles"
        mtbf = pick(3, 5, 12) if by_cycles else time(cycle * pick(4, 10))
        keys = {"counted_in": counted_in, "needs_crew": pick(True, True, False), "scraps_part": destroys}
        mtbf_cv = pick(0, int(chance)) if by_cycles else cv()
        return Stop(mtbf, time(cycle), cause=cause, mtbf_cv=mtbf_cv, mttr_cv=cv(), **keys)

    after = random.random() < 0.6
    pallets = pick(None, None, int(random.integers(1, 12)))
    mix = pick(None, None, {"A": 0.3, "B": 0.7}) if chance else None
    feeds = [int(pick(i + 1, i + 1, random.integers(i + 1, stations))) for i in range(stations - 1)]
    main_path = [0]
    while main_path[-1] < stations - 1:
        main_path.append(feeds[main_path[-1]])

    rows, parts, slow, cycles = [], {stations - 1: 1}, set(), []  # parts: for each one that leaves the line
    for i in reversed(range(stations)):
        on_pallets = pallets and i in main_path
        shared = {"parts_per_cycle": pick(1, 1, 1, 2, 3) if after else 1, "scrap": pick(0, 0, 0.15) * chance}
        if i < stations - 1:
            size = pick(0, 0, 1, 2, 4, math.inf if queues or on_pallets else 3)
            each = 1 if on_pallets else pick(1, 1, 1, 2, 3)
            shared |= {"buffer_after": size, "feeds": f"s{feeds[i]}", "per_assembly": each}
            parts[i] = each * parts[feeds[i]]
            if size == math.inf and not on_pallets:  # a queue whose load is near 1 takes ages to settle
                slow.add(i if feeds[i] in slow else pick(i, feeds[i]))
        if shared.get("buffer_after", pallets):
            shared["travel_time"] = pick(0, 0, time(1.5))
        counts = pick([1], [1], [2], [3], [1, 1], [2, 1])
        cycle = sum(counts) * shared["parts_per_cycle"] / parts[i]
        cycles.append(cycle)
        for member, count in enumerate(counts):
            own = {
                "cycle_cv": cv(),
                "count": count,
                "parallel_group": f"s{i}" if len(counts) > 1 else None,
                "stops": [stop(f"cause {k + 1}", cycle) for k in range(pick(0, 1, 1, 2, 3))],
            }
            by_product = mix and i in main_path and random.random() < 0.7
            times = {"A": time(1.5 * cycle), "B": time(0.7 * cycle)} if by_product else time(cycle)
            name = f"s{i}" + ("ab"[member] if len(counts) > 1 else "")
            rows.insert(member, (i, Machine(name, times, **shared, **own)))

    keys = {"pallets": pallets, "repair_crew": pick(None, 1, 1, 2), "mix": mix}
    if queues and random.random() < 0.3:
        gap = pick(0.3, 3 + 3 * len(slow) + (sum(cycles) if pallets else 0), 3 + sum(cycles))
        keys |= {"interarrival_time": time(gap / parts[0]), "interarrival_cv": cv()}
    slowed = [replace(row, cycle_time=scaled_cycle(row, 3)) if i in slow else row for i, row in rows]
    return Line.of(slowed, blocking="after-service" if after else "before-service", **keys)


def serial_plant(seed, fixed=False):
    """Single machines in series, with conveyors and all kinds of stops but those by the clock."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    def stop(cause):
        in_cycles = random.random() < 0.5
        keys = (
            {"counted_in": "cycles", "mtbf_cv": pick(0, 1)} if in_cycles else {"mtbf_cv": pick(0, 0.3, 1, 2)}
        )
        return Stop(pick(4, 10, 20, 150), pick(0.5, 3), cause=cause, mttr_cv=pick(0, 0.5, 1, 2), **keys)

    mix = None if fixed else pick(None, None, {"A": 0.2, "B": 0.7, "C": 0.1})
    rows = []
    for size in [*random.choice([0, 1, 2, 5, 12], random.integers(4)), 0]:
        cycle = pick(0.5, 1, 1, 1.3)
        keys = {
            "cycle_cv": 0 if fixed else pick(0, 0, 0.4, 1),
            "stops": [stop(f"cause {k + 1}") for k in range(pick(0, 1, 2, 3))],
            "buffer_after": size,
            "travel_time": size * cycle * pick(0, 0.5, 0.5 if fixed else 1.5),
        }
        times = pick(cycle, {"A": 2 * cycle, "B": 0.7 * cycle, "C": cycle}) if mix else cycle
        rows.append(Machine(f"M{len(rows) + 1}", times, **keys))
    return Line.of(rows, blocking=pick("before-service", "after-service"), mix=mix)
