"""Variants of one line on common random numbers, so that their differences have little noise.

A machine stops only while it works, so a part's time on it, repairs included, does not depend on the buffers.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import BOUNDED_WORK
from lineqa.simulation.engine import Engine
from lineqa.simulation.events.comparison import EventComparison
from lineqa.simulation.experiment import ANSWER, RESOLUTION, RUNS, Experiment
from lineqa.simulation.outages import Outages
from lineqa.simulation.paces import causes, fits_recursion, slowest
from lineqa.simulation.recursion import DEPARTURE, MOST_PARTS
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.settling import LONGEST
from lineqa.simulation.setups import Setup

TOLERANCE = 1e-5
# A slow line may take this many times the work asked for, or this much. Beyond that its intervals widen.
MOST_OVERRUN, ALWAYS_ALLOWED = 4, 3e9
MOST_AT_ONCE = 3e10
# An experiment's pilot and first runs take about a quarter of what it is allowed, and its answer the rest.
ALLOWED_FOR_EACH_USED, MOST_ALLOWED = 4, BOUNDED_WORK / 3
# What makes a variant need longer runs than the line, each with the factor beyond which that is measured.
STRAINS: list[tuple[Callable[[Setup], float], float]] = [
    (lambda setup: setup.relaxation, 2),
    (lambda setup: setup.buffers.sum() + len(setup.sources), 2),
    (lambda setup: setup.traits["rarest"].max(), 3),
    (lambda setup: setup.traits["hold_up"].max(), 3),
    (lambda setup: setup.traits["stops"].sum() + (not setup.can_leap), 3),
]


def comparison_for(
    line: Line, variants: Sequence[Variant], seed: Sequence[int], work: float, resources: Resources
) -> "Comparison | EventComparison":
    """By the recursion if it takes them all. Its `runs` cost about `work` for each variant."""
    if all(recursion_takes(line, variant) for variant in variants):
        return Comparison(line, seed, work, variants, resources)
    return EventComparison(line, seed, work, len(variants), resources)


def recursion_takes(line: Line, variant: Variant) -> bool:
    return fits_recursion(line) and math.inf not in variant.buffers and fits_recursion(variant.other or line)


class Simulated(NamedTuple):
    """A variant without its outages, what they add to a part's time, and what they leave open of a gain."""

    variant: Variant
    delay: float
    doubt: float


class Comparison:
    """Runs whose length is such that `runs` of them cost about `work` for each of the `variants`.

    The warm-up suits the line and these. Others may be run too, if they are no further from the line.

    Attributes:
        resolution: the gain from a place that a run of this length may miss, as a share of throughput.
        doubt: likewise, what outages and rounding leave open of any throughput or gain.
        unseen: likewise, what the runs may miss of a throughput, but hardly of a difference.
    """

    runs = RUNS

    def __init__(
        self, line: Line, seed: Sequence[int], work: float, variants: Sequence[Variant], resources: Resources
    ) -> None:
        whole, count = Engine(line, seed, resources), len(variants)
        alone = whole.work_per_part() / whole.work_per_part(count)  # the share that one variant takes
        allowed = ALLOWED_FOR_EACH_USED * alone * max(MOST_OVERRUN * work * count, ALWAYS_ALLOWED)
        self.experiment = experiment = Experiment(whole, resources, TOLERANCE, min(allowed, MOST_ALLOWED))
        self._line, self._engine, tick = line, experiment.engine, experiment.engine.tick
        self.delay, doubt = experiment.outages.delay(experiment.time * tick)
        self.time = experiment.time * tick + self.delay
        self._simulated: dict[Variant, Simulated] = {}

        experiments, far = [experiment], self._furthest(variants)
        for variant in far:
            engine = Engine(variant.of(line), seed, resources)
            experiments.append(
                Experiment(engine, resources, TOLERANCE, min(allowed, MOST_ALLOWED / len(far)))
            )
            if variant.other is not None:
                time = experiments[-1].time * experiments[-1].engine.tick
                self._simulated[variant] = self._without(experiments[-1].outages, time)
        self._experiments = experiments

        simulated, _, doubts = zip(*map(self._as_simulated, variants), strict=True)
        paces = [self._engine.setup(each).slowest / self._engine.own.slowest for each in simulated]
        self._most_parts = MOST_PARTS / max(*paces, 1)
        self.warmup = max(each.warmup for each in experiments)
        affordable = work * count / self._work_per_part(count) / RUNS - self.warmup
        shortest = max(each.length for each in experiments) / 2
        self.length = math.ceil(min(max(affordable, shortest), LONGEST / max(*paces, 1)))

        parts = RUNS * self.length
        self.resolution = UNSEEN_EVENTS / parts + float(experiment.outages.chances.sum())
        bursts = max(self._engine.setup(each).lasting_burst for each in (self._engine.present, *simulated))
        self.doubt = (RESOLUTION + (doubt + bursts * tick / self.length) / self.time) / min(*paces, 1) ** 2
        self.doubt += max(doubts)
        self.noise = math.sqrt(experiment.variance / parts) * tick / self.time
        self.unseen = experiment.unseen(parts) * tick / self.time + max(each.drift for each in experiments)

    def work(self, variants: int, runs: int) -> float:
        return (self.warmup + self.length) * runs * self._work_per_part(variants)

    def throughputs(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        """By variant and run. A variant's numbers do not depend on which others are run with it."""
        if self.work(len(variants), len(runs)) > MOST_AT_ONCE or self.warmup > self._most_parts:
            raise TooLargeError(
                f"comparing {len(variants)} variants of this line takes {len(runs)} runs of "
                f"{self.warmup + self.length:.3g} parts each, which is too long: its buffers "
                "settle too slowly, or its failures are too rare"
            )
        simulated, delays, _ = zip(*map(self._as_simulated, variants), strict=True)
        unsettled = any(each.gaps is not None for each in self._experiments)
        times = self._times(simulated, range(runs.start // LANES, runs.stop // LANES), unsettled, resources)
        if unsettled:
            # Half of the runs started full. More runs do not shrink what that changes, so stretch it until
            # it shows in full in any interval from these rows, that of a difference too.
            sides = np.resize(np.repeat([-1, 1], LANES), len(runs))
            times = times + sides * (times * sides).mean(axis=1, keepdims=True) * 0.6 * math.sqrt(runs.stop)
        # Runs that all agree may have missed a few hold-ups, and the variant's share in them. Scatter that
        # averages to nothing puts those into the intervals, whose half-widths are about two standard errors.
        missed = [[UNSEEN_EVENTS * self._at_stake(each) / self.length] for each in simulated]
        times = times + np.resize([-1, 1], len(runs)) * np.array(missed) / (2 * math.sqrt(runs.stop))
        times = times * self._engine.tick + np.array(delays)[:, None]
        # The mean is all parts over all time; the runs scatter round it as that ratio does.
        mean = times.mean(axis=1, keepdims=True)
        return (2 - times / mean) / mean

    def _work_per_part(self, variants: int) -> float:
        return max(each.engine.work_per_part(variants) for each in self._experiments)

    def _times(
        self, variants: Sequence[Variant], blocks: range, both_starts: bool, resources: Resources
    ) -> np.ndarray:
        """The ticks between parts, less what the machines' luck explains."""
        engine, usual = self._engine, self._engine.own.watched
        setups = [engine.setup(variant) for variant in variants]
        watched = [place if (place := setup.places[setup.watched]) >= 0 else usual for setup in setups]
        moved = any(place != usual for place in watched)
        marks = [self.warmup, self.warmup + self.length]
        everyone = [engine.present] * moved + list(variants)
        found = engine.run(everyone, marks, [ANSWER, 0], blocks, resources, moved, both_starts)
        slopes = np.append(self.experiment.slopes, 0)
        # einsum, unlike BLAS, gives a variant the same bits in any company.
        luck = [np.einsum("m,mr->r", slopes[each.places], found.luck[1, each.sources]) for each in setups]
        times = (found.ends[int(moved) :, 1] - found.ends[int(moved) :, 0] - luck) / self.length
        if moved:
            # Timed at another machine, a run differs by what the buffers between have gained. The line
            # itself shows how much, and on average that is nothing.
            spans = (found.totals[1, DEPARTURE] - found.totals[0, DEPARTURE]) / self.length
            times = times + (spans[usual] - spans[watched])
        return times

    def _furthest(self, variants: Sequence[Variant]) -> list[Variant]:
        """Those that get an experiment of their own: for each of the STRAINS, the one that has most of it."""
        setups, furthest = [self._engine.setup(self._as_simulated(each).variant) for each in variants], []
        for strain, factor in STRAINS:
            amounts = [strain(setup) for setup in setups]
            if max(amounts) > factor * strain(self._engine.own):
                furthest.append(variants[int(np.argmax(amounts))])
        return list(dict.fromkeys(furthest))

    def _as_simulated(self, variant: Variant) -> Simulated:
        """Unless it has its own experiment, the line's outages are its too, if they are about as rare."""
        if variant.other is None or not self.experiment.outages.causes:
            return self._simulated.get(variant, Simulated(variant, self.delay, 0))
        if variant not in self._simulated:
            line = variant.of(self._line)
            rare = {cause.name: cause.between / 2 for cause in self.experiment.outages.causes}
            outages = Outages(line, [c for c in causes(line) if c.between >= rare.get(c.name, math.inf)])
            pace = slowest(outages.line_without) / self._engine.slowest
            self._simulated[variant] = self._without(outages, (self.time - self.delay) * pace)
        return self._simulated[variant]

    def _without(self, outages: Outages, time: float) -> Simulated:
        """`time` is about that between its parts then."""
        line, (delay, doubt) = outages.line_without, outages.delay(time)
        return Simulated(Variant(tuple(line.buffers), line), delay, doubt * self.time / (time + delay) ** 2)

    def _at_stake(self, variant: Variant) -> float:
        """The ticks by which one hold-up may differ between it and the line."""
        own, setup = self._engine.own, self._engine.setup(variant)
        longest = max(own.hold_ups.max() * setup.slowest / own.slowest, setup.hold_ups.max())
        if setup.after_service != own.after_service or not np.array_equal(setup.places, own.places):
            return longest
        pairs = np.array(
            [[each.traits[name] for name in ("mean", "variance", "travel")] for each in (own, setup)]
        )
        share = (abs(pairs[0] - pairs[1]) / np.maximum(pairs.max(axis=0), 1)).max()
        places = max(abs(setup.buffers - own.buffers).sum() - 1, 0)  # `resolution` stands for one
        return min(share * longest + places * own.slowest, longest)
