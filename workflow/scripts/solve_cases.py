"""Run one method on a batch of an experiment's cases: a row per case."""

from dataclasses import fields

import pandas as pd

import lineqa
from files import write_table
from job import snakemake
from lineqa.result import Measures
from lineqa.states import count_states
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


rows = []
for case in read_cases(snakemake.input.cases, int(snakemake.wildcards.batch), snakemake.params.batches):
    result = lineqa.evaluate(
        case.line,
        snakemake.wildcards.method,
        seed=case.seed,
        threads=snakemake.threads,
        **snakemake.params.options,
    )
    low, high = result.interval or (None, None)
    quality = {
        "ci95_low": low,
        "ci95_high": high,
        "iterations": result.iterations,
        "residual": result.residual,
    }
    row = {**case.labels, "states": count_states(case.line), "method": result.method, **quality}
    row |= columns(result, [*MEASURES, "subsystem_throughputs"])
    rows.append(row | (columns(result.half_widths, MEASURES, "half_width_") if result.half_widths else {}))
write_table(pd.DataFrame(rows), snakemake.output[0])
