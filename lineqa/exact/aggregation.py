"""The slower iterative solver behind method "exact": multilevel aggregation on the stored Q.

It takes rate factors. Its coarse chains still know which machines are down, so it also converges where the
matrix-free solver's lumping misleads that one.
"""

import numpy as np

from lineqa.exact.multilevel import Multilevel
from lineqa.markov.chain import Chain
from lineqa.markov.convergence import FLOOR, Convergence, Mixing
from lineqa.runtime.resources import Progress

TARGET, PATIENCE, MIXING_DEPTH = 1e-11, 300, 5


def solve_by_aggregation(chain: Chain, progress: Progress) -> tuple[np.ndarray, int]:
    """The probabilities, and the number of cycles."""
    moves = chain.generator.tocsc().tocoo()  # sorted by target
    real = moves.row != moves.col
    sources, rates = moves.row[real], moves.data[real]
    levels = Multilevel(chain.space, sources, moves.col[real], cuts=list(range(chain.line.machines)))

    x = np.full(chain.space.size, 1 / chain.space.size)
    convergence, mixing = Convergence("exact", TARGET, PATIENCE, progress), Mixing(len(x), MIXING_DEPTH)
    while True:
        improved = np.maximum(x * levels.corrections(x, x[sources] * rates), FLOOR)
        change = np.abs(improved - x).sum()
        x = mixing.mixed(x, improved) if change < 0.1 else improved
        x = x / x.sum()
        # A slow error moves little in one cycle: hence the margin, and the jump counts too.
        if convergence.reached(10 * change + np.abs(x - improved).sum()):
            return improved, convergence.steps
