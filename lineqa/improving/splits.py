"""The ways to split some places between the buffers, and a climb to a good one. It knows nothing of lines."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

Split = tuple[int, ...]
Score = Callable[[Sequence[Split]], np.ndarray]  # higher is better; asking twice must cost nothing

FEW_BUFFERS, SEVERAL_BUFFERS = 5, 12  # up to these, every move is tried: in each round, or in the last
MOST_ROUNDS = 60
FINEST_STEPS = 200  # in a buffer of the mean size: a smaller move changes nothing that matters


@dataclass(frozen=True)
class Bounds:
    low: Split
    high: tuple[float, ...]  # infinite where there is no maximum

    def allow(self, split: Split) -> bool:
        return all(low <= size <= high for low, size, high in zip(self.low, split, self.high, strict=True))

    def splits(self, total: int, first: int = 0) -> Iterator[Split]:
        """Every split of `total` between the buffers from `first` on."""
        if first == len(self.low):
            yield ()
            return
        least = max(self.low[first], total - sum(self.high[first + 1 :]))
        most = min(self.high[first], total - sum(self.low[first + 1 :]))
        for size in range(int(least), int(most) + 1):
            for rest in self.splits(total - size, first + 1):
                yield (size, *rest)

    def in_proportion(self, weights: Sequence[float], total: int) -> Split:
        """The allowed split of `total` nearest to the proportions of `weights`, which are positive."""
        low, high, shares = np.array(self.low), np.array(self.high), np.array(weights, dtype=float)
        least, most = 0.0, total / shares.min(initial=1)
        for _ in range(100):
            scale = (least + most) / 2
            least, most = (
                (scale, most) if np.clip(scale * shares, low, high).sum() < total else (least, scale)
            )
        ideal = np.clip(least * shares, low, high)
        split = np.floor(ideal).astype(int)
        split[np.argsort(split - ideal, kind="stable")[: total - split.sum()]] += 1
        return tuple(split.tolist())


def climb(score: Score, start: Split, bounds: Bounds, step: int, least_gain: float) -> Split:
    """Move `step` places between buffers while that gains, then half as many, down to the finest step."""
    best, finest = start, max(1, sum(start) // max(len(start), 1) // FINEST_STEPS)
    step = max(step, finest)
    for _ in range(MOST_ROUNDS):
        for rivals in _rivals(score, best, bounds, step, last=step <= finest):
            candidates = list(dict.fromkeys([best, *filter(bounds.allow, rivals)]))
            scores = score(candidates)
            if scores.max() > scores[0] * (1 + least_gain):
                best = candidates[scores.argmax()]
                break
        else:
            if step <= finest:
                break
            step //= 2
    return best


def _rivals(score: Score, split: Split, bounds: Bounds, step: int, last: bool) -> Iterator[list[Split]]:
    """Lists of splits to try, the cheapest first."""
    if len(split) > FEW_BUFFERS:
        shrinking, growing = _separate_effects(score, split, bounds, step)
        yield _levelled(split, bounds, step, shrinking, growing)
        yield [_moved(split, move, step) for move in _promising_moves(shrinking, growing)]
    if len(split) <= (SEVERAL_BUFFERS if last else FEW_BUFFERS):
        yield [_moved(split, [pair], step) for pair in permutations(range(len(split)), 2)]


def _levelled(
    split: Split, bounds: Bounds, step: int, shrinking: np.ndarray, growing: np.ndarray
) -> list[Split]:
    """Newton's step, and parts of it: all buffers move at once, to where a place gains alike in each."""
    free = np.isfinite(shrinking + growing)
    slopes, bends = (growing[free] - shrinking[free]) / 2, -(growing[free] + shrinking[free])
    if free.sum() < 2 or np.median(bends) <= 0:
        return []
    bends = np.maximum(bends, np.median(bends) / 4)  # one that noise makes straight would run away
    moves = np.zeros(len(split))
    moves[free] = step * (slopes - np.average(slopes, weights=1 / bends)) / bends
    sizes = (
        np.maximum(split + share * moves, np.divide(split, 2)) + 1e-9 for share in (0.25, 0.5, 0.75, 1, 1.5)
    )
    return [bounds.in_proportion(each.tolist(), sum(split)) for each in sizes]


def _moved(split: Split, pairs: Sequence[tuple[int, int]], step: int) -> Split:
    """Each pair is (from, to); -1 stands for outside the line."""
    sizes = [*split, 0]
    for giver, taker in pairs:
        sizes[giver] -= step
        sizes[taker] += step
    return tuple(sizes[:-1])


def _separate_effects(score: Score, split: Split, bounds: Bounds, step: int) -> np.ndarray:
    """How the score changes as each buffer alone shrinks, and as it grows."""
    count = len(split)
    singles = [_moved(split, [pair], step) for i in range(count) for pair in ((i, -1), (-1, i))]
    allowed = list(map(bounds.allow, singles))
    changes = np.full(len(singles), -math.inf)
    scores = score([split, *filter(bounds.allow, singles)])
    changes[allowed] = scores[1:] - scores[0]
    return changes.reshape(count, 2).T


def _promising_moves(shrinking: np.ndarray, growing: np.ndarray) -> list[list[tuple[int, int]]]:
    count = len(shrinking)
    ranked = sorted(permutations(range(count), 2), key=lambda pair: -shrinking[pair[0]] - growing[pair[1]])
    apart: list[tuple[int, int]] = []  # the best moves that share no buffer, to be made at once
    for giver, taker in ranked:
        if shrinking[giver] + growing[taker] > 0 and not any({giver, taker} & set(pair) for pair in apart):
            apart.append((giver, taker))
    # Neighbouring buffers stand in for each other, which their separate effects do not show.
    neighbours = [pair for pair in ranked if abs(pair[0] - pair[1]) == 1][:count]
    return [[pair] for pair in ranked[:count] + neighbours] + [apart[:n] for n in range(2, len(apart) + 1)]


def least_that(holds: Callable[[int], bool], guess: int, low: int, high: float, grain: int = 1) -> int | None:
    """The least number from `low` to `high` for which `holds`, if any, to within `grain`.

    It asks near `guess` first.
    """
    fails, step = low - 1, grain
    while not holds(guess):
        if guess >= high:
            return None
        fails, guess, step = guess, int(min(guess + step, high)), 2 * step
    step = grain if fails < low else guess
    while guess - fails > grain:
        trial = max(guess - step, (fails + guess) // 2)
        fails, guess, step = (fails, trial, 2 * step) if holds(trial) else (trial, guess, guess)
    return guess
