"""Run one method on a batch of an experiment's cases: a row per case."""

import time
from dataclasses import fields

import pandas as pd

import lineqa
from files import write_table
from job import snakemake
from lineqa.result import Measures
from lineqa.states import count_states
from stopwatch import load_compiled_code
from sweep import read_cases

MEASURES = [field.name for field in fields(Measures)]


def columns(measures: Measures, names: list[str], prefix: str = "") -> dict:
    """A measure by machine or buffer becomes a column for each, counted from 1."""
    row: dict = {}
    for name in names:
        value = getattr(measures, name)
        if isinstance(value, tuple):
            row |= {f"{prefix}{name}_{i}": each for i, each in enumerate(value, 1)}
        elif value is not None:
            row[prefix + name] = value
    return row


method, options = snakemake.wildcards.method, dict(snakemake.params.options)
seed_offset = options.pop("seed_offset", 0)
if snakemake.params.timed:
    load_compiled_code(method)
rows = []
for case in read_cases(snakemake.input.cases, int(snakemake.wildcards.batch), snakemake.params.batches):
    start = time.perf_counter()
    result = lineqa.evaluate(
        case.line, method, seed=case.seed + seed_offset, threads=min(snakemake.threads, 2), **options
    )
    timing = {"seconds": float(f"{time.perf_counter() - start:.3g}")} if snakemake.params.timed else {}
    low, high = result.interval or (None, None)
    quality = {
        "ci95_low": low,
        "ci95_high": high,
        "iterations": result.iterations,
        "residual": result.residual,
    }
    row = {**case.labels, "states": count_states(case.line), "method": result.method, **quality, **timing}
    row |= columns(result, [*MEASURES, "subsystem_throughputs"])
    rows.append(row | (columns(result.half_widths, MEASURES, "half_width_") if result.half_widths else {}))
write_table(pd.DataFrame(rows), snakemake.output[0])
