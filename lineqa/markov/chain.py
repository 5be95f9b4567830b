"""The generator Q of a line's Markov chain (section 3)."""

import numpy as np
from scipy import sparse

from lineqa.markov.states import StateSpace
from lineqa.model.line import Line, checked_factor, free_places_at_work


class Chain:
    """A line's states, and the rates between them.

    Attributes:
        processing_rates: by group and machine, rate factors included.
        generator: Q, sparse; row i holds the rates out of state i.
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        self.space = StateSpace(line)
        self.processing_rates = np.column_stack(
            [rate * _factors(self.space, machine) for machine, rate in enumerate(line.processing_rates)]
        )
        self.generator = self._generator()

    def _generator(self) -> sparse.csr_array:
        space, line = self.space, self.line
        moves = []  # (from, to, rate)
        for machine in range(line.machines):
            working = space.working(machine)
            groups = space.group[working]
            if line.machines > 1:  # a lone machine's parts change no state
                finished = space.after_finishing(machine, working)
                moves.append((working, finished, self.processing_rates[groups, machine]))
            if line.failure_rates[machine] > 0:
                failed = working + space.bit_values[groups, machine]
                moves.append((working, failed, np.full(len(working), line.failure_rates[machine])))
                moves.append((failed, working, np.full(len(working), line.repair_rates[machine])))

        leaving = np.zeros(space.size)
        for sources, _, rates in moves:
            leaving[sources] += rates
        states = np.arange(space.size)
        moves.append((states, states, -leaving))
        sources, targets, rates = zip(*moves, strict=True)
        positions = np.concatenate(sources, dtype=np.int32), np.concatenate(targets, dtype=np.int32)
        return sparse.csr_array((np.concatenate(rates), positions), shape=(space.size, space.size))


def _factors(space: StateSpace, machine: int) -> np.ndarray:
    """A machine's rate factor by group, asked for once per pair of neighbouring levels."""
    line = space.line
    if line.rate_factor is None:
        return np.ones(len(space.free))
    befores, afters = free_places_at_work(line, machine)
    table = np.array([[checked_factor(line, machine, b, a) for a in afters] for b in befores])

    active = space.active[:, machine]
    rows = 0 if befores[0] is None else space.free[active, machine - 1]
    columns = 0 if afters[0] is None else space.free[active, machine] - afters[0]
    factors = np.zeros(len(active))
    factors[active] = table[rows, columns]
    return factors
