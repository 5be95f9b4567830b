"""What every method returns."""

import math
from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np

from lineqa.model.frames import frame
from lineqa.model.line import Line, blocks_after_service

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Measures:
    """Long-run averages of a line. What grows for ever is infinite. The last six are None on a plain line.

    Attributes:
        throughput: good parts that leave the last station per unit of time.
        working, down, starved, blocked: each row's shares of time, which sum to 1.
            A machine that holds no part counts as starved, even if it has no room either.
        buffer_contents: the mean number of parts in each buffer's waiting places, as in `Line.buffers`.
        work_in_process: the mean number of the first row's parts that have entered and not left.
        time_in_line: the mean time from a good part's entering to its leaving.
        down_by_cause: by row and by its stops, the share of time under repair.
        waiting_for_crew: by row, the rest of `down`.
        scrap: by row, the parts that all its machines throw away or destroy per unit of time.
        crew_load: with a repair crew, the share of its time at work.
        queue, lead_time: with arrivals, how many parts wait for the first row, and the mean time from a good
            part's arrival to its leaving.
    """

    throughput: float
    working: tuple[float, ...]
    down: tuple[float, ...]
    starved: tuple[float, ...]
    blocked: tuple[float, ...]
    buffer_contents: tuple[float, ...]
    work_in_process: float
    time_in_line: float
    down_by_cause: tuple[tuple[float, ...], ...] | None = None
    waiting_for_crew: tuple[float, ...] | None = None
    scrap: tuple[float, ...] | None = None
    crew_load: float | None = None
    queue: float | None = None
    lead_time: float | None = None


MEASURES = tuple(each.name for each in fields(Measures) if each.default is MISSING)  # of every line


@dataclass(frozen=True, eq=False)
class Distribution:
    """The stationary distribution: one row per state, in the paper's order.

    Attributes:
        free_places: each buffer's free places, the one inside the next machine included (the paper's m).
        down: whether each machine is under repair (the paper's s).
        probabilities: the share of time spent in the state.
        blocked: whether each machine is blocked. After service, the free places alone do not tell.
    """

    free_places: np.ndarray
    down: np.ndarray
    probabilities: np.ndarray
    blocked: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Result(Measures):
    """The measures of a line, with how they were found and how good they are.

    Attributes:
        method: the method that answered; never "auto".
        details: what it did, in words for people.
        residual: exact methods: the imbalance of the balance equations, as a share of all flow.
        iterations: iterative methods: how many they took.
        subsystem_throughputs: decompositions: each window's throughput, upstream first.
        half_widths: simulators: the half-width of each measure's 95% interval.
    """

    method: str
    details: str
    residual: float | None = None
    iterations: int | None = None
    subsystem_throughputs: tuple[float, ...] | None = None
    half_widths: Measures | None = None
    _distribution: Callable[[], Distribution] | None = field(default=None, repr=False, compare=False)
    _run_throughputs: tuple[float, ...] = field(default=(), repr=False, compare=False)  # by replication
    _names: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def interval(self) -> tuple[float, float] | None:
        """Simulators: the 95% confidence interval of the throughput, as (low, high)."""
        if self.half_widths is None:
            return None
        return self.throughput - self.half_widths.throughput, self.throughput + self.half_widths.throughput

    def distribution(self) -> Distribution:
        """Exact methods: list every state with its probability."""
        if self._distribution is None:
            raise ValueError(f"method {self.method!r} gives no distribution: use method='exact'")
        return self._distribution()

    def to_frame(self) -> "pd.DataFrame":
        """A row for each of the line's. The measures of the whole line are in its `attrs`."""
        columns: dict[str, tuple] = {"machine": self._names} if self._names else {}
        for name in ("working", "down", "starved", "blocked", "waiting_for_crew", "scrap", "buffer_contents"):
            for suffix, measures in (("", self), ("_half_width", self.half_widths)):
                if (values := getattr(measures, name, None)) is not None:
                    columns[name + suffix] = (*values, math.nan)[: len(self.working)]
        whole = ("throughput", "interval", "method", "work_in_process", "time_in_line", "lead_time", "queue")
        return frame(columns, **{name: getattr(self, name) for name in (*whole, "crew_load")})


def measures_from(
    line: Line,
    throughput: float,
    *,
    working: Iterable,
    down: Iterable,
    starved: Iterable,
    blocked: Iterable,
    contents: Iterable,
) -> Measures:
    """Work in process and time in the line follow from the rest."""
    starved, blocked, contents = floats(starved), floats(blocked), floats(contents)
    # Machine 1 holds a part unless it is blocked before service, and the others unless they are starved.
    empty = (0.0 if blocks_after_service(line) else blocked[0], *starved[1:])
    work_in_process = sum(contents) + sum(1 - share for share in empty)
    return Measures(
        throughput=float(throughput),
        working=floats(working),
        down=floats(down),
        starved=starved,
        blocked=blocked,
        buffer_contents=contents,
        work_in_process=work_in_process,
        time_in_line=work_in_process / float(throughput) if throughput else math.inf,
    )


def floats(values: Iterable) -> tuple[float, ...]:
    return tuple(map(float, values))
