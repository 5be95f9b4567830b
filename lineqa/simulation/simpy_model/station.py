"""A station: which of its machines loads, starts and unloads, and when. None of that takes any time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lineqa.model import layout
from lineqa.model.line import blocks_after_service
from lineqa.simulation.simpy_model.buffers import Buffer, Exit, Inlet, Part
from lineqa.simulation.simpy_model.machine import FINISHED, LOADED, LOADING, WORKING, Machine

if TYPE_CHECKING:
    from lineqa.simulation.simpy_model.plant import Plant


class Station:
    inlets: list[Inlet]  # one for each station that feeds it, or its one source of material
    outlet: Buffer | Exit

    def __init__(self, plant: Plant, station: layout.Station) -> None:
        self.plant, self.layout = plant, station
        self.after_service = blocks_after_service(plant.line)
        per_assembly = [plant.line.stations[feeder].per_assembly for feeder in station.feeders] or [1]
        self.needs = [station.parts_per_cycle * each for each in per_assembly]  # for a cycle, by inlet
        self.parts_in_one = per_assembly[0]
        self.feeders: list[Station] = []
        self.receiver: Station | None = None
        self.machines: list[Machine] = []
        # The machines in each phase, in the order in which they entered it.
        self.queues: dict[str, list[Machine]] = {LOADING: [], LOADED: [], WORKING: [], FINISHED: []}

    def add(self, machine: Machine) -> None:
        self.machines.append(machine)
        self.queues[LOADING].append(machine)

    def regroup(self, machine: Machine, before: str, after: str) -> None:
        self.queues[before].remove(machine)
        self.queues[after].append(machine)
        if after == LOADING:  # an empty machine is also a place that its feeders may claim
            for feeder in self.feeders:
                feeder.stir()
            self.stir()

    def stir(self) -> None:
        """Something has changed that may let a part move here."""
        self.plant.stirred[self] = None

    def move_parts(self) -> None:
        if self.queues[FINISHED]:
            self.unload()
        if self.queues[LOADING]:
            self.load()
        if self.queues[LOADED]:
            self.start()

    def first_up(self, phase: str) -> Machine | None:
        """The machine that has been in this phase longest, of those that are not stopped."""
        for machine in self.queues[phase]:
            if not machine.stopped:
                return machine
        return None

    def unload(self) -> None:
        """Parts leave one by one as places come free."""
        while self.outlet.has_room() and (part := self.hand_over()):
            self.outlet.put(part)
        if self.receiver and not self.layout.buffer_after:
            self.receiver.stir()

    def hand_over(self) -> Part | None:
        """The machine that finished first unloads first."""
        machine = self.first_up(FINISHED)
        return machine.unload() if machine else None

    def loader(self) -> Machine | None:
        """One machine loads at a time: the fullest, and then the one that was emptied first."""
        fullest = None
        for machine in self.queues[LOADING]:
            if not machine.stopped and (fullest is None or fullness(machine) > fullness(fullest)):
                fullest = machine
        return fullest

    def load(self) -> None:
        """It takes parts as they come, from each inlet, until it has all that a cycle needs."""
        while machine := self.loader():
            complete = True
            for i, inlet in enumerate(self.inlets):
                taken, need = machine.taken[i], self.needs[i]
                while len(taken) < need and (part := inlet.take()):
                    taken.append(part)
                complete &= len(taken) == need
            if not complete:
                return
            machine.join_parts()

    def start(self) -> None:
        """Before service, loaded machines wait for a place that none has claimed, longest waiting first."""
        while (machine := self.first_up(LOADED)) and (self.after_service or self.places() > self.claims()):
            if not self.after_service and self is self.plant.stations[0]:
                self.plant.entrance.admit(machine.parts[0])
            machine.start()

    def claims(self) -> int:
        """A claim lasts until its part is unloaded, scrapped or destroyed."""
        return len(self.queues[WORKING]) + len(self.queues[FINISHED])

    def places(self) -> float:
        """The buffer's free places and, unless it is a conveyor, those to fill in the next machines."""
        places = self.outlet.free_places()
        if self.receiver and not self.layout.travel_time:
            inlet = self.receiver.feeders.index(self)
            for machine in self.receiver.queues[LOADING]:
                places += self.receiver.needs[inlet] - len(machine.taken[inlet])
        return places


def fullness(machine: Machine) -> int:
    return sum(map(len, machine.taken))
