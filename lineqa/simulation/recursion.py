"""The compiled simulator. It needs no list of events, because departure times obey a recursion.

Machine i starts part k once it has finished part k - 1, machine i - 1 has finished part k, and machine i + 1
has finished part k - M_i - 1, which frees a place. With blocking after service it waits for that place
after its work instead of before. A part's time is fixed when it starts, so this cannot express rate factors.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lineqa.model.line import Line, blocks_after_service
from lineqa.model.result import Measures, measures_from
from lineqa.runtime.compiled import kernel
from lineqa.runtime.resources import Resources
from lineqa.simulation.replications import Simulator, cycle_shapes

DRAWS_PER_TASK = 4_000_000  # between tasks Python sees a Ctrl-C

# One record per machine, so that the hot loop walks through one array.
MACHINE = np.dtype(
    [
        (name, np.float64)
        for name in (
            "mean_work",
            "shape",
            "mean_life",
            "mean_repair",
            "life",
            "free_at",
            "starved",
            "blocked",
            "down",
            "waited",
        )
    ]
    + [(name, np.uint64) for name in ("ring_start", "ring_end", "ring_at")]
)


def replicate(
    line: Line, streams: Sequence[np.random.SeedSequence], warmup: float, horizon: float, resources: Resources
) -> list[Measures]:
    runs = [_Replication(line, stream, warmup, warmup + horizon) for stream in streams]
    # Never in the main thread: a Ctrl-C that comes while numba unwraps a random generator crashes Python.
    with ThreadPoolExecutor(resources.threads) as pool:
        for first in range(0, len(runs), 4 * resources.threads):
            batch = runs[first : first + 4 * resources.threads]
            while unfinished := [run for run in batch if run.share_done < 1]:
                list(pool.map(_Replication.advance, unfinished))
                resources.progress(0.99 * (first + sum(run.share_done for run in batch)) / len(runs))
    return [run.measures() for run in runs]


COMPILED = Simulator(replicate, replications=20, precision=0.002, most_draws=2e11)


class _Replication:
    """One run from an empty line, measured between the times `start` and `end`."""

    def __init__(self, line: Line, stream: np.random.SeedSequence, start: float, end: float) -> None:
        self.line = line
        self.start, self.end = float(start), float(end)
        self.random = np.random.Generator(np.random.SFC64(stream))
        self.machines = machines = np.zeros(line.machines, MACHINE)
        with np.errstate(divide="ignore"):
            machines["mean_work"] = np.divide(1, line.processing_rates)
            machines["mean_life"] = np.divide(1, line.failure_rates)
            machines["mean_repair"] = np.divide(1, line.repair_rates)
        machines["shape"] = cycle_shapes(line)
        machines["life"] = machines["mean_life"] * self.random.standard_exponential(line.machines)

        # Each machine has a ring that holds when the places after it come free. The last one's stays 0.
        places = np.array([*line.buffers, 0]) + 1
        machines["ring_end"] = np.cumsum(places)
        machines["ring_at"] = machines["ring_start"] = np.cumsum(places) - places
        self.rings = np.zeros(places.sum())

        draws_per_part = (1 + 2 * machines["mean_work"] / machines["mean_life"]).sum()
        self.parts_per_task = max(1, int(DRAWS_PER_TASK / draws_per_part))
        self.finished, self.share_done = 0, 0.0

    def advance(self) -> None:
        finished, now = _make_parts(
            self.machines,
            self.rings,
            self.random,
            self.start,
            self.end,
            self.parts_per_task,
            blocks_after_service(self.line),
        )
        self.finished += finished
        self.share_done = min(now / self.end, 1)

    def measures(self) -> Measures:
        horizon = self.end - self.start
        starved, blocked, down, waited = (
            self.machines[name] / horizon for name in ("starved", "blocked", "down", "waited")
        )
        working = 1 - starved - blocked - down
        return measures_from(
            self.line,
            self.finished / horizon,
            working=working,
            down=down,
            starved=starved,
            blocked=blocked,
            contents=waited[1:],
        )


@kernel
def _make_parts(
    machines: np.ndarray,
    rings: np.ndarray,
    random: np.random.Generator,
    start: float,
    end: float,
    parts: int,
    after_service: bool,
) -> tuple[int, float]:
    """Send up to `parts` parts down the line. Returns how many left while measured, and the time reached."""

    def measured(time: float) -> float:
        return min(max(time, start), end)

    finished, entered = 0, 0.0
    for _ in range(parts):
        arrives = entered = machines[0]["free_at"]
        place_before = np.uint64(0)
        for i in range(len(machines)):
            machine = machines[i]
            place = machine["ring_at"]
            has_part = max(arrives, machine["free_at"])
            begins = has_part if after_service else max(has_part, rings[place])
            machine["starved"] += measured(has_part) - measured(machine["free_at"])
            machine["waited"] += measured(has_part) - measured(arrives)
            machine["blocked"] += measured(begins) - measured(has_part)

            work, shape = machine["mean_work"], machine["shape"]
            if shape == 1:
                work *= random.standard_exponential()
            elif shape < np.inf:
                work *= random.standard_gamma(shape) / shape
            life = machine["life"]  # the working time to the next failure: drawn once, and counted down
            while life < work:
                fails = begins + life
                begins = fails + machine["mean_repair"] * random.standard_exponential()
                machine["down"] += measured(begins) - measured(fails)
                work, life = work - life, machine["mean_life"] * random.standard_exponential()
            machine["life"] = life - work
            arrives = begins + work
            if after_service:
                machine["blocked"] += measured(max(arrives, rings[place])) - measured(arrives)
                arrives = max(arrives, rings[place])
            machine["free_at"] = arrives

            if i > 0:
                rings[place_before] = arrives
            place_before, following = place, place + np.uint64(1)
            machine["ring_at"] = machine["ring_start"] if following == machine["ring_end"] else following
        finished += start < arrives <= end
        if entered >= end:
            break
    return finished, entered
