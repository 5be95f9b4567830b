"""Table 2: sizes, iterations at the ends of alpha_1's range, and the most time and multiplications."""

import pandas as pd

from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.job import snakemake

cases = read_table(snakemake.input.cases)
by_width = {2: cases[cases.method == "two-stage"], 3: cases[cases.method == "three-stage"]}

table = cases.groupby("M")[["states"]].first()
for width, rows in by_width.items():
    table[f"subsystem_states_{width}"] = rows.groupby("M").subsystem_states.first()
for width, rows in by_width.items():
    for alpha in (rows.alpha_1.min(), rows.alpha_1.max()):
        table[f"iterations_{width}_alpha_{alpha:g}"] = rows[rows.alpha_1 == alpha].set_index("M").iterations

seconds, operations = (
    read_table(path).drop(columns="alpha_1").groupby("M").max()
    for path in (snakemake.input.seconds, snakemake.input.operations)
)
published = pd.DataFrame(snakemake.params.published).set_index("M").add_prefix("paper_")
write_table(table.join(seconds).join(published).join(operations).reset_index(), snakemake.output[0])
