"""What `compare`, `gains` and `improve` return."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from lineqa.improving.actions import Action
from lineqa.improving.gains import Limits
from lineqa.improving.judge import SAME
from lineqa.improving.race import Gains
from lineqa.model.frames import frame
from lineqa.model.line import Line
from lineqa.model.result import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A line that might be had, and what it gains over the present one.

    Attributes:
        name: in words for people.
        settings: what `Line.changed` takes to make it; empty if it was given as a line.
        throughput: the present line's, times 1 + `gain`.
        gain, gain_half_width: as shares of the present throughput; the latter of a 95% interval.
        method: how the gain was found: "exact" or "simulation".
        best: whether it gains most, or cannot be told from the one that does.
        machine, action, kind: of an action: its row or station, its words, and the argument for its size.
        result: of the present line, and of those compared with it: an evaluation of its own.
        limited_by, bottleneck: likewise: "machines", "arrivals" or "pallets", and the rows that gain most.
    """

    name: str
    settings: dict[str, object] = field(default_factory=dict)
    throughput: float
    gain: float = 0.0
    gain_half_width: float = 0.0
    method: str
    best: bool = False
    machine: str | None = None
    action: str | None = None
    kind: str | None = None
    result: Result | None = field(default=None, repr=False)
    limited_by: str | None = None
    bottleneck: tuple[str, ...] | None = None
    _row: int | None = field(default=None, repr=False)
    _limits: Limits | None = field(default=None, repr=False)

    @property
    def within_noise(self) -> bool:
        return abs(self.gain) <= max(self.gain_half_width, SAME)


class PalletPoint(NamedTuple):
    pallets: int
    throughput: float
    time_in_line: float


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """Some scenarios for a line.

    Attributes:
        present: the line as it is.
        sequence: of `improve`: the best few actions, each with the gain and settings of those before it too.
        pallet_curve: of `improve`: throughput and time in the line, against the number of pallets.
        left_out: what was not judged, and why, as sentences.
    """

    present: Scenario
    scenarios: tuple[Scenario, ...]
    sequence: tuple[Scenario, ...] = ()
    pallet_curve: tuple[PalletPoint, ...] = ()
    left_out: tuple[str, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """A row for each scenario, without the columns that none of them has."""
        gain = ("throughput", "gain", "gain_half_width", "within_noise", "best", "method")
        own = ("name", "machine", "action", "kind", *gain, "limited_by", "bottleneck", "settings")
        measures = ("work_in_process", "time_in_line", "lead_time")
        columns = {key: [getattr(each, key) for each in self.scenarios] for key in own}
        columns |= {key: [getattr(each.result, key, None) for each in self.scenarios] for key in measures}
        return frame(
            {key: values for key, values in columns.items() if key in gain or key == "name" or any(values)}
        )


def evaluated(line: Line, result: Result, limits: Limits | None) -> dict:
    """The fields of a Scenario that has an evaluation of its own."""
    bottleneck = limits and tuple(line.names[i] for i in limits.faster.best)
    return {"result": result, "limited_by": limits and limits.by, "bottleneck": bottleneck, "_limits": limits}


def present_scenario(name: str, line: Line, result: Result, limits: Limits | None) -> Scenario:
    return Scenario(
        name=name, throughput=result.throughput, method=result.method, **evaluated(line, result, limits)
    )


def scenario_of(action: Action, found: Gains, index: int, throughput: float) -> Scenario:
    gain, half_width = found.shares[index] or 0.0, found.half_widths[index] or 0.0
    return Scenario(
        name=f"{action.machine}: {action.words}" if action.machine else action.words,
        settings=action.settings,
        throughput=throughput * (1 + gain),
        gain=gain,
        gain_half_width=half_width,
        method=found.methods[index] or "exact",
        best=index in found.best and gain > half_width,
        machine=action.machine,
        action=action.words,
        kind=action.kind,
        _row=action.row,
    )


def with_best(scenarios: Sequence[Scenario]) -> tuple[Scenario, ...]:
    """By their intervals alone. None is best unless it surely gains."""
    floor = max((each.gain - each.gain_half_width for each in scenarios), default=0)
    return tuple(
        replace(
            each,
            best=floor > SAME and not each.within_noise and each.gain + each.gain_half_width + SAME >= floor,
        )
        for each in scenarios
    )
