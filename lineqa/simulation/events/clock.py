"""The length of a tick, and what the line's rates alone say of each station's share of the work."""

import math
from fractions import Fraction

import numpy as np

from lineqa.model.line import Line
from lineqa.model.parts import cycle_times
from lineqa.model.products import mean_cycle, shares

TICKS = 2**21  # at least, in a cycle of the busiest station
FINEST = 16  # a tick may be this much shorter, so that fixed times are whole numbers of it
LARGEST_DENOMINATOR = 100_000


def cycles_per_part(line: Line) -> np.ndarray:
    """By station, for each good part that leaves the line. Parts that stops destroy are not counted."""
    parts = np.ones(len(line.stations))
    for number, station in reversed(list(enumerate(line.stations))):
        wanted = 1 if station.feeds is None else parts[station.feeds] * station.per_assembly
        parts[number] = wanted / (1 - station.scrap)
    return parts / [station.parts_per_cycle for station in line.stations]


def steps_per_part(line: Line) -> float:
    """Roughly: a *step* of the engine is an event, or the loading of a part."""
    return float(cycles_per_part(line) @ [1 + station.parts_per_cycle for station in line.stations])


def stops_per_part(line: Line) -> float:
    """Roughly, of those that are counted in time."""
    cycles, at_work = cycles_per_part(line), np.zeros(line.machines)
    for each, station in zip(cycles, line.stations, strict=True):
        rate = sum(line.rows[i].count / mean_cycle(line.rows[i], line.mix) for i in station.rows)
        at_work[station.rows] = each / rate
    between_parts = max(at_work.max(), line.interarrival_time or 0)
    return sum(
        row.count * {"work": own, "clock": between_parts, "cycles": 0}[stop.counted_in] / stop.mtbf
        for row, own in zip(line.rows, at_work, strict=True)
        for stop in row.stops
    )


def tick_of(line: Line, speeds: np.ndarray) -> float:
    """`speeds` are the rows' typical rate factors."""
    rates = [
        row.count * speed / mean_cycle(row, line.mix) for row, speed in zip(line.rows, speeds, strict=True)
    ]
    cycles = cycles_per_part(line)
    pace = max(each / sum(rates[i] for i in s.rows) for each, s in zip(cycles, line.stations, strict=True))
    longest = (
        float(min(pace * s.machines / each for each, s in zip(cycles, line.stations, strict=True))) / TICKS
    )
    fixed = _fixed_times(line)
    if not fixed:
        return longest
    common = fixed[0]
    for time in fixed[1:]:
        ratio = Fraction(time / common).limit_denominator(LARGEST_DENOMINATOR)
        if (
            math.isclose(ratio, time / common, rel_tol=1e-13)
            and common / ratio.denominator > longest / FINEST
        ):
            common /= ratio.denominator
    return (
        common / 2 ** max(math.ceil(math.log2(common / longest)), 0) if common > longest / FINEST else longest
    )


def _fixed_times(line: Line) -> list[float]:
    times = [line.interarrival_time or 0] * (line.interarrival_cv == 0)
    for row in line.rows:
        times += [*cycle_times(row, shares(line.mix)) * (row.cycle_cv == 0), row.travel_time]
        times += [stop.mtbf for stop in row.stops if stop.mtbf_cv == 0 and stop.counted_in != "cycles"]
        times += [stop.mttr for stop in row.stops if stop.mttr_cv == 0]
    return sorted({time for time in times if 1e-100 < time < 1e100})
