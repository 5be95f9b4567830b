"""The production line: the paper's (its section 2), which is the *plain* case, or one built from parts."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from lineqa.model import changes
from lineqa.model.errors import TooLargeError
from lineqa.model.layout import Station, laid_out
from lineqa.model.lockups import check_no_lockup
from lineqa.model.parts import (
    Machine,
    Stop,
    cycle_times,
    one_or_more,
    places,
    scaled_cycle,
    zero_or_more,
)
from lineqa.model.products import Mix, check_products, checked_mix, mean_cycle, shares
from lineqa.model.remembering import Remembered, Remembering
from lineqa.model.validation import check_fields, entries, one_of, real_number, whole_number

RateFactor = Callable[[int, int | None, int | None], float]
RATES = ("processing_rates", "failure_rates", "repair_rates")
BLOCKING = ("before-service", "after-service")
LINE_KEYS = ("blocking", "pallets", "repair_crew", "interarrival_time", "interarrival_cv", "mix")
MOST_MACHINES, MOST_PALLETS = 5000, 1_000_000  # of a line that is not plain


@dataclass(frozen=True, eq=False)
class Line(Remembering):
    """Machines in series, with a finite buffer between each two. `Line.of` builds any other line.

    In such a line the lists have an entry for each row: the parts that one of its machines makes, the rates
    of its first cause of stops, and a station's buffer at its last row.

    Attributes:
        processing_rates: parts per unit of working time (the paper's mu).
        failure_rates: failures per unit of working time (alpha); 0 never fails.
        repair_rates: repairs per unit of down time (beta); may be 0 for a machine that never fails.
        buffers: waiting places after each machine but the last (M); machines are not counted.
        rate_factor: ``rate_factor(machine, free_before, free_after)`` multiplies a processing rate
            (the paper's f and g). Machines count from 0. Free places include the one inside the
            next machine (the paper's m), and are None at the line's ends. It is asked only about
            states in which the machine can work, and must be positive there.
        blocking: "before-service", as in the paper: a machine starts a part only if there is a place for it.
            "after-service": it finishes the part, and holds it until there is a place.
        cycle_cv: each machine's coefficient of variation of its processing time, which has a gamma
            distribution: 0 is a fixed cycle, and 1, the default, is exponential.
        pallets: the most of the first row's parts that may be in the line.
        repair_crew: the most machines that can be under repair at once.
        interarrival_time, interarrival_cv: of the gamma gaps between parts that arrive, and queue.
        mix: the products' shares, as {"A": 0.7, "B": 0.3}.
    """

    processing_rates: Sequence[float]
    failure_rates: Sequence[float]
    repair_rates: Sequence[float]
    buffers: Sequence[int]
    _: KW_ONLY
    rate_factor: RateFactor | None = None
    blocking: str = "before-service"
    cycle_cv: Sequence[float] | None = None
    pallets: int | None = None
    repair_crew: int | None = None
    interarrival_time: float | None = None
    interarrival_cv: float = 1.0
    mix: Mix = None
    # What `of` was given. The lists overrule it, so that `dataclasses.replace` works on any line.
    _rows: tuple[Machine, ...] | None = None

    @classmethod
    def of(cls, rows: Iterable[Machine], **keys: Any) -> "Line":
        """A line of these rows, in the order of flow. `keys` are the keyword arguments of `Line`."""
        given = tuple(rows) if isinstance(rows, Iterable) else ()
        if not given or not all(isinstance(row, Machine) for row in given):
            raise ValueError("rows must be a list of lineqa.Machine, with at least one")
        if "cycle_cv" in keys:
            raise ValueError("give cycle_cv to each Machine, not to Line.of")
        agreed, stations = laid_out(given)
        mix = None if keys.get("mix") is None else checked_mix(keys["mix"], "mix")
        check_products(agreed, stations, mix)
        *lists, cvs = zip(*(_listed(row, mix) for row in agreed), strict=True)
        buffers = [s.buffer_after if i == s.rows[-1] else 0 for s in stations for i in s.rows][:-1]
        cycle_cv = None if set(cvs) == {1} else cvs
        return cls(*lists, buffers, cycle_cv=cycle_cv, _rows=agreed, **keys)  # type: ignore[arg-type, call-arg]

    def __post_init__(self) -> None:
        self._check_lists()
        one_of(BLOCKING, self.blocking, "blocking")
        if self.rate_factor is not None and not callable(self.rate_factor):
            raise ValueError("rate_factor must be a function of (machine, free_before, free_after), or None")
        check_fields(
            self,
            "",
            pallets=one_or_more,
            repair_crew=one_or_more,
            interarrival_time=real_number,
            interarrival_cv=zero_or_more,
            mix=checked_mix,
        )
        if self.interarrival_time is None and self.interarrival_cv != 1:
            raise ValueError("interarrival_cv needs an interarrival_time")
        if self._rows is not None:
            object.__setattr__(self, "_rows", self._overruled(self._rows))
        if self.extras:
            self._check_extras()

    def _check_lists(self) -> None:
        processing = entries(self.processing_rates, "processing_rates")
        if not processing:
            raise ValueError("processing_rates is empty: a line needs at least one machine")
        machines = len(processing)
        optional = [] if self.cycle_cv is None else ["cycle_cv"]
        for name in (*RATES, *optional):
            rates = processing if name == "processing_rates" else entries(getattr(self, name), name)
            if len(rates) != machines:
                raise ValueError(
                    f"{name} has {len(rates)} entries but processing_rates has {machines}: "
                    "give one for each machine"
                )
            checked = (
                real_number(rate, f"{name}[{i}] (machine {i + 1})", zero_allowed=name != "processing_rates")
                for i, rate in enumerate(rates)
            )
            object.__setattr__(self, name, tuple(checked))
        for i, (failure, repair) in enumerate(zip(self.failure_rates, self.repair_rates, strict=True)):
            if failure > 0 and repair == 0:
                raise ValueError(
                    f"repair_rates[{i}] (machine {i + 1}) must be greater than 0, since that machine fails"
                )

        buffers = entries(self.buffers, "buffers")
        if len(buffers) != machines - 1:
            raise ValueError(
                f"buffers has {len(buffers)} entries but needs {machines - 1}: "
                "give one after each machine but the last"
            )
        check = whole_number if self._rows is None else places
        sizes = (check(size, f"buffers[{i}] (after machine {i + 1})") for i, size in enumerate(buffers))
        object.__setattr__(self, "buffers", tuple(sizes))

    def _overruled(self, rows: tuple[Machine, ...]) -> tuple[Machine, ...]:
        if len(rows) != self.machines:
            raise ValueError(f"this line was built from {len(rows)} rows: use Line.of for another number")
        stations = laid_out(rows)[1]
        check_products(rows, stations, self.mix)
        lists = zip(
            self.processing_rates, self.failure_rates, self.repair_rates, cycle_cvs(self), strict=True
        )
        listed, sizes, overruled = list(lists), [*self.buffers, 0], []
        for station in stations:
            if any(sizes[i] for i in station.rows[:-1]):
                raise ValueError(f"{station.name} has one buffer, which stands at its last row in buffers")
            overruled += [
                _as_listed(rows[i], self.mix, listed[i], sizes[station.rows[-1]]) for i in station.rows
            ]
        return tuple(overruled)

    def _check_extras(self) -> None:
        if self.rate_factor is not None:
            raise ValueError(f"a rate_factor needs a plain line, and this one has {self.extras[0]}")
        if (machines := sum(row.count for row in self.rows)) > MOST_MACHINES:
            raise TooLargeError(f"this line has {machines:,} machines, and may have {MOST_MACHINES:,}")
        if (self.pallets or 0) > MOST_PALLETS:
            raise TooLargeError(f"a line may have {MOST_PALLETS:,} pallets: leave pallets out for no limit")
        if (last := self.stations[-1]).travel_time and self.pallets is None:
            raise ValueError(
                f"{last.name} is the last station, where travel_time is the pallets' way back: give pallets, "
                "or leave it out"
            )
        check_no_lockup(self.rows, self.stations, blocks_after_service(self), self.pallets)

    @property
    def machines(self) -> int:
        """The number of rows, which in a plain line are its machines."""
        return len(self.processing_rates)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the rows."""
        return tuple(self._rows[i].name if self._rows else f"M{i + 1}" for i in range(self.machines))

    @Remembered
    def rows(self) -> tuple[Machine, ...]:
        """The line as parts. Rows that were given no name are "M1", "M2" and so on."""
        return self._rows or self._overruled(tuple(Machine(name, 1) for name in self.names))

    @Remembered
    def stations(self) -> tuple[Station, ...]:
        return laid_out(self.rows)[1]

    @Remembered
    def extras(self) -> tuple[str, ...]:
        """What it has that a plain line has not, in words that name the keys."""
        rows, stations = ((), ()) if self._rows is None else (self.rows, self.stations)
        stops = [stop for row in rows for stop in row.stops]
        found = {
            "parallel machines (count)": any(row.count > 1 for row in rows),
            "parallel machines (parallel_group)": len(stations) < len(rows),
            "scrap": any(row.scrap for row in rows),
            "batches (parts_per_cycle)": any(row.parts_per_cycle > 1 for row in rows),
            "an unlimited buffer": math.inf in self.buffers,
            "a conveyor (travel_time)": any(row.travel_time for row in rows),
            "assembly (feeds)": any(len(station.feeders) > 1 for station in stations),
            "assembly (per_assembly)": any(row.per_assembly > 1 for row in rows),
            "several causes of stops": any(len(row.stops) > 1 for row in rows),
            "an mtbf_cv other than 1": any(stop.mtbf_cv != 1 for stop in stops),
            "an mttr_cv other than 1": any(stop.mttr_cv != 1 for stop in stops),
            "stops by the clock (counted_in)": any(stop.counted_in == "clock" for stop in stops),
            "stops by cycles (counted_in)": any(stop.counted_in == "cycles" for stop in stops),
            "stops that destroy parts (scraps_part)": any(stop.scraps_part for stop in stops),
            "products (mix)": any(len(set(cycle_times(row, shares(self.mix)))) > 1 for row in rows),
            "pallets": self.pallets is not None,
            "a repair crew (repair_crew)": self.repair_crew is not None,
            "arrivals (interarrival_time)": self.interarrival_time is not None,
        }
        return tuple(words for words, has in found.items() if has)

    def changed(self, settings: Mapping[str, object]) -> "Line":
        """A copy with other values: {"lathe.mttr": 3, "lathe.jam.mtbf": 40, "2.count": 2, "pallets": 12}."""
        keys = {key: getattr(self, key) for key in LINE_KEYS}
        rows, keys = changes.applied(self.rows, self.stations, keys, settings)
        return Line.of(rows, rate_factor=self.rate_factor, **keys)

    @Remembered
    def _identity(self) -> tuple:
        """Names make no difference to a plain line."""
        lists = (getattr(self, name) for name in (*RATES, "buffers", "cycle_cv", "rate_factor", *LINE_KEYS))
        return (*lists, self.rows if self.extras else None)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Line) and self._identity == other._identity)

    def __hash__(self) -> int:
        return hash(self._identity[:4])


def _listed(row: Machine, mix: Mix) -> tuple[float, float, float, float]:
    """Its entries in the lists of rates, and in cycle_cv."""
    failure, repair = (1 / row.stops[0].mtbf, 1 / row.stops[0].mttr) if row.stops else (0.0, 0.0)
    return row.parts_per_cycle / mean_cycle(row, mix), failure, repair, row.cycle_cv


def _as_listed(row: Machine, mix: Mix, listed: tuple[float, ...], buffer: float) -> Machine:
    own, (rate, failure, repair, cv) = _listed(row, mix), listed
    if own == listed and row.buffer_after == buffer:
        return row
    stops = list(row.stops)
    if not failure:
        if len(stops) > 1:
            raise ValueError(f"{row.name} has several causes of stops: use Line.of to take one away")
        stops = []
    elif (failure, repair) != own[1:3]:
        stops[:1] = [replace(stops[0] if stops else Stop(1, 1), mtbf=1 / failure, mttr=1 / repair)]
    return replace(
        row, cycle_time=scaled_cycle(row, own[0] / rate), cycle_cv=cv, stops=stops, buffer_after=buffer
    )


class Variant(NamedTuple):
    """A line, or some `other` one in its place, with these buffers."""

    buffers: tuple[int, ...]
    other: Line | None = None

    def of(self, line: Line) -> Line:
        line = self.other or line
        return line if self.buffers == line.buffers else replace(line, buffers=self.buffers)


def sped_up(line: Line, row: int, factor: float) -> Line:
    """It skips the checks, which a faster row cannot fail: for each row of a long line they would be slow."""
    faster = replace(line.rows[row], cycle_time=scaled_cycle(line.rows[row], 1 / factor))
    rows, rates = (*line.rows[:row], faster, *line.rows[row + 1 :]), list(line.processing_rates)
    rates[row] = _listed(faster, line.mix)[0]
    other = copy.copy(line)
    vars(other).update(processing_rates=tuple(rates), _rows=rows)
    object.__setattr__(other, "_memory", {"stations": line.stations, "extras": line.extras})
    return other


def availabilities(line: Line) -> list[float]:
    """Each machine's share of working time, if it were never starved or blocked."""
    pairs = zip(line.failure_rates, line.repair_rates, strict=True)
    return [beta / (alpha + beta) if alpha else 1.0 for alpha, beta in pairs]


def times_per_part(line: Line) -> list[float]:
    """Each machine's mean time on a part, repairs included."""
    return [
        1 / (rate * share) for rate, share in zip(line.processing_rates, availabilities(line), strict=True)
    ]


def checked_factor(line: Line, machine: int, free_before: int | None, free_after: int | None) -> float:
    """The line's rate factor for a machine that can work, refused unless it is a positive number."""
    if line.rate_factor is None:
        return 1.0
    name = f"rate_factor({machine}, {free_before}, {free_after}) (machine {machine + 1})"
    return real_number(line.rate_factor(machine, free_before, free_after), name)


def blocks_after_service(line: Line) -> bool:
    return line.blocking == "after-service"


def enters_on_loading(line: Line) -> bool:
    """Or else as work on it starts: a first row that is blocked before service has no need to hold a part."""
    return blocks_after_service(line) or line.pallets is not None or line.interarrival_time is not None


def cycle_cvs(line: Line) -> Sequence[float]:
    return line.cycle_cv or (1.0,) * line.machines


def has_exponential_cycles(line: Line) -> bool:
    return set(cycle_cvs(line)) == {1}


def free_places_at_work(line: Line, machine: int) -> tuple[Sequence[int | None], Sequence[int | None]]:
    """The free places before and after a machine with which it can work; None at the line's ends."""
    least_after = 0 if blocks_after_service(line) else 1
    return (
        [None] if machine == 0 else range(line.buffers[machine - 1] + 1),
        [None] if machine == line.machines - 1 else range(least_after, line.buffers[machine] + 2),
    )
