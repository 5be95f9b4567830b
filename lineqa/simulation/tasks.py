"""Compiled work on several threads, which shows its progress and can be stopped."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np

from lineqa.runtime.resources import Progress

DONE, STOP = range(2)  # of a task's pulse: it writes the share that is DONE, and gives up on reading a STOP
SECONDS_BETWEEN_PULSES = 0.1


def run_all(tasks: Sequence[Callable[[np.ndarray], None]], threads: int, progress: Progress) -> None:
    """The main thread only watches, so it sees a Ctrl-C, and then stops the tasks."""
    pulses = np.zeros((len(tasks), 16))  # far enough apart not to share a cache line
    pool = ThreadPoolExecutor(threads)
    try:
        waiting = {pool.submit(task, pulse) for task, pulse in zip(tasks, pulses, strict=True)}
        while waiting:
            finished, waiting = wait(waiting, SECONDS_BETWEEN_PULSES, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            progress(0.99 * (pulses[:, DONE].mean() if waiting else 1))
    finally:
        pulses[:, STOP] = 1
        pool.shutdown(cancel_futures=True)
