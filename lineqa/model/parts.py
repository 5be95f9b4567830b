"""What a line is made of. The fields are the keys of a line file, and docs/model.md gives their meaning."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial

from lineqa.model.errors import TooLargeError
from lineqa.model.validation import check_fields, one_of, real_number, text, truth, whole_number

ByProduct = tuple[tuple[str, float], ...]
COUNTED_IN = ("work", "clock", "cycles")
OWN_CAUSE = "failure"  # of the stop that a row's own mtbf and mttr describe
MOST_CAUSES, MOST_PRODUCTS, MOST_AT_ONCE = 100, 200, 100_000

zero_or_more = partial(real_number, zero_allowed=True)
one_or_more = partial(whole_number, least=1)


@dataclass(frozen=True)
class Stop:
    """One cause for which a machine stops.

    Attributes:
        mtbf, mttr: the mean time to the stop, and to its repair.
        mtbf_cv, mttr_cv: their coefficients of variation. Both times have gamma distributions; 0 is fixed.
        counted_in: what `mtbf` counts: "work" (working time), "clock" (all time not stopped) or "cycles".
        needs_crew: false if it clears without the line's repair crew.
        scraps_part: true if it destroys the parts that the machine holds.
    """

    mtbf: float
    mttr: float
    _: KW_ONLY
    cause: str = OWN_CAUSE
    mtbf_cv: float = 1.0
    mttr_cv: float = 1.0
    counted_in: str = "work"
    needs_crew: bool = True
    scraps_part: bool = False

    def __post_init__(self) -> None:
        check_fields(
            self,
            "",
            mtbf=real_number,
            mttr=real_number,
            cause=text,
            mtbf_cv=zero_or_more,
            mttr_cv=zero_or_more,
            counted_in=partial(one_of, COUNTED_IN),
            needs_crew=truth,
            scraps_part=truth,
        )
        if self.counted_in != "cycles":
            return
        if self.mtbf_cv not in (0, 1):
            raise ValueError(
                f"a stop that is counted in cycles needs an mtbf_cv of 0 (every mtbf cycles) or 1 (the same "
                f"chance in each cycle), not {self.mtbf_cv:g}"
            )
        if self.mtbf < 1 or (self.mtbf_cv == 0 and not self.mtbf.is_integer()):
            kind = "a whole number, 1 or more" if self.mtbf_cv == 0 else "1 or more"
            raise ValueError(f"an mtbf that is counted in cycles must be {kind}, not {self.mtbf:g}")


@dataclass(frozen=True)
class Machine:
    """One row of a line: a machine, or `count` like ones side by side.

    Attributes:
        cycle_time: the mean working time of one cycle; or one for each product, as {"A": 30, "B": 45}.
        cycle_cv: its coefficient of variation: 0 is a fixed cycle, and 1 an exponential one.
        stops: the causes for which each of these machines stops.
        parallel_group: adjacent rows that share one are a single station.
        scrap: the chance that a part is thrown away as it is finished.
        parts_per_cycle: the parts that are worked on together.
        buffer_after: the waiting places after the station; `math.inf` for no limit.
        travel_time: makes that buffer a conveyor. On the last row it is the pallets' way back.
        feeds: the name of the later row or group that takes its parts; by default the next station.
        per_assembly: how many of its parts go into one part of that station.
    """

    name: str
    cycle_time: float | Mapping[str, float] | ByProduct
    _: KW_ONLY
    cycle_cv: float = 1.0
    stops: Sequence[Stop] = ()
    count: int = 1
    parallel_group: str | None = None
    scrap: float = 0.0
    parts_per_cycle: int = 1
    buffer_after: float = 0
    travel_time: float = 0.0
    feeds: str | None = None
    per_assembly: int = 1

    def __post_init__(self) -> None:
        check_fields(
            self,
            f"{text(self.name, 'name')}: ",
            cycle_time=_cycle_time,
            cycle_cv=zero_or_more,
            stops=_stops,
            count=one_or_more,
            parallel_group=text,
            scrap=_scrap,
            parts_per_cycle=one_or_more,
            buffer_after=places,
            travel_time=zero_or_more,
            feeds=text,
            per_assembly=one_or_more,
        )


def cycle_times(row: Machine, products: Iterable[str]) -> list[float]:
    if isinstance(row.cycle_time, float | int):
        return [row.cycle_time for _ in products]
    times = dict(row.cycle_time)
    return [times[product] for product in products]


def scaled_cycle(row: Machine, factor: float) -> float | ByProduct:
    if isinstance(row.cycle_time, float | int):
        return row.cycle_time * factor
    return tuple((product, time * factor) for product, time in dict(row.cycle_time).items())


def by_product(value: object, name: str, zero_allowed: bool = False) -> ByProduct:
    """As pairs, which cannot be changed."""
    try:
        pairs = dict(value)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        pairs = {}
    if not pairs:
        raise ValueError(f"{name} must give a number for each product, as {{'A': 0.7, 'B': 0.3}}")
    if len(pairs) > MOST_PRODUCTS:
        raise TooLargeError(f"{name} has {len(pairs):,} products, and a line may have {MOST_PRODUCTS}")
    return tuple(
        (
            text(product, f"a product of {name}"),
            real_number(n, f"{name} of {product}", zero_allowed=zero_allowed),
        )
        for product, n in pairs.items()
    )


def places(value: object, name: str) -> float:
    return math.inf if isinstance(value, float) and value == math.inf else whole_number(value, name)


def _cycle_time(value: object, name: str) -> float | ByProduct:
    return by_product(value, name) if isinstance(value, Mapping | tuple) else real_number(value, name)


def _scrap(value: object, name: str) -> float:
    if (chance := zero_or_more(value, name)) >= 1:
        raise ValueError(f"{name} is a chance, and must be under 1, not {chance:g}: 0.02 means 2%")
    return chance


def _stops(value: object, name: str) -> tuple[Stop, ...]:
    stops = tuple(value) if isinstance(value, Iterable) else (None,)
    if len(stops) > MOST_CAUSES:
        raise TooLargeError(f"{name} has {len(stops):,} causes, and a row may have {MOST_CAUSES}")
    if not all(isinstance(stop, Stop) for stop in stops):
        raise ValueError(f"{name} must be a list of lineqa.Stop, not {value!r}")
    return stops
