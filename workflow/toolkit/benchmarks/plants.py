"""Lines of a plant's size: the time to an answer, ours and that of general simulators, and its coverage."""

import json
import math
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import yaml

from lineqa import Line, evaluate
from lineqa.files.lines.line_file import read_line_file
from lineqa.model.line import RATES, cycle_cvs, times_per_part
from lineqa.runtime.resources import chosen_resources
from lineqa.runtime.vectors import LANES
from lineqa.simulation.costs import PRECISION
from lineqa.simulation.engine import Engine
from lineqa.simulation.experiment import RUNS, Experiment
from workflow.toolkit.benchmarks.commands import timed_command
from workflow.toolkit.benchmarks.probe import REPEATS, THREADS, probe
from workflow.toolkit.stopwatch import best_times

TIMED_WORK = 3e8
STEPS_OF_PEER = {"simpy": 1e5, "cimba": 2e7}  # parts times machines in its timed runs


def plant_line(entry: dict) -> Line:
    """The file's line; perhaps repeated up to so many `machines`, or with longer buffers."""
    line = read_line_file(entry["file"]).line
    if line.extras:
        return line
    machines = entry.get("machines", line.machines)
    processing, failure, repair = (np.resize(getattr(line, name), machines).tolist() for name in RATES)
    buffers = np.resize([*line.buffers, int(np.median(line.buffers))], machines - 1) * entry.get(
        "buffers_times", 1
    )
    cvs = np.resize(cycle_cvs(line), machines).tolist()
    return Line(processing, failure, repair, buffers.tolist(), blocking=line.blocking, cycle_cv=cvs)


def answer(entry: dict) -> dict:
    """The whole command, and the simulation alone."""
    line = plant_line(entry)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(entry["file"])
        if entry.keys() & {"machines", "buffers_times"}:
            path = Path(folder, "line.yaml")
            fields = {name: list(getattr(line, name)) for name in (*RATES, "buffers", "cycle_cv")}
            path.write_text(yaml.safe_dump(fields | {"blocking": line.blocking}))
        command = timed_command(["evaluate", str(path), "--json"], REPEATS)
    report = json.loads(command.pop("output"))
    return command | {
        "machines": line.machines,
        "places": sum(line.buffers),
        "throughput": report["throughput"],
        "precision": report["interval"][1] / report["throughput"] - 1 if report["interval"] else 0,
        "bottleneck": ", ".join(report["bottleneck"] or []),
        "simulation_seconds": probe(line, "simulation", REPEATS, threads=THREADS)["seconds"],
        "seconds_per_million_parts": _seconds_per_million_parts(line),
    }


def _seconds_per_million_parts(line: Line) -> float:
    """The engine alone, whatever the line's precision needs."""
    resources = chosen_resources(THREADS)
    engine = Engine(line, [0], resources)
    parts = math.ceil(TIMED_WORK / RUNS / engine.work_per_part())
    run = partial(engine.run, [engine.present], [parts], [0], range(RUNS // LANES), resources, measured=True)
    return best_times([run], REPEATS)[0] / (RUNS * parts) * 1e6


def against_peers(entry: dict) -> dict:
    """A peer's time is extrapolated from a short run to the parts that a plain mean needs."""
    line = plant_line(entry)
    row = {
        "seconds": probe(line, "simulation", REPEATS, threads=THREADS)["seconds"],
        "parts": _plain_parts(line),
    }
    for peer, steps in STEPS_OF_PEER.items():
        horizon = steps / line.machines / THREADS * max(times_per_part(line))
        if find_spec(peer):
            run = probe(line, peer, horizon=horizon, warmup=0, replications=THREADS, threads=THREADS)
            # From empty the first machines run ahead, so a part is counted as it would pass in the long run.
            row[f"{peer}_seconds"] = (
                run["seconds"] * row["parts"] / (THREADS * horizon * evaluate(line).throughput)
            )
        else:
            row[f"{peer}_seconds"] = np.nan
    return row


def _plain_parts(line: Line) -> float:
    """For the default precision without control variates, from the scatter of 256 of our own long runs."""
    resources = chosen_resources(THREADS)
    experiment = Experiment(Engine(line, [0], resources), resources, tolerance=0)
    length = 4 * experiment.length
    ends = experiment.sample(length, 0, range(16), resources).runs.ends[0]
    spans = ends[1] - ends[0]
    return float(length * (1.96 * spans.std(ddof=1) / spans.mean() / PRECISION) ** 2)


def coverage(entry: dict) -> dict:
    """Of many seeds' intervals, against one more run whose interval is a tenth as wide."""
    line = plant_line(entry)
    results = [evaluate(line, "simulation", seed=seed) for seed in range(1, entry["runs"] + 1)]
    row: dict = {"runs": len(results)}
    widths = {
        name: np.array([getattr(result.half_widths, name) for result in results])
        for name in ("throughput", "work_in_process")
    }
    truth = evaluate(
        line, "simulation", precision=np.median(widths["throughput"]) / results[0].throughput / 10
    )
    for name, width in widths.items():
        row[name] = np.mean(np.abs([getattr(each, name) - getattr(truth, name) for each in results]) <= width)
    return row
