"""How a line scatters round its long-run means: its output in a period, and its parts' times."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from lineqa.model.errors import TooLargeError
from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import BOUNDED_WORK, PRECISION
from lineqa.simulation.engine import Engine
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.lots import in_lots, lot_size, lots_of, time_added
from lineqa.simulation.events.luck import REGULAR
from lineqa.simulation.events.planning import pilot
from lineqa.simulation.events.sampling import outputs_in_periods, times_of_parts
from lineqa.simulation.recursion import DEPARTURE
from lineqa.simulation.replications import UNSEEN_EVENTS, half_width
from lineqa.simulation.settling import settling
from lineqa.simulation.spells import warmup_in_time

PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
WORK = BOUNDED_WORK / 6  # for each of the warm-up, the parts' times and the periods
FEWEST_PERIODS, ENOUGH_PERIODS, MOST_PERIODS = 64, 400, 20_000  # more work is allowed for enough
LOTS_IN_PERIOD, LOTS_IN_LINE = 1000, 20  # at least; the latter for each machine
STREAM = 4  # keeps these random numbers apart from those of the means


@dataclass(frozen=True, eq=False)
class Spread:
    """Attributes:
    time_in_line, lead_time: percentiles; None if there is no such time, or it grows for ever.
    output: the mean, sd and percentiles of the good parts in a period.
    by_run: those parts, in rows that are independent of each other.
    periods: how many periods' worth of time was simulated.
    doubt: the parts by which all of them may be off, if they were scaled up round a simulated mean.
    details: how they were found, in words for people.
    """

    time_in_line: dict[str, float] | None
    lead_time: dict[str, float] | None
    details: str
    output: dict[str, float] | None = None
    by_run: np.ndarray | None = None
    periods: float = 0
    doubt: float = 0

    @property
    def outputs(self) -> np.ndarray | None:
        return None if self.by_run is None else self.by_run.ravel()

    def chance(self, demand: float) -> tuple[float, float]:
        """Of making so many in a period, and its half-width."""
        assert self.by_run is not None
        reached = (self.by_run >= demand).mean(axis=1)
        shifted = float((abs(self.by_run - demand) < self.doubt).mean()) / 2
        noise = max(float(half_width(reached)), UNSEEN_EVENTS / self.periods)
        return float(reached.mean()), min(noise + shifted, 1)


def spread(line: Line, result: Result, period: float | None, seed: int, resources: Resources) -> Spread:
    """`result` has the line's means. A period begins at any time, long after the line has started."""
    size = _lot_size(line, result, period)
    blueprint, leaving = Blueprint(in_lots(line, size), _growing(line, result)), lots_of(line, size)[-1]
    runs = pilot(blueprint, [seed, STREAM], WORK, resources.between(0, 0.2))
    memory, doubtful = leaving * runs.size / result.throughput, runs.warmup is None and runs.unsettled().any()
    times = np.maximum(
        times_of_parts(runs, WORK / 2, resources.between(0.2, 0.4)) - time_added(line, size), 0
    )
    in_line, lead = (
        _percentiles(each) if mean is not None and mean < math.inf else None
        for each, mean in zip(times.T, (result.time_in_line, result.lead_time), strict=True)
    )
    warning = "; the buffers had not settled, so these are uncertain" * bool(doubtful)
    if period is None:
        return Spread(in_line, lead, f"from {len(times):,} simulated parts{warning}")

    doubt, mean, stage = 0.0, result.throughput * period, resources.between(0.4, 1)
    by_events = runs.work / len(runs.runs) / runs.parts * mean / leaving
    plain = runs.blueprint.has_chance and not line.extras and not line.rate_factor
    by_run = _by_recursion(line, period, seed, by_events, stage) if plain else None
    if by_run is not None:
        periods, how = by_run.size, f"{by_run.size:,} simulated periods"
    elif periods := _affordable(by_events):
        by_run, how = (
            leaving * outputs_in_periods(runs, period, periods, stage),
            f"{periods:,} simulated periods",
        )
    else:
        shorter, periods = period * 4 * WORK / by_events / FEWEST_PERIODS / 2, 2 * FEWEST_PERIODS
        if shorter < memory:
            raise TooLargeError(
                "this line takes too long to simulate for the spread of its output in a period"
            )
        outputs = leaving * outputs_in_periods(runs, shorter, periods, stage)
        if _scatter_of_regular_stops(line, result) > outputs.std() / 2:
            raise TooLargeError(
                "this line's regular stops even out over such a period, which takes too long to simulate: "
                f"ask for one that is at most {2 * shorter / period:.2g} times as long"
            )
        by_run = _scaled_up(outputs, period / shorter, mean)
        how = f"a normal distribution, scaled up from {periods} shorter periods"
        doubt = result.half_widths.throughput * period if result.half_widths else 0
    deviation = float(np.sqrt(np.square(by_run - by_run.mean()).sum() / (by_run.size - 1)))
    output = {"mean": mean, "sd": deviation, **_percentiles(by_run)}
    return Spread(
        in_line, lead, f"from {how} and {len(times):,} parts{warning}", output, by_run, periods, doubt
    )


def _lot_size(line: Line, result: Result, period: float | None) -> int:
    """Small beside the parts in the line, and beside those of a period."""
    in_line = result.work_in_process / LOTS_IN_LINE / sum(row.count for row in line.rows)
    return lot_size(
        [line], PRECISION, min(in_line, result.throughput * (period or math.inf) / LOTS_IN_PERIOD)
    )


def _growing(line: Line, result: Result) -> frozenset[int]:
    """As the means have it: a second trial might judge a queue near its limit otherwise."""
    contents = [result.buffer_contents[station.rows[-1]] for station in line.stations[:-1]]
    levels = [(ARRIVALS, result.queue), *enumerate(contents)]
    return frozenset(queue for queue, level in levels if level == math.inf)


def _affordable(work_per_period: float) -> int:
    """How many periods to simulate; 0 if too few can be."""
    periods = max(WORK / work_per_period, min(4 * WORK / work_per_period, ENOUGH_PERIODS))
    return int(min(periods, MOST_PERIODS)) // LANES * LANES if periods >= FEWEST_PERIODS else 0


def _by_recursion(
    line: Line, period: float, seed: int, rival: float, resources: Resources
) -> np.ndarray | None:
    """One period in each run, if that is less work than its `rival` in spite of all the warm-ups."""
    engine = Engine(line, [seed, STREAM], resources)
    parts, gaps = settling(engine, 0, WORK, resources.quiet())
    start = warmup_in_time(engine, parts)
    work = 2 * (start + period) / engine.slowest * engine.work_in_lanes(1)
    if gaps is not None or work > rival or not _affordable(work):
        return None
    totals = engine.spell(start, start + period, _affordable(work) // LANES, resources)
    return totals[DEPARTURE, -1, :, None].round()


def _scatter_of_regular_stops(line: Line, result: Result) -> float:
    """At most, in parts. It comes from where a period begins, and so does not grow with the period."""
    repairs = [stop.mttr for row in line.rows for stop in row.stops if stop.mtbf_cv < REGULAR]
    return result.throughput * math.hypot(*repairs) / 2


def _scaled_up(outputs: np.ndarray, times: float, mean: float) -> np.ndarray:
    """Variances add over periods that outlast the line's memory. Each row has its own run's."""
    points = 1000
    variances = np.square(outputs - outputs.mean()).mean(axis=1, keepdims=True) * times
    return np.maximum(mean + np.sqrt(variances) * ndtri((np.arange(points) + 0.5) / points), 0).round()


def _percentiles(values: np.ndarray) -> dict[str, float]:
    found = np.quantile(values, list(PERCENTILES.values()), method="inverted_cdf")
    return dict(zip(PERCENTILES, found.tolist(), strict=True))
