"""A line in Cimba, a compiled general simulator. For speed, a part and its repairs are one event."""

import math

import cimba as cb

from lineqa.model.line import Line, blocks_after_service
from lineqa.simulation.replications import cycle_shapes

ENDLESS = 10**8  # more parts than a timed run makes


class Part(cb.Model):
    def __init__(self, **fields: object) -> None:
        for name, value in fields.items():
            setattr(self, name, value)


class Buffer(Part):
    """Its places include the one in the next machine."""

    parts: cb.Container
    places: cb.Container


class Machine(Part):
    before: cb.Ref[Buffer]
    after: cb.Ref[Buffer]
    cycle: cb.Param[float]
    shape: cb.Param[float]
    life: cb.Param[float]
    repair: cb.Param[float]
    after_service: cb.Param[bool]
    counted_from: cb.Param[float]
    finished: cb.Output[float]

    @cb.process
    def run(self) -> None:
        self.finished = 0.0
        life = self.life * cb.random.exponential(1.0)
        while True:
            self.before.parts.get(1)
            if not self.after_service:
                self.after.places.get(1)
            time = self.cycle * (cb.random.gamma(self.shape, 1 / self.shape) if self.shape < 1e30 else 1.0)
            life -= time
            while life < 0:
                time += cb.random.exponential(self.repair)
                life += cb.random.exponential(self.life)
            cb.hold(time)
            if self.after_service:
                self.after.places.get(1)
            self.before.places.put(1)
            self.after.parts.put(1)
            if cb.now() > self.counted_from:
                self.finished += 1


class Plant(Part):
    buffers: list[Buffer]
    machines: list[Machine]


def cimba_throughput(line: Line, horizon: float, warmup: float, replications: int, threads: int) -> float:
    buffers = [
        Buffer(parts=cb.Container(0 if i else ENDLESS), places=cb.Container(size + 1))
        for i, size in enumerate([0, *line.buffers, ENDLESS])
    ]
    machines = [
        Machine(
            before=buffers[i],
            after=buffers[i + 1],
            cycle=1 / line.processing_rates[i],
            shape=min(shape, 1e30),
            life=1 / line.failure_rates[i] if line.failure_rates[i] else math.inf,
            repair=1 / (line.repair_rates[i] or 1),
            after_service=blocks_after_service(line),
            counted_from=warmup,
        )
        for i, shape in enumerate(cycle_shapes(line))
    ]
    window = cb.Window(duration=warmup + horizon)
    results = cb.Experiment(
        Plant(buffers=buffers, machines=machines), replications=replications, window=window
    ).run(workers=threads, on_failure="raise")
    return float(results[machines[-1]].finished.values.mean()) / horizon
