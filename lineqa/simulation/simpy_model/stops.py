"""Stops: a timer for each cause, and the visit in which a machine's stops are cleared."""

from collections.abc import Callable, Sequence

import numpy as np
import simpy

from lineqa.model.parts import Stop
from lineqa.simulation.simpy_model.clock import Clock, Delay, Level, Process

WAITING_FOR_CREW = "waiting for the crew"


class Timer:
    """One cause of one machine. `left` is in ticks, or in cycles."""

    def __init__(self, stop: Stop, clock: Clock, random: np.random.Generator) -> None:
        self.stop = stop
        self.repair_time = clock.gamma(stop.mttr, stop.mttr_cv, random)
        if stop.counted_in != "cycles":
            self.life = clock.gamma(stop.mtbf, stop.mtbf_cv, random)
        elif stop.mtbf_cv:
            self.life = lambda: int(random.geometric(1 / stop.mtbf))
        else:
            self.life = lambda: int(stop.mtbf)
        self.left = self.life()


class Crew:
    """It serves first come, first served. If the line has none, no repair waits."""

    def __init__(self, clock: Clock, size: int | None) -> None:
        self.clock, self.size = clock, size
        self.members = simpy.Resource(clock, size or 1)
        self.at_work = Level(clock)

    def visit(self, due: Sequence[Timer], rank: int, down_for: Callable[[Timer | str], None]) -> Process:
        """Stops that fall due together are taken as listed. The crew stays from its first to its last."""
        with_crew = [timer for timer in due if timer.stop.needs_crew] if self.size else []
        for timer in due:
            if with_crew and timer is with_crew[0]:
                down_for(WAITING_FOR_CREW)
                yield (member := self.members.request())
                self.at_work.add(1)
            down_for(timer)
            yield Delay(self.clock, timer.repair_time(), rank)
            timer.left = timer.life()
            if with_crew and timer is with_crew[-1]:
                self.members.release(member)
                self.at_work.add(-1)
