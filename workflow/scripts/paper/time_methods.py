"""The times of table 2, on one core."""

from functools import partial
from itertools import groupby

from workflow.toolkit.job import snakemake

import pandas as pd
from threadpoolctl import threadpool_limits

import lineqa
from workflow.toolkit.files import write_table
from workflow.toolkit.paper.design import lines_of
from workflow.toolkit.paper.operations import PAPER_NAMES
from workflow.toolkit.stopwatch import best_times, hardware

COLUMNS: dict[str, tuple[str, dict]] = {
    "seconds_exact_G": ("exact-gauss", {}),
    "seconds_2_stage": ("two-stage", {"subsystem_method": "exact-gauss"}),
    **{
        f"seconds_3_stage_{letter}": ("three-stage", {"subsystem_method": method})
        for letter, method in PAPER_NAMES.items()
    },
}


def time_table2(cases: list[tuple[dict, lineqa.Line]]) -> pd.DataFrame:
    """Whole evaluations. The paper gives the longest over α₁, which is that with most iterations."""
    rows = []
    for size, group in groupby(sorted(cases, key=lambda case: case[0]["M"]), lambda case: case[0]["M"]):
        lines = [line for _, line in group]
        slowest = {"exact-gauss": lines[0]} | {
            method: max(lines, key=lambda line: lineqa.evaluate(line, method).iterations or 0)
            for method in ("two-stage", "three-stage")
        }
        works = [
            partial(lineqa.evaluate, slowest[name], name, **options) for name, options in COLUMNS.values()
        ]
        rows.append(
            {"M": size, **dict(zip(COLUMNS, best_times(works, snakemake.params.repeats), strict=True))}
        )
    return pd.DataFrame(rows)


with threadpool_limits(1):
    write_table(time_table2(lines_of(snakemake.params.four_machines)), snakemake.output.four_machines)
write_table(pd.DataFrame({"hardware": [hardware()]}), snakemake.output.hardware)
