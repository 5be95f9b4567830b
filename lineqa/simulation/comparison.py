"""Variants of one line on common random numbers, so that their differences have little noise.

A machine fails only while it works, so a part's time on it, repairs included, does not depend on the buffers.
"""

import math
from collections.abc import Sequence

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import SPEED_UP, Line, Variant
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import BOUNDED_WORK
from lineqa.simulation.engine import Engine
from lineqa.simulation.experiment import RESOLUTION, RUNS, Experiment
from lineqa.simulation.recursion import DEPARTURE
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.settling import LONGEST

TOLERANCE = 1e-5
# A slow line may take this many times the work asked for, or this much. Beyond that its intervals widen.
MOST_OVERRUN, ALWAYS_ALLOWED = 4, 3e9
MOST_AT_ONCE = 3e10


class Comparison:
    """Runs whose length is such that RUNS of them cost about `work` for each of so many `variants`.

    The warm-up suits `line`, so the variants' buffers should be about as long.

    Attributes:
        resolution: the gain from a place that a run of this length may miss, as a share of throughput.
        doubt: likewise, what outages leave open of any throughput or gain.
        unseen: likewise, what the runs may miss of a throughput, but hardly of a difference.
    """

    def __init__(
        self, line: Line, seed: Sequence[int], work: float, variants: int, resources: Resources
    ) -> None:
        engine = Engine(line, seed, resources)
        alone = engine.work_per_part() / engine.work_per_part(variants)  # the share that one variant takes
        allowed = min(4 * alone * max(MOST_OVERRUN * work * variants, ALWAYS_ALLOWED), BOUNDED_WORK / 3)
        self.experiment = experiment = Experiment(line, seed, resources, TOLERANCE, allowed)
        engine = experiment.engine
        affordable = work * variants / engine.work_per_part(variants) / RUNS - experiment.warmup
        self.length = math.ceil(min(max(affordable, experiment.length / 2), LONGEST))
        self.delay, doubt = experiment.outages.delay(experiment.time * engine.tick)
        self.time = experiment.time * engine.tick + self.delay
        self.resolution = UNSEEN_EVENTS / (RUNS * self.length) + float(experiment.outages.chances.sum())
        self.doubt = RESOLUTION + doubt / self.time
        self.noise = math.sqrt(experiment.variance / (RUNS * self.length)) * engine.tick / self.time
        self.unseen = experiment.unseen(RUNS * self.length) * engine.tick / self.time + experiment.drift

    def work(self, variants: int, runs: int) -> float:
        return self.experiment.work(self.length, runs, variants)

    def throughputs(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        """By variant and run. A variant's numbers do not depend on which others are run with it."""
        if self.work(len(variants), len(runs)) > MOST_AT_ONCE:
            raise TooLargeError(
                f"comparing {len(variants)} variants of this line takes {len(runs)} runs of "
                f"{self.experiment.warmup + self.length:.3g} parts each, which is too long: its buffers "
                "settle too slowly, or its failures are too rare"
            )
        blocks = range(runs.start // LANES, runs.stop // LANES)
        engine, unsettled = self.experiment.engine, self.experiment.gaps is not None
        everyone = [engine.present, *variants]
        usual, *watched = engine.watched(everyone)
        moved = any(machine != usual for machine in watched)
        times, found = self.experiment.sample(
            everyone[not moved :], self.length, 0, blocks, resources, moved, unsettled
        )
        if moved:
            # Timed at another machine, a run differs by what the buffers between have gained. The line
            # itself shows how much, and on average that is nothing.
            spans = (found.totals[1, DEPARTURE] - found.totals[0, DEPARTURE]) / self.length
            times = times[1:] + (spans[usual] - spans[watched])
        if unsettled:
            # Half of the runs started full. More runs do not shrink what that changes, so stretch it until
            # it shows in full in any interval from these rows, that of a difference too.
            sides = np.resize(np.repeat([-1, 1], LANES), len(runs))
            times = times + sides * (times * sides).mean(axis=1, keepdims=True) * 0.6 * math.sqrt(runs.stop)
        times = times * engine.tick + [[self._delay(variant)] for variant in variants]
        # The mean is all parts over all time; the runs scatter round it as that ratio does.
        mean = times.mean(axis=1, keepdims=True)
        return (2 - times / mean) / mean

    def _delay(self, variant: Variant) -> float:
        """A faster machine is spared some of its outages too."""
        down = self.experiment.outages.down
        if variant.faster < 0 or not self.delay:
            return self.delay
        return self.delay * (1 - float(down[variant.faster] / down.sum()) * (1 - 1 / SPEED_UP))
