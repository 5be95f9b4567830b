"""Method "decomposition": windows of three machines that agree on all that they share, and so on flow.

docs/decomposition.md explains it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from lineqa.decomposition.summaries import End, first_end, next_end
from lineqa.decomposition.windows import Link, Rates, View, Window, window_shape
from lineqa.exact.costs import expected_seconds
from lineqa.exact.fastest import solve_fastest
from lineqa.markov.convergence import Convergence, Mixing
from lineqa.markov.phases import Phases, phases_of
from lineqa.markov.states import grid_shape
from lineqa.model.errors import TooLargeError
from lineqa.model.line import Line, availabilities, blocks_after_service
from lineqa.model.result import Result, floats, measures_from
from lineqa.runtime.resources import GIGABYTE, Resources
from lineqa.runtime.threads import RunAll, side_by_side

TARGET, PATIENCE = 1e-8, 300
MIXING_DEPTH, MIXING_SPELL = 6, 40
STATES_WORTH_A_THREAD = 5000  # per window
MOST_SECONDS_FOR_ONE_WINDOW = 20
LONGEST_BUFFER, MOST_MACHINES, MOST_STATES = 100, 300, 6_000_000
# Summaries get more detail than the standard only while a window, and all together, stay this small.
STATES_TO_SPARE_PER_WINDOW, STATES_TO_SPARE = 20_000, 400_000


def solve_conserving(line: Line, method: str, resources: Resources) -> Result:
    if line.machines <= 3:
        if expected_seconds(line) > MOST_SECONDS_FOR_ONE_WINDOW:
            raise TooLargeError("these buffers are too long for method='decomposition': use method='auto'")
        exact = solve_fastest(line, resources)
        details = f"one window, which is exact: {exact.details}"
        return replace(
            exact,
            method="decomposition",
            details=details,
            iterations=1,
            subsystem_throughputs=(exact.throughput,),
        )

    windows, x = _windows(line, resources)
    threads = resources.threads if len(x) > STATES_WORTH_A_THREAD * len(windows) else 1
    convergence = Convergence("decomposition", TARGET, PATIENCE, resources.progress)
    mixing = Mixing(len(x), MIXING_DEPTH)
    with side_by_side(threads) as run_all:
        while True:
            start = x.copy()
            _iterate(windows, run_all)
            throughputs = np.array([window.throughput() for window in windows])
            # The probabilities need fewer digits than the flows, on which the windows are promised to agree.
            error = max(
                np.ptp(throughputs) / throughputs.mean(), np.abs(x - start).sum() / len(windows) / 100
            )
            if convergence.reached(error):
                return _result(line, windows, throughputs, convergence.steps)
            # Far from the answer, mixing can lead in circles. It also rests whenever it brings no progress.
            if error < 0.3 and convergence.idle_steps % (2 * MIXING_SPELL) < MIXING_SPELL:
                x[:] = mixing.mixed(start, x)
            else:
                mixing.forget()


def _iterate(windows: list[Window], run_all: RunAll) -> None:
    """A forward and a backward pass. They start together, and cross at the middle window."""

    def each(action: Callable[[Any], None], items: list) -> None:
        for item in items:
            action(item)

    def together(forwards: tuple[Callable, list], backwards: tuple[Callable, list]) -> None:
        run_all([partial(each, *forwards), partial(each, *backwards)])

    half = len(windows) // 2
    before, middle, after = windows[:half], windows[half], windows[half + 1 :]
    # Mixing has moved the probabilities, so first the rates must follow.
    together(
        (View.hand_on, [w.forwards for w in windows]), (View.hand_on, [w.backwards for w in windows[::-1]])
    )
    together((Window.visit_forwards, before), (Window.visit_backwards, after[::-1]))
    middle.visit_forwards()
    middle.visit_backwards()
    together((Window.visit_forwards, after), (Window.visit_backwards, before[::-1]))


def _windows(line: Line, resources: Resources) -> tuple[list[Window], np.ndarray]:
    """The windows, and one array over all their probabilities."""
    if max(line.buffers) > LONGEST_BUFFER or line.machines > MOST_MACHINES:
        raise TooLargeError(
            f"method='decomposition' takes up to {MOST_MACHINES} machines, with buffers of up to "
            f"{LONGEST_BUFFER}: use method='auto'"
        )
    machines = [phases_of(line, machine) for machine in range(line.machines)]
    tops = [levels - 1 for levels in grid_shape(line)]
    cycle = 1 / float(np.median(line.processing_rates))
    ups = _ends(machines, tops, cycle, withhold=False)
    downs = _ends(machines[::-1], tops[::-1], cycle, withhold=blocks_after_service(line))[::-1]
    links = [Link(Rates(u, d, top), Rates(d, u, top)) for u, d, top in zip(ups, downs, tops, strict=True)]

    shapes = [window_shape(*pair) for pair in pairwise(links)]
    sizes = [math.prod(shape) for shape in shapes]
    most = min(MOST_STATES, int(resources.gigabytes * GIGABYTE / 8 / (2 * MIXING_DEPTH + 10)))
    if sum(sizes) > most:
        raise TooLargeError(
            f"this line's windows have {sum(sizes):,} states, and method='decomposition' takes {most:,}: "
            "use method='auto'"
        )
    margin = 2 * max(math.prod(shape[1:]) for shape in shapes)  # sweeps read this far past a window
    store = np.zeros(sum(sizes) + 2 * margin)
    starts = margin + np.cumsum([0, *sizes[:-1]])
    windows = [Window(*pair, store, int(start)) for pair, start in zip(pairwise(links), starts, strict=True)]
    return windows, store[margin:-margin]


def _ends(machines: list[Phases], tops: list[int], cycle: float, withhold: bool) -> list[End]:
    """For each buffer, the machine before it."""
    to_spare = min(STATES_TO_SPARE_PER_WINDOW, STATES_TO_SPARE / len(tops))
    ends = [first_end(machines[0])]
    for i in range(1, len(tops)):
        cells = 2 * (tops[i] + 1) * (max(tops[i - 1 : i + 2]) + 1)
        ends.append(
            next_end(ends[-1], tops[i - 1], machines[i], cycle, math.sqrt(to_spare / cells), withhold)
        )
    return ends


def _result(line: Line, windows: list[Window], throughputs: np.ndarray, iterations: int) -> Result:
    """Each inner machine's shares come from the window whose middle it is."""
    joint = [window.x.sum(axis=(2, 3)) / window.x.sum() for window in windows]  # by a, b and d
    levels = [each.sum(axis=(1, 2)) for each in joint] + [joint[-1].sum(axis=(0, 2))[::-1]]
    parts = np.array([level @ np.arange(len(level)) for level in levels])
    starved = np.array([0, *(level[0] for level in levels)])
    no_room = [each[:, window.room <= 0].sum(axis=1) for each, window in zip(joint, windows, strict=True)]
    blocked = np.array([levels[0][-1], *(by_parts[1:].sum() for by_parts in no_room), 0])
    if blocks_after_service(line):  # a machine that holds a finished part is blocked, whatever is before it
        holding = np.array([no_room[0][-2], *(by_parts[0] for by_parts in no_room), 0])
        blocked += holding
        starved[1:] -= holding[1:]
    availability = np.array(availabilities(line))
    active = 1 - starved - blocked
    in_machines = blocked[:-1] + active[1:] if blocks_after_service(line) else 1 - starved[1:]
    measures = measures_from(
        line,
        throughputs.mean(),
        working=active * availability,
        down=active * (1 - availability),
        starved=starved,
        blocked=blocked,
        contents=np.clip(parts - in_machines, 0, line.buffers),
    )
    return Result(
        **vars(measures),
        method="decomposition",
        details=f"{len(windows)} windows with {sum(window.x.size for window in windows):,} states in all",
        iterations=iterations,
        subsystem_throughputs=floats(throughputs),
    )
