"""Failures too rare to be simulated: they are left out of the runs, and their effect is bounded instead.

Such an *outage* holds the line up for at most its repair. At the least it does so for what is left of the
repair after every place in the line has emptied or filled. The answer takes the middle of those two, and its
interval grows by half their difference. While an outage lasts, the line is full before it and empty after it.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import gammaincc

from lineqa.model.line import Line
from lineqa.model.parts import Stop
from lineqa.model.result import Measures, Result, measures_from
from lineqa.simulation.paces import Cause, causes, gamma_shape, slowest
from lineqa.simulation.replications import as_arrays, as_measures, unsettled


class Outages:
    """Those of some causes of a line. Times are for one part, in the line's unit; arrays are by cause."""

    def __init__(self, line: Line, rare: Sequence[Cause]) -> None:
        self.line, self.causes = line, sorted(rare, key=lambda cause: cause.machine)
        self.machines = np.array([cause.machine for cause in self.causes], int)
        self.chances = np.array([1 / cause.between for cause in self.causes])
        self.down = np.array([cause.down for cause in self.causes])

    @cached_property
    def line_without(self) -> Line:
        if not self.causes:
            return self.line
        rare, rows = {cause.name for cause in self.causes}, list(self.line.rows)
        kept: dict[int, list[Stop]] = {cause.machine: [] for cause in self.causes}
        for cause in causes(self.line):
            if cause.machine in kept and cause.name not in rare:
                kept[cause.machine].append(cause.stop)
        for machine, stops in kept.items():
            rows[machine] = replace(rows[machine], stops=stops)
        return Line.of(rows, blocking=self.line.blocking, mix=self.line.mix)

    def delays(self, time: float) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most that each one adds to this time between parts."""
        if not self.causes:
            return self.down, self.down
        # Other outages count towards the slack, since two that overlap delay the line only once.
        slack = (sum(self.line.buffers) + 2 * self.line.machines) * (time + self.down.sum())
        least = self.down * [_share_beyond(slack, cause.stop) for cause in self.causes]
        if len({cause.machine for cause in causes(self.line) if cause.stop.mtbf_cv == 0}) > 1:
            least *= [cause.stop.mtbf_cv > 0 for cause in self.causes]  # fixed timers may overlap every time
        # No line outruns its slowest machine, with these failures or without.
        missing = slowest(self.line) - max(time, slowest(self.line_without)) - least.sum()
        if missing > 0 and (room := (self.down - least).sum()) > 0:
            least += (self.down - least) * min(missing / room, 1)
        return least, self.down

    def delay(self, time: float) -> tuple[float, float]:
        """What all add, and the doubt about that."""
        least, most = (float(each.sum()) for each in self.delays(time))
        return (most + least) / 2, (most - least) / 2

    def added_to(self, result: Result, warmup: int) -> Result:
        """`result` is of the line without them. It needs about `warmup` parts to recover from each."""
        if not self.causes:
            return result
        assert result.half_widths
        least, most = self.delays(1 / result.throughput)
        between = (least + most) / 2
        low, middle, high = (as_arrays(self._measures(result, each)) for each in (least, between, most))
        # The share of the time that the outages take depends on the simulated throughput too.
        faster = replace(result, throughput=result.throughput + result.half_widths.throughput)
        shifted, normal = as_arrays(self._measures(faster, between)), middle["throughput"] / result.throughput
        widths = {
            name: width * {"throughput": 0, "time_in_line": 1}.get(name, normal)
            + abs(shifted[name] - middle[name])
            + np.maximum(abs(low[name] - middle[name]), abs(high[name] - middle[name]))
            for name, width in as_arrays(result.half_widths).items()
        }
        numbers = [str(machine + 1) for machine in np.unique(self.machines)]
        which = f"machine{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        details = f"{result.details}; the rare failures of {which} are added by calculation"
        added = replace(result, **vars(as_measures(middle)), half_widths=as_measures(widths), details=details)
        recovering = min(float(self.chances.sum()) * warmup / 2, 1)
        return unsettled(added, recovering * np.array(self.line.buffers), recovering)

    def _measures(self, without: Measures, delays: np.ndarray) -> Measures:
        time = 1 / without.throughput + delays.sum()
        delays, repairs = (
            np.bincount(self.machines, each, self.line.machines) for each in (delays, self.down)
        )
        normal, stopped = 1 / (without.throughput * time), delays / time
        before, after = np.cumsum(stopped) - stopped, np.cumsum(stopped[::-1])[::-1] - stopped
        working, down = normal * np.array(without.working), normal * np.array(without.down) + repairs / time
        starved, blocked = (
            normal * np.array(without.starved) + before,
            normal * np.array(without.blocked) + after,
        )
        # The part of a repair that delays nothing takes the place of waiting.
        waiting = np.maximum(1 - working - down, 0) / np.maximum(starved + blocked, 1e-300)
        return measures_from(
            self.line,
            1 / time,
            working=working,
            down=down,
            starved=starved * waiting,
            blocked=blocked * waiting,
            contents=normal * np.array(without.buffer_contents) + after[:-1] * self.line.buffers,
        )


def _share_beyond(time: float, stop: Stop) -> float:
    """Of all its time under repair, the share that comes after a repair has lasted so long."""
    shape, means = gamma_shape(stop.mttr_cv), time / stop.mttr
    if shape > 1e8:
        return max(1 - means, 0)
    return max(float(gammaincc(shape + 1, shape * means) - means * gammaincc(shape, shape * means)), 0)
