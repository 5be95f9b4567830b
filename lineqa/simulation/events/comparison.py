"""Any lines on common random numbers, event by event. It answers as the recursion's `Comparison` does.

Runs end at the same count of parts, so a stop that is counted in work or cycles falls within all or none.
Where a warm-up is costly, several runs follow each other in a *chain*, and share one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources
from lineqa.simulation.events import state as s
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.clock import steps_per_part
from lineqa.simulation.events.estimates import RESOLUTION, estimates, throughputs
from lineqa.simulation.events.levels import held_back, unsettled
from lineqa.simulation.events.luck import corrected, most_unseen
from lineqa.simulation.events.planning import ANSWER, QUEUES, pilot
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.events.run import Run
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.tasks import run_all

FEWEST_RUNS, MOST_RUNS, RUNS_IN_CHAIN, BATCHES = 8, 16, 4, 8
# A slow line may take this many times the work asked for, a pilot included. Beyond that its intervals widen.
MOST_OVERRUN, MOST_FOR_PILOT = 12, 2.5e9
# A variant that holds this many times the line's parts is likely to need a pilot of its own. The others are
# judged leniently: they share their random numbers, so one false alarm would give a pilot to each.
FULLER = 2
TREND = 1.5  # what may be left of an unfinished warm-up, over what the runs show of it
TASKS_AT_ONCE = 256


@dataclass
class Setup:
    """Of one variant. `warmup` and each run's `length` are in parts. `tried`: whether it has had a pilot."""

    blueprint: Blueprint
    warmup: float
    length: float
    settled: bool
    tried: bool


class EventComparison:
    """Runs whose length is such that `runs` of them cost about `work` for each of so many `variants`.

    Attributes:
        resolution: the gain from a place that a run of this length may miss, as a share of throughput.
        doubt: likewise, what rounding leaves open of a gain, or stops that runs too short to settle miss.
        unseen: likewise, what the runs may miss of a throughput, but hardly of a difference.
        noise: likewise, the standard error of a throughput.
    """

    def __init__(
        self, line: Line, seed: Sequence[int], work: float, variants: int, resources: Resources
    ) -> None:
        self.line, self.seed, self._setups = line, tuple(seed), dict[Line, Setup]()
        allowed = min(MOST_OVERRUN * work * variants / 3, MOST_FOR_PILOT)
        blueprint = Blueprint(line, growing_queues(line, [*seed, QUEUES], allowed / 4, resources))
        tried = pilot(blueprint, seed, allowed, resources)
        self._settled, warmup = tried.warmup is not None, tried.warmup or tried.parts
        self._work_per_part = tried.work / len(tried.runs) / tried.parts
        parts = work / self._work_per_part
        self.runs = MOST_RUNS if parts > 4 * MOST_RUNS * warmup else FEWEST_RUNS
        self._chain = RUNS_IN_CHAIN if blueprint.has_chance and parts < 4 * self.runs * warmup else 1
        in_chain = parts / self.runs * self._chain
        longest = MOST_OVERRUN * in_chain / (self._chain + 1)
        self._settled &= warmup <= longest
        self.warmup = max(min(warmup, longest), BATCHES * line.stations[-1].parts_per_cycle)
        self.length = max((in_chain - self.warmup) / self._chain, self.warmup)

        batches = tried.measured
        means, widths = estimates(blueprint, batches)
        self._held = _parts_held(batches)
        shorter = float(batches[..., s.GOOD].sum()) / (self.runs * self.length)
        self.noise = float(widths["throughput"] / means["throughput"]) / 2.4 * math.sqrt(shorter)
        self.unseen = most_unseen(blueprint, batches) * min(shorter, 1)
        last = line.stations[-1]
        edges = UNSEEN_EVENTS / self.runs if blueprint.has_chance else last.machines * last.parts_per_cycle
        self.resolution, self.doubt = edges / self.length, RESOLUTION + self.unseen * (not self._settled)
        if not blueprint.has_chance:  # runs that are all alike begin and end somewhere in a pattern
            spans = batches[0, :, s.TIME]
            self.doubt += float(np.ptp(spans) / spans.mean()) * tried.size / self.length

    def work(self, variants: int, runs: int) -> float:
        return variants * runs * (self.warmup / self._chain + self.length) * self._work_per_part

    def throughputs(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        """By variant and run. A variant's numbers do not depend on which others are run with it."""
        step, rows = max(TASKS_AT_ONCE // len(runs), 1), []
        for first in range(0, len(variants), step):
            stage = resources.between(first / len(variants), min((first + step) / len(variants), 1))
            setups = [self._setup(each.of(self.line), stage) for each in variants[first : first + step]]
            for setup, batches in zip(setups, self._batches(setups, runs, stage), strict=True):
                if self._settles_later(setup, batches, stage.quiet()):
                    (batches,) = self._batches([setup], runs, stage.quiet())
                rows.append(self._by_run(setup, batches, runs))
        return np.array(rows)

    def _setup(self, line: Line, resources: Resources) -> Setup:
        if line not in self._setups:
            allowed = self.work(1, self.runs) / 2
            growing = growing_queues(line, [*self.seed, QUEUES], allowed, resources, self.line)
            costlier = steps_per_part(line) / steps_per_part(self.line)
            # If far from 1, it counts other things, such as cases for bottles.
            scale = 1 if 1 / 2 < costlier < 2 else costlier
            least = BATCHES * line.stations[-1].parts_per_cycle
            warmup, length = max(self.warmup / scale, least), max(self.length / scale, least)
            tried = line == self.line or not self._settled
            self._setups[line] = Setup(
                Blueprint(line, growing, self.line), warmup, length, self._settled, tried
            )
        return self._setups[line]

    def _settles_later(self, setup: Setup, batches: np.ndarray, resources: Resources) -> bool:
        """If its `batches` show a level that the line's warm-up leaves far from settled, it gets its own."""
        # As in a pilot, the batches must last a good part of a warm-up.
        joined = min(math.ceil(setup.warmup * BATCHES / setup.length / 2), BATCHES // 2)
        joined = 1 << (joined - 1).bit_length()
        longer = batches.reshape(len(batches) // self._chain, -1, joined, batches.shape[2]).sum(axis=2)
        lenient = _parts_held(batches) <= FULLER * self._held
        if setup.tried or not unsettled(setup.blueprint, longer, lenient).any():
            return False
        tried = pilot(setup.blueprint, self.seed, 4 * self.work(1, self.runs), resources)
        warmup = tried.warmup or tried.parts
        setup.tried, setup.settled = True, tried.warmup is not None
        if later := warmup > 2 * setup.warmup:
            setup.warmup, setup.length = warmup, max(setup.length, warmup)
        return later

    def _batches(self, setups: Sequence[Setup], runs: range, resources: Resources) -> list[np.ndarray]:
        """For each, by run, batch and total."""
        found: dict[tuple[int, int], np.ndarray] = {}

        def task(variant: int, first: int, pulse: np.ndarray) -> None:
            setup, seed = setups[variant], np.random.SeedSequence([*self.seed, ANSWER], spawn_key=[first])
            marks = setup.warmup + setup.length / BATCHES * np.arange(self._chain * BATCHES + 1)
            run = Run(setup.blueprint, seed, resources.gigabytes / resources.threads)
            batches = np.diff(run.totals_at(marks, False, pulse), axis=0)
            found[variant, first] = batches.reshape(self._chain, BATCHES, -1)

        # Without chance all chains are alike.
        firsts = runs[:: self._chain]
        needed = [firsts if each.blueprint.has_chance else [firsts[0]] * len(firsts) for each in setups]
        tasks = [partial(task, variant, first) for variant, each in enumerate(needed) for first in set(each)]
        run_all(tasks, resources.threads, resources.progress)
        return [np.vstack([found[variant, first] for first in each]) for variant, each in enumerate(needed)]

    def _by_run(self, setup: Setup, batches: np.ndarray, runs: range) -> np.ndarray:
        """The jackknife's pseudo-values, which scatter round the ratio of all parts to all time."""
        blueprint = setup.blueprint
        totals, widening = corrected(blueprint, batches)
        mean = throughputs(blueprint, totals.sum(axis=0)[None])
        others = throughputs(blueprint, totals.sum(axis=0) - totals)
        values = mean + (len(runs) - 1) * widening * (others.mean() - others)
        if setup.settled:
            return values
        halves = (totals if self._chain > 1 else batches).reshape(
            len(runs) // self._chain, 2, -1, totals.shape[1]
        )
        early, late = throughputs(blueprint, halves.sum(axis=(0, 2)))
        drift = TREND * (late - early + mean * held_back(blueprint, batches))
        # Scatter that averages to nothing puts the drift into any half-width of about two standard errors.
        # What the variants share of it cancels in their difference.
        return values + np.resize([-1, 1], len(runs)) * drift * math.sqrt(runs.stop) / 2.4


def _parts_held(batches: np.ndarray) -> float:
    return float(batches[..., s.WORK_IN_PROCESS].sum() / batches[..., s.TIME].sum())
