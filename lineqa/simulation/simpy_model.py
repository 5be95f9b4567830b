"""The SimPy model: one process per machine. It is the independent check on every other method."""

import math
from collections.abc import Generator

import numpy as np
import simpy

from lineqa.model.line import Line, blocks_after_service, checked_factor
from lineqa.model.result import Measures
from lineqa.simulation.replications import cycle_shapes

Process = Generator[simpy.Event, object, None]


class Clock:
    """The time that a changing quantity has spent at each of its values."""

    def __init__(self, environment: simpy.Environment, value: object) -> None:
        self.environment, self.value = environment, value
        self.restart()

    def restart(self) -> None:
        self.since = self.environment.now
        self.times: dict = {}

    def set(self, value: object) -> None:
        now = self.environment.now
        self.times[self.value] = self.times.get(self.value, 0.0) + now - self.since
        self.value, self.since = value, now

    def shares(self) -> dict:
        self.set(self.value)
        total = sum(self.times.values())
        return {value: time / total for value, time in self.times.items()}


class Buffer:
    """The waiting places after a machine, and the place inside the next one."""

    def __init__(self, environment: simpy.Environment, waiting_places: int) -> None:
        self.places, self.parts = waiting_places + 1, 0
        self.unclaimed_parts = simpy.Container(environment)
        self.unclaimed_places = simpy.Container(environment, init=self.places)
        self.clock = Clock(environment, 0)

    def add(self, parts: int) -> None:
        self.parts += parts
        self.clock.set(self.parts)
        (self.unclaimed_parts if parts > 0 else self.unclaimed_places).put(1)


class Machine:
    def __init__(self, plant: "Plant", index: int, seed: np.random.SeedSequence) -> None:
        self.plant, self.line, self.index = plant, plant.line, index
        self.environment = plant.environment
        self.before = plant.buffers[index - 1] if index > 0 else None
        self.after = plant.buffers[index] if index < len(plant.buffers) else None
        self.random = np.random.default_rng(seed)
        self.clock = Clock(self.environment, "starved")
        self.shape = cycle_shapes(self.line)[index]
        self.finished = 0
        self.life = self.duration(self.line.failure_rates[index])  # working time to the next failure
        self.process = self.environment.process(self.run())

    def duration(self, rate: float) -> float:
        return self.random.standard_exponential() / rate if rate else math.inf

    def run(self) -> Process:
        while True:
            if self.before:
                self.clock.set("starved")
                yield self.before.unclaimed_parts.get(1)
            if blocks_after_service(self.line):
                yield from self.make_part()
                yield from self.claim_place()
            else:
                yield from self.claim_place()
                yield from self.make_part()
            self.finished += 1
            if self.before:
                self.before.add(-1)
            if self.after:
                self.after.add(1)
            if self.line.rate_factor:
                self.tell_neighbours()

    def claim_place(self) -> Process:
        if self.after:
            self.clock.set("blocked")
            yield self.after.unclaimed_places.get(1)

    def make_part(self) -> Process:
        size = self.random.standard_gamma(self.shape) / self.shape if self.shape < math.inf else 1
        work = size / self.line.processing_rates[self.index]  # the time it needs at a factor of 1
        while True:
            self.clock.set("working")
            speed, start = self.speed(), self.environment.now
            fails = self.life < work / speed
            spell = self.life if fails else work / speed
            try:
                yield self.environment.timeout(spell)
                interrupted = False
            except simpy.Interrupt:  # a neighbour changed the speed
                spell, interrupted = self.environment.now - start, True
            work, self.life = max(work - spell * speed, 0), max(self.life - spell, 0)
            if interrupted:
                continue
            if not fails:
                return
            self.clock.set("down")
            yield self.environment.timeout(self.duration(self.line.repair_rates[self.index]))
            self.life = self.duration(self.line.failure_rates[self.index])

    def speed(self) -> float:
        free_before = self.before.places - self.before.parts if self.before else None
        free_after = self.after.places - self.after.parts if self.after else None
        return checked_factor(self.line, self.index, free_before, free_after)

    def tell_neighbours(self) -> None:
        for other in self.plant.machines[max(self.index - 1, 0) : self.index + 2]:
            if other is not self and other.clock.value == "working":
                other.process.interrupt()


class Plant:
    """One replication, from an empty line with every machine up."""

    def __init__(self, line: Line, seed: np.random.SeedSequence) -> None:
        self.line = line
        self.environment = simpy.Environment()
        self.buffers = [Buffer(self.environment, size) for size in line.buffers]
        self.machines = [Machine(self, i, stream) for i, stream in enumerate(seed.spawn(line.machines))]

    def run(self, warmup: float, horizon: float) -> Measures:
        if warmup > 0:
            self.environment.run(until=warmup)
            for clock in [part.clock for part in self.machines] + [part.clock for part in self.buffers]:
                clock.restart()
        finished_before = self.machines[-1].finished
        self.environment.run(until=warmup + horizon)

        def shares_of(state: str) -> tuple[float, ...]:
            return tuple(machine.clock.shares().get(state, 0.0) for machine in self.machines)

        levels = [buffer.clock.shares().items() for buffer in self.buffers]
        throughput = (self.machines[-1].finished - finished_before) / horizon
        in_first_machine = 1 if blocks_after_service(self.line) else 1 - shares_of("blocked")[0]
        work_in_process = in_first_machine + sum(parts * share for level in levels for parts, share in level)
        return Measures(
            throughput=throughput,
            working=shares_of("working"),
            down=shares_of("down"),
            starved=shares_of("starved"),
            blocked=shares_of("blocked"),
            buffer_contents=tuple(
                sum(max(parts - 1, 0) * share for parts, share in level) for level in levels
            ),
            work_in_process=work_in_process,
            time_in_line=work_in_process / throughput if throughput else math.inf,
        )
