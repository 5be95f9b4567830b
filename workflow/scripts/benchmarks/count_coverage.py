"""How often each simulator's 95% intervals hold the exact value, by regime."""

from workflow.toolkit.job import snakemake

import pandas as pd
from scipy.stats import binomtest

from workflow.toolkit.files import read_table, write_table

rows = []
for method in ("simulation", "simpy"):
    solved = read_table(snakemake.input[method]).set_index(["method", "case"]).sort_index()
    exact, simulated = solved.loc["exact"], solved.loc[method]
    widths = simulated.filter(like="half_width_").rename(
        columns=lambda name: name.removeprefix("half_width_")
    )
    # A share of time too rare to be seen has no spread, and counts as missed. One that must be 0 is left out.
    covered = ((simulated[widths.columns] - exact[widths.columns]).abs() <= widths).where(
        exact[widths.columns] > 0
    )
    for regime, each in [*covered.groupby(exact.regime, sort=False), ("all", covered)]:
        interval = binomtest(int(each.throughput.sum()), len(each)).proportion_ci()
        rows.append(
            {
                "method": method,
                "regime": regime,
                "lines": len(each),
                "throughput": each.throughput.mean(),
                "throughput_low": interval.low,
                "throughput_high": interval.high,
                "work_in_process": each.work_in_process.mean(),
                "all_measures": each.sum().sum() / each.count().sum(),
            }
        )
write_table(pd.DataFrame(rows), snakemake.output[0])
