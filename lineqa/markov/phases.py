"""A part's time on a machine, repairs included, as a mixture of two exponential *phases*.

Drawing a fast or a slow phase when the part starts gives the same flow of parts as failing and being
repaired. It is the eigenbasis of the machine's 2 x 2 matrix in section 3.2.
"""

import math
from typing import NamedTuple

import numpy as np

from lineqa.model.line import Line


class Phases(NamedTuple):
    """By phase, the fast one first. A machine that never fails has only one."""

    rates: np.ndarray
    chances: np.ndarray
    meanings: np.ndarray  # the eigenvector over (up, down), which sums to 1


def phases_of(line: Line, machine: int) -> Phases:
    mu, alpha, beta = line.processing_rates[machine], line.failure_rates[machine], line.repair_rates[machine]
    if alpha == 0:
        return Phases(np.array([mu]), np.ones(1), np.array([[1.0, 0.0]]))
    # The roots of (x - mu)(x - beta) = alpha x, arranged so that nothing cancels.
    lead = alpha + beta - mu
    gap = math.hypot(lead, 2 * math.sqrt(alpha) * math.sqrt(mu))
    larger = (gap + abs(lead)) / 2
    above_mu, below_mu = sorted([larger, alpha * (mu / larger)], reverse=lead > 0)
    fast, slow = mu + above_mu, beta * (mu / (mu + above_mu))
    meanings = np.array([[fast, -above_mu], [slow, below_mu]]) / mu
    return Phases(np.array([fast, slow]), np.array([below_mu, above_mu]) / gap, meanings)
