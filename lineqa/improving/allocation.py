"""Buffer allocation: the best split of a total, or the fewest places that reach a target."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from lineqa.improving.gains import throughputs
from lineqa.improving.judge import SAME
from lineqa.improving.search import Allocation, Search
from lineqa.improving.splits import Bounds, least_that
from lineqa.methods import check_fit
from lineqa.model.errors import TooLargeError
from lineqa.model.line import RATES, Line, Variant, availabilities, cycle_cvs
from lineqa.model.validation import entries, one_of, real_number, whole_number
from lineqa.runtime.resources import Progress, Resources, chosen_resources

METHODS = ("auto", "exact", "simulation")
MOST_PLACES, MOST_MACHINES = 1_000_000, 200
LONGEST_QUOTED = 100  # a refusal gives the limit with the maxima only if that is quick to find
POINTS_ON_CURVE = 12

Limit = int | Sequence[int | None] | None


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
    """The buffers that give a line the most throughput. Its present buffers play no part.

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
    search = Search(
        line, checked_bounds(line, minimum, maximum), method, whole_number(seed, "seed"), resources
    )
    with resources.in_force():
        if total is None:
            allocation = _fewest_places(search, real_number(target, "target"))
        else:
            allocation = search.best(_checked_total(total, search.bounds))
    resources.progress(1.0)
    return allocation


def checked_bounds(line: Line, minimum: Limit, maximum: Limit) -> Bounds:
    def each(limit: Limit, name: str) -> list[int | None]:
        sizes = entries(limit, name) if isinstance(limit, Iterable) else [limit] * len(line.buffers)
        if len(sizes) != len(line.buffers):
            raise ValueError(f"{name} has {len(sizes)} entries, and the line has {len(line.buffers)} buffers")
        return [
            None if size is None else min(whole_number(size, f"{name} of buffer {i}"), 2 * MOST_PLACES)
            for i, size in enumerate(sizes, 1)
        ]

    low = tuple(size or 0 for size in each(minimum, "minimum"))
    high = tuple(math.inf if size is None else size for size in each(maximum, "maximum"))
    for i, (least, most) in enumerate(zip(low, high, strict=True), 1):
        if least > most:
            raise ValueError(f"the minimum of buffer {i} is {least}, which is over its maximum of {most}")
    if sum(low) > MOST_PLACES:
        raise TooLargeError(f"the minima add up to over {MOST_PLACES:,} places, the most that can be split")
    return Bounds(low, high)


def _checked_total(total: object, bounds: Bounds) -> int:
    places = whole_number(total, "total")
    if not bounds.low and places:
        raise ValueError("a line of one machine has no buffers")
    if places < sum(bounds.low):
        raise ValueError(f"a total of {places} is too few: the minima add up to {sum(bounds.low)}")
    if places > sum(bounds.high):
        raise ValueError(f"a total of {places} is too many: the maxima add up to {sum(bounds.high)}")
    if places > MOST_PLACES:
        raise TooLargeError(f"at most {MOST_PLACES:,} places can be split")
    return places


def throughput_limit(line: Line, bounds: Bounds, seed: int, resources: Resources) -> float:
    """With every buffer at its maximum. An endless one parts the line, and the slowest section decides."""
    cuts = [0, *(i + 1 for i, most in enumerate(bounds.high) if most == math.inf), line.machines]
    limits = np.multiply(line.processing_rates, availabilities(line)).tolist()  # each machine on its own
    for first, end in pairwise(cuts):
        if end == first + 1:
            continue
        largest = Variant(tuple(map(int, bounds.high[first : end - 1])))
        fields: dict = {name: getattr(line, name)[first:end] for name in RATES}
        section = replace(
            line, **fields, buffers=largest.buffers, cycle_cv=cycle_cvs(line)[first:end], _rows=None
        )
        limits += throughputs(section, [largest], seed, resources)
    return float(min(limits))


def _fewest_places(search: Search, target: float) -> Allocation:
    """More places never lower the best throughput. So bisect: roughly at first, then carefully."""
    line, bounds = search.line, search.bounds
    low, high, enough = sum(bounds.low), min(sum(bounds.high), MOST_PLACES), target * (1 - SAME / 10)
    steady = not any(cycle_cvs(line)) and not any(line.failure_rates)

    @cache
    def limit(of: Bounds) -> float:
        return throughput_limit(line, of, search.seed, search.resources.quiet())

    def refusal(verdict: str, of: Bounds) -> str:
        way = "at their maxima" if min(of.high, default=0) < math.inf else "of any size"
        return f"a throughput of {target:.6g} {verdict} this line's limit with buffers {way}, {limit(of):.6g}"

    best, judged = cache(search.best), [low - 1]

    def reaches(total: int) -> bool:
        judged.append(total)
        found = best(total)
        return (found.throughput if found.interval is None or steady else found.interval[0]) >= enough

    # Generous maxima can be far too large to evaluate, so their limit is found only where it is needed.
    endless = replace(bounds, high=(math.inf,) * len(bounds.high))
    approached_only = line.machines > 1 and not steady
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
    search = Search(line, bounds, method, seed, resources.between(0, 0.8))
    total = sum(chosen.buffers)
    search.found[total] = chosen.buffers
    most = min(1.5 * min(max(total, sum(line.buffers)), 2 * total + 2 * line.machines) + 2, sum(bounds.high))
    totals = set(np.linspace(sum(bounds.low), most, POINTS_ON_CURVE).round().astype(int).tolist()) - {total}
    for each in sorted(totals, key=lambda other: abs(other - total)):
        search.rough(each)
    variants = [Variant(search.found[each]) for each in sorted(search.found)]
    found = throughputs(line, variants, seed, resources.between(0.8, 1))
    return [(variant.buffers, throughput) for variant, throughput in zip(variants, found, strict=True)]
