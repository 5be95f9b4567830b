"""The slower iterative solver behind method "exact": multilevel aggregation on the stored Q.

It takes rate factors. Its coarse chains still know which machines are down, so it also converges where the
matrix-free solver's lumping misleads that one.
"""

from collections import deque

import numpy as np

from lineqa.chain import Chain
from lineqa.exact.convergence import Convergence
from lineqa.exact.multilevel import Multilevel
from lineqa.exact.sweeps import FLOOR
from lineqa.resources import Progress

PATIENCE = 300
HISTORY = 6


def solve_by_aggregation(chain: Chain, progress: Progress) -> tuple[np.ndarray, int]:
    """The probabilities, and the number of cycles."""
    moves = chain.generator.tocsc().tocoo()  # sorted by target
    real = moves.row != moves.col
    sources, rates = moves.row[real], moves.data[real]
    levels = Multilevel(chain.space, sources, moves.col[real], cuts=list(range(chain.line.machines)))

    x = np.full(chain.space.size, 1 / chain.space.size)
    history: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=HISTORY)
    convergence = Convergence(PATIENCE, progress)
    while True:
        improved = np.maximum(x * levels.corrections(x, x[sources] * rates), FLOOR)
        if history and np.abs(improved - x).sum() > 2 * np.abs(history[-1][1]).sum():
            history.clear()  # the last jump did harm
        history.append((improved, improved - x))
        x = np.maximum(_extrapolated(history), improved / 5)
        x /= x.sum()
        # A slow error moves little in one cycle: hence the margin, and the jump counts too.
        if convergence.reached(10 * np.abs(history[-1][1]).sum() + np.abs(x - improved).sum()):
            return improved, convergence.steps


def _extrapolated(history: deque[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """Anderson's mixing: the combination of the last few answers whose changes cancel best."""
    answers, changes = zip(*history, strict=True)
    if len(history) == 1 or np.abs(changes[-1]).sum() > 0.1:
        return answers[-1]
    differences = np.diff(changes, axis=0)
    lengths = np.linalg.norm(differences, axis=1) + FLOOR
    products = differences @ differences.T / np.outer(lengths, lengths)
    weights = np.linalg.lstsq(products, differences @ changes[-1] / lengths, rcond=1e-12)[0] / lengths
    return answers[-1] - weights @ np.diff(answers, axis=0)
