"""The production line (section 2 of the paper)."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass

from lineqa.validation import real_number, whole_number

RateFactor = Callable[[int, int | None, int | None], float]


@dataclass(frozen=True)
class Line:
    """Machines in series, with a finite buffer between each two. All times are exponential.

    Attributes:
        processing_rates: parts per unit of working time (the paper's mu).
        failure_rates: failures per unit of working time (alpha); 0 never fails.
        repair_rates: repairs per unit of down time (beta); may be 0 for a machine that never fails.
        buffers: waiting places after each machine but the last (M); machines are not counted.
        rate_factor: ``rate_factor(machine, free_before, free_after)`` multiplies a processing rate
            (the paper's f and g). Machines count from 0. Free places include the one inside the
            next machine (the paper's m), and are None at the line's ends. It is asked only about
            states in which the machine can work, and must be positive there.
    """

    processing_rates: Sequence[float]
    failure_rates: Sequence[float]
    repair_rates: Sequence[float]
    buffers: Sequence[int]
    _: KW_ONLY
    rate_factor: RateFactor | None = None

    def __post_init__(self) -> None:
        processing = _entries(self.processing_rates, "processing_rates")
        if not processing:
            raise ValueError("processing_rates is empty: a line needs at least one machine")
        machines = len(processing)
        for field in ("processing_rates", "failure_rates", "repair_rates"):
            rates = processing if field == "processing_rates" else _entries(getattr(self, field), field)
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

        buffers = _entries(self.buffers, "buffers")
        if len(buffers) != machines - 1:
            raise ValueError(
                f"buffers has {len(buffers)} entries but needs {machines - 1}: "
                "give one after each machine but the last"
            )
        places = (
            whole_number(size, f"buffers[{i}] (after machine {i + 1})") for i, size in enumerate(buffers)
        )
        object.__setattr__(self, "buffers", tuple(places))

        if self.rate_factor is not None and not callable(self.rate_factor):
            raise ValueError("rate_factor must be a function of (machine, free_before, free_after), or None")

    @property
    def machines(self) -> int:
        """The number of machines."""
        return len(self.processing_rates)


def checked_factor(line: Line, machine: int, free_before: int | None, free_after: int | None) -> float:
    """The line's rate factor for a machine that can work, refused unless it is a positive number."""
    if line.rate_factor is None:
        return 1.0
    name = f"rate_factor({machine}, {free_before}, {free_after}) (machine {machine + 1})"
    return real_number(line.rate_factor(machine, free_before, free_after), name)


def _entries(values: object, field: str) -> list[object]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise ValueError(f"{field} must be a list of numbers, not {values!r}")
    return list(values)
