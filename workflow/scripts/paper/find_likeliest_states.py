"""The "largest state probability" of figures 9, 10 and 12: that of the first subsystem's likeliest state.

Beside it stands the error of a whole distribution: the most probability that any subsystem misplaces.
"""

import numpy as np
import pandas as pd

import lineqa
from lineqa.decomposition.published import WIDTHS, decompose
from lineqa.model.result import Distribution
from lineqa.runtime.resources import chosen_resources
from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import write_table
from workflow.toolkit.job import snakemake


def marginal(states: Distribution, machines: int, first: int = 0) -> pd.Series:
    """The probabilities of the states of a few neighbouring machines."""
    end = first + machines
    columns = np.hstack([states.free_places[:, first : end - 1], states.down[:, first:end]])
    return pd.Series(states.probabilities).groupby(list(columns.T)).sum()


rows = []
for case in read_cases(snakemake.input.cases):
    whole_line = lineqa.evaluate(case.line, "exact").distribution()
    for method, width in WIDTHS.items():
        solutions = decompose(case.line, width, chosen_resources())[1]
        subsystem = solutions[0].distribution()
        exact = marginal(whole_line, width)
        likeliest = exact.idxmax()
        differences = (
            marginal(solution.distribution(), width).sub(marginal(whole_line, width, first), fill_value=0)
            for first, solution in enumerate(solutions)
        )
        rows.append(
            {
                **case.labels,
                "method": method,
                "subsystem_states": len(subsystem.probabilities),
                "exact_probability": exact[likeliest],
                "probability": marginal(subsystem, width)[likeliest],
                "misplaced_percent": 100 * max(each.abs().sum() / 2 for each in differences),
            }
        )
write_table(pd.DataFrame(rows), snakemake.output[0])
