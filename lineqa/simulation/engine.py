"""The compiled engine: runs of a line and its variants on common random numbers, by the cheaper kernel.

Effort is counted in *work*, from the steps that a kernel takes, so that no clock decides any result. A unit
is about a nanosecond on one core.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import GIGABYTE, Resources
from lineqa.runtime.vectors import LANES, rows_of_lanes
from lineqa.simulation import lanes, leaps
from lineqa.simulation.draws import Draws
from lineqa.simulation.paces import slowest
from lineqa.simulation.recursion import MOST_PARTS, TICKS, Job
from lineqa.simulation.setups import Setup
from lineqa.simulation.sources import Sources
from lineqa.simulation.tasks import run_all

# The work of one run: for drawing a cycle, a stop, a further timer, each product; and for a visit of a leap.
FIXED_CYCLE, VARYING_CYCLE, FAILURE, TIMER, PRODUCT, VISIT = 0.4, 1.5, 32, 0.15, 1.0, 35
STEP_BY_PLACES = {450: 0.25, 2000: 0.5, 8000: 1.0}  # for a part on a machine: many places miss the cache
FAILURES_IN_PROBE = 500
BYTES_PER_TASK = 3e6  # more variants than fit are run in turn


class Runs(NamedTuple):
    """What `Job` describes, for all runs. `luck` is `busy` less its expected value."""

    ends: np.ndarray
    luck: np.ndarray
    busy: np.ndarray
    totals: np.ndarray


class Engine:
    """For a line that `fits_recursion`.

    Attributes:
        slowest: the least mean time between parts that the line allows, in its own unit, as is `tick`.
        own: the setup of the line as it stands, which is the variant `present`.
    """

    def __init__(self, line: Line, seed: Sequence[int], resources: Resources) -> None:
        self.line, self.seed, self.gigabytes = line, tuple(seed), resources.gigabytes
        self.present = Variant(tuple(line.buffers))
        self.slowest = slowest(line)
        self.tick = self.slowest / TICKS
        self.sources = Sources(line, self.tick)
        self.own = Setup.of(line, line.buffers, self.sources)
        self._setups = {self.present: self.own}

    def setup(self, variant: Variant) -> Setup:
        if variant not in self._setups:
            if variant.other is None:
                self._setups[variant] = self.own.with_buffers(variant.buffers)
            else:
                self._setups[variant] = Setup.of(variant.other, variant.buffers, self.sources)
        return self._setups[variant]

    def work_per_part(self, variants: int = 1) -> float:
        """Of one run of so many variants, if they are much like the line."""
        return min(self.work_in_lanes(variants), self._work_in_leaps(variants))

    def work_in_lanes(self, variants: int) -> float:
        own = self.own.traits
        cycles = np.where(own["cv"] > 0, VARYING_CYCLE, FIXED_CYCLE) + PRODUCT * own["products"]
        drawing = cycles + FAILURE * own["stops"] + TIMER * np.maximum(own["timers"] - 1, 0)
        step = float(np.interp(sum(self.line.buffers), list(STEP_BY_PLACES), list(STEP_BY_PLACES.values())))
        return float(drawing.sum()) + variants * self.line.machines * step

    def _work_in_leaps(self, variants: int) -> float:
        return variants * VISIT * self._visits_per_part

    @cached_property
    def _visits_per_part(self) -> float:
        """Counted in one short run."""
        if not self.own.can_leap:
            return math.inf
        parts = min(FAILURES_IN_PROBE / max(float(self.own.traits["stops"].sum()), 1e-30), MOST_PARTS)
        job, draws, _ = self._job([self.own], np.array([int(parts)]), self._keys((), 0), False, False)
        job = job._replace(ends=np.zeros((1, 1, 1)))
        return leaps.send_in_leaps(job, draws, leaps.scratch_for(job, draws)) / parts

    def run(
        self,
        variants: Sequence[Variant],
        marks: ArrayLike,
        stage: Sequence[int],
        blocks: Sequence[int],
        resources: Resources,
        measured: bool = False,
        both_starts: bool = False,
        leaping: bool | None = None,
    ) -> Runs:
        """A block is LANES runs, fresh in each `stage`. With `both_starts` every other one starts full."""
        setups = [self.setup(variant) for variant in variants]
        batches = [(self._keys(stage, block), both_starts and i % 2 == 1) for i, block in enumerate(blocks)]
        counts, width = np.array(marks, np.int64), LANES * len(batches)
        ends = np.zeros((len(variants), len(counts), width))
        busy = np.zeros((len(counts), len(self.sources.traits), width))
        totals = np.zeros((len(counts), 3, len(setups[0].sources) * measured, width))

        def task(batch: int, chosen: np.ndarray, in_leaps: bool, pulse: np.ndarray) -> None:
            keys, full = batches[batch]
            first, runs = bool(measured and chosen[0] == 0), slice(batch * LANES, (batch + 1) * LANES)
            job, draws, used = self._job([setups[v] for v in chosen], counts, keys, first, full)
            if in_leaps:
                leaps.send_in_leaps(job._replace(pulse=pulse), draws, leaps.scratch_for(job, draws))
            else:
                lanes.send_in_lanes(job._replace(pulse=pulse), draws, lanes.scratch_for(job, draws))
            ends[chosen, :, runs], busy[:, used, runs] = job.ends, job.busy
            if first:
                totals[..., runs] = job.totals[:, :3]

        groups, size = self._groups(setups, math.ceil(resources.threads / len(batches)), leaping)
        tasks = [partial(task, batch, *group) for group in groups for batch in range(len(batches))]
        self._run_all(tasks, size, resources)
        expected = np.outer(np.diff(counts, prepend=0), self.sources.traits["mean"])[..., None]
        return Runs(ends, busy - expected, busy, totals)

    def spell(self, start: float, end: float, blocks: int, resources: Resources) -> np.ndarray:
        """The totals of `lanes.send_for_a_spell`, between two times in the line's unit."""
        size = self._checked_bytes(self.own)
        totals = np.zeros((5, self.line.machines, LANES * blocks))

        def task(block: int, pulse: np.ndarray) -> None:
            job, draws, _ = self._job([self.own], np.array([0]), self._keys((), block), True, False)
            unfailing = draws.sources.copy()
            unfailing["end_of_timers"] = unfailing["first_timer"]
            job, draws = (
                job._replace(pulse=pulse),
                draws._replace(sources=np.append(draws.sources, unfailing)),
            )
            lanes.send_for_a_spell(
                job, draws, lanes.scratch_for(job, draws), start / self.tick, end / self.tick
            )
            totals[..., block * LANES : (block + 1) * LANES] = job.totals[0]

        self._run_all([partial(task, block) for block in range(blocks)], size, resources)
        return totals

    def _groups(
        self, setups: Sequence[Setup], fewest: int, leaping: bool | None
    ) -> tuple[list[tuple[np.ndarray, bool]], int]:
        """Those that share a job, and whether it leaps; and the bytes that the largest job needs."""
        cheaper = self._work_in_leaps(len(setups)) < self.work_in_lanes(len(setups))
        kinds = defaultdict(list)
        for number, setup in enumerate(setups):
            in_leaps = setup.can_leap and (cheaper or not self.own.can_leap) if leaping is None else leaping
            kinds[len(setup.sources), setup.after_service, in_leaps].append(number)
        groups, most = [], 0
        for (*_, in_leaps), numbers in kinds.items():
            size = 0 if in_leaps else max(self._checked_bytes(setups[number]) for number in numbers)
            shares = min(max(fewest, math.ceil(len(numbers) * size / BYTES_PER_TASK)), len(numbers))
            groups += [(chosen, in_leaps) for chosen in np.array_split(numbers, shares)]
            most = max(most, size * math.ceil(len(numbers) / shares))
        return groups, most

    def _keys(self, stage: Sequence[int], block: int) -> np.ndarray:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(*stage, block))
        return sequence.generate_state(self.line.machines * (LANES + 1), np.uint64).reshape(-1, LANES + 1)

    def _job(
        self, setups: Sequence[Setup], marks: np.ndarray, keys: np.ndarray, measured: bool, full: bool
    ) -> tuple[Job, Draws, np.ndarray]:
        """It draws only from the sources that it uses, whose numbers are returned too."""
        used, sources = np.unique([setup.sources for setup in setups], return_inverse=True)
        job = Job(
            sources=sources.reshape(len(setups), -1),
            lags=np.array([np.r_[0, setup.buffers, 0] for setup in setups], np.int64) + 1,
            travels=np.array([np.roll(setup.traits["travel"], 1) for setup in setups]),
            after_service=setups[0].after_service,
            spacings=np.array([round(setup.slowest) * full for setup in setups], np.int64),
            marks=marks,
            watched=np.array([setup.watched for setup in setups]),
            measured=measured,
            ends=rows_of_lanes(len(setups), len(marks)),
            busy=rows_of_lanes(len(marks), len(used)),
            totals=rows_of_lanes(len(marks), 5, len(setups[0].sources) * measured),
            pulse=np.zeros(2),
        )
        return job, self.sources.draws(used, keys), used

    def _checked_bytes(self, setup: Setup) -> int:
        places = int(setup.buffers.sum()) + len(setup.sources)
        size = places * LANES * 8
        if size > self.gigabytes * GIGABYTE:
            raise TooLargeError(
                f"simulating {places:,} places needs {size / GIGABYTE:.3g} GB, over the memory limit of "
                f"{self.gigabytes:.3g} GB"
            )
        return size

    def _run_all(
        self, tasks: Sequence[Callable[[np.ndarray], None]], size: int, resources: Resources
    ) -> None:
        fitting = int(self.gigabytes * GIGABYTE // max(size, 1))
        run_all(tasks, max(min(resources.threads, fitting), 1), resources.progress)
