"""The error of the first, the last and the bottleneck's own subsystem, as the bottleneck moves."""

from workflow.toolkit.job import snakemake

import numpy as np

from workflow.toolkit.files import read_table, write_table

CASE = ["position", "alpha"]

exact = read_table(snakemake.input.exact).rename(
    columns={"throughput": "exact", "blocked_1": "blocking_probability"}
)
solved = read_table(snakemake.input.approximate).merge(
    exact[[*CASE, "exact", "blocking_probability"]], on=CASE
)
subsystems = solved.filter(like="subsystem_throughputs_")
last = subsystems.count(axis="columns") - 1
# A machine's own subsystem is the one in whose middle it stands; for 2-stage, the one that it begins.
own = (solved.position - np.where(solved.method == "two-stage", 1, 2)).clip(0, last)

table = solved[[*CASE, "method", "blocking_probability", "exact"]].copy()
for name, column in (("first", 0), ("own", own), ("last", last)):
    throughputs = subsystems.to_numpy()[solved.index, column]
    table[f"{name}_error_percent"] = (100 * (throughputs / solved.exact - 1)).round(5)
write_table(table, snakemake.output[0])
