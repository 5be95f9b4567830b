"""One run, seen from Python: it is sent on from mark to mark, and says why if it cannot get there."""

import numpy as np

from lineqa.model.errors import SolverError, TooLargeError
from lineqa.runtime.resources import GIGABYTE
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.loop import ARRIVED, LOCKED, OUT_OF_PARTS, OUT_OF_TIME, advance
from lineqa.simulation.events.state import PART
from lineqa.simulation.tasks import DONE, STOP

STEPS_BETWEEN_PULSES = 2**20
MOST_STEPS_PER_PART = 1e8
MOST_PARTS = 2**31


class Run:
    def __init__(self, blueprint: Blueprint, seed: np.random.SeedSequence, gigabytes: float) -> None:
        self.state, self.gigabytes = blueprint.start(seed), gigabytes
        self.line = self.state.line[0]

    def totals_at(self, marks: np.ndarray, by_time: bool, pulse: np.ndarray) -> np.ndarray:
        """By mark, which is a time in ticks or a count of good parts."""
        line, position = self.line, "now" if by_time else "good"
        if marks[-1] >= line["never"]:
            raise _too_long()
        marks, totals = np.ceil(marks).astype(np.int64), np.zeros((len(marks), len(self.state.totals)))
        line["mark"], start, last_part = 0, line[position], (line["good"], line["steps"])
        while not pulse[STOP]:
            outcome = advance(self.state, marks, by_time, totals, STEPS_BETWEEN_PULSES)
            if outcome == ARRIVED:
                break
            if outcome == LOCKED:
                raise SolverError(
                    f"this line locks up: after {line['good']:,} parts, all its {line['all_pallets']} "
                    "pallets lie in machines that wait for another. Give it more pallets"
                )
            if outcome == OUT_OF_TIME:
                raise _too_long()
            if outcome == OUT_OF_PARTS:
                self._make_room()
            if line["good"] > last_part[0]:
                last_part = (line["good"], line["steps"])
            elif line["steps"] - last_part[1] > MOST_STEPS_PER_PART:
                raise TooLargeError(
                    f"no part left the line in {MOST_STEPS_PER_PART:,.0f} events: check the units, the "
                    "scrap, the pallets, and any stops that destroy parts"
                )
            pulse[DONE] = (line[position] - start) / max(marks[-1] - start, 1)
        pulse[DONE] = 1
        return totals

    def _make_room(self) -> None:
        old = self.state.parts
        size = 2 * len(old) + int(self.line["reserve"])
        if size > MOST_PARTS or size * PART.itemsize > self.gigabytes * GIGABYTE:
            raise TooLargeError(
                f"following over {size // 2:,} parts in each run needs more memory than the limit allows: "
                "count parts in larger units, or write unlimited for a buffer that is meant to be"
            )
        self.state = self.state._replace(parts=np.concatenate([old, np.zeros(size - len(old), PART)]))


def _too_long() -> TooLargeError:
    return TooLargeError(
        "this line's longest and shortest times are too far apart to be simulated: check the units"
    )
