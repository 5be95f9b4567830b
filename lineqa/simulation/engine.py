"""The compiled engine: runs of a line and its variants on common random numbers, by the cheaper kernel.

Effort is counted in *work*, from the steps that a kernel takes, so that no clock decides any result. A unit
is about a nanosecond on one core.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lineqa.model.errors import TooLargeError
from lineqa.model.line import SPEED_UP, Line, Variant, blocks_after_service, cycle_cvs, times_per_part
from lineqa.runtime.resources import GIGABYTE, Resources
from lineqa.runtime.vectors import LANES, rows_of_lanes
from lineqa.simulation import lanes, leaps
from lineqa.simulation.draws import SOURCE, Draws
from lineqa.simulation.recursion import MOST_PARTS, TICKS, Job
from lineqa.simulation.replications import cycle_shapes
from lineqa.simulation.tasks import run_all
from lineqa.simulation.time_scales import check_places
from lineqa.simulation.variates import CELLS, MOST_CV, gamma_table

# The work of one run: for drawing a cycle or a failure, and for a visit of a leap.
FIXED_CYCLE, VARYING_CYCLE, FAILURE, VISIT = 0.4, 1.5, 32, 35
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
    """Source i is machine i, and source i + n is the same machine made faster.

    Attributes:
        slowest: the longest of the machines' mean times for a part, in the line's unit, as is `tick`.
        mean_times: by source, in ticks.
        parts_between_failures: of the machine that fails most rarely.
    """

    def __init__(self, line: Line, seed: Sequence[int], resources: Resources) -> None:
        check_places(line)
        self.line, self.seed, self.gigabytes = line, tuple(seed), resources.gigabytes
        self.present = Variant(tuple(line.buffers))
        self.slowest = max(times_per_part(line))
        self.tick = self.slowest / TICKS
        if max(cycle_cvs(line)) > MOST_CV:
            raise TooLargeError(f"no run can average out a cycle_cv of over {MOST_CV}")

        shapes = cycle_shapes(line)
        tabled = sorted(set(shapes) - {math.inf})
        self.tables = np.array([gamma_table(shape)[0] for shape in tabled]).reshape(-1, 2 * CELLS)
        rates, failures = np.array(line.processing_rates), np.array(line.failure_rates)
        sources = np.zeros((2, line.machines), SOURCE)
        sources["kept"] = [[1], [1 / SPEED_UP]]
        sources["cycle"] = np.rint(sources["kept"] / (rates * self.tick))
        with np.errstate(divide="ignore"):
            sources["life"] = rates / failures
            sources["repair"] = np.where(failures > 0, 1 / (np.array(line.repair_rates) * self.tick), 0)
        sources["table"] = [tabled.index(shape) if shape < math.inf else -1 for shape in shapes]
        sources["stream"] = range(line.machines)
        self.sources = sources.ravel()
        self.mean_times = (sources["cycle"] + sources["kept"] * sources["repair"] / sources["life"]).ravel()
        own, fails = sources[0], failures > 0
        self.has_chance = bool(tabled or fails.any())
        self.parts_between_failures = float(own["life"][fails].max(initial=0))

    def sources_of(self, variants: Sequence[Variant]) -> np.ndarray:
        machines = np.arange(self.line.machines)
        return machines + len(machines) * (machines == [[variant.faster] for variant in variants])

    def watched(self, variants: Sequence[Variant]) -> np.ndarray:
        """Each one's slowest machine, whose pace depends least on what the buffers hold."""
        return self.mean_times[self.sources_of(variants)].argmax(axis=1)

    def work_per_part(self, variants: int = 1) -> float:
        """Of one run of so many variants."""
        return min(self.work_in_lanes(variants), self._work_in_leaps(variants))

    def work_in_lanes(self, variants: int) -> float:
        own = self.sources[: self.line.machines]
        drawing = np.where(own["table"] < 0, FIXED_CYCLE, VARYING_CYCLE) + FAILURE / own["life"]
        step = float(np.interp(sum(self.line.buffers), list(STEP_BY_PLACES), list(STEP_BY_PLACES.values())))
        return float(drawing.sum()) + variants * self.line.machines * step

    def _work_in_leaps(self, variants: int) -> float:
        return variants * VISIT * self._visits_per_part

    @cached_property
    def _visits_per_part(self) -> float:
        """Counted in one short run."""
        failures = float((1 / self.sources["life"][: self.line.machines]).sum())
        if len(self.tables) or failures > 1:
            return math.inf
        parts = min(FAILURES_IN_PROBE / max(failures, 1e-30), MOST_PARTS)
        job, draws, _ = self._job([self.present], np.array([int(parts)]), self._keys((), 0), False, 0)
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
        if leaping is None:
            leaping = self._work_in_leaps(len(variants)) < self.work_in_lanes(len(variants))
        kernel: Callable = leaps.send_in_leaps if leaping else lanes.send_in_lanes
        scratch_for = leaps.scratch_for if leaping else lanes.scratch_for
        places = max(sum(variant.buffers) for variant in variants) + self.line.machines
        size = 0 if leaping else self._checked_bytes(places)
        batches = [(self._keys(stage, block), both_starts and i % 2 == 1) for i, block in enumerate(blocks)]
        shares = max(
            math.ceil(resources.threads / len(batches)), math.ceil(len(variants) * size / BYTES_PER_TASK)
        )
        counts, width = np.array(marks, np.int64), LANES * len(batches)
        ends = np.zeros((len(variants), len(counts), width))
        busy = np.zeros((len(counts), len(self.sources), width))
        totals = np.zeros((len(counts), 3, self.line.machines * measured, width))

        def task(batch: int, chosen: np.ndarray, pulse: np.ndarray) -> None:
            keys, full = batches[batch]
            first, runs = measured and chosen[0] == 0, slice(batch * LANES, (batch + 1) * LANES)
            job, draws, used = self._job(
                [variants[v] for v in chosen], counts, keys, bool(first), TICKS * full
            )
            kernel(job._replace(pulse=pulse), draws, scratch_for(job, draws))
            ends[chosen, :, runs], busy[:, used, runs] = job.ends, job.busy
            if first:
                totals[..., runs] = job.totals[:, :3]

        groups = np.array_split(np.arange(len(variants)), min(shares, len(variants)))
        tasks = [partial(task, batch, chosen) for chosen in groups for batch in range(len(batches))]
        self._run_all(tasks, size * len(groups[0]), resources)
        expected = np.outer(np.diff(counts, prepend=0), self.mean_times)[..., None]
        return Runs(ends, busy - expected, busy, totals)

    def spell(self, start: float, end: float, blocks: int, resources: Resources) -> np.ndarray:
        """The totals of `lanes.send_for_a_spell`, between two times in the line's unit."""
        machines = self.line.machines
        size = self._checked_bytes(sum(self.line.buffers) + machines)
        totals = np.zeros((5, machines, LANES * blocks))
        sources = np.tile(self.sources[:machines], 2)
        sources["life"][machines:] = math.inf

        def task(block: int, pulse: np.ndarray) -> None:
            keys = self._keys((), block)
            job = self._job([self.present], np.array([0]), keys, True, 0)[0]._replace(pulse=pulse)
            draws = self._draws(sources, keys)
            lanes.send_for_a_spell(
                job, draws, lanes.scratch_for(job, draws), start / self.tick, end / self.tick
            )
            totals[..., block * LANES : (block + 1) * LANES] = job.totals[0]

        self._run_all([partial(task, block) for block in range(blocks)], size, resources)
        return totals

    def _keys(self, stage: Sequence[int], block: int) -> np.ndarray:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(*stage, block))
        return sequence.generate_state(self.line.machines * (LANES + 1), np.uint64).reshape(-1, LANES + 1)

    def _draws(self, sources: np.ndarray, keys: np.ndarray) -> Draws:
        lives = rows_of_lanes(len(sources))
        return Draws(sources, self.tables, keys, lives, np.zeros(lives.shape, np.int64))

    def _job(
        self, variants: Sequence[Variant], marks: np.ndarray, keys: np.ndarray, measured: bool, spacing: int
    ) -> tuple[Job, Draws, np.ndarray]:
        """It draws only from the sources that it uses, whose numbers are returned too."""
        used, sources = np.unique(self.sources_of(variants), return_inverse=True)
        job = Job(
            sources=sources.reshape(len(variants), -1),
            lags=np.array([[0, *variant.buffers, 0] for variant in variants], np.int64) + 1,
            after_service=blocks_after_service(self.line),
            spacing=spacing,
            marks=marks,
            watched=self.watched(variants),
            measured=measured,
            ends=rows_of_lanes(len(variants), len(marks)),
            busy=rows_of_lanes(len(marks), len(used)),
            totals=rows_of_lanes(len(marks), 5, self.line.machines * measured),
            pulse=np.zeros(2),
        )
        return job, self._draws(self.sources[used], keys), used

    def _checked_bytes(self, places: int) -> int:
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
