"""The throughputs of a line's variants, exact or on common random numbers, and which of them differ.

As in lineqa.methods, each solver is imported when it is first used.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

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


@dataclass(frozen=True)
class Judge:
    """Solves variants of `line` exactly; or, given `parts`, simulates about that many on each.

    It always uses the same random numbers, so it can remember its answers. Its warm-up suits `line`, so the
    variants' buffers should be about as long.
    """

    line: Line
    parts: float | None = None
    seed: tuple[int, ...] = ()
    one_of_many: bool = False  # see lineqa.exact.costs.routes
    known: dict[Variant, np.ndarray] = field(default_factory=dict)

    @property
    def method(self) -> str:
        return "exact" if self.parts is None else "simulation"

    @property
    def resolution(self) -> float:
        """The least relative difference that counts. A run without any chance still counts whole parts."""
        return SAME if self.parts is None else 32 / self.parts

    def throughputs(self, variants: Sequence[Variant], resources: Resources) -> np.ndarray:
        """By variant and replication; exact ones have one column."""
        new = [variant for variant in dict.fromkeys(variants) if variant not in self.known]
        if self.parts is None:
            from lineqa.exact.fastest import solve_fastest

            for done, variant in enumerate(new):
                stage = resources.between(done / len(new), (done + 1) / len(new))
                stage.progress(0)
                result = solve_fastest(variant.of(self.line), stage, self.one_of_many)
                self.known[variant] = np.array([result.throughput])
        elif new:
            from lineqa.simulation.paired import paired_throughputs

            rows = paired_throughputs(self.line, new, self.parts, self.seed, resources)
            self.known.update(zip(new, rows, strict=True))
        return np.array([self.known[variant] for variant in variants])

    def leaders(self, throughputs: np.ndarray) -> list[int]:
        """The rows that cannot be told from the best one, the best first."""
        order = np.argsort(-throughputs.mean(axis=1), kind="stable")
        lags = throughputs[order[0]] - throughputs[order]
        noise = half_widths(lags, RISK_OF_FALSE_LEAD / max(len(order) - 1, 1))
        return order[lags.mean(axis=1) <= noise + self.resolution * throughputs.mean()].tolist()


def half_widths(samples: np.ndarray, risk: float = 0.05) -> np.ndarray:
    """Of the interval of each row's mean; 0 for exact values."""
    if samples.shape[1] == 1:
        return np.zeros(len(samples))
    from lineqa.simulation.replications import half_width

    return half_width(samples.T, risk)
