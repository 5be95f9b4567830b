"""What a change to a line would gain. The bottleneck is the machine that gains most by being faster."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lineqa.exact.costs import QUICK_SECONDS
from lineqa.improving.judge import ExactJudge, Judge, SimulatingJudge, exact_seconds, half_widths, leaders
from lineqa.methods import BOUNDED_SECONDS, simulated_or_exact
from lineqa.model.line import Line, Variant, has_exponential_cycles
from lineqa.runtime.resources import Resources

WORK_PER_MACHINE, LEAST_WORK, MOST_MACHINES_PAID = 6e7, 8e8, 170
FIRST_ROUND = 1 / 4  # of the work
SHARP = 0.02  # a leading gain's half-width, as a share of it, that needs no more runs
LONG_BUFFER, STEPS_IN_LONG_BUFFER = 100, 20
WAIT_FOR_NUMBA = 1.5  # seconds
STREAM = 3  # keeps these random numbers apart from those with which an allocation was chosen


@dataclass(frozen=True)
class Gains:
    """Of some alternatives to a line, each as a share of its throughput.

    Attributes:
        half_widths: of their 95% intervals; 0 if `method` is "exact".
        best: those that cannot be told from the one that gains most. Empty if that one cannot be told from
            changing nothing.
    """

    shares: tuple[float, ...]
    half_widths: tuple[float, ...]
    best: tuple[int, ...]
    method: str


class Change(NamedTuple):
    """Its gain is that of one variant over another, divided by the `steps` between them."""

    after: Variant
    before: Variant
    steps: int = 1


Groups = Sequence[Sequence[Change]]


def bottleneck_and_next_place(line: Line, seed: int, resources: Resources) -> list[Gains]:
    """The gains from making each machine faster, and from one more place in each buffer."""
    present = Variant(tuple(line.buffers))

    def longer(buffer: int, places: int) -> Variant:
        return Variant(tuple(size + places * (i == buffer) for i, size in enumerate(present.buffers)))

    def slope(buffer: int) -> Change:
        """One place in hundreds hardly shows in a simulation."""
        step = line.buffers[buffer] // STEPS_IN_LONG_BUFFER
        return Change(longer(buffer, step), longer(buffer, -step), 2 * step)

    faster = [Change(Variant(present.buffers, machine), present) for machine in range(line.machines)]
    places = [Change(longer(buffer, 1), present) for buffer in range(line.machines - 1)]
    slopes = [slope(i) if size >= LONG_BUFFER else places[i] for i, size in enumerate(line.buffers)]
    return _gains(line, [faster, places], [faster, slopes], seed, resources)


def gain_of(line: Line, variant: Variant, seed: int, resources: Resources) -> Gains:
    group = [[Change(variant, Variant(tuple(line.buffers)))]]
    return _gains(line, group, group, seed, resources)[0]


def throughputs(line: Line, variants: Sequence[Variant], seed: int, resources: Resources) -> list[float]:
    def by(judge: Judge) -> list[float]:
        return judge.throughputs(variants, resources).mean(axis=1).tolist()

    solver, seconds = _solver(line, variants, resources)
    return simulated_or_exact(
        lambda: by(_simulator(line, variants, seed, 1, resources)), lambda: by(solver), seconds, QUICK_SECONDS
    )


def _gains(line: Line, exact: Groups, simulated: Groups, seed: int, resources: Resources) -> list[Gains]:
    """Within each group of changes, as they are put to either kind of judge."""

    def by_simulation() -> list[Gains]:
        judge = _simulator(line, _variants(line, *simulated), seed, FIRST_ROUND, resources)
        return _raced(line, simulated, judge, resources)

    solver, seconds = _solver(line, _variants(line, *exact), resources)
    return simulated_or_exact(
        by_simulation,
        lambda: _raced(line, exact, solver, resources),
        seconds if seconds <= BOUNDED_SECONDS else math.inf,
        QUICK_SECONDS,
    )


def _raced(line: Line, groups: Groups, judge: Judge, resources: Resources) -> list[Gains]:
    """Each round doubles the runs of the changes that could still be best, while the work allowed lasts."""
    races, spent = [_Race(line, group) for group in groups], 0.0
    variants = _variants(line, *groups)
    judge.throughputs(variants, resources.between(0, 0.5) if judge.method == "simulation" else resources)
    for race in races:
        race.update(judge, resources)
    while isinstance(judge, SimulatingJudge) and (undecided := [race for race in races if race.undecided]):
        spent = spent or judge.comparison.work(len(variants), judge.runs)
        variants = _variants(line, [race.changes[i] for race in undecided for i in race.running])
        work = judge.comparison.work(len(variants), judge.runs)
        if spent + work > _allowed_work(line):
            break
        judge.double(
            variants, resources.between(*(0.5 + 0.5 * np.array([spent, spent + work]) / _allowed_work(line)))
        )
        spent += work
        for race in undecided:
            race.update(judge, resources)
    return [race.gains(judge.method) for race in races]


class _Race:
    """A group of changes, of which some are still `running`. Changing nothing takes part too."""

    def __init__(self, line: Line, changes: Sequence[Change]) -> None:
        self.present, self.changes = Variant(tuple(line.buffers)), changes
        self.running = list(range(len(changes)))
        self.shares, self.half_widths = np.zeros((2, len(changes)))
        self.any_gains = self.undecided = False

    def update(self, judge: Judge, resources: Resources) -> None:
        if not self.running:
            return
        after, before, steps = zip(*(self.changes[i] for i in self.running), strict=True)
        differences = judge.throughputs(after, resources) - judge.throughputs(before, resources)
        gains = differences / np.array(steps)[:, None] / judge.throughputs([self.present], resources).mean()
        floor = judge.resolution
        if isinstance(judge, SimulatingJudge):
            one_place = all(
                a.faster < 0 and np.abs(np.subtract(a.buffers, b.buffers)).sum() == step
                for a, b, step in zip(after, before, steps, strict=True)
            )
            floor += 0 if one_place else judge.comparison.doubt
            self.half_widths[self.running] = half_widths(gains) + floor
        self.shares[self.running] = gains.mean(axis=1)
        ahead = leaders(np.vstack([gains, np.zeros(gains.shape[1])]), floor)
        self.any_gains = len(gains) not in ahead
        self.running = [self.running[i] for i in ahead if i < len(gains)]
        blunt = self.half_widths[self.running] > np.maximum(SHARP * self.shares[self.running], 2 * floor)
        noisy = self.half_widths[self.running] > 2 * floor
        self.undecided = bool(blunt.any() or (len(self.running) > 1 and noisy.any()))

    def gains(self, method: str) -> Gains:
        best = tuple(sorted(self.running)) if self.any_gains else ()
        return Gains(tuple(self.shares.tolist()), tuple(self.half_widths.tolist()), best, method)


def _variants(line: Line, *groups: Sequence[Change]) -> list[Variant]:
    each = (variant for group in groups for change in group for variant in (change.after, change.before))
    return list(dict.fromkeys([Variant(tuple(line.buffers)), *each]))


def _allowed_work(line: Line) -> float:
    return max(WORK_PER_MACHINE * min(line.machines, MOST_MACHINES_PAID), LEAST_WORK)


def _simulator(
    line: Line, variants: Sequence[Variant], seed: int, share: float, resources: Resources
) -> Judge:
    """It takes a `share` of the work allowed. The variant with the most places settles most slowly."""
    longest = Variant(max((variant.buffers for variant in variants), key=sum))
    work = share * _allowed_work(line) / len(variants)
    return SimulatingJudge(longest.of(line), (seed, STREAM), work, len(variants), resources)


def _solver(line: Line, variants: Sequence[Variant], resources: Resources) -> tuple[Judge, float]:
    """An exact judge, and the seconds that it would take."""
    if line.extras or not has_exponential_cycles(line):
        return ExactJudge(line), math.inf
    lines = [variant.of(line) for variant in variants]
    singly, seconds = (sum(exact_seconds(each, resources, many) for each in lines) for many in (False, True))
    return ExactJudge(line, one_of_many=singly > seconds + WAIT_FOR_NUMBA), seconds
