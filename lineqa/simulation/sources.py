"""From the rows of a line and of its variants to the sources of their random times.

A variant's rows and causes take the random numbers of those that have their names in the line. If its stops
are rarer they are some of the line's, and if they are more frequent they are all of those and others besides.
So the same stops hit the same parts, and a gain has little noise.
"""

import hashlib
import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop, cycle_times
from lineqa.model.products import Mix, mean_cycle, shares
from lineqa.runtime.vectors import rows_of_lanes
from lineqa.simulation.draws import EXPONENTIAL, FIXED, GEOMETRIC, PRODUCT, SOURCE, TIMER, Draws
from lineqa.simulation.paces import (
    Name,
    causes,
    clustering,
    differs_by_product,
    gamma_shape,
    names,
    parts_between,
)
from lineqa.simulation.variates import CELLS, MOST_CV, gamma_table

LEAST_KEPT = 1 / 64  # stops that are rarer still have too little in common with the line's to pay for them
NEGLIGIBLE = 1e-4  # a product with a smaller share of a machine's work is not waited for
# What Python needs to know of a source, in ticks and parts.
TRAITS = (
    "place",  # of the line's machine that has its name, or -1
    "cycle",
    "cv",  # of its work on a part
    "mean",  # of its time on a part, stops included; as is variance
    "variance",
    "travel",
    "hold_up",  # its longest typical delay: a repair, or an erratic cycle
    "products",
    "timers",
    "stops",  # for each part, those that are drawn and not kept included
    "rarest",  # the parts between the stops of its rarest cause, or between those of its rarest product
)


class Source(NamedTuple):
    """The first fields of its SOURCE, its rows of PRODUCT and TIMER, and its TRAITS."""

    cycles: tuple
    products: tuple
    timers: tuple
    traits: tuple


class Sources:
    """They are numbered as they are first asked for, so that source i is machine i of the line."""

    def __init__(self, line: Line, tick: float) -> None:
        self.tick = tick
        self._streams = {name: i for i, name in enumerate(names(row.name for row in line.rows))}
        self._causes = {cause.name: cause for cause in causes(line)}
        self._first_causes = dict(reversed(list(self._causes)))
        self._of_rows: dict[tuple, int] = {}
        self._numbers: dict[Source, int] = {}
        self._shapes: dict[float, int] = {}
        self._sources, self._timers = np.zeros(0, SOURCE), np.zeros(0, TIMER)
        self._products, self._tables = np.zeros(0, PRODUCT), np.zeros((0, 2 * CELLS))
        self.traits = np.zeros(0, [(name, np.float64) for name in TRAITS])
        self.of(line)

    def of(self, line: Line) -> np.ndarray:
        """By machine."""
        rows = zip(names(row.name for row in line.rows), line.rows, strict=True)
        keys = [(name, row, line.mix) for name, row in rows]
        for key in keys:
            if key not in self._of_rows:
                self._of_rows[key] = self._numbers.setdefault(self._described(*key), len(self._numbers))
        if new := list(islice(self._numbers, len(self.traits), None)):
            self._add(new)
        return np.array([self._of_rows[key] for key in keys])

    def draws(self, used: np.ndarray, keys: np.ndarray) -> Draws:
        lives = rows_of_lanes(len(self._timers))
        counts = np.zeros(lives.shape, np.int64)
        return Draws(self._sources[used], self._products, self._timers, self._tables, keys, lives, counts)

    def _add(self, new: list[Source]) -> None:
        products, timers, sources = len(self._products), len(self._timers), []
        for each in new:
            ends = products + len(each.products), timers + len(each.timers)
            sources.append((*each.cycles, products, ends[0], timers, ends[1]))
            products, timers = ends
        self._sources = _extended(self._sources, sources)
        self._products = _extended(self._products, [row for each in new for row in each.products])
        self._timers = _extended(self._timers, [row for each in new for row in each.timers])
        self.traits = _extended(self.traits, [each.traits for each in new])
        if len(self._shapes) > len(self._tables):
            self._tables = np.array([gamma_table(shape)[0] for shape in self._shapes])

    def _described(self, name: Name, row: Machine, mix: Mix) -> Source:
        if row.cycle_cv > MOST_CV:
            raise TooLargeError(f"no run can average out a cycle_cv of over {MOST_CV}")
        cycle, shape = float(np.rint(mean_cycle(row, mix) / self.tick)), gamma_shape(row.cycle_cv)
        squared_cv, longest, rarest, products = 1 / shape, 0.0, 0.0, []
        if differs_by_product(row, mix):
            made = {product: share for product, share in sorted(shares(mix).items()) if share}
            chances, works = np.array(list(made.values())), np.array(cycle_times(row, made))
            works /= mean_cycle(row, mix)
            squared_cv += (1 + squared_cv) * float(chances @ (works - 1) ** 2)
            longest, products = works.max(), list(zip(np.cumsum(chances), works, strict=True))
            rarest = 1 / chances[chances * works > NEGLIGIBLE].min()

        mean, variance, hold_up = cycle, squared_cv * cycle * cycle, max(squared_cv, longest) * cycle
        timers = []
        for stop, cause in zip(row.stops, names(stop.cause for stop in row.stops), strict=True):
            between, repair = parts_between(row, stop, mix), stop.mttr / self.tick
            mean += repair / between
            variance += (stop.mtbf_cv**2 + stop.mttr_cv**2) * repair * repair / between
            hold_up, rarest = max(hold_up, repair * clustering(stop)), max(rarest, between * clustering(stop))
            timers += self._timers_of(name, row, cause, stop, between)
        traits = {
            "place": self._streams.get(name, -1),
            "cycle": cycle,
            "cv": math.sqrt(squared_cv),
            "mean": mean,
            "variance": variance,
            "travel": np.rint(row.travel_time / self.tick),
            "hold_up": hold_up,
            "products": len(products),
            "timers": len(timers),
            "stops": sum(1 / life for life, *_ in timers),
            "rarest": rarest,
        }
        cycles = (cycle, self._table(shape), *self._stream(name))
        return Source(cycles, tuple(products), tuple(timers), tuple(traits[name] for name in TRAITS))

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


def _extended(array: np.ndarray, rows: list[tuple]) -> np.ndarray:
    return np.append(array, np.array(rows, array.dtype))


def _salt(*identity: object) -> int:
    return int.from_bytes(hashlib.blake2b(ascii(identity).encode(), digest_size=8).digest(), "little")
