"""The states of a line's Markov chain, in the paper's order (section 3).

A state is (m_1 .. m_{n-1}; s_1 .. s_n): the free places of each buffer, and whether each machine is
down. A *group* is the set of states that share their m. A machine is *active* in a group if it is
neither starved nor blocked. Only an active machine that can fail may be down, so a group has one
*bit* for each of those, and 2^bits states. Groups, and the states in each, are in lexicographic order.

The groups lie on a grid, on which a machine's finishing a part is always the same step. To keep that so with
blocking after service, a part counts towards the buffer after a machine from the moment it is finished, even
while the machine still holds it. That adds a level to each buffer, and some points of the grid cannot occur.
"""

import math
from functools import cached_property

import numpy as np

from lineqa.model.line import Line, blocks_after_service


def grid_shape(line: Line) -> tuple[int, ...]:
    return tuple(size + 2 + blocks_after_service(line) for size in line.buffers)


def count_groups(line: Line) -> int:
    return math.prod(grid_shape(line))


def count_states(line: Line) -> int:
    """The size of the chain, without listing it."""
    if blocks_after_service(line):
        # Count the states of the rest of the line, apart by whether the machine before it is blocked.
        unblocked, blocked = 1, 0
        for machine in reversed(range(line.machines - 1)):
            with_part = unblocked * _conditions(line, machine + 1) + blocked
            unblocked, blocked = unblocked + (line.buffers[machine] + 1) * with_part, with_part
        return unblocked * _conditions(line, 0) + blocked
    # Count the states of the line so far, apart by whether the next machine has a part.
    fed, starved = 1, 0
    for machine, size in enumerate(line.buffers):
        with_room = fed * _conditions(line, machine) + starved
        without_room = fed + starved
        fed, starved = size * with_room + without_room, with_room
    return fed * _conditions(line, -1) + starved


def in_words(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about 10^{math.log10(count):.0f}"


def _conditions(line: Line, machine: int) -> int:
    return 2 if line.failure_rates[machine] > 0 else 1


class StateSpace:
    """Arrays with a row per group; those with a row per state are built only when asked for."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.shape = grid_shape(line)
        groups = count_groups(line)
        self.free = np.indices(self.shape, dtype=np.int32).reshape(len(self.shape), groups).T

        self.starved = np.zeros((groups, line.machines), dtype=bool, order="F")
        self.blocked = np.zeros_like(self.starved)
        self.starved[:, 1:] = self.free == np.array(self.shape) - 1
        self.occurs = np.ones(groups, dtype=bool)
        if blocks_after_service(line):
            self._hold_finished_parts()
        else:
            self.blocked[:, :-1] = (self.free == 0) & ~self.starved[:, :-1]
        self.active = ~(self.starved | self.blocked) & self.occurs[:, None]

        self.has_bit = self.active & (np.array(line.failure_rates) > 0)
        self.offsets = np.concatenate(([0], np.cumsum((1 << self.has_bit.sum(axis=1)) * self.occurs)))
        self.size = int(self.offsets[-1])

        # A finished part frees a place before its machine and takes one after it.
        strides = [math.prod(self.shape[i + 1 :]) for i in range(len(self.shape))]
        self.group_steps = np.array([0, *strides]) - np.array([*strides, 0])

    def _hold_finished_parts(self) -> None:
        """Find who is blocked after service, and turn the grid's levels into the places really free."""
        for machine in reversed(range(self.line.machines - 1)):
            room = self.free[:, machine] - self.blocked[:, machine + 1]  # the machine's own place included
            self.occurs &= room >= 0
            self.blocked[:, machine] = room == 0
            self.free[:, machine] = np.maximum(room - 1, 0)
        self.starved &= ~self.blocked

    @cached_property
    def bit_values(self) -> np.ndarray:
        """What each machine's being down adds to a state's index, by group; 0 where it has no bit."""
        later_bits: np.ndarray = np.cumsum(self.has_bit[:, ::-1], axis=1)[:, ::-1] - self.has_bit
        return np.where(self.has_bit, 1 << later_bits, 0).astype(np.int32)

    @cached_property
    def group(self) -> np.ndarray:
        """The group of each state."""
        return np.repeat(np.arange(len(self.free), dtype=np.int32), np.diff(self.offsets))

    @cached_property
    def down(self) -> np.ndarray:
        """Whether each machine is down, by state."""
        within_group = (np.arange(self.size) - self.offsets[self.group]).astype(np.int32)
        return np.array([within_group & values[self.group] > 0 for values in self.bit_values.T]).T

    def after_finishing(self, machine: int, states: np.ndarray) -> np.ndarray:
        """Where each of `states` leads when `machine`, at work in it, finishes a part."""
        groups = self.group[states] + self.group_steps[machine]
        targets = self.offsets[groups]
        for other in range(self.line.machines):
            targets += self.down[states, other] * self.bit_values[groups, other]
        return targets

    def working(self, machine: int) -> np.ndarray:
        """The states in which `machine` is at work."""
        return np.flatnonzero(self.active[self.group, machine] & ~self.down[:, machine])
