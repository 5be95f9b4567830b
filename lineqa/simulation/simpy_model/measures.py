"""What a run measures: the difference between the plant's counters after the warm-up and at the end."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line
from lineqa.model.result import Measures
from lineqa.simulation.simpy_model.machine import FINISHED, LOADED, LOADING, WORKING
from lineqa.simulation.simpy_model.plant import Plant
from lineqa.simulation.simpy_model.stops import WAITING_FOR_CREW


def replicate(
    line: Line, seed: np.random.SeedSequence, warmup: float, horizon: float, growing: Collection[int] = ()
) -> Measures:
    plant = Plant(line, seed, growing)
    plant.run_for(plant.clock.ticks(warmup))
    before = _counters(plant)
    plant.run_for(ticks := max(plant.clock.ticks(horizon), 1))
    counted = {key: count - before[key] for key, count in _counters(plant).items()}

    def shares(*states: str) -> tuple[float, ...]:
        return tuple(
            sum(counted[i, state] for state in states) / (ticks * row.count)
            for i, row in enumerate(line.rows)
        )

    def per_part(name: str) -> float:
        parts = counted["good parts"]
        return counted[name] / (parts * plant.clock.ticks_in_unit) if parts else math.nan

    by_cause = tuple(
        tuple(counted[i, cause] / (ticks * row.count) for cause in range(len(row.stops)))
        for i, row in enumerate(line.rows)
    )
    contents = [0.0] * (line.machines - 1)
    for i, station in enumerate(line.stations[:-1]):
        contents[station.rows[-1]] = math.inf if i in growing else counted[i, "content"] / ticks
    throughput, work_in_process = counted["good parts"] / horizon, counted["work in process"] / ticks
    measures = Measures(
        throughput=throughput,
        working=shares(WORKING),
        down=tuple(
            sum(causes, wait) for causes, wait in zip(by_cause, shares(WAITING_FOR_CREW), strict=True)
        ),
        starved=shares(LOADING),
        blocked=shares(LOADED, FINISHED),
        buffer_contents=tuple(contents),
        work_in_process=work_in_process,
        time_in_line=work_in_process / throughput if throughput else math.inf,
    )
    if not line.extras:
        return measures

    # Little's law gives no time in the line where parts are scrapped or joined, so each part is timed.
    piles_up = any(i != ARRIVALS and line.stations[i].on_main_path for i in growing)
    measures = replace(
        measures,
        work_in_process=math.inf if piles_up else work_in_process,
        time_in_line=math.inf if piles_up else per_part("time in line"),
        down_by_cause=by_cause,
        waiting_for_crew=shares(WAITING_FOR_CREW),
        scrap=tuple(counted[i, "scrap"] / horizon for i in range(line.machines)),
        crew_load=counted["crew"] / (ticks * line.repair_crew) if line.repair_crew else None,
    )
    if line.interarrival_time is None:
        return measures
    return replace(
        measures,
        queue=math.inf if ARRIVALS in growing else counted["queue"] / ticks,
        lead_time=math.inf if piles_up or ARRIVALS in growing else per_part("lead time"),
    )


def _counters(plant: Plant) -> dict[object, float]:
    """All since the start, with times in ticks."""
    counters: dict[object, float] = {
        "good parts": plant.exit.good_parts,
        "time in line": plant.exit.time_in_line,
        "lead time": plant.exit.lead_time,
        "work in process": plant.entrance.work_in_process.integral(),
        "queue": plant.entrance.queue.integral(),
        "crew": plant.crew.at_work.integral(),
        **{(i, "content"): buffer.content.integral() for i, buffer in plant.buffers.items()},
    }
    for i, machines in enumerate(plant.rows):
        for machine in machines:
            machine.catch_up()
        counters[i, "scrap"] = sum(machine.scrapped for machine in machines)
        for state in (LOADING, LOADED, WORKING, FINISHED, WAITING_FOR_CREW):
            counters[i, state] = sum(machine.time_in[state] for machine in machines)
        for cause in range(len(plant.line.rows[i].stops)):
            counters[i, cause] = sum(machine.time_in[machine.timers[cause]] for machine in machines)
    return counters
