"""The most that a line can make, however many places it is given."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lineqa.improving.gains import throughputs
from lineqa.improving.slots import slots, with_split
from lineqa.improving.splits import Bounds
from lineqa.methods import evaluate_within
from lineqa.model.line import RATES, Line, Variant, availabilities, cycle_cvs
from lineqa.runtime.resources import Resources

WORK = 4e9
REPAIRS_BRIDGED, FEWEST_PLACES = 20, 200  # by a buffer that stands in for an endless one


def throughput_limit(line: Line, bounds: Bounds, seed: int, resources: Resources) -> float:
    """With every buffer at its maximum."""
    if not line.extras:
        return _of_sections(line, bounds, seed, resources)
    high = bounds.high
    if line.repair_crew:
        # Before an endless buffer a machine is never blocked, so it would take too much of the crew.
        repairs = (stop.mttr for row in line.rows for stop in row.stops)
        span = REPAIRS_BRIDGED * max(repairs, default=0) + max(row.travel_time for row in line.rows)
        rates = (sum(line.processing_rates[i] * line.rows[i].count for i in s.rows) for s in slots(line))
        high = tuple(
            max(math.ceil(span * rate), FEWEST_PLACES, least) if most == math.inf else most
            for rate, least, most in zip(rates, bounds.low, high, strict=True)
        )
    largest = replace(line, buffers=with_split(line, high).buffers)
    result = evaluate_within(resources, largest, "simulation", seed, bounded=True, most_work=WORK)
    assert result.interval
    return result.throughput if has_chance(line) else result.interval[1]  # which such a line can reach


def arriving(line: Line) -> float:
    """The throughput if the line keeps up with its arrivals, and no stop destroys a part."""
    passed = math.prod((1 - each.scrap) / each.per_assembly for each in line.stations if each.on_main_path)
    return passed / line.interarrival_time if line.interarrival_time else math.inf


def has_chance(line: Line) -> bool:
    """Or stops at fixed times, which buffers bridge likewise."""
    by_product = "products (mix)" in line.extras
    return by_product or any(row.cycle_cv or row.stops or row.scrap for row in line.rows)


def _of_sections(line: Line, bounds: Bounds, seed: int, resources: Resources) -> float:
    """An endless buffer parts a plain line, and the slowest section decides."""
    cuts = [0, *(i + 1 for i, most in enumerate(bounds.high) if most == math.inf), line.machines]
    limits = np.multiply(line.processing_rates, availabilities(line)).tolist()  # each machine on its own
    for first, end in pairwise(cuts):
        if end == first + 1:
            continue
        largest = Variant(tuple(map(int, bounds.high[first : end - 1])))
        fields: dict = {name: getattr(line, name)[first:end] for name in RATES}
        section = replace(
            line, **fields, buffers=largest.buffers, cycle_cv=cycle_cvs(line)[first:end], _rows=None
        )
        limits += throughputs(section, [largest], seed, resources)
    return float(min(limits))
