"""Run one method on every case of an experiment: a row per case."""

import pandas as pd

import lineqa
from files import write_table
from job import snakemake
from lineqa.states import count_states
from sweep import read_cases

rows = []
for case in read_cases(snakemake.input.cases):
    result = lineqa.evaluate(
        case.line,
        snakemake.wildcards.method,
        seed=case.seed,
        threads=snakemake.threads,
        **snakemake.params.options,
    )
    low, high = result.interval or (None, None)
    row = {
        **case.labels,
        "states": count_states(case.line),
        "method": result.method,
        "throughput": result.throughput,
        "ci95_low": low,
        "ci95_high": high,
        "iterations": result.iterations,
        "residual": result.residual,
        "work_in_process": result.work_in_process,
        "time_in_line": result.time_in_line,
    }
    for measure in ("working", "down", "starved", "blocked", "buffer_contents", "subsystem_throughputs"):
        row |= {f"{measure}_{i}": value for i, value in enumerate(getattr(result, measure) or (), 1)}
    rows.append(row)
write_table(pd.DataFrame(rows), snakemake.output[0])
