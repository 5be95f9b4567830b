"""Failures too rare to be simulated: they are left out of the runs, and their effect is bounded instead.

Such an *outage* holds the line up for at most its repair. At the least it does so for what is left of the
repair after every place in the line has emptied or filled. The answer takes the middle of those two, and its
interval grows by half their difference. While an outage lasts, the line is full before it and empty after it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lineqa.model.line import Line, times_per_part
from lineqa.model.result import Measures, Result, measures_from
from lineqa.simulation.replications import as_arrays, as_measures, unsettled


def parts_between_failures(line: Line) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.divide(line.processing_rates, line.failure_rates)


class Outages:
    """Those of some machines of a line. Times are for one part, in the line's unit."""

    def __init__(self, line: Line, machines: Sequence[int]) -> None:
        self.line, self.machines = line, list(machines)
        self.chances, self.repairs = np.zeros(line.machines), np.ones(line.machines)
        self.chances[self.machines] = 1 / parts_between_failures(line)[self.machines]
        self.repairs[self.machines] = 1 / np.array(line.repair_rates)[self.machines]
        self.down = self.chances * self.repairs
        self.line_without = replace(
            line, failure_rates=np.where(self.chances, 0, line.failure_rates).tolist()
        )

    def delays(self, time: float) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most that each machine's outages add to this time between parts."""
        # Other outages count towards the slack, since two that overlap delay the line only once.
        slack = (sum(self.line.buffers) + 2 * self.line.machines) * (time + self.down.sum())
        least = self.down * np.exp(-slack / self.repairs)
        # No line outruns its slowest machine, with these failures or without.
        missing = max(times_per_part(self.line)) - max(time, *times_per_part(self.line_without)) - least.sum()
        if missing > 0 and (room := (self.down - least).sum()) > 0:
            least += (self.down - least) * min(missing / room, 1)
        return least, self.down

    def delay(self, time: float) -> tuple[float, float]:
        """What all add, and the doubt about that."""
        least, most = (float(each.sum()) for each in self.delays(time))
        return (most + least) / 2, (most - least) / 2

    def added_to(self, result: Result, warmup: int) -> Result:
        """`result` is of the line without them. It needs about `warmup` parts to recover from each."""
        if not self.machines:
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
        which = (
            f"machine{'s' * (len(self.machines) > 1)} {', '.join(str(i + 1) for i in sorted(self.machines))}"
        )
        details = f"{result.details}; the rare failures of {which} are added by calculation"
        added = replace(result, **vars(as_measures(middle)), half_widths=as_measures(widths), details=details)
        recovering = min(float(self.chances.sum()) * warmup / 2, 1)
        return unsettled(added, recovering * np.array(self.line.buffers), recovering)

    def _measures(self, without: Measures, delays: np.ndarray) -> Measures:
        time = 1 / without.throughput + delays.sum()
        normal, stopped = 1 / (without.throughput * time), delays / time
        before, after = np.cumsum(stopped) - stopped, np.cumsum(stopped[::-1])[::-1] - stopped
        working, down = normal * np.array(without.working), normal * np.array(without.down) + self.down / time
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
