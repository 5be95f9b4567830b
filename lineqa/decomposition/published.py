"""The 2-stage and 3-stage decompositions, as published (section 5).

Subsystem i is the window of `width` machines that starts at machine i. Its end machines are slowed by the
share of time for which the rest of the line starves or blocks them. The windows do not agree on
throughput; the paper takes the last one's.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from lineqa.exact.solve import fits, solve_exactly
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line, checked_factor
from lineqa.model.result import Result, floats, measures_from
from lineqa.runtime.resources import Resources

WIDTHS = {"two-stage": 2, "three-stage": 3}
TOLERANCE = 1e-4  # the paper's
MAX_ITERATIONS = 1000


@dataclass
class Subsystem:
    """A window of the line, with what it knows of its neighbours.

    Attributes:
        fed: 1 - stv, the share of time for which its first machine has a part.
        has_room: 1 - blo, the share for which its last machine has room.
        before, after: the probabilities of the free places of the buffers just outside, given that they
            let the end machine work. Rate factors are averaged over them.
    """

    line: Line
    machines: range
    before: dict[int | None, float]
    after: dict[int | None, float]
    fed: float = 1.0
    has_room: float = 1.0

    def as_line(self) -> Line:
        window = slice(self.machines.start, self.machines.stop)
        slowing = np.ones(len(self.machines))
        slowing[0] *= self.fed
        slowing[-1] *= self.has_room
        return Line(
            floats(slowing * self.line.processing_rates[window]),
            floats(slowing * self.line.failure_rates[window]),
            self.line.repair_rates[window],
            self.line.buffers[window.start : window.stop - 1],
            rate_factor=None if self.line.rate_factor is None else self._factor,
        )

    def _factor(self, machine: int, free_before: int | None, free_after: int | None) -> float:
        befores = self.before if free_before is None else {free_before: 1.0}
        afters = self.after if free_after is None else {free_after: 1.0}
        return sum(
            p * q * checked_factor(self.line, self.machines[machine], before, after)
            for before, p in befores.items()
            for after, q in afters.items()
        )


def _first_solution(_: list[Subsystem], solutions: list[Result]) -> Result:
    """The paper's stopping rule watches "a subsystem". The first, as step 2b solved it, gives its table 2."""
    return solutions[0]


def decompose(
    line: Line,
    width: int,
    resources: Resources,
    solver: str = "exact",
    watched: Callable[[list[Subsystem], list[Result]], Result] = _first_solution,
) -> tuple[list[Subsystem], list[Result], int]:
    """Each subsystem, its solution by the exact method `solver`, and the number of iterations."""
    subsystems = initial_subsystems(line, width, solver, resources)  # step 1
    if len(subsystems) == 1:
        return subsystems, [solve_exactly(line, solver, resources)], 1
    previous = None
    for iteration, solutions in enumerate(islice(_iterate(subsystems, solver, resources), MAX_ITERATIONS), 1):
        current = watched(subsystems, solutions).distribution().probabilities  # step 3
        if previous is not None and np.abs(current - previous).max() <= TOLERANCE:
            return subsystems, solutions, iteration
        previous = current
    raise SolverError(f"the {width}-stage method did not converge in {MAX_ITERATIONS} iterations: use 'auto'")


def _iterate(subsystems: list[Subsystem], solver: str, resources: Resources) -> Iterator[list[Result]]:
    """Step 2, again and again, on two subsystems or more. It yields the latest solution of each."""
    solve = partial(solve_exactly, method=solver, resources=resources)
    line, last = subsystems[0].line, len(subsystems) - 1
    solutions: dict[int, Result] = {}
    while True:
        for i in range(last):  # step 2b: starving
            solutions[i] = solve(subsystems[i].as_line())
            subsystems[i + 1].fed, subsystems[i + 1].before = _share_at(solutions[i], 0, _with_part(line, i))
        for i in range(last, 0, -1):  # step 2c: blocking
            solutions[i] = solve(subsystems[i].as_line())
            levels = _with_room(line, subsystems[i - 1].machines[-1])
            subsystems[i - 1].has_room, subsystems[i - 1].after = _share_at(solutions[i], -1, levels)
        yield list(solutions.values())


def _with_part(line: Line, buffer: int) -> range:
    return range(line.buffers[buffer] + 1)


def _with_room(line: Line, buffer: int) -> range:
    return range(1, line.buffers[buffer] + 2)


def initial_subsystems(line: Line, width: int, solver: str, resources: Resources) -> list[Subsystem]:
    width = min(width, line.machines)
    windows = [range(first, first + width) for first in range(line.machines - width + 1)]
    subsystems = [Subsystem(line, window, {None: 1.0}, {None: 1.0}) for window in windows]
    for subsystem in subsystems:
        if not fits(subsystem.as_line(), solver, resources):
            raise TooLargeError(
                f"the subsystem that starts at machine {subsystem.machines.start + 1} has too many states "
                f"for {solver!r}: use method='auto'"
            )
    # Only the first forward pass needs a guess, and only of the buffers downstream.
    for subsystem in subsystems[:-1]:
        levels = _with_room(line, subsystem.machines[-1])
        subsystem.after = dict.fromkeys(levels, 1 / len(levels))
    return subsystems


def _share_at(solution: Result, buffer: int, levels: range) -> tuple[float, dict[int | None, float]]:
    """The probability that a buffer's free places are among `levels`, and that of each, given so."""
    states = solution.distribution()
    marginal = np.bincount(states.free_places[:, buffer], states.probabilities)[levels]
    return float(marginal.sum()), dict(zip(levels, marginal / marginal.sum(), strict=True))


def solve_published(line: Line, method: str, resources: Resources, subsystem_method: str = "exact") -> Result:
    """Step 4: each machine's and buffer's measures, from the window in whose middle it stands."""
    subsystems, solutions, iterations = decompose(line, WIDTHS[method], resources, subsystem_method)
    shares = []
    contents: list[float] = []
    for machine in range(line.machines):
        i = int(np.clip(machine - (WIDTHS[method] - 1) // 2, 0, len(subsystems) - 1))
        solution, place = solutions[i], machine - i
        # Slowing a window's first machine stands for starving it, so part of its "work" is starvation.
        lost = solution.working[place] * (1 - subsystems[i].fed) if place == 0 else 0.0
        working, starved = solution.working[place] - lost, solution.starved[place] + lost
        shares.append((working, solution.down[place], starved, solution.blocked[place]))
        contents += solution.buffer_contents[place : place + 1]

    works, downs, starves, blocks = np.transpose(shares)
    measures = measures_from(
        line,
        solutions[-1].throughput,
        working=works,
        down=downs,
        starved=starves,
        blocked=blocks,
        contents=contents,
    )
    return Result(
        **vars(measures),
        method=method,
        details=f"subsystems solved by {subsystem_method!r}; the throughput is the last one's",
        iterations=iterations,
        subsystem_throughputs=tuple(solution.throughput for solution in solutions),
    )
