"""Measure one list of lines of config/benchmarks.yaml."""

import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from workflow.toolkit.job import snakemake

import numpy as np
import pandas as pd
import yaml

from lineqa import Line
from lineqa.improving.gains import gain_of
from lineqa.markov.states import count_states
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from workflow.toolkit.benchmarks import events, plants
from workflow.toolkit.benchmarks.commands import timed_command
from workflow.toolkit.benchmarks.probe import REPEATS, THREADS, probe
from workflow.toolkit.experiments.sweep import random_lines
from workflow.toolkit.files import write_table
from workflow.toolkit.stopwatch import hardware

REPLICATIONS = 32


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
    for method, horizon in (("simpy", 1000), ("simulation", 5e6)):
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
    best = probe(line, "auto", total=total, threads=THREADS)
    even = replace(line, buffers=[(total + i) // count for i in range(count)])
    gain, _ = gain_of(even, Variant(tuple(best["buffers"])), 0, chosen_resources(THREADS))
    return labels | best | {"buffers": " ".join(map(str, best["buffers"])), "gain": gain}


def command(entry: dict) -> dict:
    """DIR is a new folder, with the `study` if there is one."""
    with tempfile.TemporaryDirectory() as folder:
        if "study" in entry:
            Path(folder, "config/studies").mkdir(parents=True)
            Path(folder, "config/studies/large.yaml").write_text(yaml.safe_dump(entry["study"]))
        words = entry["name"].split()
        found = timed_command(
            [folder if word == "DIR" else word for word in words], 1 if "DIR" in words else REPEATS
        )
    return {"seconds": found["seconds"], "gigabytes": found["gigabytes"]}


ON_RANDOM_LINES = {"decomposition": decomposition, "allocation": allocation}
ON_NAMED_LINES = {"against_storm": against_storm, "simulators": simulators, "after_service": after_service}
ON_ENTRIES = {
    "commands": command,
    "event_engine": events.speed,
    "questions": events.question,
    "plants": plants.answer,
    "against_peers": plants.against_peers,
    "plant_coverage": plants.coverage,
}
name, entries = snakemake.wildcards.name, snakemake.params.lines
if name in ON_RANDOM_LINES:
    rows = [ON_RANDOM_LINES[name](labels, Line(**fields)) for labels, fields in random_lines(entries, seed=0)]
else:
    measure = ON_ENTRIES.get(name, lambda entry: ON_NAMED_LINES.get(name, exact)(as_line(entry)))
    rows = [
        {key: value for key, value in entry.items() if key == "name" or key.startswith("target")}
        | measure(entry)
        for entry in entries
    ]
for path in snakemake.output:
    write_table(pd.DataFrame(rows).assign(hardware=hardware()), path)
