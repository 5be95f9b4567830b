"""The best split of a given total: by trying all where that is quick, and else by climbing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from lineqa.exact.costs import QUICK_SECONDS
from lineqa.improving.judge import ExactJudge, Judge, SimulatingJudge, exact_seconds, half_widths, leaders
from lineqa.improving.slots import split_of, with_split
from lineqa.improving.splits import FINEST_STEPS, Bounds, Split, climb
from lineqa.methods import Answer, simulated_or_exact
from lineqa.model.frames import frame
from lineqa.model.line import Line
from lineqa.runtime.resources import Resources
from lineqa.simulation.paces import fits_recursion

if TYPE_CHECKING:
    import pandas as pd

EXACT_SECONDS = 25  # by the estimate for an even split, which is the largest chain
ROUGH = 1 / 16  # of the work
SPLITS_AT_ONCE = 30
MORE_FOR_EVENTS = 3  # times the work, of which a part costs that engine far more
FEW_SPLITS, FINALISTS = 100, 8
SEARCH_STREAM, FRESH_STREAM = 1, 2


@dataclass(frozen=True, kw_only=True)
class Allocation:
    """Buffer sizes for a line, with what they produce and how sure it is that none are better.

    Attributes:
        buffers: waiting places after each row but the last, as in `Line.buffers`.
        throughput: with these buffers. A simulated one is from random numbers that the search never saw.
        interval: its 95% confidence interval, as (low, high); None if it is exact.
        method: how that throughput was found: "exact" or "simulation".
        proven: whether every other answer is ruled out. If not, this is the best found.
        ties: other splits that were tried and cannot be told from this one.
        details: what the search did, in words for people.
    """

    buffers: tuple[int, ...]
    throughput: float
    interval: tuple[float, float] | None
    method: str
    proven: bool
    ties: tuple[tuple[int, ...], ...]
    details: str
    _after: tuple[tuple[int, str], ...] = field(default=(), repr=False, compare=False)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each buffer: the station that it comes after, and its places."""
        columns: dict[str, list] = {
            "after": [name for _, name in self._after],
            "places": [self.buffers[row] for row, _ in self._after],
        }
        return frame(columns, throughput=self.throughput, interval=self.interval, proven=self.proven)


class Search:
    """It remembers the splits that it has found, and starts from the one with the nearest total."""

    def __init__(self, line: Line, bounds: Bounds, method: str, seed: int, resources: Resources) -> None:
        self.line, self.bounds, self.method, self.seed, self.resources = line, bounds, method, seed, resources
        # For each split. A longer line has more to try, so each gets less.
        self.work = min(2e7, 4e8 / line.machines) * (1 if fits_recursion(line) else MORE_FOR_EVENTS)
        self.exact = ExactJudge(line, one_of_many=True)
        self.found: dict[int, Split] = {}
        self.done = 0.0

    def start(self, total: int) -> Split:
        nearest = min(self.found, key=lambda other: abs(other - total), default=None)
        weights = (
            [1.0] * len(self.bounds.low) if nearest is None else np.add(self.found[nearest], 0.25).tolist()
        )
        return self.bounds.in_proportion(weights, total)

    def grain(self, total: int) -> int:
        """The fewest places by which totals near this one are worth telling apart."""
        exact = self.method == "exact" or self._climbing_seconds(self.start(total)) <= EXACT_SECONDS
        return 1 if exact else max(1, total // FINEST_STEPS)

    def estimate(self, split: Split) -> float:
        """Its throughput, quickly."""
        return self._either(
            lambda: float(self._score(self._simulator(split, ROUGH), [split])[0]),
            lambda: float(self._score(self.exact, [split])[0]),
            self._seconds(split),
            QUICK_SECONDS / 25,
        )

    def rough(self, total: int) -> Split:
        """A good split, quickly."""
        start = self.start(total)
        return self._either(
            lambda: self._climb(self._simulator(start, ROUGH), start),
            lambda: self._climb(self.exact, start),
            self._climbing_seconds(start),
            QUICK_SECONDS / 5,
        )

    def best(self, total: int) -> Allocation:
        even = self.bounds.in_proportion([1] * len(self.bounds.low), total)
        affordable = max(int(EXACT_SECONDS / self._seconds(even)), self.method == "exact")
        splits = list(islice(self.bounds.splits(total), max(affordable, FEW_SPLITS) + 1))
        if len(splits) <= affordable:
            details = f"every split of {total:,} places solved exactly, {len(splits):,} in all"
            return self._chosen(self.exact, splits, details, proven=True)
        start = self.found.get(total) or self.rough(total)
        return self._either(
            lambda: self._by_simulation(start, splits if len(splits) <= FEW_SPLITS else None),
            lambda: self._by_exact_climb(start),
            self._climbing_seconds(start),
            EXACT_SECONDS,
        )

    def _either(
        self, simulated: Callable[[], Answer], exact: Callable[[], Answer], seconds: float, patience: float
    ) -> Answer:
        return simulated_or_exact(simulated, exact, seconds, math.inf if self.method == "exact" else patience)

    def _by_exact_climb(self, start: Split) -> Allocation:
        self._climb(self.exact, start, step=1)
        tried = self._tried(self.exact, sum(start))
        return self._chosen(self.exact, tried, f"a climb through {len(tried):,} splits, each solved exactly")

    def _by_simulation(self, start: Split, every_split: list[Split] | None) -> Allocation:
        judge = self._simulator(start, 1)
        if every_split is None:
            self._climb(judge, start, step=max(1, sum(start) // len(start) // 16))
        tried = every_split or self._tried(judge, sum(start))
        scores = self._score(judge, tried) if len(tried) > 1 else np.ones(1)
        finalists = [tried[i] for i in np.argsort(-scores, kind="stable")[:FINALISTS]]
        search = f"splits simulated on common random numbers, {len(tried):,} in the long runs"
        if len(finalists) * self._seconds(finalists[0]) <= QUICK_SECONDS:
            return self._chosen(self.exact, finalists, f"{search}; the best {len(finalists)} solved exactly")
        fresh = self._simulator(start, 4, FRESH_STREAM)
        details = f"{search}; the best {len(finalists)} run again on fresh ones"
        return self._chosen(fresh, finalists, details, proven=len(tried) == 1 and every_split is not None)

    def _chosen(
        self, judge: Judge, splits: Sequence[Split], details: str, proven: bool = False
    ) -> Allocation:
        throughputs = judge.throughputs(
            [with_split(self.line, split) for split in splits], self._next_stage(0.5)
        )
        first, *others = leaders(throughputs, judge.resolution * throughputs.mean())
        self.found[sum(splits[first])] = splits[first]
        throughput = float(throughputs[first].mean())
        width = float(half_widths(throughputs)[first]) + judge.doubt * throughput
        return Allocation(
            buffers=with_split(self.line, splits[first]).buffers,
            throughput=throughput,
            interval=None if judge is self.exact else (throughput - width, throughput + width),
            method=judge.method,
            proven=proven,
            ties=tuple(with_split(self.line, splits[other]).buffers for other in others),
            details=details,
            _after=tuple((station.rows[-1], station.name) for station in self.line.stations[:-1]),
        )

    def _climb(self, judge: Judge, start: Split, step: int | None = None) -> Split:
        step = step or max(1, sum(start) // max(len(start), 1) // (8 if self.found else 2))
        best = climb(lambda splits: self._score(judge, splits), start, self.bounds, step, judge.least_gain)
        self.found[sum(best)] = best
        return best

    def _simulator(self, typical: Split, effort: float, stream: int = SEARCH_STREAM) -> Judge:
        line = with_split(self.line, typical).of(self.line)
        alike = [with_split(line, typical)] * SPLITS_AT_ONCE
        return SimulatingJudge(line, alike, (self.seed, stream), self.work * effort, self.resources)

    def _score(self, judge: Judge, splits: Sequence[Split]) -> np.ndarray:
        stage = self._next_stage(0.03)
        return judge.throughputs([with_split(self.line, split) for split in splits], stage).mean(axis=1)

    def _next_stage(self, share: float) -> Resources:
        """How many rounds are to come is not known, so each takes a share of the progress that is left."""
        start, self.done = self.done, self.done + share * (0.99 - self.done)
        return self.resources.between(start, self.done)

    def _seconds(self, split: Split) -> float:
        """To solve it exactly; infinite if that is impossible or unwanted."""
        if self.method == "simulation":
            return math.inf
        return exact_seconds(with_split(self.line, split).of(self.line), self.resources, one_of_many=True)

    def _climbing_seconds(self, start: Split) -> float:
        count = max(len(start), 1)
        return self._seconds(start) * min(count**2, 4 * count) * (count + math.log2(1 + sum(start) / count))

    def _tried(self, judge: Judge, total: int) -> list[Split]:
        splits = (split_of(self.line, variant.buffers) for variant in judge.known)
        return [split for split in splits if sum(split) == total]
