"""The production line (section 2 of the paper)."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

from lineqa.model.validation import entries, one_of, real_number, whole_number

RateFactor = Callable[[int, int | None, int | None], float]
RATES = ("processing_rates", "failure_rates", "repair_rates")
BLOCKING = ("before-service", "after-service")
SPEED_UP = 1.05  # what "a faster machine" means


@dataclass(frozen=True)
class Line:
    """Machines in series, with a finite buffer between each two.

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
    """

    processing_rates: Sequence[float]
    failure_rates: Sequence[float]
    repair_rates: Sequence[float]
    buffers: Sequence[int]
    _: KW_ONLY
    rate_factor: RateFactor | None = None
    blocking: str = "before-service"
    cycle_cv: Sequence[float] | None = None

    def __post_init__(self) -> None:
        processing = entries(self.processing_rates, "processing_rates")
        if not processing:
            raise ValueError("processing_rates is empty: a line needs at least one machine")
        machines = len(processing)
        optional = [] if self.cycle_cv is None else ["cycle_cv"]
        for field in (*RATES, *optional):
            rates = processing if field == "processing_rates" else entries(getattr(self, field), field)
            if len(rates) != machines:
                raise ValueError(
                    f"{field} has {len(rates)} entries but processing_rates has {machines}: "
                    "give one for each machine"
                )
            checked = (
                real_number(rate, f"{field}[{i}] (machine {i + 1})", zero_allowed=field != "processing_rates")
                for i, rate in enumerate(rates)
            )
            object.__setattr__(self, field, tuple(checked))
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
        places = (
            whole_number(size, f"buffers[{i}] (after machine {i + 1})") for i, size in enumerate(buffers)
        )
        object.__setattr__(self, "buffers", tuple(places))

        one_of(BLOCKING, self.blocking, "blocking")
        if self.rate_factor is not None and not callable(self.rate_factor):
            raise ValueError("rate_factor must be a function of (machine, free_before, free_after), or None")

    @property
    def machines(self) -> int:
        """The number of machines."""
        return len(self.processing_rates)


class Variant(NamedTuple):
    """Other buffers for a line, and perhaps one faster machine."""

    buffers: tuple[int, ...]
    faster: int = -1  # the machine whose processing rate is SPEED_UP times the line's

    def of(self, line: Line) -> Line:
        rates = [rate * (SPEED_UP if i == self.faster else 1) for i, rate in enumerate(line.processing_rates)]
        return replace(line, processing_rates=rates, buffers=self.buffers)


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
