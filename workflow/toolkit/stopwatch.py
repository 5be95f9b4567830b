"""Timing, and a description of the machine that was timed."""

import platform
import re
import timeit
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import psutil

import lineqa


def best_times(
    works: Sequence[Callable[[], object]], repeats: int, clock: Callable[[], float] = timeit.default_timer
) -> list[float]:
    """Each one's shortest time in seconds. They take turns, so that no disturbance hits one alone."""
    rounds = [[timeit.timeit(work, timer=clock, number=1) for work in works] for _ in range(repeats)]
    return [float(f"{min(times):.3g}") for times in zip(*rounds, strict=True)]


def load_compiled_code(method: str) -> None:
    """Evaluate a line just large enough to need it, so that no timing includes compilation."""
    line = lineqa.Line([1] * 5, [0.1] * 5, [1] * 5, [4] * 4)
    options: dict = {"horizon": 100} if method in ("simulation", "simpy") else {}
    lineqa.evaluate(line, method, **options)
    if method in ("simulation", "auto"):  # the kernel for a precision, and the one that leaps
        lineqa.evaluate(replace(line, cycle_cv=[0] * 5), "simulation", precision=0.05)


def hardware() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    return (
        f"{model[1] if model else platform.processor()} ({platform.machine()}), {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}"
    )
