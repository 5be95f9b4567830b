"""Set the decompositions against the exact solution: all cases, and the data of figures 8 to 12."""

from pathlib import Path

from workflow.toolkit.job import snakemake

from workflow.toolkit.files import read_table, write_table

CASE = ["M", "alpha_1"]
PROBABILITIES = ["exact_probability", "probability", "probability_error_percent"]
THROUGHPUTS = [
    "exact_throughput",
    "first_throughput",
    "last_throughput",
    "first_error_percent",
    "last_error_percent",
]
COLUMNS = {
    "figure08": [*CASE, "blocking_probability"],
    "figure09": [*CASE, "method", *PROBABILITIES],
    "figure10": [*CASE, "method", *PROBABILITIES],
    "figure11": [*CASE, "method", *THROUGHPUTS],
    "figure12": [*CASE, "method", "blocking_probability", "probability_error_percent"],
}

exact = read_table(snakemake.input.exact).rename(
    columns={"throughput": "exact_throughput", "blocked_1": "blocking_probability"}
)
table = (
    read_table(snakemake.input.approximate)
    .rename(columns={"subsystem_throughputs_1": "first_throughput", "throughput": "last_throughput"})
    .merge(exact[[*CASE, "exact_throughput", "blocking_probability"]], on=CASE)
    .merge(read_table(snakemake.input.likeliest), on=[*CASE, "method"])
)
table["probability_error_percent"] = 100 * (table.probability / table.exact_probability - 1).abs()
for end in ("first", "last"):
    table[f"{end}_error_percent"] = 100 * (table[f"{end}_throughput"] / table.exact_throughput - 1)
sizes = ["states", "subsystem_states", "iterations"]
table = table[[*CASE, "method", *sizes, "blocking_probability", *PROBABILITIES, *THROUGHPUTS]]
write_table(table, snakemake.output.all_cases)

for path in snakemake.output.figures:
    figure = Path(path).stem
    buffers = snakemake.params.buffers[figure]
    if missing := set(buffers) - set(table.M):
        raise ValueError(
            f"figure_buffers: {figure} asks for M = {sorted(missing)}, which four_machines lacks"
        )
    write_table(table.loc[table.M.isin(buffers), COLUMNS[figure]].drop_duplicates(), path)
