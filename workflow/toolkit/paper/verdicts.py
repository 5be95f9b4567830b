"""A claim, how a verdict follows from its checks, and what we take the paper's words to mean."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import pandas as pd

# Where the paper has a word and no number. Each holds wherever the paper uses that word.
ACCURATE_PERCENT = 5  # between the 2% that the paper calls accurate and the 7% that it does not
MUCH_LESS = 0.5  # "much shorter", "far better": at most this share
STANDS_FOR = 2  # one error "represents" another if it is within this factor of it
STRONG_CORRELATION = 0.8  # "a guide"
WIDE_RANGE = 5  # as the largest value over the smallest
EXACT_ERROR = 1e-9  # what lineqa asks of its own exact methods

NAMES = {"two-stage": "2-stage", "three-stage": "3-stage"}
ROUND_OFF_BOUNDS = (1e-11, 1e-9, 1e-4)  # far apart, since round-off differs between processors


@dataclass(frozen=True)
class Claim:
    """One statement of the paper.

    Attributes:
        checks: whether it passed `test`, in each case that the paper applies it to.
        rests_on: the parts of the paper's design that it needs, by their names in `design.departures`.
        machine_dependent: whether it is a statement about round-off.
    """

    section: int
    claim: str
    paper: str
    ours: str
    test: str = ""
    checks: Iterable[bool] = ()
    rests_on: tuple[str, ...] = ()
    machine_dependent: bool = False

    def row(self, departures: Collection[str] = ()) -> dict:
        judged = not set(self.rests_on) & set(departures)
        checks = [bool(check) for check in self.checks if judged]
        return {
            "section": self.section,
            "claim": self.claim,
            "paper": self.paper,
            "ours": self.ours if judged else "the config's cases are not the paper's",
            "test": self.test,
            "passed": sum(checks),
            "checks": len(checks),
            "verdict": verdict(checks) if judged else "no verdict",
            "machine_dependent": self.machine_dependent,
        }


def verdict(checks: list[bool]) -> str:
    if not checks:
        return "cannot be checked"
    if all(checks):
        return "holds"
    return "holds in part" if any(checks) else "does not hold"


def round_off_bound(error: float) -> float:
    """The least of a few bounds that it stays under. No probability can be off by more than the last."""
    return next((bound for bound in ROUND_OFF_BOUNDS if error < bound), 1.0)


def places_in_intervals(figure13: pd.DataFrame, throughputs: pd.Series) -> pd.Series:
    """0 is the lower end of the paper's interval for that case, and 1 the upper."""
    return (throughputs - figure13.paper_ci95_low) / (figure13.paper_ci95_high - figure13.paper_ci95_low)


def span(values: Iterable[float], style: str) -> str:
    """The least and the greatest of some numbers, in words."""
    values = list(values)
    if not values:
        return "(no cases)"
    low, high = format(min(values), style), format(max(values), style)
    return low if low == high else f"{low} to {high}"


def listing(values: Iterable[object], style: str = "") -> str:
    return ", ".join(format(value, style) for value in values) or "none"
