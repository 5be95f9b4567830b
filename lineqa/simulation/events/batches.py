"""Independent runs that are cut into batches of equal length, and that can be made longer."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lineqa.runtime.resources import Resources
from lineqa.simulation.events import levels
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.clock import steps_per_part, stops_per_part
from lineqa.simulation.events.run import Run
from lineqa.simulation.events.state import GOOD, STEPS, TIME
from lineqa.simulation.tasks import run_all

FEWEST, MOST = 10, 20  # batches in a run, those of the warm-up included
WARM_UP = 0.2  # of a run, until it is known to settle sooner
FIRST_STEPS = 20_000


class Batches:
    """Attributes:
    size: the good parts in a batch.
    totals: by run, by the batches' ends and the start, and by total.
    warmup: the parts that are left out, once that is known.
    """

    def __init__(self, blueprint: Blueprint, seed: Sequence[int], runs: int, resources: Resources) -> None:
        self.blueprint = blueprint
        seeds = np.random.SeedSequence(seed).spawn(runs if blueprint.has_chance else 2)
        self.runs = [Run(blueprint, each, resources.gigabytes / len(seeds)) for each in seeds]
        self.totals = np.zeros((len(seeds), 1, len(self.runs[0].state.totals)))
        line, last = blueprint.line, blueprint.line.stations[-1]
        steps = max(steps_per_part(line), 2 * stops_per_part(line))
        cycles = math.ceil(FIRST_STEPS / FEWEST / steps / last.parts_per_cycle)
        self.size = last.parts_per_cycle * max(cycles, 2 * last.machines)
        self.warmup: float | None = None

    def begin_at(self, ticks: float, resources: Resources) -> None:
        """A warm-up of a stated time."""
        self.totals, self.warmup = self._run([np.array([ticks])] * len(self.runs), True, resources), 0

    def run_for(self, ticks: float, resources: Resources) -> None:
        """Two batches of a stated time in all."""
        self._add([each[-1, TIME] + ticks * np.array([0.5, 1]) for each in self.totals], True, resources)

    def extend(self, parts: float, resources: Resources) -> None:
        """To about so many in each run, and by one batch at least."""
        parts = max(parts, FEWEST * self.size, self.parts + 1)
        while parts > MOST * self.size:
            self.size, self.totals = 2 * self.size, self.totals[:, ::2]  # an odd batch begins the next
        ends = self.size * np.arange(self.totals.shape[1], math.ceil(parts / self.size) + 1)
        self._add([each[0, GOOD] + ends for each in self.totals], False, resources)

    @property
    def parts(self) -> int:
        return self.size * (self.totals.shape[1] - 1)

    @property
    def measured(self) -> np.ndarray:
        """By run, batch after the warm-up, and total."""
        return np.diff(self.totals[:, self.skipped :], axis=1)

    @property
    def skipped(self) -> int:
        return math.ceil((WARM_UP * self.parts if self.warmup is None else self.warmup) / self.size)

    @property
    def work(self) -> float:
        """So far."""
        return float(self.totals[:, -1, STEPS].sum()) * self.blueprint.work_per_step

    def parts_for(self, work: float) -> float:
        """The length of each run by the time that all have taken so much."""
        return self.parts * work / self.work

    def unsettled(self) -> np.ndarray:
        return levels.unsettled(self.blueprint, self.measured)

    def _add(self, marks: Sequence[np.ndarray], by_time: bool, resources: Resources) -> None:
        self.totals = np.concatenate([self.totals, self._run(marks, by_time, resources)], axis=1)

    def _run(self, marks: Sequence[np.ndarray], by_time: bool, resources: Resources) -> np.ndarray:
        totals = np.zeros((len(self.runs), len(marks[0]), self.totals.shape[2]))

        def task(run: int, pulse: np.ndarray) -> None:
            totals[run] = self.runs[run].totals_at(marks[run], by_time, pulse)

        run_all([partial(task, run) for run in range(len(self.runs))], resources.threads, resources.progress)
        return totals
