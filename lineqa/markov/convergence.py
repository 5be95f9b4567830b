"""What the iterative methods share: when to stop, and how to get there sooner."""

import math

import numpy as np

from lineqa.model.errors import SolverError
from lineqa.runtime.resources import Progress

FLOOR = 1e-100  # no probability underflows, so every rate that is conditional on one stays defined


class Convergence:
    """Follows an estimate of the error, which must halve every `patience` steps down to `target`."""

    def __init__(self, method: str, target: float, patience: int, progress: Progress) -> None:
        self.method, self.target, self.patience, self.progress = method, target, patience, progress
        self.steps = self.idle_steps = 0
        self.best = math.inf

    def reached(self, error: float) -> bool:
        self.steps += 1
        self.idle_steps += 1
        if error < self.best / 2:
            self.best, self.idle_steps = error, 0
        if error < self.target:
            return True
        if self.idle_steps > self.patience or not math.isfinite(error):
            raise SolverError(
                f"{self.method} did not converge: its error is {error:.1e} after {self.steps} iterations. "
                "Use method='simulation' or method='simpy'."
            )
        self.progress(min(max(math.log(self.best) / math.log(self.target), 0), 0.99))
        return False


class Mixing:
    """Anderson's mixing: the combination of the last few probability vectors whose changes cancel best."""

    def __init__(self, size: int, depth: int) -> None:
        self.answer_steps, self.change_steps = np.empty((2, depth, size))
        self.products = np.zeros((depth, depth))
        self.steps = 0
        self.last: tuple[np.ndarray, np.ndarray, float] | None = None

    def forget(self) -> None:
        self.last = None

    def mixed(self, start: np.ndarray, answer: np.ndarray) -> np.ndarray:
        """Where to start the next iteration, given that the last one turned `start` into `answer`."""
        change = answer - start
        distance = float(np.abs(change).sum())
        last, self.last = self.last, (answer.copy(), change, distance)
        if last is None or distance > 2 * last[2]:  # the last jump did harm
            self.steps = 0
            return answer
        row = self.steps % len(self.products)
        self.steps += 1
        kept = min(self.steps, len(self.products))
        np.subtract(answer, last[0], out=self.answer_steps[row])
        np.subtract(change, last[1], out=self.change_steps[row])

        # einsum, unlike BLAS, sums in the same order on any number of cores.
        steps = self.change_steps[:kept]
        self.products[row, :kept] = self.products[:kept, row] = np.einsum("ks,s->k", steps, steps[row])
        lengths = np.sqrt(self.products.diagonal()[:kept]) + FLOOR
        scaled = self.products[:kept, :kept] / np.outer(lengths, lengths)
        weights = (
            np.linalg.lstsq(scaled, np.einsum("ks,s->k", steps, change) / lengths, rcond=1e-12)[0] / lengths
        )
        return np.maximum(answer - np.einsum("k,ks->s", weights, self.answer_steps[:kept]), answer / 5)
