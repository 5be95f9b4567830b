"""Which unlimited queues grow for ever.

Such a queue is run as never empty: what comes in is counted and thrown away, and what goes out is made anew,
with the products in the shares in which they came. It grows unless less comes in than goes out. The queues
cut the line into sections, each of which runs at its own pace or at that of the slowest queue into it.
"""

import math
from collections.abc import Sequence

import numpy as np

from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line
from lineqa.runtime.resources import Resources
from lineqa.simulation.events import state as s
from lineqa.simulation.events.batches import Batches
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.luck import corrected, most_unseen
from lineqa.simulation.replications import half_width

RUNS, RISK, GROWTH = 8, 0.002, 4
SHARP = 2e-4  # a queue that is this near its limit is taken to grow, since no run could settle it
MOST_HIDDEN = 1e-3  # the share of time that stops may hide, in a queue that seems to keep step
END = -2  # stands for the queue that the last section would fill


def growing_queues(
    line: Line, seed: Sequence[int], most_work: float, resources: Resources, reference: Line | None = None
) -> frozenset[int]:
    """Pallets bound the buffers that they pass. What cannot be told from a growing queue counts as one."""
    queues = [ARRIVALS] * (line.interarrival_time is not None) + [
        number
        for number, station in enumerate(line.stations)
        if station.buffer_after == math.inf and not (line.pallets and station.on_main_path)
    ]

    def still_growing(cut: frozenset[int], work: float) -> frozenset[int]:
        return _tried(
            Batches(Blueprint(line, cut, reference), seed, RUNS, resources), work, resources.quiet()
        )

    growing = still_growing(frozenset(queues), most_work) if queues else frozenset()
    if line.repair_crew is not None and len(queues) > 1:
        # Sections that share a crew slow each other, and more so while all run flat out.
        for queue in queues:
            again = still_growing(growing | {queue}, most_work / len(queues))
            growing = growing - {queue} | again & {queue}
    return growing


def paces(blueprint: Blueprint, totals: np.ndarray) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """For each row of `totals`: the share of its pace that the last section could keep if the never-empty
    queues were real; and by queue, how much more its section would take than comes in, as a logarithm."""
    line = blueprint.line
    supplies: dict[int, dict[int, np.ndarray]] = {section: {} for section in (*blueprint.growing, END)}

    def pace(section: int, without: int = END) -> np.ndarray:
        others = [ratio for queue, ratio in supplies[section].items() if queue != without]
        return np.min([np.ones(len(totals)), *others], axis=0)

    for queue in sorted(blueprint.growing):
        if queue == ARRIVALS:
            come, go = (
                totals[:, s.TIME] * blueprint.tick / (line.interarrival_time or 1),
                totals[:, s.ENTERED],
            )
        else:
            come, go = totals[:, blueprint.station_totals[queue] + np.array([s.PUT, s.TAKEN])].T
        section, passed_on = _way_through(blueprint, totals, queue)
        supplies[section][queue] = pace(queue) * np.maximum(come, 0.5) / np.maximum(go * passed_on, 0.5)
    spare = {
        queue: np.log(pace(section, without=queue) / ratio)
        for section, ratios in supplies.items()
        for queue, ratio in ratios.items()
    }
    return pace(END), spare


def _way_through(blueprint: Blueprint, totals: np.ndarray, queue: int) -> tuple[int, np.ndarray]:
    """The next queue, and for each row of `totals` the share of the parts that the buffers between let by.

    While a long buffer fills, its section takes more than it can go on taking.
    """
    stations, share = blueprint.line.stations, np.ones(len(totals))
    station = 0 if queue == ARRIVALS else stations[queue].feeds
    while station is not None and station not in blueprint.growing:
        put, taken = np.maximum(
            totals[:, blueprint.station_totals[station] + np.array([s.PUT, s.TAKEN])].T, 0.5
        )
        station, share = stations[station].feeds, share * taken / put
    return END if station is None else station, share


def _tried(runs: Batches, most_work: float, resources: Resources) -> frozenset[int]:
    blueprint, parts = runs.blueprint, 0.0
    while True:
        runs.extend(parts, resources)
        batches = runs.measured
        totals, widening = corrected(blueprint, batches)
        hidden = most_unseen(blueprint, batches)
        edges = 2 * max(each.machines * each.parts_per_cycle for each in blueprint.line.stations) / runs.parts
        raw, growing, undecided = paces(blueprint, batches.sum(axis=1))[1], set(), False
        for queue, spare in paces(blueprint, totals)[1].items():
            doubt = widening * float(half_width(spare, RISK)) + hidden + edges
            # A queue stays as it is when just as much comes in as goes out, in each run but for its edges.
            steady = np.ptp(raw[queue]) <= 2 * edges * (edges < SHARP) and hidden < MOST_HIDDEN
            if spare.mean() < (-doubt if steady else max(doubt, SHARP)):
                growing.add(queue)
            # What buffers still keep back may get through once they have settled.
            kept = abs(float(np.log(_way_through(blueprint, totals, queue)[1]).mean()))
            undecided |= -2 * doubt - kept < spare.mean() < 2 * doubt and doubt + kept > SHARP / 2
        if not undecided or runs.work > most_work / 2:
            return frozenset(growing)
        parts = min(GROWTH * runs.parts, runs.parts_for(most_work))
