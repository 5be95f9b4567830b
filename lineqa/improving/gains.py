"""What limits a line. The bottleneck is the machine that gains most by being faster."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lineqa.exact.costs import QUICK_SECONDS
from lineqa.improving.actions import FASTER, share_of
from lineqa.improving.judge import Judge, SimulatingJudge
from lineqa.improving.panel import Effort, change_to, raced, solver
from lineqa.improving.race import Change, Gains, Race
from lineqa.improving.slots import slots
from lineqa.methods import simulated_or_exact
from lineqa.model.line import MOST_PALLETS, Line, Variant, sped_up
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.simulation.paces import fits_recursion

WORK_PER_MACHINE, LEAST_WORK, MOST_MACHINES_PAID = 6e7, 8e8, 170
WORK_OF_EVENTS = 2.7e9  # on ten rows or fewer
FOR_BOTTLENECK, FOR_BUFFERS = 0.8, 0.9  # the work that may be gone after each; the rest sharpens the first
GLANCE = Effort(recursion=3e8, events=6e8, first_round=1 / 3, patience=0.5)
LONG_BUFFER, STEPS_IN_LONG_BUFFER = 100, 20
STREAM = 3  # keeps these random numbers apart from those with which an allocation was chosen


class MorePallets(NamedTuple):
    pallets: int
    gain: float
    gain_half_width: float


class Limits(NamedTuple):
    """What holds a line back.

    Attributes:
        by: "machines", "arrivals" or "pallets".
        faster, longer: the gains from each row's being faster, and from a place in each of `Line.buffers`.
        next_bottleneck: if arrivals limit the line, the rows that would do so if parts never lacked.
    """

    by: str
    faster: Gains
    longer: Gains | None = None
    more_pallets: MorePallets | None = None
    next_bottleneck: tuple[int, ...] = ()


def limits_of(line: Line, result: Result, seed: int, resources: Resources, glance: bool = False) -> Limits:
    """A `glance` is quick, and asks only which machine is the bottleneck."""
    effort, by_events = GLANCE if glance else _effort(line), not fits_recursion(line)
    if keeps_up(result):
        race = limiting_races(fed := supplied(line))[0]._replace(optional=glance)
        (found,) = raced(fed, [race], effort, (seed, STREAM), resources)
        nothing = Gains((0.0,) * line.machines, (0.0,) * line.machines, found.methods, (), found.decided)
        return Limits("arrivals", nothing, next_bottleneck=found.best)
    if glance:
        races = [race._replace(optional=by_events) for race in limiting_races(line)]
        return limits_from(line, *raced(line, races, effort, (seed, STREAM), resources))
    machines, pallets = limiting_races(line, FOR_BOTTLENECK)
    places = Race(_next_places(line, by_events), until=FOR_BUFFERS, optional=by_events)
    races = [machines, pallets, places, Race(machines.changes)]
    _, more, longer, faster = raced(line, races, effort, (seed, STREAM), resources)
    return limits_from(line, faster, more, longer)


def keeps_up(result: Result) -> bool:
    """Whether the line has arrivals, and passes on all that arrives."""
    return result.queue is not None and math.isfinite(result.queue + result.work_in_process)


def supplied(line: Line) -> Line:
    """It never lacks parts."""
    return replace(line, interarrival_time=None, interarrival_cv=1.0)


def limiting_races(line: Line, until: float = 1) -> list[Race]:
    """For the machine that gains most, and for what more pallets gain. Rough gains will do."""
    faster = [change_to(line, sped_up(line, row, 1 + FASTER)) for row in range(line.machines)]
    more = [change_to(line, replace(line, pallets=pallets))] if (pallets := _more_pallets(line)) else []
    return [Race(faster, relative=0.25, until=until), Race(more, relative=0.1, absolute=2e-4, until=until)]


def limits_from(line: Line, machines: Gains, pallets: Gains, longer: Gains | None = None) -> Limits:
    """Pallets limit a line if 1% more of them would gain more than any machine that is 1% faster."""
    longer = longer if longer and (longer.decided or any(longer.methods)) else None
    if not line.pallets or not any(pallets.methods):
        return Limits("machines", machines, longer)
    more = MorePallets(_more_pallets(line), pallets.shares[0] or 0.0, pallets.half_widths[0] or 0.0)
    surely = (more.gain - more.gain_half_width) / (more.pallets / line.pallets - 1)
    most = max(filter(None, machines.shares), default=0.0)
    return Limits(
        "pallets" if pallets.best and surely > most / FASTER else "machines", machines, longer, more
    )


def gain_of(line: Line, variant: Variant, seed: int, resources: Resources) -> tuple[float, float]:
    """With its half-width."""
    race = Race([Change(variant, Variant(tuple(line.buffers)))])
    (found,) = raced(line, [race], _effort(line), (seed, STREAM), resources)
    return found.shares[0] or 0.0, found.half_widths[0] or 0.0


def throughputs(line: Line, variants: Sequence[Variant], seed: int, resources: Resources) -> list[float]:
    def by(judge: Judge) -> list[float]:
        return judge.throughputs(variants, resources).mean(axis=1).tolist()

    work = _effort(line).recursion / len(variants)
    exact, seconds = solver(line, variants, resources)
    return simulated_or_exact(
        lambda: by(SimulatingJudge(line, variants, (seed, STREAM), work, resources)),
        lambda: by(exact),
        seconds,
        QUICK_SECONDS,
    )


def _effort(line: Line) -> Effort:
    work = max(WORK_PER_MACHINE * min(line.machines, MOST_MACHINES_PAID), LEAST_WORK)
    events = WORK_OF_EVENTS * min(max(line.machines / 10, 1), 4)
    return Effort(work, events, stretch=1 if fits_recursion(line) else 2, patience=QUICK_SECONDS)


def _more_pallets(line: Line) -> int:
    """As many more as a faster machine is faster. 0 if there can be none."""
    more = line.pallets + share_of(line.pallets, FASTER) if line.pallets else 0
    return more if more <= MOST_PALLETS else 0


def _next_places(line: Line, one_sided: bool) -> list[Change | None]:
    present = Variant(tuple(line.buffers))
    finite = {station.rows[-1] for station in slots(line)}

    def longer(buffer: int, places: int) -> Variant:
        return Variant(tuple(size + places * (i == buffer) for i, size in enumerate(present.buffers)))

    def next_place(buffer: int) -> Change:
        """One place in hundreds hardly shows in a simulation."""
        step = line.buffers[buffer] // STEPS_IN_LONG_BUFFER
        back = 0 if one_sided else step  # which saves a variant
        slope = Change(longer(buffer, step), longer(buffer, -back), step + back)
        return Change(longer(buffer, 1), present, 1, slope if line.buffers[buffer] >= LONG_BUFFER else None)

    return [next_place(buffer) if buffer in finite else None for buffer in range(len(line.buffers))]
