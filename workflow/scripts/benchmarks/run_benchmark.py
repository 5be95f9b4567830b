"""Measure one list of lines of config/benchmarks.yaml."""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from lineqa import Line, allocate_buffers
from lineqa.improving.gains import gains
from lineqa.markov.states import count_states
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from workflow.toolkit.benchmarks.probe import probe
from workflow.toolkit.experiments.sweep import random_lines
from workflow.toolkit.files import write_table
from workflow.toolkit.job import snakemake
from workflow.toolkit.stopwatch import hardware

THREADS, REPEATS, REPLICATIONS = 2, 3, 10


def as_line(entry: dict) -> Line:
    machines = entry["machines"]
    failure, repair = (
        np.broadcast_to(entry[name], machines).tolist() for name in ("failure_rates", "repair_rates")
    )
    return Line([1] * machines, failure, repair, np.broadcast_to(entry["buffers"], machines - 1).tolist())


def exact(line: Line) -> dict:
    return {"states": count_states(line), **probe(line, "exact", REPEATS, threads=THREADS)}


def against_storm(line: Line) -> dict:
    ours = exact(line)
    storm = probe(line, "storm") if find_spec("stormpy") else dict.fromkeys(ours, np.nan)
    difference = abs(storm["throughput"] - ours["throughput"])
    return ours | {
        "storm_seconds": storm["seconds"],
        "ratio": storm["seconds"] / ours["seconds"],
        "difference": difference,
    }


def simulators(line: Line) -> dict:
    """Parts that leave the line, per second."""
    rates = {}
    for method, horizon in (("simpy", 3000), ("simulation", 5e6)):
        run = probe(
            line, method, REPEATS, horizon=horizon, warmup=0, replications=REPLICATIONS, threads=THREADS
        )
        rates[method] = run["throughput"] * horizon * REPLICATIONS / run["seconds"]
    return rates | {"ratio": rates["simulation"] / rates["simpy"]}


def decomposition(labels: dict, line: Line) -> dict:
    ours = probe(line, "decomposition", REPEATS, threads=THREADS)
    truth = probe(line, "simulation", precision=labels["precision"], threads=THREADS)
    error = 100 * (ours["throughput"] / truth["throughput"] - 1)
    return labels | ours | {"error_percent": error, "simulation_seconds": truth["seconds"]}


def after_service(line: Line) -> dict:
    before, after = exact(line), exact(replace(line, blocking="after-service"))
    cost = (after["seconds"] / after["states"]) / (before["seconds"] / before["states"])
    return after | {"states_before": before["states"], "seconds_before": before["seconds"], "ratio": cost}


def allocation(labels: dict, line: Line) -> dict:
    """The gain is over an even split, simulated on other random numbers than the search's."""
    count, total = len(line.buffers), labels["total"]
    allocate_buffers(line, total=1, method="simulation")  # loads the compiled code
    start = time.perf_counter()
    best = allocate_buffers(line, total=total, threads=THREADS)
    seconds = float(f"{time.perf_counter() - start:.3g}")
    even = replace(line, buffers=[(total + i) // count for i in range(count)])
    (gain,) = gains(even, [[Variant(best.buffers)]], 0, chosen_resources(THREADS))
    return labels | {"seconds": seconds, "buffers": " ".join(map(str, best.buffers)), "gain": gain.shares[0]}


def command(entry: dict) -> dict:
    """The first run may compile, and the median leaves it out. DIR is a new folder with the `study`."""
    times = []
    for _ in range(1 if "study" in entry else REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "config").mkdir()
            Path(folder, "config/large.yaml").write_text(yaml.safe_dump(entry.get("study")))
            words = [folder if word == "DIR" else word for word in entry["name"].split()]
            start = time.perf_counter()
            subprocess.run([sys.executable, "-m", "lineqa", *words], capture_output=True, check=True)
            times.append(time.perf_counter() - start)
    seconds = float(f"{np.median(times):.3g}")
    return {"name": entry["name"], "target_seconds": entry.get("target_seconds"), "seconds": seconds}


name, entries = snakemake.wildcards.name, snakemake.params.lines
if name == "commands":
    rows = list(map(command, entries))
elif name in ("decomposition", "allocation"):
    on_random = decomposition if name == "decomposition" else allocation
    rows = [on_random(labels, Line(**fields)) for labels, fields in random_lines(entries, seed=0)]
else:
    measure = {"against_storm": against_storm, "simulators": simulators, "after_service": after_service}
    rows = [
        {key: value for key, value in entry.items() if key == "name" or key.startswith("target")}
        | measure.get(name, exact)(as_line(entry))
        for entry in entries
    ]
for path in snakemake.output:
    write_table(pd.DataFrame(rows).assign(hardware=hardware()), path)
