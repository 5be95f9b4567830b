"""Each method's errors on the random lines, and those of our decomposition on the paper's cases."""

from workflow.toolkit.job import snakemake

import numpy as np
import pandas as pd

from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import read_table, write_table


def percent(value: pd.Series, truth: pd.Series) -> pd.Series:
    return (100 * (value / truth - 1)).round(5)


solved = read_table(snakemake.input.compared).set_index("case")
truth = read_table(snakemake.input.truth).set_index("case").loc[solved.index]
buffers = {case.labels["case"]: pd.Series(case.line.buffers) for case in read_cases(snakemake.input.cases)}
sizes = pd.DataFrame(buffers).T.replace(0, np.nan).loc[solved.index]


def differences(pattern: str) -> np.ndarray:
    """By case, and by machine or buffer; NaN past the end of the line."""
    columns = solved.filter(regex=pattern).columns
    return np.abs(solved[columns].to_numpy() - truth[columns].to_numpy())


table = solved[["length", "repairs", "buffers", "machines", "method", "throughput"]].assign(
    truth=truth.throughput.to_numpy(),
    truth_by=truth.method.to_numpy(),
    error_percent=percent(solved.throughput, truth.throughput),
    share_error=np.nanmean(differences("^(starved|blocked)_"), axis=1).round(7),
    content_error_percent=(100 * differences("^buffer_contents_") / sizes).mean(axis="columns").round(5),
)
write_table(table.reset_index(), snakemake.output.random)
timings = table[["length", "repairs", "buffers", "method", "error_percent"]].assign(seconds=solved.seconds)
write_table(timings.reset_index(), snakemake.output.timings)

paper_cases = []
for experiment, labels in (("four_machines", ["M", "alpha_1"]), ("eight_machines", ["case"])):
    both = read_table(snakemake.input[experiment]).pivot(index=labels, columns="method", values="throughput")
    paper_cases.append(both.reset_index().assign(experiment=experiment))
table = pd.concat(paper_cases, ignore_index=True)[
    ["experiment", "M", "alpha_1", "case", "exact", "decomposition"]
]
write_table(
    table.assign(error_percent=percent(table.decomposition, table.exact)), snakemake.output.paper_cases
)
