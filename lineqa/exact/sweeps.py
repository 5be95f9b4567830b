"""The compiled passes over a chain's states, with no matrix.

A group's diagonal block of Q is the Kronecker sum of its machines' 2 x 2 matrices (section 3.2). In the
product of their eigenbases that block is diagonal, so solving it costs one division per state. In that basis
a bit means fast or slow phase (see lineqa.markov.phases) instead of up or down, and all stays positive.

In a mask of machines, machine 1 is the highest bit, as it is in a state's index within its group.
Indices are unsigned in the inner loops, which spares numba's test for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from lineqa.markov.convergence import FLOOR
from lineqa.runtime.compiled import inlined, kernel


class Layout(NamedTuple):
    offsets: np.ndarray  # each group's first state
    active: np.ndarray  # each group's mask of active machines
    failing: int  # the mask of machines that can fail
    steps: np.ndarray  # by machine: what its finishing a part adds to the group's number


class Rates(NamedTuple):
    finish: np.ndarray  # by machine and bit: the rate of finishing a part
    start: np.ndarray  # by machine and bit: the chance of starting a part there


@inlined
def _count_bits(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@inlined
def _add_arrivals(
    block: np.ndarray, x: np.ndarray, layout: Layout, rates: Rates, group: int, machine: int, scale: float,
    chances: np.ndarray,
) -> None:  # fmt: skip
    """Add to `block` the flow into `group` from `machine` finishing a part."""
    machines, source = len(layout.steps), group - layout.steps[machine]
    bit = 1 << (machines - 1 - machine)
    source_bits = layout.active[source] & layout.failing
    carried = source_bits & ~bit
    started = layout.active[group] & layout.failing & ~carried  # the machine itself, and those it wakes

    # These bits are neighbours, so a state's index is (high, finished or started bits, low).
    low = uint64(1 << _count_bits(carried & (bit - 1)))
    carried_states = uint64(1 << _count_bits(carried))
    rate_0, rate_1 = scale * rates.finish[machine, 0], scale * rates.finish[machine, 1]
    first = uint64(layout.offsets[source])

    if started == bit and low >= 8:  # the common case, in runs long enough to vectorise
        start_0, start_1 = rates.start[machine, 0], rates.start[machine, 1]
        for high in range(uint64(0), carried_states + carried_states, low + low):
            for offset in range(low):
                i = uint64(high) + offset
                flow = rate_0 * x[first + i] + rate_1 * x[first + i + low]
                block[i] += start_0 * flow
                block[i + low] += start_1 * flow
        return
    if started == bit:
        start_0, start_1 = rates.start[machine, 0], rates.start[machine, 1]
        for state in range(carried_states):
            i = state + (state & -low)
            flow = rate_0 * x[first + i] + rate_1 * x[first + i + low]
            block[i] += start_0 * flow
            block[i + low] += start_1 * flow
        return

    outcomes, chances[0] = uint64(1), 1.0
    while started:
        woken = machines - 1 - _count_bits((started & -started) - 1)
        for outcome in range(outcomes):
            chances[outcomes + outcome] = chances[outcome] * rates.start[woken, 1]
            chances[outcome] *= rates.start[woken, 0]
        outcomes += outcomes
        started &= started - 1
    has_bit = uint64(source_bits != carried)
    for outcome in range(outcomes):
        part_0, part_1 = chances[outcome] * rate_0, chances[outcome] * rate_1
        for state in range(carried_states):
            above = state & -low
            i = first + state + above * has_bit
            block[state - above + above * outcomes + outcome * low] += (
                part_0 * x[i] + part_1 * x[i + low * has_bit]
            )


@inlined
def _arrivals(
    block: np.ndarray, x: np.ndarray, layout: Layout, rates: Rates, group: int, cut: int, scales: np.ndarray,
    scratch: np.ndarray,
) -> None:  # fmt: skip
    """The flow into each state of `group` from other groups. What comes through `cut` is scaled."""
    machines = len(layout.steps)
    for i in range(layout.offsets[group + 1] - layout.offsets[group]):
        block[i] = 0
    for machine in range(machines):
        source = group - layout.steps[machine]
        if 0 <= source < len(layout.active) and layout.active[source] >> (machines - 1 - machine) & 1:
            scale = scales[source] if machine == cut else 1.0
            _add_arrivals(block, x, layout, rates, group, machine, scale, scratch)


@inlined
def _leaving_rates(leaving: np.ndarray, layout: Layout, rates: Rates, group: int) -> None:
    """The block's diagonal, in phases."""
    machines, size, steady = len(layout.steps), uint64(1), 0.0
    for machine in range(machines):
        if (layout.active[group] & ~layout.failing) >> (machines - 1 - machine) & 1:
            steady += rates.finish[machine, 0]
    leaving[0] = steady
    for machine in range(machines - 1, -1, -1):
        if (layout.active[group] & layout.failing) >> (machines - 1 - machine) & 1:
            fast, slow = rates.finish[machine, 0], rates.finish[machine, 1]
            for i in range(size):
                leaving[size + i] = leaving[i] + slow
                leaving[i] += fast
            size += size


@inlined
def _lump(block: np.ndarray, layout: Layout, rates: Rates, group: int, flows: np.ndarray) -> float:
    """Fill in the group's flow through each machine, and return its probability. It uses `block` up."""
    machines, size = len(layout.steps), uint64(layout.offsets[group + 1] - layout.offsets[group])
    for machine in range(machines):
        if (layout.active[group] & layout.failing) >> (machines - 1 - machine) & 1:
            size >>= uint64(1)
            mass_0 = mass_1 = 0.0
            for i in range(size):
                mass_0 += block[i]
                mass_1 += block[size + i]
                block[i] += block[size + i]
            flows[group, machine] = mass_0 * rates.finish[machine, 0] + mass_1 * rates.finish[machine, 1]
    for machine in range(machines):
        if (layout.active[group] & ~layout.failing) >> (machines - 1 - machine) & 1:
            flows[group, machine] = block[0] * rates.finish[machine, 0]
    return block[0]


@kernel
def sweep(
    x: np.ndarray, layout: Layout, rates: Rates, cut: int, scales: np.ndarray, masses: np.ndarray,
    flows: np.ndarray, changes: np.ndarray, groups: np.ndarray,
) -> None:  # fmt: skip
    """Block Gauss-Seidel: solve each of `groups` in turn, from `x` with each group times its scale.

    Their order must be such that only what arrives through machine `cut` comes from a later group.
    `changes` gets how far each group's probabilities moved.
    """
    largest = 1 << _count_bits(layout.failing)
    block, scratch = np.empty(largest), np.empty(largest)
    for group in groups:
        first, size = uint64(layout.offsets[group]), uint64(layout.offsets[group + 1] - layout.offsets[group])
        _arrivals(block, x, layout, rates, group, cut, scales, scratch)
        _leaving_rates(scratch, layout, rates, group)
        change, scale = 0.0, scales[group]
        for i in range(size):
            block[i] = max(block[i] / scratch[i], FLOOR)
            change += abs(block[i] - scale * x[first + i])
            x[first + i] = block[i]
        changes[group] = change
        masses[group] = _lump(block, layout, rates, group, flows)


@kernel
def to_up_and_down(x: np.ndarray, layout: Layout, meanings: np.ndarray, groups: np.ndarray) -> None:
    """From phases back to the paper's states. `meanings[machine, phase]` is that phase as (up, down)."""
    machines = len(layout.steps)
    for group in groups:
        first, size = uint64(layout.offsets[group]), uint64(layout.offsets[group + 1] - layout.offsets[group])
        low = size
        for machine in range(machines):
            if (layout.active[group] & layout.failing) >> (machines - 1 - machine) & 1:
                low >>= uint64(1)
                for state in range(size >> uint64(1)):
                    i = first + state + (state & -low)
                    fast, slow = x[i], x[i + low]
                    x[i] = fast * meanings[machine, 0, 0] + slow * meanings[machine, 1, 0]
                    x[i + low] = fast * meanings[machine, 0, 1] + slow * meanings[machine, 1, 1]


@kernel
def balance(
    x: np.ndarray, layout: Layout, rates: Rates, failure_rates: np.ndarray, repair_rates: np.ndarray,
    masses: np.ndarray, flows: np.ndarray, imbalances: np.ndarray, groups: np.ndarray,
) -> None:  # fmt: skip
    """Each group's sum of |x Q|, from the paper's own equations: `x` and `rates` are in up and down."""
    machines, largest = len(layout.steps), 1 << _count_bits(layout.failing)
    block, scratch = np.empty(largest), np.empty(largest)
    for group in groups:
        first, size = uint64(layout.offsets[group]), uint64(layout.offsets[group + 1] - layout.offsets[group])
        _arrivals(block, x, layout, rates, group, -1, masses, scratch)
        low = size
        for machine in range(machines):
            bit = 1 << (machines - 1 - machine)
            mu, alpha, beta = rates.finish[machine, 0], failure_rates[machine], repair_rates[machine]
            if layout.active[group] & layout.failing & bit:
                low >>= uint64(1)
                for state in range(size >> uint64(1)):
                    up = state + (state & -low)
                    net_failures = alpha * x[first + up] - beta * x[first + up + low]
                    block[up] -= net_failures + mu * x[first + up]
                    block[up + low] += net_failures
            elif layout.active[group] & bit:
                for i in range(size):
                    block[i] -= mu * x[first + i]
        imbalance = 0.0
        for i in range(size):
            imbalance += abs(block[i])
            block[i] = x[first + i]
        imbalances[group] = imbalance
        masses[group] = _lump(block, layout, rates, group, flows)
