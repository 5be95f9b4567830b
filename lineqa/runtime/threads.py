"""Running compiled tasks side by side."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

RunAll = Callable[[Sequence[Callable[[], object]]], None]


@contextmanager
def side_by_side(threads: int) -> Iterator[RunAll]:
    """A function that runs some tasks and waits for them.

    The tasks are compiled and release the GIL. Plain threads, unlike numba's own, survive a fork and may
    be used from several threads at once; and between tasks Python sees a Ctrl-C.
    """
    with ThreadPoolExecutor(max(threads - 1, 1)) as pool:

        def run_share(tasks: Sequence[Callable[[], object]]) -> None:
            for task in tasks:
                task()

        def run_all(tasks: Sequence[Callable[[], object]]) -> None:
            others = [pool.submit(run_share, tasks[i::threads]) for i in range(1, min(threads, len(tasks)))]
            run_share(tasks[::threads])
            for other in others:
                other.result()

        yield run_all
