"""A fast line, run in *lots*: some parts travel as one, which saves that many times the events.

Where stops hold back thousands of parts and buffers have hundreds of places, that changes little. The
intervals grow by what it may change.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lineqa.model.layout import Station
from lineqa.model.line import Line, blocks_after_service
from lineqa.model.parts import Machine
from lineqa.model.products import mean_cycle
from lineqa.model.result import Result
from lineqa.simulation.costs import PRECISION
from lineqa.simulation.events.blueprint import weights
from lineqa.simulation.events.clock import cycles_per_part, steps_per_part, stops_per_part
from lineqa.simulation.replications import Arrays, as_arrays, as_measures

KEPT_IN_LOTS = {  # of `Line.extras`
    "parallel machines (count)",
    "parallel machines (parallel_group)",
    "scrap",
    "an unlimited buffer",
    "a conveyor (travel_time)",
    "assembly (per_assembly)",
    "several causes of stops",
    "an mtbf_cv other than 1",
    "an mttr_cv other than 1",
    "stops by the clock (counted_in)",
    "stops by cycles (counted_in)",
    "a repair crew (repair_crew)",
}
SIZES = [size for size in range(1000, 1, -1) if 30**10 % size == 0]  # those that may divide a pack
OF_PRECISION = 1 / 4  # what lots may take of it
QUICK_STEPS = 2e7  # lots need not bring a line under so many
LOST_AT_A_STOP = 1 / 4  # in lots: by how much its cost may be wrong
WAITS = 4  # time moves between starved and blocked this much more than throughput does
LEAST_ROOM = 2  # in lots, for each that the machines on both sides of a buffer hold


def lot_size(lines: Sequence[Line], precision: float, most: float = math.inf) -> int:
    """In parts of the first row. The largest that the first line needs, and that all of them allow."""
    if any(line.rate_factor or line.mix or not KEPT_IN_LOTS.issuperset(line.extras) for line in lines):
        return 1
    needed = _steps_for(lines[0], min(precision, PRECISION)) / QUICK_STEPS  # rough runs must settle too
    sizes, leeway = (size for size in SIZES if size <= min(needed, most)), OF_PRECISION * precision
    return next((size for size in sizes if all(doubt(line, size) <= leeway for line in lines)), 1)


def lots_of(line: Line, size: int) -> list[int]:
    """By station, in its own parts."""
    return [max(size // max(packed, 1), 1) for packed in weights(line)]


def in_lots(line: Line, size: int) -> Line:
    if size == 1:
        return line
    lots = lots_of(line, size)
    rows = [
        _row_in_lots(line, line.rows[i], station.machines, lot, after)
        for station, lot, after in zip(line.stations, lots, [*lots[1:], lots[-1]], strict=True)
        for i in station.rows
    ]
    return Line.of(rows, blocking=line.blocking, repair_crew=line.repair_crew)


def time_added(line: Line, size: int) -> float:
    """How much longer a lot is worked on than one of its parts."""
    return sum(
        (lot - 1) * station.machines / _rate(line, station)
        for lot, station in zip(lots_of(line, size), line.stations, strict=True)
        if lot > 1
    )


def doubt(line: Line, size: int) -> float:
    """The share by which such lots may move its throughput. Infinite if they do not fit it."""
    if any(max(size, packed) % min(size, packed) for packed in weights(line)):
        return math.inf
    coarse = in_lots(line, size)
    stations, rows = coarse.stations, coarse.rows
    rates = [_rate(coarse, station) for station in stations]
    found = LOST_AT_A_STOP * stops_per_part(coarse) / weights(coarse)[-1]
    for i, lot in enumerate(lots_of(line, size)[:-1]):
        if lot == 1:
            break
        station, following = stations[i : i + 2]
        variation = sum(max(rows[row].cycle_cv for row in each.rows) ** 2 for each in (station, following))
        if not (station.buffer_after or variation) and line.stations[i].per_assembly == 1:
            continue  # lots pass from hand to hand just as parts do
        on_their_way = station.travel_time * min(rates[i], rates[i + 1] * station.per_assembly)
        room = station.buffer_after - on_their_way - _reserves(line) * station.machines
        if room < LEAST_ROOM * (station.machines + following.machines * station.per_assembly):
            return math.inf
        # Varying cycles cost about cv² / room, and room is known to a lot. Scrap comes in lumps now.
        found += variation / room**2 + sum(each.scrap for each in stations[: i + 1]) / room / 2
    return float(found)


def in_parts(result: Result, line: Line, size: int) -> Result:
    """The line's own, from that of its lots."""
    assert result.half_widths
    means, widths, share = as_arrays(result), as_arrays(result.half_widths), doubt(line, size)
    lots = _by_row(line, lots_of(line, size))
    factors = {"throughput": lots[-1], "scrap": lots, "buffer_contents": lots[:-1], "work_in_process": size}
    for name in factors.keys() & means.keys():
        means[name], widths[name] = means[name] * factors[name], widths[name] * factors[name]
    for name, mean in means.items():
        scale = WAITS if name in ("starved", "blocked") else np.where(np.isinf(mean), 0, mean)
        widths[name] = widths[name] + share * scale
    _mend_levels(line, lots, means, widths)
    return replace(
        result,
        **vars(as_measures(means, like=result)),
        details=result.details.replace("event by event", f"event by event in lots of {size}"),
        half_widths=as_measures(widths, like=result),
    )


def _mend_levels(line: Line, lots: np.ndarray, means: Arrays, widths: Arrays) -> None:
    """A machine held a whole lot for each part, and a buffer's content is known only to a few lots."""
    counts, packs = np.array([(row.count, row.per_assembly) for row in line.rows]).T
    machines = _by_row(line, [station.machines for station in line.stations])
    contents, places = np.append(means["buffer_contents"], 0), np.append(line.buffers, 0)
    vague = np.minimum((2 + machines) * (lots - 1) + 1, contents + machines * packs)
    vague *= (places > 0) & (contents < math.inf)
    means["buffer_contents"] = np.minimum(contents, places)[:-1]
    widths["buffer_contents"] += vague[:-1]
    if means["work_in_process"] == math.inf:
        return

    packed, passing = _by_row(line, weights(line)), _by_row(line, cycles_per_part(line)) * means["throughput"]
    held = counts * (1 - means["starved"]) * lots
    # The shares do not tell whether a machine that is down or waits to start holds a part. The sum does.
    held[0] += means["work_in_process"] - (held + contents) @ packed
    too_many = held * (1 - 1 / lots) + contents - np.minimum(contents, places)
    takers = _by_row(line, [station.machines for station in line.stations[1:]] + [0])
    vague += takers * (packs > 1) * np.maximum(lots, packs)  # a pack that is half loaded
    vague += abs(too_many) * (1 - passing[-1] * packed[-1] / passing[0]) / 2  # scrap may have stayed longer
    for name, per_part in ("work_in_process", packed), ("time_in_line", 1 / passing):
        means[name] = means[name] - too_many @ per_part
        widths[name] = widths[name] + vague @ per_part


def _by_row(line: Line, by_station: Sequence[float] | np.ndarray) -> np.ndarray:
    return np.array([by_station[i] for i, station in enumerate(line.stations) for _ in station.rows])


def _rate(line: Line, station: Station) -> float:
    return sum(line.rows[i].count / mean_cycle(line.rows[i], line.mix) for i in station.rows)


def _reserves(line: Line) -> int:
    """How many places a machine keeps free for the part in work."""
    return int(not blocks_after_service(line))


def _row_in_lots(line: Line, row: Machine, machines: int, lot: int, next_lot: int) -> Machine:
    if lot == 1:
        return row
    cycle, places, reserved = mean_cycle(row, line.mix), row.buffer_after, _reserves(line) * machines
    if reserved < places < math.inf:
        places = max(round((places - reserved) / lot), 1) + reserved
    stops = [
        replace(stop, mtbf=stop.mtbf * cycle, counted_in="work") if stop.counted_in == "cycles" else stop
        for stop in row.stops
    ]
    return replace(
        row,
        cycle_time=cycle * lot,
        cycle_cv=row.cycle_cv / math.sqrt(lot),
        stops=stops,
        buffer_after=places,
        per_assembly=row.per_assembly * next_lot // lot,
    )


def _steps_for(line: Line, precision: float) -> float:
    """Roughly, part by part: the row whose stops scatter most decides, and luck explains 3/4 of that."""
    variances, pace = [0.0], 0.0
    for cycles, station in zip(cycles_per_part(line), line.stations, strict=True):
        pace = max(pace, cycles / _rate(line, station))
        for row in (line.rows[i] for i in station.rows):
            for stop in row.stops:
                between = stop.mtbf * (mean_cycle(row, line.mix) if stop.counted_in == "cycles" else 1)
                scatter = stop.mttr * math.hypot(stop.mtbf_cv, stop.mttr_cv)
                variances.append(scatter * scatter / (between + stop.mttr) / station.machines)
    return max(variances) / float(pace) / precision / precision * steps_per_part(line)
