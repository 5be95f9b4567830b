"""Parts, and where they are when no machine holds them: the entrance, buffers, conveyors and the exit."""

from __future__ import annotations

import math
from bisect import bisect
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Protocol

import numpy as np

from lineqa.model.line import enters_on_loading
from lineqa.model.products import shares
from lineqa.simulation.simpy_model.clock import BEFORE_THE_ROWS, Delay, Level, Process

if TYPE_CHECKING:
    from lineqa.simulation.simpy_model.plant import Plant
    from lineqa.simulation.simpy_model.station import Station


@dataclass(slots=True)
class Part:
    product: int = 0
    arrived: int = 0
    entered: int = 0
    in_process: int = 0  # the first row's parts in it that count as work in process


class Inlet(Protocol):
    def take(self) -> Part | None: ...


class Material:
    """A station that nothing feeds always has material."""

    def take(self) -> Part:
        return Part()


class Entrance:
    """The first station's material, which may have to arrive, and to get a pallet."""

    def __init__(self, plant: Plant, seed: np.random.SeedSequence, never_empty: bool) -> None:
        self.plant, self.clock, self.first = plant, plant.clock, plant.stations[0]
        self.product_random, arrival_random = np.random.default_rng(seed).spawn(2)
        self.mix = list(shares(plant.line.mix).values())
        self.admits_at_once = enters_on_loading(plant.line)
        self.free_pallets = plant.line.pallets or math.inf
        self.arrivals: deque[int] | None = None  # the times at which the queueing parts came
        self.queue, self.work_in_process = Level(self.clock), Level(self.clock)
        if plant.line.interarrival_time and not never_empty:
            self.arrivals = deque()
            self.clock.process(self.arrive(self.arrivals, plant.line.interarrival_time, arrival_random))

    def arrive(self, arrivals: deque[int], mean: float, random: np.random.Generator) -> Process:
        gap = self.clock.gamma(mean, self.plant.line.interarrival_cv, random)
        while True:
            yield Delay(self.clock, gap(), BEFORE_THE_ROWS)
            arrivals.append(self.clock.now)
            self.queue.add(1)
            self.first.stir()
            self.plant.move_parts()

    def take(self) -> Part | None:
        """A part takes its pallet, and draws its product, as it is loaded."""
        if not self.free_pallets or (self.arrivals is not None and not self.arrivals):
            return None
        self.free_pallets -= 1
        part = Part(self.draw_product(self.mix))
        if self.arrivals:
            part.arrived = self.arrivals.popleft()
            self.queue.add(-1)
        if self.admits_at_once:
            self.admit(part)
        return part

    def draw_product(self, weights: Sequence[float]) -> int:
        if len(weights) == 1:
            return 0
        *bounds, total = accumulate(weights)
        return bisect(bounds, self.product_random.random() * total)

    def admit(self, part: Part) -> None:
        """Its time in the line begins: as it is loaded, or else as work on it starts."""
        if not part.in_process:
            part.entered, part.in_process = self.clock.now, 1
            self.work_in_process.add(1)

    def lose(self, part: Part) -> None:
        """A scrapped part's pallet is free at once."""
        self.work_in_process.add(-part.in_process)
        self.free_pallet()

    def free_pallet(self) -> None:
        if self.plant.line.pallets:
            self.free_pallets += 1
            self.first.stir()


class Buffer:
    """First in, first out. A place is free as soon as its part is taken."""

    def __init__(self, before: Station, after: Station) -> None:
        self.before, self.after, self.plant = before, after, before.plant
        self.places = before.layout.buffer_after
        self.parts: deque[Part] = deque()  # those that can be taken
        self.content = Level(self.plant.clock)

    def free_places(self) -> float:
        return self.places - self.content.value

    def has_room(self) -> bool:
        return self.content.value < self.places

    def put(self, part: Part) -> None:
        self.content.add(1)
        self.deliver(part)

    def deliver(self, part: Part) -> None:
        self.parts.append(part)
        self.after.stir()

    def take(self) -> Part | None:
        if not self.parts:
            return None
        self.content.add(-1)
        self.before.stir()
        return self.parts.popleft()


class NoBuffer(Buffer):
    """A part passes straight into the machine that is loading."""

    def take(self) -> Part | None:
        return self.before.hand_over()


class Conveyor(Buffer):
    """A part holds a place from the moment that it enters, and can be taken once it has travelled."""

    def __init__(self, before: Station, after: Station) -> None:
        super().__init__(before, after)
        self.travel_time = self.plant.clock.ticks(before.layout.travel_time)

    def put(self, part: Part) -> None:
        self.content.add(1)
        self.plant.clock.process(self.carry(part))

    def carry(self, part: Part) -> Process:
        yield Delay(self.plant.clock, self.travel_time, BEFORE_THE_ROWS)
        self.deliver(part)
        self.plant.move_parts()


class GrowingBuffer(Buffer):
    """In the long run it is never empty. What comes out went in long ago, with the products that do now."""

    def __init__(self, before: Station, after: Station) -> None:
        super().__init__(before, after)
        self.products = list(self.plant.entrance.mix)  # which stands in until parts have come

    def put(self, part: Part) -> None:
        self.products[part.product] += 1

    def take(self) -> Part:
        return Part(self.plant.entrance.draw_product(self.products))


class Exit:
    """The last station can always unload. The pallets' way back never blocks."""

    def __init__(self, last: Station) -> None:
        self.plant, self.clock = last.plant, last.plant.clock
        self.way_back = self.clock.ticks(last.layout.travel_time)
        self.good_parts = self.time_in_line = self.lead_time = 0  # sums over the parts that have left

    def free_places(self) -> float:
        return math.inf

    def has_room(self) -> bool:
        return True

    def put(self, part: Part) -> None:
        self.good_parts += 1
        self.time_in_line += self.clock.now - part.entered
        self.lead_time += self.clock.now - part.arrived
        self.plant.entrance.work_in_process.add(-part.in_process)
        if self.way_back:
            self.clock.process(self.return_pallet())
        else:
            self.plant.entrance.free_pallet()

    def return_pallet(self) -> Process:
        yield Delay(self.clock, self.way_back, BEFORE_THE_ROWS)
        self.plant.entrance.free_pallet()
        self.plant.move_parts()
