"""A study's results: a row for each case and method, with the measures asked for or the reason for none."""

import re
from itertools import product
from pathlib import Path

from workflow.toolkit.job import snakemake

import pandas as pd

from lineqa.model.result import MEASURES
from workflow.toolkit.experiments.lines import NEEDS, ZERO_IF_LACKING
from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.studies.published import beside_ours

study = snakemake.params.study
batches = {method: paths for method, paths in snakemake.input.items() if method not in ("cases", "code")}
table = pd.concat(
    [
        read_table(paths).rename(columns={"method": "solved_by"}).assign(method=method)
        for method, paths in batches.items()
    ],
    ignore_index=True,
).sort_values("case", kind="stable")

columns = ["case", *study["parameters"], "method", "solved_by"]
for measure in study["measures"]:
    found = list(table.filter(regex=rf"^{measure}(_\d+)?$")) or [measure]
    if measure in ZERO_IF_LACKING and found != [measure]:  # a case that is plain does not give them
        table[found] = table[found].mask(table[found].isna().mul(table.solved_by.notna(), axis="index"), 0.0)
    published = [
        each.column for each in study["published"] if re.fullmatch(rf"{measure}(_\d+)?", each.column)
    ]
    found = list(dict.fromkeys([*found, *published]))
    columns += found + [f"half_width_{name}" for name in found if f"half_width_{name}" in table]
    for name in found:
        beside = beside_ours(table, name, study["published"])
        table = table.join(beside)
        columns += list(beside)
if study["published"]:
    sources = pd.DataFrame(study["published"]).groupby("case").source
    table["source"] = table.case.map(sources.agg(lambda texts: "; ".join(dict.fromkeys(filter(None, texts)))))
    columns.append("source")
write_table(table.reindex(columns=[*columns, "refused"]), snakemake.output[0])

# The figure of a measure that is no longer asked for would show other numbers than this table.
for measure, kind in product({*MEASURES, *NEEDS} - set(study["measures"]), ("png", "pdf")):
    Path(snakemake.output[0]).with_name(f"{measure}.{kind}").unlink(missing_ok=True)
