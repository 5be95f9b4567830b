"""When an iteration has converged, and when it has stalled."""

import math

from lineqa.errors import SolverError
from lineqa.resources import Progress

TARGET = 1e-11


class Convergence:
    """Follows an estimate of the error, which must halve within every `patience` steps."""

    def __init__(self, patience: int, progress: Progress) -> None:
        self.patience, self.progress = patience, progress
        self.steps = self.best_at = 0
        self.best = math.inf

    def reached(self, error: float) -> bool:
        self.steps += 1
        if error < self.best / 2:
            self.best, self.best_at = error, self.steps
        if error < TARGET:
            return True
        if self.steps > self.best_at + self.patience or not math.isfinite(error):
            raise SolverError(
                f"exact did not converge: its error is {error:.1e} after {self.steps} iterations. "
                "Use method='simulation' or method='simpy'."
            )
        self.progress(min(max(math.log(self.best) / math.log(TARGET), 0), 0.99))
        return False
