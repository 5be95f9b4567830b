"""Time one evaluation in a process of its own, so that the peak memory is its alone."""

import json
import re
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path

import lineqa
from workflow.toolkit.benchmarks.storm_model import storm_throughput
from workflow.toolkit.stopwatch import load_compiled_code

THREADS, REPEATS = 2, 3


def probe(line: lineqa.Line, method: str, repeats: int = 1, **options: object) -> dict:
    """The throughput, the median time, and the peak memory. `method` may also be "storm" or "cimba".

    With a `total` among the options, it allocates that many places instead.
    """
    request = json.dumps([asdict(line), method, repeats, options])
    output = subprocess.check_output([sys.executable, "-m", __name__, request], text=True, stderr=sys.stderr)
    return json.loads(output.splitlines()[-1])  # Storm prints its warnings there too


def _peak_gigabytes() -> float | None:
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return round(int(found[1]) * 1024 / 1e9, 3) if found else None


def _measure(fields: dict, method: str, repeats: int, options: dict) -> dict:
    line = lineqa.Line(**fields)
    if method == "cimba":
        from workflow.toolkit.benchmarks.cimba_model import cimba_throughput

        cimba_throughput(line, **options | {"horizon": options["horizon"] / 1000})  # compiles the model
    elif method != "storm":
        load_compiled_code("simulation" if "total" in options else method)

    def work() -> dict:
        if method == "storm":
            return {"throughput": storm_throughput(line)}
        if method == "cimba":
            return {"throughput": cimba_throughput(line, **options)}
        if "total" in options:
            return {"buffers": lineqa.allocate_buffers(line, method=method, **options).buffers}
        return {"throughput": lineqa.evaluate(line, method, **options).throughput}

    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        found = work()
        times.append(time.perf_counter() - start)
    return found | {"seconds": float(f"{sorted(times)[repeats // 2]:.3g}"), "gigabytes": _peak_gigabytes()}


if __name__ == "__main__":
    print(json.dumps(_measure(*json.loads(sys.argv[1]))))
