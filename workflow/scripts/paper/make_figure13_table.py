"""The eight-machine cases: both decompositions, our simulation, and the paper's intervals."""

import pandas as pd

from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.job import snakemake

solved = read_table(snakemake.input.solved).set_index(["method", "case"])
simulated = solved.loc["simpy"]
table = pd.DataFrame({"states": simulated.states})
for method in ("two-stage", "three-stage"):
    name = method.replace("-", "_")
    table[name] = solved.loc[method].throughput
    table[f"{name}_first_subsystem"] = solved.loc[method].subsystem_throughputs_1
    table[f"{name}_iterations"] = solved.loc[method].iterations.astype(int)
table[["simpy", "ci95_low", "ci95_high"]] = simulated[["throughput", "ci95_low", "ci95_high"]]
published = pd.DataFrame(snakemake.params.published).set_index("case").add_prefix("paper_")
write_table(table.join(published).reset_index(), snakemake.output[0])
