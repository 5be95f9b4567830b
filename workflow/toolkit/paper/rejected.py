"""The decompositions as they would be under readings of the paper that we rejected."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from lineqa import Line, Result, SolverError, evaluate
from lineqa.decomposition.published import MAX_ITERATIONS, TOLERANCE, Subsystem, decompose, initial_subsystems
from lineqa.model.line import times_per_part
from lineqa.runtime.resources import chosen_resources

Watched = Callable[[list[Subsystem], list[Result]], Result]  # from the subsystems and their latest solutions


def first_solved_again(subsystems: list[Subsystem], _: list[Result]) -> Result:
    return evaluate(subsystems[0].as_line(), "exact")


def last_subsystem(_: list[Subsystem], solutions: list[Result]) -> Result:
    return solutions[-1]


def iterations_if_watching(watched: Watched, line: Line, width: int) -> int:
    """With the paper's stopping rule applied to another solution."""
    return decompose(line, width, chosen_resources(), watched=watched)[2]


def flow_conserving_two_stage(line: Line) -> float:
    """The throughput, if each subsystem's machines are slowed just so far that all subsystems agree on it.

    Machine i is the downstream machine of one subsystem and the upstream one of the next. It waits in both,
    so with t for a machine's mean time on a part, t_down + t_up = t_i + 1 / throughput. This is the flow
    rate–idle time relation of Gershwin's decomposition, the paper's reference 3.
    """
    subsystems = initial_subsystems(line, 2, "exact", chosen_resources())

    def slowing(machine: int, neighbour: Line, side: int) -> tuple[float, float]:
        throughput = evaluate(neighbour, "exact").throughput
        waiting = 1 / throughput - times_per_part(neighbour)[side]
        return 1 / (1 + waiting * line.processing_rates[machine]), throughput

    for _ in range(MAX_ITERATIONS):
        throughputs = []
        for i, (before, after) in enumerate(pairwise(subsystems), 1):
            after.fed, throughput = slowing(i, before.as_line(), 1)
            throughputs.append(throughput)
        for i, (before, after) in reversed(list(enumerate(pairwise(subsystems), 1))):
            before.has_room, throughput = slowing(i, after.as_line(), 0)
            throughputs.append(throughput)
        if not throughputs:
            return evaluate(line, "exact").throughput
        if np.ptp(throughputs) <= TOLERANCE * throughput:
            return throughput
    raise SolverError(f"the flow-conserving 2-stage method did not converge in {MAX_ITERATIONS} iterations")
