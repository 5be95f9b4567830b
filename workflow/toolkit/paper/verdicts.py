"""A claim, and how a verdict follows from its checks."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Claim:
    """`checks` has an entry for each case in which the claim was tested by `test`."""

    section: int
    claim: str
    paper: str
    ours: str
    test: str = ""
    checks: Iterable[bool] = ()
    machine_dependent: bool = False  # it rests on timings or on round-off
    seconds: str = ""  # what our times say, beside a verdict that does not rest on them

    def row(self) -> dict:
        checks = [bool(check) for check in self.checks]
        return {
            "section": self.section,
            "claim": self.claim,
            "paper": self.paper,
            "ours": self.ours,
            "test": self.test,
            "passed": sum(checks),
            "checks": len(checks),
            "verdict": verdict(checks),
            "machine_dependent": self.machine_dependent,
            "seconds_in_words": self.seconds,
        }


def verdict(checks: list[bool]) -> str:
    if not checks:
        return "cannot be checked"
    if all(checks):
        return "holds"
    return "holds in part" if any(checks) else "does not hold"


def span(values: Iterable[float], style: str) -> str:
    """The least and the greatest of some numbers, in words."""
    values = list(values)
    if not values:
        return "(no cases)"
    low, high = format(min(values), style), format(max(values), style)
    return low if low == high else f"{low} to {high}"


def listing(values: Iterable[object], style: str = "") -> str:
    return ", ".join(format(value, style) for value in values) or "none"
