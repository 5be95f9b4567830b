"""One replication of a line, which starts empty, with fresh timers."""

import functools
import math
from collections.abc import Collection

import numpy as np

from lineqa.model.errors import SolverError
from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line, checked_factor
from lineqa.simulation.simpy_model.buffers import (
    Buffer,
    Conveyor,
    Entrance,
    Exit,
    GrowingBuffer,
    Material,
    NoBuffer,
)
from lineqa.simulation.simpy_model.clock import BEFORE_THE_ROWS, Clock
from lineqa.simulation.simpy_model.machine import LOADING, WORKING, Machine
from lineqa.simulation.simpy_model.station import Station, fullness
from lineqa.simulation.simpy_model.stops import Crew

MOST_FACTORS = 10_000  # remembered rate factors: the same few levels come up again and again


class Plant:
    """`growing` has the stations whose unlimited buffer grows for ever, and ARRIVALS if that queue does."""

    def __init__(self, line: Line, seed: np.random.SeedSequence, growing: Collection[int] = ()) -> None:
        self.line, self.growing = line, growing
        self.clock = Clock(line)
        self.factor = functools.lru_cache(MOST_FACTORS)(functools.partial(checked_factor, line))
        self.crew = Crew(self.clock, line.repair_crew)
        self.stations = [Station(self, station) for station in line.stations]
        self.stirred = dict.fromkeys(self.stations)  # a set that keeps its order, so that runs repeat

        self.rows: list[list[Machine]] = [[] for _ in line.rows]
        places = [(s, i) for s in self.stations for i in s.layout.rows for _ in range(line.rows[i].count)]
        *streams, last_stream = seed.spawn(len(places) + 1)
        for rank, ((station, i), stream) in enumerate(
            zip(places, streams, strict=True), start=BEFORE_THE_ROWS + 1
        ):
            self.rows[i].append(machine := Machine(station, line.rows[i], rank, stream))
            station.add(machine)

        self.entrance = Entrance(self, last_stream, never_empty=ARRIVALS in growing)
        self.exit = self.stations[-1].outlet = Exit(self.stations[-1])
        self.buffers: dict[int, Buffer] = {}  # by the station before
        for station in self.stations:
            station.inlets = [self.connect(feeder, station) for feeder in station.layout.feeders] or [
                self.entrance if station is self.stations[0] else Material()
            ]

    def connect(self, index: int, receiver: Station) -> Buffer:
        feeder = self.stations[index]
        kind = Conveyor if feeder.layout.travel_time else Buffer if feeder.layout.buffer_after else NoBuffer
        buffer = (GrowingBuffer if index in self.growing else kind)(feeder, receiver)
        feeder.receiver, feeder.outlet, self.buffers[index] = receiver, buffer, buffer
        receiver.feeders.append(feeder)
        return buffer

    def run_for(self, ticks: int) -> None:
        self.move_parts()
        if ticks:
            self.clock.run(until=self.clock.now + ticks)
        if self.is_locked_up():
            holders = [s.layout.name for s in self.stations if any(self.pallets_in(m) for m in s.machines)]
            raise SolverError(
                f"this line locks up: all {self.line.pallets} pallets came to wait in loads that cannot be "
                f"completed, at {' and '.join(holders)}. Give it more pallets"
            )

    def move_parts(self) -> None:
        """After each event, all that can move moves. In which order makes no difference."""
        visited = []
        while self.stirred:
            station, _ = self.stirred.popitem()
            station.move_parts()
            visited.append(station)
        if self.line.rate_factor:
            for station in dict.fromkeys(visited):
                self.apply_rate_factor(station)

    def apply_rate_factor(self, station: Station) -> None:
        """Only plain lines have one, so the station is one machine."""
        (machine,) = station.machines
        if machine.phase == WORKING and not machine.stopped:
            free_before = int(station.feeders[0].places()) if station.feeders else None
            free_after = int(station.places()) if station.receiver else None
            machine.change_speed(self.factor(station.layout.rows[0], free_before, free_after))

    def is_locked_up(self) -> bool:
        """Only pallets can lock a line up: all are in part-loads, which nothing will complete or destroy."""
        loading = [machine for station in self.stations for machine in station.queues[LOADING]]
        if sum(map(self.pallets_in, loading)) < (self.line.pallets or math.inf):
            return False
        return not any(self.can_free_pallets(machine) for machine in loading if self.pallets_in(machine))

    def pallets_in(self, machine: Machine) -> int:
        return len(machine.taken[0]) if machine.station.layout.on_main_path else 0

    def can_free_pallets(self, machine: Machine) -> bool:
        """A stop may destroy its load. Or it lacks only a branch's parts, and will get its turn to load."""
        if any(timer.stop.scraps_part for timer in machine.by_clock):
            return True
        turns = sorted(machine.station.queues[LOADING], key=fullness, reverse=True)
        gets_a_turn = all(other.by_clock for other in turns[: turns.index(machine)])
        return gets_a_turn and self.pallets_in(machine) == machine.station.needs[0]
