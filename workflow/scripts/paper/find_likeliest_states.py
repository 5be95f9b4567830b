"""The "largest state probability" of figures 9, 10 and 12: that of the first subsystem's likeliest state.

Beside it stand the last subsystem's, and the error of a whole distribution: the most probability that any
subsystem misplaces.
"""

from collections import defaultdict

from workflow.toolkit.job import snakemake

import numpy as np
import pandas as pd

import lineqa
from lineqa.decomposition.published import WIDTHS, decompose
from lineqa.exact.orderings import appendix_b
from lineqa.markov.chain import Chain
from lineqa.model.result import Distribution
from lineqa.runtime.resources import chosen_resources
from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import write_table


def marginal(states: Distribution, machines: int, first: int = 0) -> dict[tuple, float]:
    """The probabilities of the states of a few neighbouring machines."""
    end = first + machines
    columns = np.hstack([states.free_places[:, first : end - 1], states.down[:, first:end]])
    totals: dict[tuple, float] = defaultdict(float)
    for state, probability in zip(columns.tolist(), states.probabilities.tolist(), strict=True):
        totals[tuple(state)] += probability
    return totals


rows = []
for case in read_cases(snakemake.input.cases):
    whole_line = lineqa.evaluate(case.line, "exact").distribution()
    for method, width in WIDTHS.items():
        windows, solutions, _ = decompose(case.line, width, chosen_resources())
        subsystems = [solution.distribution() for solution in solutions]
        pairs = [
            (marginal(whole_line, width, first), marginal(subsystem, width))
            for first, subsystem in enumerate(subsystems)
        ]
        row = {**case.labels, "method": method, "subsystem_states": len(subsystems[0].probabilities)}
        row["compressed_size"] = appendix_b(Chain(windows[0].as_line())).kept
        for prefix, (exact, approximate) in (("", pairs[0]), ("last_", pairs[-1])):
            likeliest = max(exact, key=exact.__getitem__)
            row[f"{prefix}exact_probability"] = exact[likeliest]
            row[f"{prefix}probability"] = approximate[likeliest]
        row["misplaced_percent"] = 100 * max(
            sum(abs(exact[state] - approximate[state]) for state in exact | approximate) / 2
            for exact, approximate in pairs
        )
        rows.append(row)
write_table(pd.DataFrame(rows), snakemake.output[0])
