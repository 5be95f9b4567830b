"""Buffer allocation: the best split of a total, or the fewest places that reach a target."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from lineqa.improving.ceiling import arriving, has_chance, throughput_limit
from lineqa.improving.gains import keeps_up, supplied, throughputs
from lineqa.improving.judge import SAME
from lineqa.improving.panel import METHODS
from lineqa.improving.search import Allocation, Search
from lineqa.improving.slots import MOST_PLACES, Limit, checked_bounds, split_of, with_split
from lineqa.improving.splits import Bounds, least_that
from lineqa.methods import check_fit, evaluate_within
from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.model.validation import one_of, real_number, whole_number
from lineqa.runtime.resources import Progress, Resources, chosen_resources

MOST_MACHINES = 200
LONGEST_QUOTED = 100  # a refusal gives the limit with the maxima only if that is quick to find
POINTS_ON_CURVE = 12


def allocate_buffers(
    line: Line,
    *,
    total: int | None = None,
    target: float | None = None,
    minimum: Limit = None,
    maximum: Limit = None,
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory_limit_gb: float | None = None,
    progress: bool | Progress = False,
) -> Allocation:
    """The buffers that give a line the most throughput. Its present ones play no part, unless unlimited.

    Args:
        total: the number of places to split between the buffers.
        target: instead of a total: the throughput to reach with the fewest places.
        minimum, maximum: the places that each buffer must and may have: one number for all, or a list in
            which None means no limit.
        method: "exact" or "simulation" judge every split that way; "auto" solves exactly where that is quick.
        seed, threads, memory_limit_gb, progress: as for `evaluate`.

    Raises:
        ValueError: bad input, or a target beyond the line's limit; as TooLargeError, too long a search.
        SolverError: a solver did not converge, or failed its own check.
    """
    if isinstance(line, Line) and line.rate_factor is not None:
        raise ValueError("buffers cannot be allocated with a rate_factor: more places may then produce less")
    check_fit(line, one_of(METHODS, method, "method"))
    if (total is None) == (target is None):
        raise ValueError("give either a total of places to split, or a target throughput to reach")
    if line.machines > MOST_MACHINES:
        raise TooLargeError(f"buffers are allocated on lines of up to {MOST_MACHINES} machines")
    resources = chosen_resources(threads, memory_limit_gb, progress)
    # All splits that keep up with the arrivals make the same, so the search is for what the line could make.
    bounds, seed = checked_bounds(line, minimum, maximum), whole_number(seed, "seed")
    search = Search(supplied(line), bounds, method, seed, resources)
    with resources.in_force():
        if total is not None:
            allocation = search.best(_checked_total(total, line, bounds))
        elif (target := real_number(target, "target")) <= arriving(line) * (1 + SAME):
            allocation = _fewest_places(search, target)
        else:
            raise ValueError(
                f"a throughput of {target:.6g} is out of reach: the arrivals allow {arriving(line):.6g}"
            )
        if line.interarrival_time:
            allocation = _with_arrivals(line, allocation, seed, resources.quiet())
    resources.progress(1.0)
    return allocation


def _with_arrivals(line: Line, best: Allocation, seed: int, resources: Resources) -> Allocation:
    result = evaluate_within(resources, replace(line, buffers=best.buffers), "simulation", seed, bounded=True)
    if not keeps_up(result):
        return best
    details = (
        f"{best.details}. Arrivals limit the line, so splits were judged by what it would make if parts "
        f"never lacked: {best.throughput:.6g} with this one"
    )
    return replace(
        best, throughput=result.throughput, interval=result.interval, method=result.method, details=details
    )


def _checked_total(total: object, line: Line, bounds: Bounds) -> int:
    places = whole_number(total, "total")
    if not bounds.low and places:
        one = f"a line of one {'machine' if line.machines == 1 else 'station'} has no buffers"
        raise ValueError(one if len(line.stations) == 1 else "this line's buffers are all unlimited")
    if places < sum(bounds.low):
        why = ", since a conveyor needs a place or more" * any(s.travel_time for s in line.stations[:-1])
        raise ValueError(f"a total of {places} is too few: the minima add up to {sum(bounds.low)}{why}")
    if places > sum(bounds.high):
        raise ValueError(f"a total of {places} is too many: the maxima add up to {sum(bounds.high)}")
    if places > MOST_PLACES:
        raise TooLargeError(f"at most {MOST_PLACES:,} places can be split")
    return places


def _fewest_places(search: Search, target: float) -> Allocation:
    """More places never lower the best throughput. So bisect: roughly at first, then carefully."""
    line, bounds = search.line, search.bounds
    low, high, enough = sum(bounds.low), min(sum(bounds.high), MOST_PLACES), target * (1 - SAME / 10)
    steady = not has_chance(line)

    @cache
    def limit(of: Bounds) -> float:
        return throughput_limit(line, of, search.seed, search.resources.quiet())

    def refusal(verdict: str, of: Bounds) -> str:
        way = "at their maxima" if min(of.high, default=0) < math.inf else "of any size"
        most = f"about {float(f'{limit(of):.3g}'):g}" if line.extras else f"{limit(of):.6g}"
        return f"a throughput of {target:.6g} {verdict} this line's limit with buffers {way}, {most}"

    best, judged = cache(search.best), [low - 1]

    def reaches(total: int) -> bool:
        judged.append(total)
        found = best(total)
        return (found.throughput if found.interval is None or steady else found.interval[0]) >= enough

    # Generous maxima can be far too large to evaluate, so their limit is found only where it is needed.
    endless = replace(bounds, high=(math.inf,) * len(bounds.high))
    approached_only = bool(bounds.low) and not steady
    if (target if approached_only else enough) >= limit(endless) * (1 - SAME * approached_only):
        raise ValueError(
            refusal(
                "is out of reach: it is not under",
                bounds if max(bounds.high, default=0) <= LONGEST_QUOTED else endless,
            )
        )
    if min(bounds.high, default=0) < math.inf == sum(bounds.high) and target >= limit(bounds):
        raise ValueError(refusal("is out of reach: it is not under", bounds))
    try:
        guess = least_that(lambda total: search.estimate(search.start(total)) >= enough, low, low, high)
        grain = search.grain(int(high) if guess is None else guess)
        if guess is not None:
            guess = least_that(
                lambda total: search.estimate(search.rough(total)) >= enough, guess, low, high, grain
            )
        total = least_that(reaches, int(high) if guess is None else guess, low, high, grain)
    except TooLargeError as error:
        raise TooLargeError(f"{refusal('is too close to', endless)}: {error}") from error
    if total is None:
        raise ValueError(refusal("is out of reach: it is not clearly under", bounds))
    if total == low:
        return best(total)
    failed = max(low, *(other for other in judged if other < total))
    fewer = best(failed)
    details = f"{best(total).details}. The best of {failed:,} places gives {fewer.throughput:.6g}"
    if fewer.interval and fewer.interval[1] >= enough:
        details += ". Fewer may be enough, but simulation noise leaves that open"
    proven = best(total).proven and fewer.proven and fewer.interval is None and failed == total - 1
    return replace(best(total), proven=proven, details=details)


def curve(
    line: Line, chosen: Allocation, bounds: Bounds, method: str, seed: int, resources: Resources
) -> list[tuple[tuple[int, ...], float]]:
    """A good split and its throughput, for totals up to half as many again as the chosen or present one."""
    search = Search(supplied(line), bounds, method, seed, resources.between(0, 0.8))
    best, present = split_of(line, chosen.buffers), split_of(line, line.buffers)
    total = sum(best)
    search.found[total] = best
    most = min(1.5 * min(max(total, sum(present)), 2 * total + 2 * line.machines) + 2, sum(bounds.high))
    totals = set(np.linspace(sum(bounds.low), most, POINTS_ON_CURVE).round().astype(int).tolist()) - {total}
    for each in sorted(totals, key=lambda other: abs(other - total)):
        search.rough(each)
    variants = [with_split(line, search.found[each]) for each in sorted(search.found)]
    found = throughputs(line, variants, seed, resources.between(0.8, 1))
    return [(variant.buffers, throughput) for variant, throughput in zip(variants, found, strict=True)]
