"""A machine loads, works, unloads, and only then loads again. A stop can come at any point of that."""

from __future__ import annotations

from collections import defaultdict, deque
from typing import TYPE_CHECKING

import numpy as np
import simpy

from lineqa.model import parts
from lineqa.model.products import shares
from lineqa.simulation.simpy_model.buffers import Part
from lineqa.simulation.simpy_model.clock import Delay, Process
from lineqa.simulation.simpy_model.stops import Timer

if TYPE_CHECKING:
    from lineqa.simulation.simpy_model.station import Station

LOADING, LOADED, WORKING, FINISHED = "loading", "loaded", "working", "finished"


class Machine:
    def __init__(self, station: Station, row: parts.Machine, rank: int, seed: np.random.SeedSequence) -> None:
        self.station, self.row, self.rank = station, row, rank
        self.plant, self.clock = station.plant, station.plant.clock

        # The cycles and the first cause share a stream, on which the paper's simulated numbers rest.
        random = np.random.default_rng(seed)
        self.scrap_random, *others = random.spawn(max(len(row.stops), 1))
        streams = zip(row.stops, (random, *others), strict=False)
        self.timers = [Timer(stop, self.clock, stream) for stop, stream in streams]
        self.by_work, self.by_clock, self.by_cycles = (
            [timer for timer in self.timers if timer.stop.counted_in == kind] for kind in parts.COUNTED_IN
        )
        self.means = parts.cycle_times(row, shares(self.plant.line.mix))  # by product
        self.cycle_time = {mean: self.clock.gamma(mean, row.cycle_cv, random) for mean in self.means}

        self.phase = LOADING
        self.stopped: Timer | str | None = None  # for which cause, or for the crew
        self.taken: list[list[Part]] = [[] for _ in station.needs]  # while it loads: from each inlet
        self.parts: deque[Part] = deque()  # from then on: those that it will put out
        self.work_left, self.speed = 0, 1.0

        self.time_in: dict[Timer | str, int] = defaultdict(int)
        self.since, self.scrapped = 0, 0.0
        self.set_clock_alarm()

    def wake(self, _: simpy.Event) -> None:
        """Its station loads, starts and unloads it. Its own events are the ends of cycles, and the stops."""
        if self.stopped:
            return
        self.catch_up()
        if self.phase == WORKING and self.work_left == 0:
            self.finish()
        for timer in self.timers:
            if timer.left == 0:
                self.stop()
                break
        self.station.stir()
        self.plant.move_parts()

    # Loading, working and unloading

    def join_parts(self) -> None:
        """They are joined in the order taken. An assembly goes on as its first part from the first row."""
        leading, each = self.taken[0], self.station.parts_in_one
        self.parts.extend(leading[::each])
        if each > 1:
            for i, assembly in enumerate(self.parts):
                assembly.in_process = sum(part.in_process for part in leading[i * each : (i + 1) * each])
        for taken in self.taken:
            taken.clear()
        self.enter(LOADED)

    def start(self) -> None:
        """A batch takes one draw, with the longest of its parts' means."""
        self.enter(WORKING)
        mean = 0.0
        for part in self.parts:
            if self.means[part.product] > mean:
                mean = self.means[part.product]
        self.work_left = self.cycle_time[mean]()
        self.speed = 1.0
        self.set_work_alarm()

    def change_speed(self, speed: float) -> None:
        """A rate factor takes effect at once, even within a part. It leaves the timers alone."""
        if speed != self.speed:
            self.catch_up()
            self.work_left, self.speed = round(self.work_left * self.speed / speed), speed
            self.set_work_alarm()

    def finish(self) -> None:
        """Scrap leaves at once, each part by its own chance, and before any stop."""
        self.enter(FINISHED)
        for timer in self.by_cycles:
            timer.left -= 1
        if self.row.scrap:
            made, self.parts = self.parts, deque()
            for part in made:
                if self.scrap_random.random() < self.row.scrap:
                    self.throw_away(part)
                else:
                    self.parts.append(part)
        if not self.parts:
            self.enter(LOADING)

    def unload(self) -> Part:
        part = self.parts.popleft()
        if not self.parts:
            self.enter(LOADING)
        return part

    def throw_away(self, part: Part, counts_as: float = 1) -> None:
        self.scrapped += counts_as
        if self.station.layout.on_main_path:
            self.plant.entrance.lose(part)

    # Stops

    def stop(self) -> None:
        """While it is stopped it neither works, loads nor unloads."""
        due = [timer for timer in self.timers if timer.left == 0]
        self.down_for(due[0])
        if any(timer.stop.scraps_part for timer in due):
            self.destroy_parts()
        self.clock.process(self.recover(due))

    def recover(self, due: list[Timer]) -> Process:
        """Afterwards it goes on where it was."""
        yield from self.plant.crew.visit(due, self.rank, self.down_for)
        self.down_for(None)
        self.set_clock_alarm()
        if self.phase == WORKING:
            self.set_work_alarm()
        self.station.stir()
        self.plant.move_parts()

    def down_for(self, reason: Timer | str | None) -> None:
        self.catch_up()
        self.stopped = reason

    def destroy_parts(self) -> None:
        if not self.parts and not any(self.taken):
            return
        for part in self.parts:
            self.throw_away(part)
        for part in self.taken[0]:
            self.throw_away(part, counts_as=1 / self.station.parts_in_one)
        self.parts, self.taken = deque(), [[] for _ in self.taken]
        self.enter(LOADING)

    # Time

    def enter(self, phase: str) -> None:
        self.catch_up()
        self.station.regroup(self, self.phase, phase)
        self.phase = phase

    def catch_up(self) -> None:
        """Book the time since it last changed. No timer runs while it is stopped."""
        now = self.clock.now
        if now == self.since:
            return
        passed, self.since = now - self.since, now
        self.time_in[self.stopped or self.phase] += passed
        if self.stopped:
            return
        for timer in self.by_clock:
            timer.left -= passed
        if self.phase == WORKING:
            self.work_left -= passed
            for timer in self.by_work:
                timer.left -= passed

    def set_work_alarm(self) -> None:
        ticks = self.work_left
        for timer in self.by_work:
            if timer.left < ticks:
                ticks = timer.left
        self.set_alarm(ticks)

    def set_clock_alarm(self) -> None:
        if self.by_clock:
            self.set_alarm(min(timer.left for timer in self.by_clock))

    def set_alarm(self, ticks: int) -> None:
        """It is never called off: a machine that wakes for an outdated one finds nothing to do."""
        Delay(self.clock, ticks, self.rank).callbacks.append(self.wake)
