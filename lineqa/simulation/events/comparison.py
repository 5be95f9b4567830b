"""Any lines on common random numbers, event by event. It answers as `simulation.comparison.Comparison` does.

Runs end at the same count of parts, so a stop that is counted in work or cycles falls within all or none.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources
from lineqa.simulation.events import state as s
from lineqa.simulation.events.blueprint import Blueprint
from lineqa.simulation.events.clock import steps_per_part
from lineqa.simulation.events.estimates import RESOLUTION, estimates, throughputs, widened
from lineqa.simulation.events.luck import corrected, unseen
from lineqa.simulation.events.planning import ANSWER, QUEUES, pilot
from lineqa.simulation.events.queues import growing_queues
from lineqa.simulation.events.run import Run
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.tasks import run_all

FEWEST_RUNS, MOST_RUNS, BATCHES = 8, 16, 10
FOR_PILOT, LEAST_FOR_PILOT, MOST_FOR_PILOT = 1 / 4, 2e8, 2e9  # a share of all the work, within bounds
TASKS_AT_ONCE = 256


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
        self.line, self.seed, self._blueprints = line, tuple(seed), dict[Line, Blueprint]()
        allowed = min(max(FOR_PILOT * work * variants, LEAST_FOR_PILOT), MOST_FOR_PILOT)
        tried = pilot(line, seed, allowed, resources)
        self.warmup, self._work_per_part = (
            tried.skipped * tried.size,
            tried.work / len(tried.runs) / tried.parts,
        )
        parts = work / self._work_per_part
        self.runs = MOST_RUNS if parts > 8 * MOST_RUNS * self.warmup else FEWEST_RUNS
        self.length = math.ceil(max(parts / self.runs - self.warmup, 2 * self.warmup, BATCHES))

        blueprint, batches = tried.blueprint, tried.measured
        means, widths = estimates(blueprint, batches)
        shorter = float(batches[..., s.GOOD].sum()) / (self.runs * self.length)
        self.noise = float(widths["throughput"] / means["throughput"]) / 2.4 * math.sqrt(shorter)
        self.unseen = float(unseen(blueprint, batches).max(initial=0)) * min(shorter, 1)
        last = line.stations[-1]
        edges = UNSEEN_EVENTS / self.runs if blueprint.has_chance else last.machines * last.parts_per_cycle
        self.resolution, self.doubt = edges / self.length, RESOLUTION
        if not blueprint.has_chance:  # runs that are all alike begin and end somewhere in a pattern
            self.doubt += (
                float(np.ptp(batches[0, :, s.TIME]) / batches[0, :, s.TIME].mean()) * tried.size / self.length
            )
        if tried.warmup is None and tried.unsettled().any():
            wider = widened(blueprint, batches, tried.unsettled(), widths)
            self.doubt += float((wider["throughput"] - widths["throughput"]) / means["throughput"])

    def work(self, variants: int, runs: int) -> float:
        return variants * runs * (self.warmup + self.length) * self._work_per_part

    def throughputs(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        """By variant and run. A variant's numbers do not depend on which others are run with it."""
        step, rows = max(TASKS_AT_ONCE // len(runs), 1), []
        for first in range(0, len(variants), step):
            stage = resources.between(first / len(variants), min((first + step) / len(variants), 1))
            blueprints = [
                self._blueprint(each.of(self.line), stage) for each in variants[first : first + step]
            ]
            for blueprint, batches in zip(blueprints, self._batches(blueprints, runs, stage), strict=True):
                totals, widening = corrected(blueprint, batches)
                mean = throughputs(blueprint, totals.sum(axis=0)[None])
                # The jackknife's pseudo-values scatter round the ratio of all parts to all time.
                others = throughputs(blueprint, totals.sum(axis=0) - totals)
                rows.append(mean + (len(runs) - 1) * widening * (others.mean() - others))
        return np.array(rows)

    def _blueprint(self, line: Line, resources: Resources) -> Blueprint:
        if line not in self._blueprints:
            growing = growing_queues(
                line, [*self.seed, QUEUES], self.work(1, self.runs) / 2, resources, self.line
            )
            self._blueprints[line] = Blueprint(line, growing, self.line)
        return self._blueprints[line]

    def _batches(
        self, blueprints: Sequence[Blueprint], runs: range, resources: Resources
    ) -> list[np.ndarray]:
        found: dict[tuple[int, int], np.ndarray] = {}

        def task(variant: int, run: int, pulse: np.ndarray) -> None:
            blueprint = blueprints[variant]
            marks = np.linspace(self.warmup, self.warmup + self.length, BATCHES + 1)
            costlier = steps_per_part(blueprint.line) / steps_per_part(self.line)
            if not 1 / 2 < costlier < 2:  # it counts other things, such as cases for bottles
                marks = np.maximum(
                    marks / costlier, np.arange(1, BATCHES + 2) * blueprint.line.stations[-1].parts_per_cycle
                )
            seed = np.random.SeedSequence([*self.seed, ANSWER], spawn_key=[run])
            totals = Run(blueprint, seed, resources.gigabytes / resources.threads).totals_at(
                marks, False, pulse
            )
            found[variant, run] = np.diff(totals, axis=0)

        # Without chance all runs are alike.
        needed = [runs if each.has_chance else [runs[0]] * len(runs) for each in blueprints]
        tasks = [partial(task, variant, run) for variant, each in enumerate(needed) for run in set(each)]
        run_all(tasks, resources.threads, resources.progress)
        return [np.array([found[variant, run] for run in each]) for variant, each in enumerate(needed)]
