"""The exact throughput of the eight-machine cases, and the errors of figure 13's values."""

from workflow.toolkit.job import snakemake

from workflow.toolkit.files import read_table, write_table

exact = read_table(snakemake.input.exact)[["case", "throughput"]].rename(columns={"throughput": "exact"})
table = exact.merge(read_table(snakemake.input.figure13), on="case").sort_values("case")
table = table.drop(columns=table.filter(regex="iterations|subsystem").columns)
for name in ("two_stage", "three_stage", "simpy"):
    table[f"{name}_error_percent"] = (100 * (table[name] / table.exact - 1)).round(4)
write_table(table, snakemake.output[0])
