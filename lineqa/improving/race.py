"""A race between changes to a line: each round doubles the runs of those whose gains are not yet sure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lineqa.improving.judge import RISK_OF_FALSE_LEAD, Judge, SimulatingJudge, half_widths
from lineqa.model.line import Variant
from lineqa.runtime.resources import Resources

MOST_OVERRUN = 1.5
TRIFLE = 1e-4  # of the throughput: gains that are known so well, and still tie, are as good as equal


class Change(NamedTuple):
    """Its gain is that of one variant over another, divided by the `steps` between them."""

    after: Variant
    before: Variant
    steps: int = 1
    if_simulated: "Change | None" = None  # stands in for one that is too small to show in a simulation


class Race(NamedTuple):
    """Some changes, and when their gains are sure enough. None stands for a change that cannot be made.

    Attributes:
        places: only the changes that could be among so many of the best get more runs.
        relative, absolute: a half-width that will do, as a share of the gain or of the throughput.
        until: the share of the work allowed that may be gone when this race ends.
        strict: whether the risk of a false lead is shared between all the comparisons, or holds for each.
        optional: whether to leave the changes unjudged, if even their first round would cost far more.
    """

    changes: Sequence[Change | None]
    places: int = 1
    relative: float = 0.02
    absolute: float = 0.0
    until: float = 1.0
    strict: bool = True
    optional: bool = False


@dataclass(frozen=True)
class Gains:
    """Of some changes to a line, each as a share of its throughput. One that was not judged has None.

    Attributes:
        half_widths: of their 95% intervals; 0 where `methods` has "exact".
        best: those that cannot be told from the one that gains most. Empty if none can be told from
            changing nothing.
        decided: false if more runs might have parted those, or shown a gain.
    """

    shares: tuple[float | None, ...]
    half_widths: tuple[float | None, ...]
    methods: tuple[str | None, ...]
    best: tuple[int, ...] = ()
    decided: bool = True

    @property
    def method(self) -> str:
        return "exact" if set(self.methods) - {None} == {"exact"} else "simulation"


class Runner:
    """A change, its judge, and the gain in each of its runs so far."""

    def __init__(self, change: Change, present: Variant, judge: Judge) -> None:
        self.judge, self.floor = judge, judge.resolution
        if isinstance(judge, SimulatingJudge):
            change = change.if_simulated or change
            # What outages leave open is the same for two variants that differ by a place.
            self.floor += 0 if _by_places(change) else judge.comparison.doubt
            self.floor /= change.steps
        self.variants, self.steps = [change.after, change.before, present], change.steps
        self.gains, self.gain, self.noise = np.zeros(0), 0.0, 0.0

    @property
    def next_runs(self) -> int:
        return 2 * len(self.gains) or self.judge.runs

    @property
    def half_width(self) -> float:
        return self.noise + self.floor if len(self.gains) > 1 else 0.0

    def advance(self, resources: Resources) -> None:
        """The gain is a ratio of means, and the runs scatter round it as that ratio does."""
        after, before, present = self.judge.throughputs(self.variants, resources, self.next_runs)
        differences = (after - before) / self.steps
        self.gain = float(differences.mean() / present.mean())
        self.gains = self.gain + (differences - self.gain * present) / present.mean()
        self.noise = _noise(self.gains)

    def is_behind(self, other: "Runner", risk: float) -> bool:
        if self.judge is other.judge:
            shared = min(len(self.gains), len(other.gains))
            lags = other.gains[:shared] - self.gains[:shared]
            lag, noise = float(lags.mean()), _noise(lags, risk)
        else:
            lag, noise = other.gain - self.gain, math.hypot(*(_noise(r.gains, risk) for r in (self, other)))
        return self.gain < other.gain and lag > noise + max(self.floor, other.floor)


def run(race: Race, runners: Sequence[Runner | None], resources: Resources) -> Gains:
    """There is a runner for each change that has a judge. It may have run in an earlier race."""
    field = [runner for runner in runners if runner]
    new = [runner for runner in field if not len(runner.gains)]
    if race.optional and len(_affordable(new, MOST_OVERRUN * race.until)) < len(new):
        nothing = (None,) * len(runners)
        return Gains(nothing, nothing, nothing, decided=False)
    _advance(new, resources.between(0, 0.4))
    done = 0.4
    while more := _affordable(_unsure(race, field), race.until):
        start, done = done, done + (1 - done) / 3
        _advance(more, resources.between(start, done))
    leaders, risk = _contenders(race, field, 1), RISK_OF_FALSE_LEAD / max(len(field), 1)
    any_gains = any(runner.gain > _noise(runner.gains, risk) + runner.floor for runner in field)
    return Gains(
        tuple(None if runner is None else runner.gain for runner in runners),
        tuple(None if runner is None else runner.half_width for runner in runners),
        tuple(None if runner is None else runner.judge.method for runner in runners),
        tuple(i for i, runner in enumerate(runners) if any_gains and runner in leaders),
        (any_gains and len(leaders) == 1) or all(runner.half_width <= TRIFLE for runner in leaders),
    )


def _contenders(race: Race, field: Sequence[Runner], places: int) -> list[Runner]:
    """Those that could be among so many of the best, the best first."""
    ranked = sorted(field, key=lambda runner: -runner.gain)
    risk = RISK_OF_FALSE_LEAD / max(len(field) * race.strict, 1)
    # The one with the best estimate may be too vague to rule out any other.
    surest = sorted(field, key=lambda runner: runner.half_width - runner.gain)
    bars = dict.fromkeys(ranked[places - 1 : places] + surest[places - 1 : places])
    return ranked[:places] + [
        each for each in ranked[places:] if not any(each.is_behind(bar, risk) for bar in bars)
    ]


def _unsure(race: Race, field: Sequence[Runner]) -> list[Runner]:
    """The contenders that are too vague, or tie for the lead."""
    leaders = _contenders(race, field, 1)
    tied = leaders if len(leaders) > 1 else []

    def enough(runner: Runner) -> float:
        return max(race.absolute, 0 if runner in tied else race.relative * abs(runner.gain))

    contenders = leaders if race.places == 1 else _contenders(race, field, race.places)
    return [
        r for r in contenders if r.half_width > enough(r) and r.noise > min(r.floor, race.absolute / 4 or 1)
    ]


def _affordable(wanted: Sequence[Runner], until: float) -> list[Runner]:
    """Those with the fewest runs, the best first, as far as each judge's work goes."""
    chosen: list[Runner] = []
    for judge in dict.fromkeys(runner.judge for runner in wanted):
        rivals = [runner for runner in wanted if runner.judge is judge]
        runs = min(runner.next_runs for runner in rivals)
        own = [runner for runner in rivals if runner.next_runs == runs]
        fewest = 2 if len(own) == len(rivals) > 1 else 1  # one that goes ahead alone parts no tie
        left = until * judge.allowed - judge.spent
        while own and judge.work([each for runner in own for each in runner.variants], runs) > left:
            own = own[: len(own) * 3 // 4]
        chosen += own if len(own) >= fewest else []
    return chosen


def _advance(runners: Sequence[Runner], resources: Resources) -> None:
    """Variants that are run together share the drawing of their random numbers."""
    batches = _batches(runners)
    for done, (judge, runs, variants) in enumerate(batches):
        judge.throughputs(variants, resources.between(done / len(batches), (done + 1) / len(batches)), runs)
    for runner in runners:
        runner.advance(resources)


def _batches(runners: Sequence[Runner]) -> list[tuple[Judge, int, list[Variant]]]:
    batches: dict[tuple[Judge, int], list[Variant]] = {}
    for runner in runners:
        batches.setdefault((runner.judge, runner.next_runs), []).extend(runner.variants)
    return [(judge, runs, variants) for (judge, runs), variants in batches.items()]


def _by_places(change: Change) -> bool:
    after, before = change.after, change.before
    moved = sum(abs(a - b) for a, b in zip(after.buffers, before.buffers, strict=False) if a != b)
    return after.other is before.other and moved == change.steps


def _noise(samples: np.ndarray, risk: float = 0.05) -> float:
    return float(half_widths(samples[None], risk)[0])
