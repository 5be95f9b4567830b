"""From the rows of a line and of its variants to the sources of their random times.

A variant's rows and causes take the random numbers of those that have their names in the line. If its stops
are rarer they are some of the line's, and if they are more frequent they are all of those and others besides.
So the same stops hit the same parts, and a gain has little noise.
"""

import hashlib
import math

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop
from lineqa.model.products import Mix, mean_cycle
from lineqa.runtime.vectors import rows_of_lanes
from lineqa.simulation.draws import EXPONENTIAL, FIXED, GEOMETRIC, SOURCE, TIMER, Draws
from lineqa.simulation.paces import Name, causes, clustering, gamma_shape, names, parts_between
from lineqa.simulation.variates import CELLS, MOST_CV, gamma_table

LEAST_KEPT = 1 / 64  # stops that are rarer still have too little in common with the line's to pay for them
# What Python needs to know of a source, in ticks and parts.
TRAITS = np.dtype(
    [
        (name, np.float64)
        for name in (
            "place",  # of the line's machine that has its name, or -1
            "cycle",
            "cv",
            "mean",  # of its time on a part, stops included; as is variance
            "variance",
            "travel",
            "hold_up",  # its longest typical delay: a repair, or an erratic cycle
            "timers",
            "stops",  # for each part, those that are drawn and not kept included
            "rarest",  # the parts between the stops of its rarest cause
        )
    ]
)


class Sources:
    """They are numbered as they are first asked for, so that source i is machine i of the line."""

    def __init__(self, line: Line, tick: float) -> None:
        self.tick = tick
        self._streams = {name: i for i, name in enumerate(names(row.name for row in line.rows))}
        self._causes = {cause.name: cause for cause in causes(line)}
        self._first_causes = dict(reversed(list(self._causes)))
        self._of_rows: dict[tuple, int] = {}
        self._numbers: dict[tuple, int] = {}
        self._shapes: dict[float, int] = {}
        self._sources, self._timers = np.zeros(0, SOURCE), np.zeros(0, TIMER)
        self._tables = np.zeros((0, 2 * CELLS))
        self.traits = np.zeros(0, TRAITS)
        self.of(line)

    def of(self, line: Line) -> np.ndarray:
        """By machine."""
        rows = zip(names(row.name for row in line.rows), line.rows, strict=True)
        keys = [(name, row, line.mix) for name, row in rows]
        sources, traits = [], []
        timers: list[tuple] = []
        for key in [key for key in keys if key not in self._of_rows]:
            source, its_timers, its_traits = self._described(*key)
            identity = (source, *its_timers, its_traits)
            if identity not in self._numbers:
                self._numbers[identity] = len(self._numbers)
                first = len(self._timers) + len(timers)
                sources.append((*source, first, first + len(its_timers)))
                timers += its_timers
                traits.append(its_traits)
            self._of_rows[key] = self._numbers[identity]
        if sources:
            self._sources = np.append(self._sources, np.array(sources, SOURCE))
            self._timers = np.append(self._timers, np.array(timers, TIMER))
            self.traits = np.append(self.traits, np.array(traits, TRAITS))
        if len(self._shapes) > len(self._tables):
            self._tables = np.array([gamma_table(shape)[0] for shape in self._shapes])
        return np.array([self._of_rows[key] for key in keys])

    def draws(self, used: np.ndarray, keys: np.ndarray) -> Draws:
        lives = rows_of_lanes(len(self._timers))
        counts = np.zeros(lives.shape, np.int64)
        return Draws(self._sources[used], self._timers, self._tables, keys, lives, counts)

    def _described(self, name: Name, row: Machine, mix: Mix) -> tuple[tuple, list[tuple], tuple]:
        """Its SOURCE, but for the place of its timers; those; and its TRAITS."""
        if row.cycle_cv > MOST_CV:
            raise TooLargeError(f"no run can average out a cycle_cv of over {MOST_CV}")
        cycle = float(np.rint(mean_cycle(row, mix) / self.tick))
        erratic = cycle * row.cycle_cv**2
        mean, variance, hold_up, rarest, timers = cycle, erratic * cycle, erratic, 0.0, []
        for stop, cause in zip(row.stops, names(stop.cause for stop in row.stops), strict=True):
            between, repair = parts_between(row, stop, mix), stop.mttr / self.tick
            mean += repair / between
            variance += (stop.mtbf_cv**2 + stop.mttr_cv**2) * repair * repair / between
            hold_up, rarest = max(hold_up, repair * clustering(stop)), max(rarest, between * clustering(stop))
            timers += self._timers_of(name, row, cause, stop, between)
        stream, salt = self._stream(name)
        travel, stops = float(np.rint(row.travel_time / self.tick)), sum(1 / timer[0] for timer in timers)
        place, cv = self._streams.get(name, -1), gamma_shape(row.cycle_cv) ** -0.5
        traits = (place, cycle, cv, mean, variance, travel, hold_up, len(timers), stops, rarest)
        return (cycle, self._table(gamma_shape(row.cycle_cv)), stream, salt), timers, traits

    def _timers_of(self, name: Name, row: Machine, cause: Name, stop: Stop, between: float) -> list[tuple]:
        in_cycles, shape = stop.counted_in == "cycles", gamma_shape(stop.mtbf_cv)
        lives = (GEOMETRIC if in_cycles else EXPONENTIAL) if shape == 1 else self._table(shape)
        first_lives = self._table(shape + 1) if lives >= 0 else lives
        repairs = EXPONENTIAL if stop.mttr_cv == 1 else self._table(gamma_shape(stop.mttr_cv))
        stream, salt = self._stream(name, cause)
        # Fixed timers that count the same thing stay in step for ever, so they must start in step.
        drifts = not in_cycles and gamma_shape(row.cycle_cv) < math.inf
        phase = _salt("work", name) if drifts else _salt("parts")

        def timer(life: float, kept: float, salt: int) -> tuple:
            repair, kinds = stop.mttr / self.tick, (lives, first_lives, repairs)
            return (life, repair, kept, shape, in_cycles, *kinds, stream, salt, phase, drifts)

        own = self._causes.get((name, cause))
        if own is None or (own.stop.counted_in, own.stop.mtbf_cv, shape) != (stop.counted_in, 1, 1):
            return [timer(between, 1, salt)]
        kept = own.between / between
        if LEAST_KEPT <= kept <= 1:
            return [timer(own.between, kept, salt)]
        if kept > 1 and not in_cycles:  # two streams could stop one cycle twice
            return [
                timer(own.between, 1, salt),
                timer(own.between / (kept - 1), 1, _salt("more", name, cause)),
            ]
        return [timer(between, 1, salt)]

    def _stream(self, name: Name, cause: Name | None = None) -> tuple[int, int]:
        """A row of the keys, and what is added to it."""
        if name in self._streams and cause in (None, self._first_causes.get(name)):
            return self._streams[name], 0
        return 0, _salt(name, cause)

    def _table(self, shape: float) -> int:
        return FIXED if shape == math.inf else self._shapes.setdefault(shape, len(self._shapes))


def _salt(*identity: object) -> int:
    return int.from_bytes(hashlib.blake2b(ascii(identity).encode(), digest_size=8).digest(), "little")
