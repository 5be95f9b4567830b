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
    """Move `step` places from one buffer to another while that gains, then half as many, down to one."""
    best, every_move = start, len(start) <= FEW_BUFFERS
    for _ in range(MOST_ROUNDS):
        pairs = permutations(range(len(best)), 2)
        moves = [[pair] for pair in pairs] if every_move else _promising_moves(score, best, bounds, step)
        candidates = [best, *filter(bounds.allow, (_moved(best, move, step) for move in moves))]
        scores = score(candidates)
        if scores.max() > scores[0] * (1 + least_gain):
            best, every_move = candidates[scores.argmax()], len(best) <= FEW_BUFFERS
        elif step > 1:
            step //= 2
        elif not every_move and len(best) <= SEVERAL_BUFFERS:
            every_move = True
        else:
            break
    return best


def _moved(split: Split, pairs: Sequence[tuple[int, int]], step: int) -> Split:
    """Each pair is (from, to); -1 stands for outside the line."""
    sizes = [*split, 0]
    for giver, taker in pairs:
        sizes[giver] -= step
        sizes[taker] += step
    return tuple(sizes[:-1])


def _promising_moves(score: Score, split: Split, bounds: Bounds, step: int) -> list[list[tuple[int, int]]]:
    """From what each buffer alone gains by growing, and loses by shrinking."""
    count = len(split)
    singles = [_moved(split, [pair], step) for i in range(count) for pair in ((i, -1), (-1, i))]
    allowed = list(map(bounds.allow, singles))
    changes = np.full(len(singles), -math.inf)
    scores = score([split, *filter(bounds.allow, singles)])
    changes[allowed] = scores[1:] - scores[0]
    shrinking, growing = changes.reshape(count, 2).T

    ranked = sorted(permutations(range(count), 2), key=lambda pair: -shrinking[pair[0]] - growing[pair[1]])
    apart: list[tuple[int, int]] = []  # the best moves that share no buffer, to be made at once
    for giver, taker in ranked:
        if shrinking[giver] + growing[taker] > 0 and not any({giver, taker} & set(pair) for pair in apart):
            apart.append((giver, taker))
    # Neighbouring buffers stand in for each other, which their separate effects do not show.
    neighbours = [pair for pair in ranked if abs(pair[0] - pair[1]) == 1][:count]
    return [[pair] for pair in ranked[:count] + neighbours] + [apart[:n] for n in range(2, len(apart) + 1)]


def least_that(holds: Callable[[int], bool], guess: int, low: int, high: float) -> int | None:
    """The least number from `low` to `high` for which `holds`, if any. It asks near `guess` first."""
    fails, step = low - 1, 1
    while not holds(guess):
        if guess >= high:
            return None
        fails, guess, step = guess, int(min(guess + step, high)), 2 * step
    step = 1 if fails < low else guess
    while guess - fails > 1:
        trial = max(guess - step, (fails + guess) // 2)
        fails, guess, step = (fails, trial, 2 * step) if holds(trial) else (trial, guess, guess)
    return guess
