"""The compiled loops of method "decomposition".

A chain here is a list of *cells*, each a block of states (u, d): the summaries of its two ends. A window has
a cell for each pair of levels and each phase of its middle machine; a link has one for each level.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from lineqa.markov.convergence import FLOOR
from lineqa.runtime.compiled import kernel


class Moves(NamedTuple):
    """One end's moves in a chain. Its rates depend on a *row*: its level, and the summary that it faces."""

    rows: np.ndarray  # by cell and the other end's summary
    starts: np.ndarray  # the first move into each summary
    shifts: np.ndarray  # by move: from the index of the state that it enters to that of the one it leaves
    entering: np.ndarray  # rates by row and move, in the row of the state that the move enters
    leaving: np.ndarray  # their totals by row and summary


class Middle(NamedTuple):
    """By cell: the middle machine's parts, which come from the two phases of one other pair of levels."""

    shifts: np.ndarray
    entering: np.ndarray
    leaving: np.ndarray
    held_up: np.ndarray  # for how many of the downstream summaries no part enters, and none leaves


@kernel
def sweep(x: np.ndarray, first: int, order: np.ndarray, up: Moves, down: Moves, middle: Middle) -> None:
    """Gauss-Seidel on the chain that starts at x[first]. It reads past the chain's edges, at a rate of 0."""
    ups, downs = up.leaving.shape[1], down.leaving.shape[1]
    for cell in order:
        i = first + cell * ups * downs
        none_enter, none_leave = middle.held_up[cell, 0], middle.held_up[cell, 1]
        for u in range(uint64(ups)):
            down_row = down.rows[cell, u]
            for d in range(uint64(downs)):
                up_row = up.rows[cell, d]
                flow = middle.entering[cell, 0] * x[uint64(i + middle.shifts[cell, 0])]
                flow += middle.entering[cell, 1] * x[uint64(i + middle.shifts[cell, 1])]
                flow = flow if d >= none_enter else 0.0
                finishing = middle.leaving[cell] if d >= none_leave else 0.0
                for move in range(up.starts[u], up.starts[u + uint64(1)]):
                    flow += up.entering[up_row, move] * x[uint64(i + up.shifts[move])]
                for move in range(down.starts[d], down.starts[d + uint64(1)]):
                    flow += down.entering[down_row, move] * x[uint64(i + down.shifts[move])]
                x[uint64(i)] = FLOOR + flow / (up.leaving[up_row, u] + down.leaving[down_row, d] + finishing)
                i += 1


@kernel
def hand_on(
    window: np.ndarray, facing: np.ndarray, entering_before: np.ndarray, delivers_before: np.ndarray,
    shown: np.ndarray, relayed: np.ndarray, finished: np.ndarray, finish_rates: np.ndarray,
    sources: np.ndarray, delivers: np.ndarray, withheld: np.ndarray,
    masses: np.ndarray, entering: np.ndarray, leaving: np.ndarray,
) -> None:  # fmt: skip
    """Fill in the last three: the middle machine as the next window's end, by level, faced summary and own.

    A move's rate is its flow in `window[a, b, phase, u, d]` over the probability of the state that it leaves.
    """
    parts, places, phases, ups, downs = window.shape
    mass, flow = np.zeros((leaving.shape[2], places, downs)), np.zeros((len(sources), places, downs))
    for a in range(parts):
        for b in range(places):
            for phase in range(phases):
                for u in range(ups):
                    summary = shown[a, phase, u]
                    for d in range(downs):
                        mass[summary, b, d] += window[a, b, phase, u, d]
    for row in range(len(relayed)):
        a, phase, u, before, move = relayed[row]
        reached = a + delivers_before[before]
        for b in range(places):
            for d in range(downs):
                rate = entering_before[reached, uint64(facing[b, phase, d]), before]
                flow[move, b, d] += window[a, b, phase, u, d] * rate
    for row in range(len(finished)):
        a, phase, u, move = finished[row]
        rate = finish_rates[row]
        for b in range(places):
            for d in range(downs):
                flow[move, b, d] += window[a, b, phase, u, d] * rate

    for b in range(places):
        level = places - 1 - b
        for d in range(downs):
            for own in range(len(mass)):
                masses[level, d, own], leaving[level, d, own] = mass[own, b, d], 0
            for move in range(len(sources)):
                if b > withheld[d] or not delivers[move]:
                    rate = flow[move, b, d] / mass[sources[move], b, d]
                    entering[level + delivers[move], d, move] = rate
                    leaving[level, d, sources[move]] += rate


@kernel
def rescale(window: np.ndarray, facing: np.ndarray, factors: np.ndarray) -> None:
    """Multiply each state by the factor of its first buffer's level, its end, and what that end faces."""
    parts, places, phases, ups, downs = window.shape
    for a in range(parts):
        for b in range(places):
            for phase in range(phases):
                for u in range(ups):
                    for d in range(downs):
                        window[a, b, phase, u, d] *= factors[a, u, uint64(facing[b, phase, d])]
