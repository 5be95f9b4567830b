"""Multilevel aggregation: a rough solve of a chain whose states lie on the grid of buffer levels.

A Gauss-Seidel sweep moves probability by a few places, so it is slow to spread it along a long buffer.
Merging neighbouring levels gives a smaller chain that does so faster, and so on down. All is kept as flows
and as factors on the present probabilities, so that nothing is subtracted and all stays positive.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import uint64

from lineqa.markov.states import StateSpace
from lineqa.model.line import blocks_after_service
from lineqa.runtime.compiled import kernel

SHORTEST_MERGED = 3  # shorter buffers need no help
LARGEST_FACTOR = 1e10


class Moves(NamedTuple):
    offsets: np.ndarray  # each group's first state
    starts: np.ndarray  # the first move into each state
    sources: np.ndarray  # the state that each move leaves


def sweep_order(space: StateSpace, cut: int) -> np.ndarray:
    """The grid of groups, turned so that every machine's parts lead forwards through it, but those of `cut`.

    Buffers rank by their distance from the cut. Those before it are run through as they fill, and the others
    as they drain. Cut 0 gives the paper's order.
    """
    groups = np.arange(len(space.free), dtype=np.int32).reshape(space.shape)
    return np.flip(groups, tuple(range(cut))).transpose([*reversed(range(cut)), *range(cut, groups.ndim)])


class Multilevel:
    """A chain on `space` with moves from `sources` to `targets`, which must be sorted by target.

    It sweeps with each of `cuts` before it consults the next coarser chain, and again after: `repeats` times
    on this chain, and once on the coarser ones.
    """

    def __init__(
        self, space: StateSpace, sources: np.ndarray, targets: np.ndarray, cuts: list[int], repeats: int = 1
    ) -> None:
        starts = np.searchsorted(targets, np.arange(space.size + 1))
        self.moves = Moves(
            space.offsets.astype(np.uint64), starts.astype(np.uint64), sources.astype(np.uint32)
        )
        order = np.concatenate([sweep_order(space, cut).ravel() for cut in cuts] * repeats)
        self.order = order[space.occurs[order]].astype(np.uint32)
        self.coarser: Multilevel | None = None
        if max(space.line.buffers) < SHORTEST_MERGED:
            return
        coarse, self.parents = _merged(space)
        moves, self.coarse_move = np.unique(
            self.parents[targets] * coarse.size + self.parents[sources], return_inverse=True
        )
        coarse_targets, coarse_sources = np.divmod(moves, coarse.size)
        real = coarse_targets != coarse_sources
        self.coarse_move = np.where(real, np.cumsum(real) - 1, -1)[self.coarse_move]
        self.coarser = Multilevel(coarse, coarse_sources[real], coarse_targets[real], cuts)

    def corrections(self, masses: np.ndarray, flows: np.ndarray, visits: int = 1) -> np.ndarray:
        """Factors on the probabilities `masses` that bring their `flows`, by move, closer to balance."""
        factors = np.ones(len(masses))
        outflows = _outflows(self.moves, flows)
        for _ in range(visits):
            _smooth(factors, masses, flows, *outflows, self.moves, self.order)
            if self.coarser:
                coarse = self.coarser.moves
                lumped = np.zeros(len(coarse.starts) - 1), np.zeros(len(coarse.sources))
                _merge(factors, masses, flows, self.moves.sources, self.parents, self.coarse_move, *lumped)
                # A merged chain makes only part of the correction that is due, so it is visited twice.
                factors *= self.coarser.corrections(*lumped, visits=2)[self.parents]
            _smooth(factors, masses, flows, *outflows, self.moves, self.order)
        return factors


def _merged(space: StateSpace) -> tuple[StateSpace, np.ndarray]:
    """The states of the line with its longer buffers shortened, and which of them each state becomes.

    A full and an empty buffer stay apart, so that merged groups have the same machines active.
    """
    sizes = np.array(space.line.buffers)
    long = 2 * sizes > sizes.max()
    merging = 3 if long.sum() == 1 else 2  # with two visits, it must shrink by more than half
    coarse_sizes = np.where(long, -(-sizes // merging), sizes)
    coarse = StateSpace(replace(space.line, buffers=coarse_sizes.tolist()))
    held = int(blocks_after_service(space.line))  # its extra level stays apart too
    levels = [
        np.r_[:held, held - (-np.arange(size + 1) * coarse_size // max(size, 1)), held + coarse_size + 1]
        for size, coarse_size in zip(sizes, coarse_sizes, strict=True)
    ]
    groups = np.arange(len(coarse.free)).reshape(coarse.shape)[np.ix_(*levels)].ravel()
    return coarse, (coarse.offsets[groups] - space.offsets[:-1])[space.group] + np.arange(space.size)


@kernel
def _outflows(moves: Moves, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By state: one over its flow out, and its flow out of its group."""
    inverse, exporting = np.zeros(len(moves.starts) - 1), np.zeros(len(moves.starts) - 1)
    for group in range(len(moves.offsets) - 1):
        first, end = moves.offsets[group], moves.offsets[group + 1]
        for move in range(moves.starts[first], moves.starts[end]):
            source = moves.sources[move]
            if first <= source < end:
                inverse[source] += flows[move]
            else:
                exporting[source] += flows[move]
    for state in range(len(inverse)):
        inverse[state] = 1 / (inverse[state] + exporting[state])
    return inverse, exporting


@kernel
def _smooth(
    factors: np.ndarray, masses: np.ndarray, flows: np.ndarray, inverse_outflows: np.ndarray,
    exporting: np.ndarray, moves: Moves, order: np.ndarray,
) -> None:  # fmt: skip
    """Gauss-Seidel through the groups in `order`, keeping the total probability."""
    offsets, starts, sources = moves
    for group in order:
        first, end = offsets[group], offsets[group + uint64(1)]
        if end == first + uint64(1):
            arriving = 0.0
            for move in range(starts[first], starts[end]):
                arriving += factors[sources[move]] * flows[move]
            factors[first] = min(max(arriving * inverse_outflows[first], 1 / LARGEST_FACTOR), LARGEST_FACTOR)
            continue
        imported = exported = 0.0
        for state in range(first, end):
            arriving = 0.0
            for move in range(starts[state], starts[state + uint64(1)]):
                flow = factors[sources[move]] * flows[move]
                arriving += flow
                imported += 0.0 if first <= sources[move] < end else flow
            factors[state] = arriving * inverse_outflows[state]
            exported += factors[state] * exporting[state]
        # Quick failures and repairs would pass probability round the group for many sweeps. Balance it whole.
        for state in range(first, end):
            factors[state] = min(
                max(factors[state] * imported / exported, 1 / LARGEST_FACTOR), LARGEST_FACTOR
            )
    before = after = 0.0
    for state in range(len(factors)):
        before += masses[state]
        after += masses[state] * factors[state]
    for state in range(len(factors)):
        factors[state] *= before / after


@kernel
def _merge(
    factors: np.ndarray, masses: np.ndarray, flows: np.ndarray, sources: np.ndarray, parents: np.ndarray,
    coarse_move: np.ndarray, coarse_masses: np.ndarray, coarse_flows: np.ndarray,
) -> None:  # fmt: skip
    for state in range(len(factors)):
        coarse_masses[parents[state]] += factors[state] * masses[state]
    for move in range(len(flows)):
        if coarse_move[move] >= 0:
            coarse_flows[coarse_move[move]] += factors[sources[move]] * flows[move]
