"""Timing, and a description of the machine that was timed."""

import platform
import re
import timeit
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

import psutil


def best_times(works: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """Each one's shortest time in seconds. They take turns, so that no disturbance hits one alone."""
    rounds = [[timeit.timeit(work, number=1) for work in works] for _ in range(repeats)]
    return [float(f"{min(times):.3g}") for times in zip(*rounds, strict=True)]


def hardware() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    return (
        f"{model[1] if model else platform.processor()} ({platform.machine()}), {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}"
    )
