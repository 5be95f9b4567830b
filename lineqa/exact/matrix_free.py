"""The matrix-free solver behind method "exact": block Gauss-Seidel sweeps, corrected by lumping.

A finished part makes one step round a ring of machines, so the groups can be ordered such that all machines
but one, the *cut*, lead forwards. One sweep in that order settles all that happens while the cut machine
finishes nothing, and so a whole repair of it, however long. So the cut moves on from sweep to sweep.
"""

from dataclasses import replace
from functools import partial
from itertools import cycle

import numpy as np

from lineqa.exact import sweeps
from lineqa.exact.answer import Totals
from lineqa.exact.multilevel import Multilevel
from lineqa.exact.waves import schedule
from lineqa.markov.convergence import Convergence
from lineqa.markov.phases import phases_of
from lineqa.markov.states import StateSpace
from lineqa.model.line import Line
from lineqa.runtime.resources import Resources
from lineqa.runtime.threads import RunAll, side_by_side

TARGET = 1e-11
PATIENCE, PATIENCE_IF_CAUTIOUS = 40, 3000
STRONGEST, STRONGEST_IF_CAUTIOUS = 1.3, 0.01  # the power to which a correction may be raised


def solve_matrix_free(
    space: StateSpace, resources: Resources, cautious: bool = False
) -> tuple[np.ndarray, Totals, int]:
    """The probabilities of the states, their totals, and the number of sweeps.

    A long buffer between unequal sides, with long repairs, can make the corrections run wild. A `cautious`
    run hardly trusts them, and takes thousands of sweeps.
    """
    convergence = Convergence(
        "exact", TARGET, PATIENCE_IF_CAUTIOUS if cautious else PATIENCE, resources.progress
    )
    with side_by_side(resources.threads) as run_all, np.errstate(all="ignore"):  # NaN stops the loop
        iteration = _Iteration(
            space, resources.threads, run_all, STRONGEST_IF_CAUTIOUS if cautious else STRONGEST
        )
        cuts = cycle(iteration.schedules)
        while not convergence.reached(iteration.step(next(cuts))):
            pass
        return *iteration.finish(), convergence.steps


class _Iteration:
    def __init__(self, space: StateSpace, threads: int, run_all: RunAll, strongest: float) -> None:
        line, groups = space.line, len(space.free)
        self.space, self.run_all = space, run_all
        active, failing = np.zeros(groups, dtype=np.int64), 0
        for machine in range(line.machines):
            active = 2 * active + space.active[:, machine]
            failing = 2 * failing + (line.failure_rates[machine] > 0)
        self.layout = sweeps.Layout(space.offsets, active, failing, space.group_steps)
        self.rates, self.meanings = _in_phases(line)
        self.schedules = {cut: schedule(space, cut, threads) for cut in _cuts(line, self.rates)}
        self.lumped, self.lumped_moves = _lumped_chain(space)

        self.x = np.full(space.size, 1 / space.size)
        self.scales = np.ones(groups)
        self.masses, self.changes = np.zeros(groups), np.zeros(groups)
        self.flows = np.zeros((groups, line.machines))
        self.occurring = slice(None) if space.occurs.all() else np.flatnonzero(space.occurs)
        self.strength, self.strongest = min(1, strongest), strongest
        self.last_shift = np.zeros(space.occurs.sum())

    def _run(self, work: partial, cut: int = 0) -> None:
        for wave in self.schedules[cut]:
            self.run_all([partial(work, groups) for groups in wave])

    def step(self, cut: int) -> float:
        """A sweep, and the correction for the next. Returns an estimate of the error."""
        outputs = self.masses, self.flows, self.changes
        self._run(partial(sweeps.sweep, self.x, self.layout, self.rates, cut, self.scales, *outputs), cut)
        masses = self.masses[self.occurring]
        total = masses.sum()
        corrections = self.lumped.corrections(masses, self.flows.ravel().take(self.lumped_moves))
        shift = (corrections - 1) * masses / total
        self._adapt_strength(shift / np.sqrt((corrections + 1) * masses / total))
        scales = corrections**self.strength
        self.scales[self.occurring] = scales / (scales * masses).sum()
        flows = np.einsum("gm->m", self.flows)
        return float(np.max([self.changes.sum() / total, np.abs(shift).sum(), np.ptp(flows) / flows.max()]))

    def _adapt_strength(self, shift: np.ndarray) -> None:
        """The lumped chain forgets that repairs last, and overshoots where they are long. That shows as a
        correction that undoes the one before."""
        overlap, last_size = (shift * self.last_shift).sum(), np.square(self.last_shift).sum()
        if overlap < -last_size / 2:
            self.strength *= 0.7
        elif overlap > last_size / 2:
            self.strength = min(self.strength * 1.15, self.strongest)
        self.last_shift = shift

    def finish(self) -> tuple[np.ndarray, Totals]:
        """Put the answer into the paper's states, and into the paper's equations."""
        line = self.space.line
        mu, alpha, beta = map(np.array, (line.processing_rates, line.failure_rates, line.repair_rates))
        self.x /= self.masses.sum()
        self._run(partial(sweeps.to_up_and_down, self.x, self.layout, self.meanings))
        outputs = self.masses, self.flows, self.changes
        self._run(partial(sweeps.balance, self.x, self.layout, _in_up_and_down(line), alpha, beta, *outputs))

        flows = np.array([column.sum() for column in self.flows.T])
        working = flows / mu
        active = np.array([self.masses[mask].sum() for mask in self.space.active.T])
        down = np.maximum(active - working, 0) * (alpha > 0)
        residual = self.changes.sum() / (flows + alpha * working + beta * down).sum()
        return self.x, Totals(self.masses, working, down, flows, float(residual))


def _in_up_and_down(line: Line) -> sweeps.Rates:
    up = np.tile([1.0, 0.0], (line.machines, 1))
    return sweeps.Rates(finish=up * np.array(line.processing_rates)[:, None], start=up)


def _in_phases(line: Line) -> tuple[sweeps.Rates, np.ndarray]:
    """The rates, and what each machine's phases mean in up and down."""
    rates, meanings = _in_up_and_down(line), np.zeros((line.machines, 2, 2))
    for i in np.flatnonzero(line.failure_rates).tolist():
        rates.finish[i], rates.start[i], meanings[i] = phases_of(line, i)
    return rates, meanings


def _cuts(line: Line, rates: sweeps.Rates) -> list[int]:
    """A late cut jumps about in memory, and repays that only at a machine that can keep others waiting."""
    slowest = np.where(np.array(line.failure_rates) > 0, rates.finish[:, 1], rates.finish[:, 0])
    return [i for i in range(line.machines) if i < 2 or slowest[i] < np.median(line.processing_rates) / 2]


def _lumped_chain(space: StateSpace) -> tuple[Multilevel, np.ndarray]:
    """The chain with each group as one state, and where its moves stand in an array by group and machine."""
    line = space.line
    arrives = [np.roll(active, step) for active, step in zip(space.active.T, space.group_steps, strict=True)]
    targets, machines = np.column_stack(arrives).nonzero()
    sources = targets - space.group_steps[machines]
    levels = StateSpace(replace(line, failure_rates=[0] * line.machines))
    lumped = Multilevel(levels, levels.offsets[sources], levels.offsets[targets], cuts=[0, 0], repeats=2)
    return lumped, sources * line.machines + machines
