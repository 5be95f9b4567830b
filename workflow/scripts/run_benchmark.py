"""Measure one list of lines of config/benchmarks.yaml."""

from importlib.util import find_spec

import numpy as np
import pandas as pd

from files import write_table
from job import snakemake
from lineqa import Line
from lineqa.states import count_states
from probe import probe
from stopwatch import hardware
from sweep import random_lines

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


if snakemake.wildcards.name == "decomposition":
    rows = [
        decomposition(labels, Line(**fields))
        for labels, fields in random_lines(snakemake.params.lines, seed=0)
    ]
else:
    measure = {"against_storm": against_storm, "exact": exact, "growth": exact, "simulators": simulators}
    rows = [
        {key: value for key, value in entry.items() if key == "name" or key.startswith("target")}
        | measure[snakemake.wildcards.name](as_line(entry))
        for entry in snakemake.params.lines
    ]
for path in snakemake.output:
    write_table(pd.DataFrame(rows).assign(hardware=hardware()), path)
