"""Variants of one line, simulated on common random numbers so that their differences have little noise.

A machine fails only while it works, so a part's time on it, repairs included, does not depend on the buffers.
Those times are drawn once, and every variant sends them through the recursion of lineqa.simulation.recursion.
Only throughput is measured. The replications run in step, which lets the processor take several at once.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy import uint64

from lineqa.model.errors import TooLargeError
from lineqa.model.line import SPEED_UP, Line, Variant, availabilities, blocks_after_service
from lineqa.runtime.compiled import inlined, kernel, lean_kernel
from lineqa.runtime.resources import GIGABYTE, Resources
from lineqa.simulation.replications import cycle_shapes
from lineqa.simulation.time_scales import time_scales

REPLICATIONS = 32  # more would not stay in the cache
TIMES_PER_ROUND = 500_000  # between rounds Python sees a Ctrl-C
PARTS_IN_CACHE = 32
SLOWEST = 3
DRAW_COST = 30  # in steps of the recursion
MOST_STEPS = 2e11  # about a minute's worth


def paired_throughputs(
    line: Line, variants: Sequence[Variant], parts: float, seed: Sequence[int], resources: Resources
) -> np.ndarray:
    """By variant and replication, from about `parts` in all replications together, or more if need be.

    A variant's row does not depend on which others are run with it.
    """
    scales = time_scales(line, negligible=1e-4)
    warmup, measured = (
        math.ceil(min(count, 1e30))
        for count in (
            scales.warmup / scales.cycle,
            max(scales.shortest_run / scales.cycle / 4, parts / REPLICATIONS),
        )
    )
    length = warmup + measured
    draws = sum(
        1 + 2 * alpha / mu for alpha, mu in zip(line.failure_rates, line.processing_rates, strict=True)
    )
    steps = length * REPLICATIONS * (DRAW_COST * draws + len(variants) * line.machines)
    rows = sum(2 * (sum(variant.buffers) + 2 * line.machines) for variant in variants)
    if steps > MOST_STEPS or rows * REPLICATIONS * 8 > resources.gigabytes * GIGABYTE:
        raise TooLargeError(
            f"comparing {len(variants)} variants of this line takes {REPLICATIONS} runs of {length:.3g} "
            "parts each, which is too long: its buffers settle too slowly, or its failures are too rare"
        )
    runs = _Runs(line, variants, seed, resources.threads)
    parts_per_round = max(1, int(TIMES_PER_ROUND / REPLICATIONS / draws))
    departures = []
    # Never in the main thread: a Ctrl-C that comes while numba unwraps a random generator crashes Python.
    with ThreadPoolExecutor(resources.threads) as pool:
        for end in (warmup, length):
            runs.busy[:] = 0
            while runs.parts < end:
                runs.advance(min(parts_per_round, end - runs.parts), pool)
                resources.progress(0.99 * runs.parts / length)
            departures.append(runs.last_departures())
    durations = _without_luck(departures[1] - departures[0], runs.busy / measured, line)
    # The mean is all parts over all time; the rows scatter round it as that ratio does.
    mean = durations.mean(axis=1, keepdims=True)
    return measured / mean * (2 - durations / mean)


def _without_luck(durations: np.ndarray, mean_times: np.ndarray, line: Line) -> np.ndarray:
    """Control variates: take out what is explained by machines' times having strayed from their means.

    The controls are the slowest machines, and all the others together. Near the line's limit, or with rare
    failures, that removes nearly all noise.
    """
    expected = 1 / np.multiply(line.processing_rates, availabilities(line))
    luck = (mean_times / expected[:, None] - 1)[np.argsort(-expected, kind="stable")]
    controls = np.vstack([luck[:SLOWEST], luck[SLOWEST:].sum(axis=0)])
    controls = controls[controls.std(axis=1) > 1e-9]
    centred = controls - controls.mean(axis=1, keepdims=True)
    # einsum, unlike BLAS, gives a row the same bits in any company.
    slopes = np.einsum("vr,rc->vc", durations, np.linalg.pinv(centred))
    adjusted = durations - np.einsum("vc,cr->vr", slopes, controls)
    # Fitted slopes leave too little scatter, and have errors of their own.
    spare, mean = REPLICATIONS - len(controls), adjusted.mean(axis=1, keepdims=True)
    return mean + (adjusted - mean) * math.sqrt(
        (REPLICATIONS - 1) * (REPLICATIONS - 2) / (spare - 1) / (spare - 2)
    )


class _Runs:
    """Each machine of each variant keeps its latest departure times in a ring of rows, of a power of 2."""

    def __init__(self, line: Line, variants: Sequence[Variant], seed: Sequence[int], threads: int) -> None:
        self.line, self.parts, self.shapes = line, 0, cycle_shapes(line)
        streams = np.random.SeedSequence(seed).spawn(line.machines)
        self.generators = [np.random.Generator(np.random.SFC64(stream)) for stream in streams]
        self.faster = np.array([variant.faster for variant in variants])
        self.shares = np.array_split(np.arange(len(variants)), min(threads, len(variants)))
        self.busy = np.zeros((line.machines, REPLICATIONS))  # the sum of the times drawn
        # A ring of zeros stands at each end of the line.
        self.lags = np.array([[0, 0, *variant.buffers, 0] for variant in variants]) + 1
        sizes = 2 ** np.ceil(np.log2(self.lags + 1)).astype(np.int64)
        self.masks, self.starts = sizes - 1, np.cumsum(sizes).reshape(sizes.shape) - sizes
        self.departures = _aligned_zeros(sizes.sum())

    def advance(self, parts: int, pool: ThreadPoolExecutor) -> None:
        line = self.line
        times = np.empty((line.machines, 2 if self.faster.max() >= 0 else 1, parts, REPLICATIONS))

        def draw(machines: np.ndarray) -> None:
            for i in machines:
                rates = line.processing_rates[i], line.failure_rates[i], line.repair_rates[i]
                _draw(times[i].reshape(-1, parts * REPLICATIONS), *rates, self.shapes[i], self.generators[i])
                self.busy[i] += times[i, 0].sum(axis=0)

        def send(variants: np.ndarray) -> None:
            rings = self.starts, self.masks, self.lags
            _send(
                times, self.parts, variants, self.faster, self.departures, *rings, blocks_after_service(line)
            )

        list(pool.map(draw, np.array_split(np.arange(line.machines), len(self.shares))))
        list(pool.map(send, self.shares))
        self.parts += parts

    def last_departures(self) -> np.ndarray:
        return self.departures[self.starts[:, -2] + ((self.parts - 1) & self.masks[:, -2])]


def _aligned_zeros(rows: int) -> np.ndarray:
    """Rows that start on a cache line, which makes the recursion a third faster."""
    store = np.zeros(rows * REPLICATIONS + 8)
    return store[-store.ctypes.data % 64 // 8 :][: rows * REPLICATIONS].reshape(rows, REPLICATIONS)


@kernel
def _draw(
    times: np.ndarray, mu: float, alpha: float, beta: float, shape: float, random: np.random.Generator
) -> None:
    """Parts' times on a machine; and in a second row, if there is one, those of the faster machine.

    That one works for less time on each part, so it is spared some of the same failures. The work is
    drawn as in lineqa.simulation.recursion, since numba's cache keeps kernels from sharing code across files.
    """
    life = random.standard_exponential() / alpha if alpha else np.inf
    mean_work = 1 / mu
    for part in range(times.shape[1]):
        work = mean_work
        if shape == 1:
            work *= random.standard_exponential()
        elif shape < np.inf:
            work *= random.standard_gamma(shape) / shape
        time, faster_time = work, work * (1 / SPEED_UP)
        life -= work
        while life < 0:
            repair = random.standard_exponential() / beta
            time += repair
            faster_time += repair * (random.random() * SPEED_UP < 1)
            life += random.standard_exponential() / alpha
        times[len(times) - 1, part] = faster_time
        times[0, part] = time


@lean_kernel
def _send(
    times: np.ndarray, parts_before: int, variants: np.ndarray, faster: np.ndarray, departures: np.ndarray,
    starts: np.ndarray, masks: np.ndarray, lags: np.ndarray, after_service: bool,
) -> None:  # fmt: skip
    machines, _, parts, _ = times.shape
    for first in range(0, parts, PARTS_IN_CACHE):
        for v in variants:
            for part in range(first, min(first + PARTS_IN_CACHE, parts)):
                k = parts_before + part
                for i in range(1, machines + 1):
                    leaves = uint64(starts[v, i] + (k & masks[v, i]))
                    free = uint64(starts[v, i] + ((k - 1) & masks[v, i]))
                    arrives = uint64(starts[v, i - 1] + (k & masks[v, i - 1]))
                    room = uint64(starts[v, i + 1] + ((k - lags[v, i + 1]) & masks[v, i + 1]))
                    _step(
                        departures[leaves], departures[arrives], departures[free], departures[room],
                        times[i - 1, int(faster[v] == i - 1), part], 0.0 if after_service else 1.0,
                    )  # fmt: skip


@inlined
def _step(
    leaves: np.ndarray, arrives: np.ndarray, free: np.ndarray, room: np.ndarray, times: np.ndarray,
    work_after_room: float,
) -> None:  # fmt: skip
    """One part on one machine, in every replication. Unlike max(), these comparisons are vectorised."""
    for run in range(uint64(len(leaves))):
        ends = (arrives[run] if arrives[run] > free[run] else free[run]) + times[run]
        placed = room[run] + work_after_room * times[run]
        leaves[run] = ends if ends > placed else placed
