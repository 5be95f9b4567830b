"""The eight-machine cases: both decompositions, our simulation, and the paper's intervals."""

from workflow.toolkit.job import snakemake

import pandas as pd

from workflow.toolkit.files import read_table, write_table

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
# T stops refining at an error of about 1e-9, so a seventh decimal would differ between processors.
write_table(table.round(6).join(published).reset_index(), snakemake.output.figure)

runs = simulated.filter(like="run_throughputs_").rename(columns=lambda name: int(name.rpartition("_")[2]))
runs = runs.rename_axis(columns="replication").stack().rename("throughput")
write_table(runs.reset_index(), snakemake.output.replications)
