"""Any lines on common random numbers, event by event. It answers as `simulation.comparison.Comparison` does.

Runs end at the same count of parts, so a stop that is counted in work or cycles falls within all or none.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources
from lineqa.simulation.events import state as s
from lineqa.simulation.events.batches import Batches
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.clock import steps_per_part
from lineqa.simulation.events.estimates import RESOLUTION, estimates, throughputs, widened
from lineqa.simulation.events.levels import unsettled
from lineqa.simulation.events.luck import corrected, most_unseen
from lineqa.simulation.events.planning import ANSWER, QUEUES, pilot
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.events.run import Run
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.tasks import run_all

FEWEST_RUNS, MOST_RUNS, BATCHES = 8, 16, 10
FOR_PILOT, LEAST_FOR_PILOT, MOST_FOR_PILOT = 1 / 4, 2e8, 2e9  # a share of all the work, within bounds
TASKS_AT_ONCE = 256
# A variant whose batches correlate this much gets a pilot, for so many times the work of its runs.
SLOW_CORRELATION, SLOW_OVERRUN = 0.7, 4


@dataclass
class Setup:
    """Of one variant. `marks` end its warm-up and its batches. `tried`: whether it has had its own pilot."""

    blueprint: Blueprint
    marks: np.ndarray
    tried: bool
    doubt: float = 0


class EventComparison:
    """Runs whose length is such that `runs` of them cost about `work` for each of so many `variants`.

    Attributes:
        resolution: the gain from a place that a run of this length may miss, as a share of throughput.
        doubt: likewise, what an unfinished warm-up leaves open of any throughput or gain.
        unseen: likewise, what the runs may miss of a throughput, but hardly of a difference.
        noise: likewise, the standard error of a throughput.
    """

    def __init__(
        self, line: Line, seed: Sequence[int], work: float, variants: int, resources: Resources
    ) -> None:
        self.line, self.seed, self._setups = line, tuple(seed), dict[Line, Setup]()
        allowed = min(max(FOR_PILOT * work * variants, LEAST_FOR_PILOT), MOST_FOR_PILOT)
        blueprint = Blueprint(line, growing_queues(line, [*seed, QUEUES], allowed, resources))
        tried = pilot(blueprint, seed, allowed, resources)
        self.warmup, self._work_per_part = (
            tried.skipped * tried.size,
            tried.work / len(tried.runs) / tried.parts,
        )
        parts = work / self._work_per_part
        self.runs = MOST_RUNS if parts > 8 * MOST_RUNS * self.warmup else FEWEST_RUNS
        self.length = math.ceil(max(parts / self.runs - self.warmup, 2 * self.warmup, BATCHES))

        batches = tried.measured
        means, widths = estimates(blueprint, batches)
        shorter = float(batches[..., s.GOOD].sum()) / (self.runs * self.length)
        self.noise = float(widths["throughput"] / means["throughput"]) / 2.4 * math.sqrt(shorter)
        self.unseen = most_unseen(blueprint, batches) * min(shorter, 1)
        last = line.stations[-1]
        edges = UNSEEN_EVENTS / self.runs if blueprint.has_chance else last.machines * last.parts_per_cycle
        self.resolution, self.doubt = edges / self.length, RESOLUTION
        if not blueprint.has_chance:  # runs that are all alike begin and end somewhere in a pattern
            self.doubt += (
                float(np.ptp(batches[0, :, s.TIME]) / batches[0, :, s.TIME].mean()) * tried.size / self.length
            )
        self.doubt += _drift(tried)
        self._settled = tried.warmup is not None  # if not, `doubt` stands for the variants too

    def work(self, variants: int, runs: int) -> float:
        return variants * runs * (self.warmup + self.length) * self._work_per_part

    def throughputs(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        """By variant and run. A variant's numbers do not depend on which others are run with it."""
        step, rows = max(TASKS_AT_ONCE // len(runs), 1), []
        for first in range(0, len(variants), step):
            stage = resources.between(first / len(variants), min((first + step) / len(variants), 1))
            setups = [self._setup(each.of(self.line), stage) for each in variants[first : first + step]]
            for setup, batches in zip(setups, self._batches(setups, runs, stage), strict=True):
                if self._settles_later(setup, batches, stage.quiet()):
                    (batches,) = self._batches([setup], runs, stage.quiet())
                rows.append(_by_run(setup, batches, runs))
        return np.array(rows)

    def _setup(self, line: Line, resources: Resources) -> Setup:
        if line not in self._setups:
            growing = growing_queues(
                line, [*self.seed, QUEUES], self.work(1, self.runs) / 2, resources, self.line
            )
            marks = np.linspace(self.warmup, self.warmup + self.length, BATCHES + 1)
            costlier = steps_per_part(line) / steps_per_part(self.line)
            if not 1 / 2 < costlier < 2:  # it counts other things, such as cases for bottles
                least = np.arange(1, BATCHES + 2) * line.stations[-1].parts_per_cycle
                marks = np.maximum(marks / costlier, least)
            self._setups[line] = Setup(Blueprint(line, growing, self.line), marks, tried=line == self.line)
        return self._setups[line]

    def _settles_later(self, setup: Setup, batches: np.ndarray, resources: Resources) -> bool:
        """If its `batches` show a level that the line's warm-up leaves far from settled, it gets its own."""
        if (
            setup.tried
            or not self._settled
            or not unsettled(setup.blueprint, batches, SLOW_CORRELATION).any()
        ):
            return False
        tried = pilot(setup.blueprint, self.seed, SLOW_OVERRUN * self.work(1, self.runs), resources)
        warmup, length = tried.skipped * tried.size, setup.marks[-1] - setup.marks[0]
        setup.tried, setup.doubt = True, _drift(tried)
        if later := warmup > 2 * setup.marks[0]:
            setup.marks = np.linspace(warmup, warmup + max(length, 2 * warmup), BATCHES + 1)
        return later

    def _batches(self, setups: Sequence[Setup], runs: range, resources: Resources) -> list[np.ndarray]:
        found: dict[tuple[int, int], np.ndarray] = {}

        def task(variant: int, run: int, pulse: np.ndarray) -> None:
            setup, seed = setups[variant], np.random.SeedSequence([*self.seed, ANSWER], spawn_key=[run])
            each = Run(setup.blueprint, seed, resources.gigabytes / resources.threads)
            found[variant, run] = np.diff(each.totals_at(setup.marks, False, pulse), axis=0)

        # Without chance all runs are alike.
        needed = [runs if each.blueprint.has_chance else [runs[0]] * len(runs) for each in setups]
        tasks = [partial(task, variant, run) for variant, each in enumerate(needed) for run in set(each)]
        run_all(tasks, resources.threads, resources.progress)
        return [np.array([found[variant, run] for run in each]) for variant, each in enumerate(needed)]


def _by_run(setup: Setup, batches: np.ndarray, runs: range) -> np.ndarray:
    """The jackknife's pseudo-values, which scatter round the ratio of all parts to all time."""
    totals, widening = corrected(setup.blueprint, batches)
    mean = throughputs(setup.blueprint, totals.sum(axis=0)[None])
    others = throughputs(setup.blueprint, totals.sum(axis=0) - totals)
    # Scatter that averages to nothing puts its own doubt into any half-width of about two standard errors.
    doubts = np.resize([-1, 1], len(runs)) * setup.doubt * mean * math.sqrt(runs.stop) / 2
    return mean + (len(runs) - 1) * widening * (others.mean() - others) + doubts


def _drift(tried: Batches) -> float:
    """The share of throughput that is left open if these runs have not settled."""
    if tried.warmup is not None or not (levels := tried.unsettled()).any():
        return 0
    means, widths = estimates(tried.blueprint, tried.measured)
    wider = widened(tried.blueprint, tried.measured, levels, widths)
    return float((wider["throughput"] - widths["throughput"]) / means["throughput"])
