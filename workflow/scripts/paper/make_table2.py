"""Table 2: sizes, iterations at the ends of alpha_1's range, and the most time and multiplications."""

from workflow.toolkit.job import snakemake

import pandas as pd

from workflow.toolkit.files import read_table, write_table, write_text
from workflow.toolkit.page import table2

cases = read_table(snakemake.input.cases)
by_width = {2: cases[cases.method == "two-stage"], 3: cases[cases.method == "three-stage"]}

table = cases.groupby("M")[["states"]].first()
for width, rows in by_width.items():
    table[f"subsystem_states_{width}"] = rows.groupby("M").subsystem_states.first()
for width, rows in by_width.items():
    for alpha in (rows.alpha_1.min(), rows.alpha_1.max()):
        table[f"iterations_{width}_alpha_{alpha:g}"] = rows[rows.alpha_1 == alpha].set_index("M").iterations

seconds = read_table(snakemake.input.seconds).set_index("M")
operations = read_table(snakemake.input.operations).drop(columns="alpha_1").groupby("M").max()
published = pd.DataFrame(snakemake.params.published).set_index("M").add_prefix("paper_")
table = table.join(seconds).join(published).join(operations).reset_index()
write_table(table, snakemake.output.table)
write_text(table2.latex(table), snakemake.output.latex)
