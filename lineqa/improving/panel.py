"""Which judge a change to a line goes before: the exact one if that is quick, or else the fastest simulator.

Each judge runs the present line for itself, so that every gain is on common random numbers.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lineqa.exact.costs import QUICK_SECONDS
from lineqa.improving.judge import ExactJudge, Judge, JudgeInLots, SimulatingJudge, exact_seconds
from lineqa.improving.race import Change, Gains, Race, Runner, run
from lineqa.methods import BOUNDED_SECONDS, simulated_or_exact
from lineqa.model.line import Line, Variant, has_exponential_cycles
from lineqa.runtime.resources import Resources
from lineqa.simulation.costs import PRECISION

METHODS = ("auto", "exact", "simulation")
FIRST_ROUND = 1 / 4
WAIT_FOR_NUMBA = 1.5  # seconds


class Effort(NamedTuple):
    """What some races may cost.

    Attributes:
        recursion, events: the work allowed to each simulator.
        first_round: the share of the recursion's that goes to all changes alike.
        stretch: how many times the work a line may have, if its shortest runs overrun the first round.
        patience: the most seconds for which the changes that have a Markov chain are solved exactly.
    """

    recursion: float
    events: float
    first_round: float = FIRST_ROUND
    stretch: float = 1
    patience: float = QUICK_SECONDS


def raced(
    line: Line,
    races: Sequence[Race],
    effort: Effort,
    seed: Sequence[int],
    resources: Resources,
    method: str = "auto",
) -> list[Gains]:
    """One race after another. With method "exact", a change that cannot be solved is not judged."""
    present = Variant(tuple(line.buffers))
    changes = list(dict.fromkeys(change for race in races for change in race.changes if change))

    def by(judges: dict[Change, Judge]) -> list[Gains]:
        if method != "exact" and len(judges) < len(changes):
            judges = judges | _simulators(
                line, [c for c in changes if c not in judges], effort, seed, resources
            )
        runners = {change: Runner(change, present, judge) for change, judge in judges.items()}
        return [
            run(race, [change and runners.get(change) for change in race.changes], stage)
            for race, stage in zip(races, resources.shared(*[1] * len(races)), strict=True)
        ]

    tried = method != "simulation" and exact_seconds(line, resources) < math.inf
    solvable = [c for c in changes if tried and exact_seconds(c.after.of(line), resources) < math.inf]
    if not solvable:
        return by({})
    judge, seconds = solver(line, _variants(line, solvable), resources)
    if method == "exact":
        return by(dict.fromkeys(solvable, judge))
    return simulated_or_exact(
        lambda: by({}),
        lambda: by(dict.fromkeys(solvable, judge)),
        seconds if seconds <= BOUNDED_SECONDS else math.inf,
        effort.patience,
    )


def change_to(line: Line, other: Line) -> Change:
    return Change(Variant(tuple(other.buffers), other=other), Variant(tuple(line.buffers)))


def solver(line: Line, variants: Sequence[Variant], resources: Resources) -> tuple[Judge, float]:
    """An exact judge, and the seconds that it would take."""
    if line.extras or not has_exponential_cycles(line):
        return ExactJudge(line), math.inf
    lines = [variant.of(line) for variant in variants]
    singly, seconds = (sum(exact_seconds(each, resources, many) for each in lines) for many in (False, True))
    return ExactJudge(line, one_of_many=singly > seconds + WAIT_FOR_NUMBA), seconds


def _simulators(
    line: Line, changes: Sequence[Change], effort: Effort, seed: Sequence[int], resources: Resources
) -> dict[Change, Judge]:
    from lineqa.simulation.comparison import recursion_takes
    from lineqa.simulation.events.lots import lot_size

    fitting = {change: recursion_takes(line, change.after) for change in changes}
    judges: dict[Change, Judge] = {}
    # The event engine's pilot grows with its first round, which must therefore not be small.
    engines = ((True, effort.recursion, effort.first_round), (False, effort.events, FIRST_ROUND))
    for by_recursion, work, first in engines:
        if own := [change for change in changes if fitting[change] == by_recursion]:
            variants = _variants(line, (change.if_simulated or change for change in own))
            size = 1 if by_recursion else lot_size([each.of(line) for each in variants], PRECISION)
            given = (line, variants, seed, first * work / len(variants), resources)
            judge = JudgeInLots(*given, size) if size > 1 else SimulatingJudge(*given)
            judge.allowed = min(max(judge.work(variants, judge.runs) / first, work), effort.stretch * work)
            judges |= dict.fromkeys(own, judge)
    return judges


def _variants(line: Line, changes: Iterable[Change]) -> list[Variant]:
    each = (variant for change in changes for variant in (change.after, change.before))
    return list(dict.fromkeys([Variant(tuple(line.buffers)), *each]))
