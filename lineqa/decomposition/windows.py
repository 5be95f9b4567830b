"""The chains of method "decomposition": a window for each three machines, and a link for each buffer.

A window's state is (a, b, phase, u, d): the parts in its first buffer, the free places in its second, its
middle machine's phase, and the summaries of its two ends. Swapping a with b and u with d reverses it, so
the backward pass is the forward pass on the mirrored windows.

A link's state is (level, u, d) of one buffer. It is what the two windows that hold this buffer share.
"""

import math
from dataclasses import dataclass

import numpy as np

from lineqa.decomposition import kernels
from lineqa.decomposition.summaries import End


class Rates:
    """An end's present rates, by its buffer's level and the summary of the end that it faces across it."""

    def __init__(self, end: End, faced: End, top: int) -> None:
        self.end, self.faced, self.top, self.size = end, faced, top, len(end.summaries)
        rows = top + 1, len(faced.summaries)
        self.entering = np.zeros((*rows, len(end.sources)))
        self.leaving = np.zeros((*rows, self.size))
        self.masses = np.zeros((*rows, self.size))  # the probabilities from which they were found
        if not end.shown.size:  # the line's own end depends on nothing
            has_room = np.arange(top)[:, None] < top - faced.withheld
            self.entering[1:][has_room] = end.phases.rates[end.sources] * end.phases.chances[end.targets]
            self.leaving[:-1][has_room] = end.phases.rates

    def moves(
        self, levels: np.ndarray, faced: np.ndarray, summary_stride: int, level_stride: int
    ) -> kernels.Moves:
        end = self.end
        return kernels.Moves(
            (levels[:, None] * self.leaving.shape[1] + faced).astype(np.uint32),
            np.searchsorted(end.targets, np.arange(self.size + 1)).astype(np.uint64),
            (end.sources - end.targets) * summary_stride - end.delivers * level_stride,
            self.entering.reshape(-1, len(end.sources)),
            self.leaving.reshape(-1, self.size),
        )


class Link:
    """`up` fills the buffer with parts, and `down` with free places."""

    def __init__(self, up: Rates, down: Rates) -> None:
        self.up, self.down = up, down
        self.block = block = up.size * down.size
        parts = np.arange(up.top + 1)
        self.padded = np.zeros((len(parts) + 4) * block)
        self.x = self.padded[2 * block : -2 * block].reshape(-1, up.size, down.size)
        pairs = np.zeros((len(parts), 2))
        self.chain = (
            up.moves(parts, np.arange(down.size), down.size, block),
            down.moves(parts[::-1], np.arange(up.size), 1, -block),
            kernels.Middle(pairs.astype(np.int64), pairs, np.zeros(len(parts)), pairs.astype(np.uint64)),
        )
        self.order = np.tile(np.concatenate([parts, parts[::-1]]), 3 * up.top // 2)

    def corrections(self, masses: np.ndarray) -> np.ndarray:
        """Factors that bring `masses`, by parts, u and d, closer to balance under both ends' rates."""
        self.x[:] = masses
        kernels.sweep(self.padded, 2 * self.block, self.order, *self.chain)
        return self.x / (masses * self.x.sum())


def window_shape(first: Link, second: Link) -> tuple[int, ...]:
    return (
        first.up.top + 1,
        second.up.top + 1,
        len(second.up.end.phases.rates),
        first.up.size,
        second.down.size,
    )


@dataclass(frozen=True)
class View:
    """A window as a pass meets it: it `takes` rates from behind, and `hands` new ones on."""

    x: np.ndarray
    takes: Rates
    faces: Rates  # the middle machine, as the end behind sees it
    hands: Rates

    def hand_on(self) -> None:
        end, rates = self.hands.end, self.hands
        kernels.hand_on(
            self.x, self.faces.end.shown, self.takes.entering, self.takes.end.delivers,
            end.shown, end.relayed, end.finished, end.finish_rates, end.sources, end.delivers,
            rates.faced.withheld, rates.masses, rates.entering, rates.leaving,
        )  # fmt: skip


class Window:
    """Its probabilities are a stretch of `store`, which holds those of all windows."""

    def __init__(self, first: Link, second: Link, store: np.ndarray, start: int) -> None:
        self.first, self.second, self.store, self.start = first, second, store, start
        parts, places, phases, ups, downs = shape = window_shape(first, second)
        self.x = store[start : start + math.prod(shape)].reshape(shape)
        self.x[:] = 1 / self.x.size
        self.forwards = View(self.x, first.up, first.down, second.up)
        self.backwards = View(self.x.transpose(1, 0, 2, 4, 3), second.down, second.up, first.down)

        self.phases = middle = second.up.end.phases
        block = ups * downs
        a, b, phase = np.indices(shape[:3]).reshape(3, -1)
        entering = np.zeros((len(a), 2))
        entering[:, :phases] = np.outer(
            ((a < parts - 1) & (b < places - 1)) * middle.chances[phase], middle.rates
        )
        shifts = ((places + 1) * phases - phase[:, None] + [0, phases - 1]) * block
        withheld = second.down.end.withheld  # the summaries that withhold a place come first
        self.room = np.arange(places)[:, None] - withheld  # by b and d
        held_up = (np.column_stack([b == 0, b == 1]) * withheld.sum()).astype(np.uint64)
        self.chain = (
            first.up.moves(a, first.down.end.shown[b, phase], downs, places * phases * block),
            second.down.moves(b, second.up.end.shown[a, phase], 1, phases * block),
            kernels.Middle(shifts, entering, ((a > 0) & (b > 0)) * middle.rates[phase], held_up),
        )
        # As in the exact solver: in each of these orders, only one end's deliveries lead backwards.
        cells = np.arange(len(a)).reshape(shape[:3])
        self.forward_order, self.backward_order = (
            cells[::-1].ravel(),
            cells[:, ::-1].transpose(1, 0, 2).ravel(),
        )

    def visit_forwards(self) -> None:
        factors = self.first.corrections(self.first.down.masses[::-1])
        self._visit(self.forwards, factors, self.forward_order)

    def visit_backwards(self) -> None:
        factors = self.second.corrections(self.second.up.masses.transpose(0, 2, 1))
        self._visit(self.backwards, factors[::-1].transpose(0, 2, 1), self.backward_order)

    def _visit(self, view: View, factors: np.ndarray, order: np.ndarray) -> None:
        kernels.rescale(view.x, view.faces.end.shown, factors)
        kernels.sweep(self.store, self.start, order, *self.chain)
        view.hand_on()

    def throughput(self) -> float:
        by_phase = np.einsum("abpud->bdp", self.x[1:])[self.room > 0].sum(axis=0)
        return float((by_phase * self.phases.rates).sum() / self.x.sum())
