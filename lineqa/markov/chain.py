"""The generator Q of a line's Markov chain (section 3)."""

import copy
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lineqa.markov.states import StateSpace, count_states
from lineqa.model.line import Line, checked_factor, free_places_at_work

MOST_REMEMBERED_STATES = 5000  # for a larger chain, solving takes far longer than finding its pattern


class Chain:
    """A line's states, and the rates between them.

    Attributes:
        processing_rates: by group and machine, rate factors included.
        generator: Q, sparse; row i holds the rates out of state i.
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        pattern = _remembered_pattern(line) or _pattern_of(line)
        self.space = copy.copy(pattern.space)
        self.space.line = line
        self.processing_rates = np.column_stack(
            [rate * _factors(self.space, machine) for machine, rate in enumerate(line.processing_rates)]
        )
        rates = np.concatenate([self.processing_rates.ravel(), line.failure_rates, line.repair_rates, [0]])
        entries, starts = rates[pattern.rates], pattern.row_starts
        entries[pattern.diagonal] = -np.add.reduceat(entries, starts[:-1])
        self.generator = sparse.csr_array(
            (entries, pattern.columns.copy(), starts.copy()), shape=(self.space.size, self.space.size)
        )


def states_of(line: Line) -> StateSpace:
    """Its arrays may be shared with other lines."""
    pattern = _remembered_pattern(line)
    return pattern.space if pattern else StateSpace(line)


class _Pattern(NamedTuple):
    """Q without its numbers, in compressed rows. Lines that differ only in their rates have the same."""

    space: StateSpace
    row_starts: np.ndarray
    columns: np.ndarray
    rates: np.ndarray  # each entry's place in the list of rates that `Chain` makes
    diagonal: np.ndarray  # which entries lie on it


def _remembered_pattern(line: Line) -> _Pattern | None:
    """A decomposition solves the same few small chains again and again, with other rates."""
    if count_states(line) > MOST_REMEMBERED_STATES:
        return None
    return _pattern_for(tuple(line.buffers), tuple(rate > 0 for rate in line.failure_rates), line.blocking)


@lru_cache(maxsize=64)
def _pattern_for(buffers: tuple[int, ...], can_fail: tuple[bool, ...], blocking: str) -> _Pattern:
    ones = [1] * len(can_fail)
    return _pattern_of(Line(ones, list(map(float, can_fail)), ones, buffers, blocking=blocking))


def _pattern_of(line: Line) -> _Pattern:
    space, machines = StateSpace(line), line.machines
    first_failure_rate, zero = space.active.size, space.active.size + 2 * machines
    states = np.arange(space.size)
    moves = [(states, states, np.full(space.size, zero))]  # (from, to, the place of the rate)
    for machine in range(machines):
        working = space.working(machine)
        groups = space.group[working]
        if machines > 1:  # a lone machine's parts change no state
            moves.append((working, space.after_finishing(machine, working), groups * machines + machine))
        if line.failure_rates[machine] > 0:
            failed = working + space.bit_values[groups, machine]
            failure = np.full(len(working), first_failure_rate + machine)
            moves += [(working, failed, failure), (failed, working, failure + machines)]
    sources, targets, rates = (np.concatenate(part, dtype=np.int32) for part in zip(*moves, strict=True))
    places = sparse.csr_array((rates, (sources, targets)), shape=(space.size, space.size))
    return _Pattern(space, places.indptr, places.indices, places.data, places.data == zero)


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
