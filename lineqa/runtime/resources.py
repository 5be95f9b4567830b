"""The cores and memory that a solver may use, and how it reports progress."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from threadpoolctl import ThreadpoolController

from lineqa.model.validation import real_number, whole_number
from lineqa.runtime.memory import allowed_bytes

Progress = Callable[[float], object]  # hears the share of the work that is done, from 0 to 1

GIGABYTE = 10**9


class Cost(NamedTuple):
    """An estimate, for two cores."""

    seconds: float
    gigabytes: float


@dataclass(frozen=True)
class Resources:
    threads: int
    gigabytes: float
    progress: Progress

    def between(self, start: float, end: float) -> "Resources":
        """For a stage of the work, whose progress runs from `start` to `end` of the whole."""
        return replace(self, progress=lambda share: self.progress(start + share * (end - start)))

    def shared(self, *weights: float) -> list["Resources"]:
        """For stages that follow each other, and take about so long."""
        ends = [end / sum(weights) for end in accumulate(weights)]
        return [self.between(start, end) for start, end in pairwise([0.0, *ends])]

    def quiet(self) -> "Resources":
        return replace(self, progress=_silent)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Hold the linear algebra libraries, which start threads of their own, to our number too."""
        with _libraries().limit(limits=self.threads) if self.threads < _cores() else nullcontext():
            yield


def chosen_resources(
    threads: int | None = None, memory_limit_gb: float | None = None, progress: bool | Progress = False
) -> Resources:
    """What the caller asked for, checked, or else what the machine and the environment allow."""
    if threads is None:
        settings = (os.environ.get(name, "") for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"))
        threads = min((max(int(text), 1) for text in settings if text.isdecimal()), default=_cores())
    if isinstance(progress, bool):
        progress = _on_terminal if progress else _silent
    if not callable(progress):
        raise ValueError(f"progress must be True, False or a function, not {progress!r}")
    return Resources(
        min(whole_number(threads, "threads", least=1), _cores()),
        default_memory_limit()
        if memory_limit_gb is None
        else real_number(memory_limit_gb, "memory_limit_gb"),
        _never_back(progress),
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _libraries() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (the controller knows only the libraries that are loaded)

    return ThreadpoolController()


@cache
def default_memory_limit() -> float:
    """Three quarters of what the process may have, in gigabytes."""
    return 0.75 * allowed_bytes() / GIGABYTE


def _never_back(progress: Progress) -> Progress:
    """A solver that has to start again does not take its progress back."""
    furthest = 0.0

    def report(share: float) -> None:
        nonlocal furthest
        furthest = max(furthest, share)
        progress(furthest)

    return report


def _silent(_: float) -> None:
    """Shows nothing."""


def _on_terminal(share: float) -> None:
    print(f"\rlineqa: {share:4.0%}", end="\n" if share == 1 else "", file=sys.stderr, flush=True)
