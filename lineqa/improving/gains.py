"""What a change to a line would gain. The bottleneck is the machine that gains most by being faster."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lineqa.exact.costs import QUICK_SECONDS
from lineqa.improving.judge import Judge, exact_seconds, half_widths
from lineqa.methods import simulated_or_exact
from lineqa.model.line import Line, Variant
from lineqa.runtime.resources import Resources

MOST_PARTS, MOST_STEPS = 6e6, 2e10
WAIT_FOR_NUMBA = 1.5  # seconds
STREAM = 0  # keeps these random numbers apart from those with which an allocation was chosen


@dataclass(frozen=True)
class Gains:
    """Of some alternatives to a line, each as a share of its throughput.

    Attributes:
        half_widths: of their 95% intervals; 0 if `method` is "exact".
        best: those that cannot be told from the one that gains most. Empty if that one cannot be told from
            changing nothing.
    """

    shares: tuple[float, ...]
    half_widths: tuple[float, ...]
    best: tuple[int, ...]
    method: str


def bottleneck_and_next_place(line: Line, seed: int, resources: Resources) -> list[Gains]:
    """The gains from making each machine faster, and from one more place in each buffer."""
    buffers = tuple(line.buffers)
    faster = [Variant(buffers, machine) for machine in range(line.machines)]
    longer = [Variant((*buffers[:i], size + 1, *buffers[i + 1 :])) for i, size in enumerate(buffers)]
    return gains(line, [faster, longer], seed, resources)


def gains(line: Line, groups: Sequence[Sequence[Variant]], seed: int, resources: Resources) -> list[Gains]:
    """Within each group of variants."""
    present = Variant(tuple(line.buffers))
    judge = judged(line, [present, *(variant for group in groups for variant in group)], seed, resources)
    found = []
    for group in groups:
        throughputs = judge.throughputs([*group, present], resources)
        differences = (throughputs[:-1] - throughputs[-1]) / throughputs[-1].mean()
        leaders = judge.leaders(throughputs)
        found.append(
            Gains(
                shares=tuple(differences.mean(axis=1).tolist()),
                half_widths=tuple(half_widths(differences).tolist()),
                best=() if len(group) in leaders else tuple(sorted(leaders)),
                method=judge.method,
            )
        )
    return found


def judged(line: Line, variants: Sequence[Variant], seed: int, resources: Resources) -> Judge:
    """A judge that knows these variants: an exact one where that is quick, as for method "auto"."""
    lines = [variant.of(line) for variant in variants]
    singly, seconds = (sum(exact_seconds(each, resources, many) for each in lines) for many in (False, True))
    longest = Variant(tuple(np.max([variant.buffers for variant in variants], axis=0).tolist()))
    parts = min(MOST_PARTS, MOST_STEPS / len(variants) / line.machines)

    def informed(judge: Judge) -> Judge:
        judge.throughputs(variants, resources)
        return judge

    return simulated_or_exact(
        lambda: informed(Judge(longest.of(line), parts, (seed, STREAM))),
        lambda: informed(Judge(line, one_of_many=singly > seconds + WAIT_FOR_NUMBA)),
        seconds,
        QUICK_SECONDS,
    )
