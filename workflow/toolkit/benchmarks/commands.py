"""Time the command from its start to its end.

A small process starts it, because a child's peak memory is never less than its parent's was.
"""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from statistics import median


def timed_command(words: Sequence[str], repeats: int) -> dict:
    """The median time, which leaves out a first run's compiling; the least peak memory; and the output."""
    runs = [
        json.loads(subprocess.check_output([sys.executable, __file__, *words], stderr=sys.stderr))
        for _ in range(repeats)
    ]
    seconds = float(f"{median(run['seconds'] for run in runs):.3g}")
    return min(runs, key=lambda run: run["gigabytes"] or 0) | {"seconds": seconds}


def _peak_gigabytes() -> float | None:
    if sys.platform != "linux":
        return None
    import resource

    return round(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9, 3)


if __name__ == "__main__":
    start = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "lineqa", *sys.argv[1:]], encoding="utf-8")
    print(
        json.dumps({"seconds": time.perf_counter() - start, "gigabytes": _peak_gigabytes(), "output": output})
    )
