"""Run one method on a batch of an experiment's cases: a row per case."""

import time
from collections.abc import Sequence

from workflow.toolkit.job import log, snakemake

import pandas as pd

import lineqa
from lineqa.markov.states import count_states
from lineqa.model.result import MEASURES, Measures
from workflow.toolkit.experiments.lines import NEEDS
from workflow.toolkit.experiments.sweep import Case, read_cases
from workflow.toolkit.files import write_table
from workflow.toolkit.stopwatch import load_compiled_code


def columns(measures: Measures, names: Sequence[str], prefix: str = "") -> dict:
    """A measure by machine or buffer becomes a column for each, counted from 1."""
    row: dict = {}
    for name in names:
        value = getattr(measures, name)
        if isinstance(value, tuple):
            row |= {f"{prefix}{name}_{i}": each for i, each in enumerate(value, 1)}
        elif value is not None:
            row[prefix + name] = value
    return row


def solved(case: Case) -> dict:
    start = clock()
    result = lineqa.evaluate(
        case.line,
        method,
        seed=case.seed + seed_offset,
        threads=min(snakemake.threads, most_threads),
        **options,
    )
    seconds = float(f"{clock() - start:.3g}")
    log.info("%s: throughput %.8g in %g s; %s", case.labels, result.throughput, seconds, result.details)
    low, high = result.interval or (None, None)
    quality = {
        "ci95_low": low,
        "ci95_high": high,
        "iterations": result.iterations,
        "residual": result.residual,
    }
    names = [*MEASURES, *NEEDS]
    states = None if case.line.extras else count_states(case.line)
    row = {"states": states, "method": result.method, **quality} | (
        {"seconds": seconds} if params.timed else {}
    )
    row |= columns(result, [*names, "subsystem_throughputs"])
    if method == "simpy":
        row |= {f"run_throughputs_{i}": each for i, each in enumerate(result._run_throughputs, 1)}
    return row | (columns(result.half_widths, names, "half_width_") if result.half_widths else {})


params = snakemake.params
method, options = snakemake.wildcards.method, dict(params.options)
seed_offset = options.pop("seed_offset", 0)
alone = params.timed is True  # it then holds every core, to keep other jobs away
most_threads, clock = (2, time.perf_counter) if alone else (snakemake.threads, time.process_time)
if params.timed:
    load_compiled_code(method)
rows = []
for case in read_cases(snakemake.input.cases, int(snakemake.wildcards.batch), params.batches):
    try:
        rows.append(case.labels | solved(case))
    except (ValueError, lineqa.SolverError, MemoryError) as error:
        if not params.records_refusals:  # the paper's tables need every case
            raise
        log.info("%s: refused: %s", case.labels, error)
        rows.append(case.labels | {"refused": str(error) or "there is not enough memory"})
write_table(pd.DataFrame(rows), snakemake.output[0])
