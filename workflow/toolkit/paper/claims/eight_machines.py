"""What the paper says of its eight-machine lines, in figure 13, and so of large lines."""

from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy.special import fdtri

from workflow.toolkit.paper.design import SIMULATION
from workflow.toolkit.paper.verdicts import ACCURATE_PERCENT, NAMES, Claim, listing, places_in_intervals, span

EIGHT = ("eight_machines",)
SIMULATED = (*EIGHT, "simulation")


def claims(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.figure13.dropna()
    yield from _simulations(table)
    yield from _decompositions(table)
    terabytes = table.states.astype(float) ** 2 * 8 / 1e12
    yield Claim(
        6,
        "Four machines are the limit of Gauss elimination; eight are beyond it",
        "on the paper's computer",
        f"that computer is not named. Eight machines have {span(table.states, ',.0f')} states, "
        f"or {span(terabytes, ',.0f')} TB as a full matrix",
        rests_on=EIGHT,
    )
    yield from against_the_truth(table, "simpy", "our simulation", SIMULATED)


def _simulations(table: pd.DataFrame) -> Iterator[Claim]:
    ours, theirs = ((table[f"{who}ci95_high"] - table[f"{who}ci95_low"]) / 2 for who in ("", "paper_"))
    middle = table.paper_ci95_low + theirs
    yield Claim(
        6,
        "Figure 13: the simulated throughputs",
        listing(middle, ".3f"),
        listing(table.simpy, ".3f"),
        "the 95% interval of the difference holds 0, in each case",
        (table.simpy - middle).abs() <= np.hypot(ours, theirs),
        SIMULATED,
    )
    freedom = SIMULATION["replications"] - 1
    by_chance = float(np.sqrt(fdtri(freedom, freedom, 0.975)))
    yield Claim(
        6,
        "Figure 13: the widths of the intervals",
        listing(f"±{each:.3f}" for each in theirs),
        listing(f"±{each:.4f}" for each in ours)
        + f", from the same design. The paper's are {span(theirs / ours, '.1f')} times as wide",
        f"within the factor of {by_chance:.2f} that chance allows at 95% (the F-test), in each case",
        (theirs / ours).between(1 / by_chance, by_chance),
        SIMULATED,
    )


def _decompositions(table: pd.DataFrame) -> Iterator[Claim]:
    two, three = (places_in_intervals(table, table[name]) for name in ("two_stage", "three_stage"))
    yield Claim(
        6,
        "Figure 13: 3-stage lies near the middle of the paper's intervals",
        "in all four",
        f"{listing(three, '.0%')} of the way up",
        "nearer to the middle than to an end, in each case",
        three.between(0.25, 0.75),
        EIGHT,
    )
    yield Claim(
        6,
        "Figure 13: 2-stage lies at their upper end or above",
        "in all four",
        f"{listing(two, '.0%')} of the way up",
        "nearer to the upper end than to the middle, in each case",
        two > 0.75,
        EIGHT,
    )


def against_the_truth(
    table: pd.DataFrame, truth: str, source: str, rests_on: tuple[str, ...]
) -> Iterator[Claim]:
    """`truth` is the column that stands for it, and `source` says what that is."""
    errors = {method: 100 * (table[method.replace("-", "_")] / table[truth] - 1) for method in NAMES}
    two, three = errors["two-stage"], errors["three-stage"]
    of_these_lines = partial(Claim, rests_on=rests_on)
    yield of_these_lines(
        6,
        "Figure 13: 2-stage overestimates",
        "it does",
        f"by {listing(two, '+.2f')}%, against {source}",
        "above it, in each case",
        two > 0,
    )
    yield of_these_lines(
        7,
        "3-stage is more accurate than 2-stage on eight machines",
        "the experiments confirm it",
        f"it is off by {listing(three, '+.2f')}%, against {source}",
        "the smaller error of throughput, in each case",
        three.abs() < two.abs(),
    )
    for method, name in NAMES.items():
        yield of_these_lines(
            7,
            f"{name} is accurate enough for large lines: the paper's four",
            "it is practical for large systems",
            f"it is off by {span(errors[method].abs(), '.2f')}%, against {source}",
            f"throughput within {ACCURATE_PERCENT}%, in each case",
            errors[method].abs() <= ACCURATE_PERCENT,
        )
