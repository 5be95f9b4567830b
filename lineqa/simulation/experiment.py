"""How to simulate one line, as found by trying: which failures to run, the warm-up, and the control variates.

All this comes from runs that are no part of any answer. So the later runs are independent and alike, and
Student's interval holds for them as it stands.
"""

import math
from typing import NamedTuple

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line
from lineqa.runtime.resources import Resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import BOUNDED_WORK, MOST_WORK
from lineqa.simulation.engine import Engine, Runs
from lineqa.simulation.outages import Outages
from lineqa.simulation.paces import causes, clustering, slowest
from lineqa.simulation.recursion import DEPARTURE, MOST_PARTS
from lineqa.simulation.replications import UNSEEN_EVENTS
from lineqa.simulation.settling import LONGEST, settling

RUNS, BATCHES = 2 * LANES, 8
FAILURES_SEEN, FEWEST_FAILURES = 100, 15  # of each machine in all runs together: if possible, and at least
FEWEST_PARTS = 512  # in each run
TRIFLING_WORK = 1e7
FOR_SETTLING, FOR_PILOT, FOR_RARE_FAILURES = 1 / 8, 1 / 3, 1 / 4  # the most, of the work that is allowed
MOST_OVERRUN = 4  # times that work, for the shortest runs
OWN_CONTROLS, SHARED_CONTROLS = 16, 8
RESOLUTION = 5e-7  # of a throughput, from rounding to ticks
SETTLING, PILOT, ANSWER = range(3)


class Sample(NamedTuple):
    """`times` are by run: the ticks between parts, less what the machines' luck explains."""

    times: np.ndarray
    runs: Runs


class Experiment:
    """`tolerance` is the share of throughput by which outages may widen an interval just to save work.

    Attributes:
        length: the parts measured in the shortest run worth making.
        slopes: by machine, how much of an excess in its times shows in the length of a run.
        time, variance: the pilot's mean ticks between parts; and their variance in a run, times its length.
        gaps, drift: what unsettled buffers leave open: of their places, and as a share of throughput.
    """

    def __init__(
        self,
        engine: Engine,
        resources: Resources,
        tolerance: float,
        most_work: float = math.inf,
        warmup: float | None = None,
    ) -> None:
        allowed = min(most_work, MOST_WORK)
        self.outages = _outages(engine.line, engine.work_per_part(), tolerance, FOR_RARE_FAILURES * allowed)
        if self.outages.causes:
            engine = Engine(self.outages.line_without, engine.seed, resources)
        self.engine, traits = engine, engine.own.traits
        if RUNS * FEWEST_PARTS * engine.work_per_part() > min(MOST_OVERRUN * most_work, MOST_WORK):
            raise TooLargeError(
                "these machines fail too often in each cycle to be simulated: check the units"
            )
        patience = most_work if warmup is None else BOUNDED_WORK
        settled, self.gaps = settling(
            self.engine, SETTLING, FOR_SETTLING * patience, resources.between(0, 0.4)
        )
        self.warmup = settled if warmup is None else math.ceil(min(warmup / self.engine.slowest, MOST_PARTS))
        shortest = max(
            settled * (2 if self.warmup >= settled else 20),  # a long run dilutes a warm-up that is too short
            FAILURES_SEEN * traits["rarest"].max() / RUNS,
            FEWEST_PARTS * max(traits["cv"].max(), 1) ** 2,
        )
        affordable = FOR_PILOT * allowed / RUNS / self.engine.work_per_part()
        self.length = BATCHES * math.ceil(min(shortest, max(affordable, settled), MOST_PARTS / 2) / BATCHES)
        self.check_effort(self.length, RUNS)
        self._pilot(resources.between(0.4, 1))

    def work(self, length: float, runs: int) -> float:
        return (self.warmup + length) * LANES * math.ceil(runs / LANES) * self.engine.work_per_part()

    def check_effort(self, length: float, runs: int) -> None:
        if self.warmup + length > MOST_PARTS or self.work(length, runs) > MOST_WORK:
            raise TooLargeError(
                "this line needs runs that are too long for method='simulation': ask for less precision, or "
                "set horizon and warmup yourself. On a short line, try method='exact'"
            )

    def sample(self, length: int, attempt: int, blocks: range, resources: Resources) -> Sample:
        marks = [self.warmup, self.warmup + length]
        runs = self.engine.run([self.engine.present], marks, [ANSWER, attempt], blocks, resources, True)
        luck = np.einsum("m,mr->r", self.slopes, runs.luck[1, self.engine.own.sources])
        return Sample((runs.ends[0, 1] - runs.ends[0, 0] - luck) / length, runs)

    def unseen(self, parts: float, explained: bool = True) -> float:
        """The ticks per part that may be lost to stops which so many parts happened not to show.

        Where a line is hardly ever held up, the runs agree, and their spread says nothing of how wrong they
        are. The part of a stop that the control variates have `explained` is known anyway.
        """
        return UNSEEN_EVENTS * float((self.engine.own.hold_ups * (1 - self.slopes * explained)).max()) / parts

    def _pilot(self, resources: Resources) -> None:
        """Regress the length of a batch on the machines' luck. A long line's faster machines share slopes."""
        engine, machines = self.engine, self.engine.line.machines
        marks = self.warmup + self.length // BATCHES * np.arange(BATCHES + 1)
        runs = engine.run(
            [engine.present], marks, [PILOT], range(RUNS // LANES), resources, self.gaps is not None
        )
        spans = np.diff(runs.ends[0], axis=0).ravel()
        luck = runs.luck[1:, :machines].transpose(1, 0, 2).reshape(machines, -1)
        ranks = np.argsort(np.argsort(-engine.own.traits["mean"], kind="stable"))
        shared = OWN_CONTROLS + (ranks - OWN_CONTROLS) * SHARED_CONTROLS // max(machines - OWN_CONTROLS, 1)
        _, control_of = np.unique(np.where(ranks < OWN_CONTROLS, ranks, shared), return_inverse=True)
        controls = np.zeros((control_of.max() + 1, len(spans)))
        np.add.at(controls, control_of, luck - luck.mean(axis=1, keepdims=True))
        fitted = np.linalg.lstsq(controls.T, spans - spans.mean(), rcond=1e-7)[0]
        # The rounding hides the last bits, which may depend on the threads of the linear algebra library.
        self.slopes = fitted.clip(0, 1).round(4)[control_of]

        times = (spans - np.einsum("m,ms->s", self.slopes, luck)).reshape(BATCHES, RUNS).sum(
            axis=0
        ) / self.length
        optimism = (len(spans) + len(controls)) / (len(spans) - len(controls))
        self.time, self.variance = float(times.mean()), float(times.var(ddof=1)) * self.length * optimism
        self.drift = 0.0 if self.gaps is None else self._drift(runs)

    def _drift(self, runs: Runs) -> float:
        """While buffers fill, the first machine runs ahead of the long run's pace, and the last behind."""
        times = (runs.totals[-1, DEPARTURE] - runs.totals[0, DEPARTURE]).mean(axis=1) / self.length
        watched = self.engine.own.watched
        ahead = min(times[watched] - times[0], self.time - self.engine.own.traits["mean"][watched])
        return float(max(times[-1] - times[watched], ahead, 0) / self.time)


def _outages(line: Line, work_per_part: float, tolerance: float, most_work: float) -> Outages:
    """The rarest failures, for as long as seeing them is either beyond our means or not worth the work."""
    every, time = Outages(line, causes(line)), slowest(line)
    least, most = every.delays(time)
    rarities = np.array([cause.between * clustering(cause.stop) for cause in every.causes])
    rare, doubt = [], 0.0
    for i in np.argsort(-rarities, kind="stable"):
        doubt += (most[i] - least[i]) / 2 / time
        possible = FEWEST_FAILURES * rarities[i] <= min(most_work / work_per_part, RUNS * LONGEST)
        if possible and (FAILURES_SEEN * rarities[i] * work_per_part <= TRIFLING_WORK or doubt > tolerance):
            break
        rare.append(every.causes[i])
    return Outages(line, rare)
