"""The throughputs of a line's variants, exact or on common random numbers, and which of them differ.

As in lineqa.methods, each solver is imported when it is first used.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lineqa.exact.costs import expected_seconds
from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources

SAME = 1e-8  # exact throughputs that differ by less than this share are equal
RISK_OF_FALSE_LEAD = 0.01
SECONDS_PER_SOLVE = 0.003  # however small the line


def exact_seconds(line: Line, resources: Resources, one_of_many: bool = False) -> float:
    """Infinite if it cannot be solved."""
    return expected_seconds(line, resources.gigabytes, one_of_many) + SECONDS_PER_SOLVE


class Judge(ABC):
    """It remembers its answers.

    Attributes:
        runs: how many it makes of a variant at first.
        resolution: the least difference that counts, as a share of throughput.
        least_gain: likewise, the least that is worth pursuing, and more likely real than not.
        doubt: likewise, what is uncertain of a throughput besides the scatter of its runs.
        spent, allowed: the work that it has done, and may do.
    """

    method: str
    runs = 1
    resolution, least_gain, doubt = SAME, SAME, 0.0
    spent = allowed = 0.0

    def __init__(self) -> None:
        self.known: dict[Variant, np.ndarray] = {}

    def throughputs(self, variants: Sequence[Variant], resources: Resources, runs: int = 0) -> np.ndarray:
        """By variant and run; exact ones have one column. `runs` is `self.runs` times a power of 2."""
        runs = runs or self.runs
        for more, new in self._missing(variants, runs):
            for variant, row in zip(new, self._find(new, more, resources), strict=True):
                self.known[variant] = np.append(self.known.get(variant, []), row)
            self.spent += self._work(new, more)
        return np.array([self.known[variant][:runs] for variant in variants])

    def work(self, variants: Sequence[Variant], runs: int) -> float:
        """What those throughputs would cost."""
        return sum(self._work(new, more) for more, new in self._missing(variants, runs))

    def _missing(self, variants: Sequence[Variant], runs: int) -> list[tuple[range, list[Variant]]]:
        """Runs come in the same ranges for all, so that no variant's numbers depend on its company."""
        ends = [0, *(self.runs << doubled for doubled in range((runs // self.runs).bit_length()))]
        had = {variant: len(self.known.get(variant, ())) for variant in variants}
        lacking = ((range(a, b), [each for each in had if had[each] < b]) for a, b in pairwise(ends))
        return [(more, new) for more, new in lacking if new]

    def _work(self, variants: Sequence[Variant], runs: range) -> float:
        return 0.0

    @abstractmethod
    def _find(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray: ...


class ExactJudge(Judge):
    method = "exact"

    def __init__(self, line: Line, one_of_many: bool = False) -> None:
        """For `one_of_many`, see lineqa.exact.costs.routes."""
        super().__init__()
        self.line, self.one_of_many = line, one_of_many

    def _find(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        from lineqa.exact.fastest import solve_fastest

        rows = []
        for done, variant in enumerate(variants):
            stage = resources.between(done / len(variants), (done + 1) / len(variants))
            stage.progress(0)
            rows.append([solve_fastest(variant.of(self.line), stage, self.one_of_many).throughput])
        return np.array(rows)


class SimulatingJudge(Judge):
    """The arguments are those of `comparison_for`."""

    method = "simulation"

    def __init__(
        self, line: Line, variants: Sequence[Variant], seed: Sequence[int], work: float, resources: Resources
    ) -> None:
        from lineqa.simulation.comparison import comparison_for

        super().__init__()
        self.comparison = comparison_for(line, variants, seed, work, resources.quiet())
        self.runs = self.comparison.runs
        self.resolution = SAME + self.comparison.resolution
        self.least_gain = self.resolution + self.comparison.noise / 40
        self.doubt = self.comparison.doubt + self.comparison.unseen

    def _work(self, variants: Sequence[Variant], runs: range) -> float:
        return self.comparison.work(len(variants), len(runs))

    def _find(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        return self.comparison.throughputs(variants, runs, resources)


class JudgeInLots(SimulatingJudge):
    """It runs so many of the first row's parts as one, and can judge only the `variants` given here."""

    def __init__(
        self,
        line: Line,
        variants: Sequence[Variant],
        seed: Sequence[int],
        work: float,
        resources: Resources,
        size: int,
    ) -> None:
        from lineqa.simulation.events.lots import doubt, in_lots, lots_of

        lines = {variant: variant.of(line) for variant in variants}
        coarse = {variant: in_lots(each, size) for variant, each in lines.items()}
        self._coarse = {variant: Variant(tuple(each.buffers), each) for variant, each in coarse.items()}
        self._leaving = {variant: lots_of(each, size)[-1] for variant, each in lines.items()}
        super().__init__(in_lots(line, size), list(self._coarse.values()), seed, work, resources)
        self.resolution += max(doubt(each, size) for each in lines.values())

    def _find(self, variants: Sequence[Variant], runs: range, resources: Resources) -> np.ndarray:
        found = super()._find([self._coarse[each] for each in variants], runs, resources)
        return found * np.array([[self._leaving[each]] for each in variants])


def leaders(samples: np.ndarray, resolution: float) -> list[int]:
    """The rows that cannot be told from the one with the highest mean, that one first."""
    order = np.argsort(-samples.mean(axis=1), kind="stable")
    lags = samples[order[0]] - samples[order]
    noise = half_widths(lags, RISK_OF_FALSE_LEAD / max(len(order) - 1, 1))
    return order[lags.mean(axis=1) <= noise + resolution].tolist()


def half_widths(samples: np.ndarray, risk: float = 0.05) -> np.ndarray:
    """Of the interval of each row's mean; 0 for exact values."""
    if samples.shape[1] == 1:
        return np.zeros(len(samples))
    from lineqa.simulation.replications import half_width

    return half_width(samples.T, risk)
