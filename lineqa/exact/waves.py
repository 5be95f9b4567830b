"""How the threads share a sweep."""

from itertools import pairwise

import numpy as np

from lineqa.exact.multilevel import sweep_order
from lineqa.markov.states import StateSpace

STATES_PER_TASK = 20_000  # fewer do not repay handing them to a thread
MOST_STATES_PER_TASK = 5_000_000  # more would keep a Ctrl-C waiting


def schedule(space: StateSpace, cut: int, threads: int) -> list[list[np.ndarray]]:
    """The groups of a sweep, as waves of tasks. The tasks of a wave are independent, so the result is the
    same to the last bit for any number of threads."""
    groups = sweep_order(space, cut)
    # A slab fixes the first few buffers. Every move between slabs but the cut's raises this weighted sum.
    fixed = min(groups.ndim - 1, int(np.searchsorted(np.cumprod(groups.shape), 100)) + 1)
    wave_of = np.arange(fixed, 0, -1) @ np.indices(groups.shape[:fixed]).reshape(fixed, -1) if fixed else [0]
    if threads == 1 or fixed < 2 or space.size < 2 * STATES_PER_TASK * (np.max(wave_of) + 1):
        parts = np.array_split(groups[space.occurs[groups]], 1 + space.size // MOST_STATES_PER_TASK)
        return [[part] for part in parts]

    slabs, waves = groups.reshape(len(wave_of), -1), []
    for number in np.unique(wave_of):
        wave = slabs[wave_of == number]
        states = np.cumsum((space.offsets[wave + 1] - space.offsets[wave]).sum(axis=1))
        tasks = max(min(threads, states[-1] // STATES_PER_TASK), 1 + states[-1] // MOST_STATES_PER_TASK)
        ends = np.abs(states - states[-1] * np.arange(1, tasks + 1)[:, None] / tasks).argmin(axis=1) + 1
        parts = [wave[start:end] for start, end in pairwise([0, *ends]) if end > start]
        waves.append([part[space.occurs[part]] for part in parts])
    return waves
