"""Time the paper's methods on one core: table 2, the eight-machine cases, and G, B and T on long buffers."""

from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import lineqa
from lineqa.exact.solve import PAPER_SOLVERS
from lineqa.markov.chain import Chain
from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import write_table
from workflow.toolkit.job import snakemake
from workflow.toolkit.paper.operations import PAPER_NAMES
from workflow.toolkit.stopwatch import best_times, hardware

DECOMPOSITIONS: dict[str, dict] = {
    "seconds_2_stage": {"method": "two-stage", "subsystem_method": "exact-gauss"},
    **{
        f"seconds_3_stage_{letter}": {"method": "three-stage", "subsystem_method": method}
        for letter, method in PAPER_NAMES.items()
    },
}
timed = partial(best_times, repeats=snakemake.params.repeats)


def time_cases(path: str, columns: dict[str, dict]) -> pd.DataFrame:
    """Whole evaluations: building Q, solving and checking."""
    cases = list(read_cases(path))
    seconds = timed(
        [partial(lineqa.evaluate, case.line, **how) for case in cases for how in columns.values()]
    )
    table = pd.DataFrame(case.labels for case in cases)
    table[list(columns)] = np.reshape(seconds, (len(cases), len(columns)))
    return table


def passes_own_check(line: lineqa.Line, method: str) -> bool:
    try:
        lineqa.evaluate(line, method)
    except lineqa.SolverError:
        return False
    return True


def compare_exact_methods(path: str) -> pd.DataFrame:
    """The solvers alone, and unchecked, so that T's error can be seen."""
    rows, solves = [], []
    for case in read_cases(path):
        chain = Chain(case.line)
        truth = lineqa.evaluate(case.line, "exact").distribution().probabilities
        for method in PAPER_NAMES.values():
            solves.append(partial(PAPER_SOLVERS[method][0], chain))
            rows.append(
                {
                    **case.labels,
                    "states": chain.space.size,
                    "method": method,
                    "largest_error": np.abs(solves[-1]() - truth).max(),
                    "accepted": passes_own_check(case.line, method),
                }
            )
    return pd.DataFrame(rows).assign(seconds=timed(solves))


inputs, outputs = snakemake.input, snakemake.output
with threadpool_limits(1):
    table2_columns = {"seconds_exact_G": {"method": "exact-gauss"}, **DECOMPOSITIONS}
    write_table(time_cases(inputs.four_machines, table2_columns), outputs.four_machines)
    as_by_default = {f"seconds_{n}_stage": {"method": m} for n, m in [(2, "two-stage"), (3, "three-stage")]}
    write_table(time_cases(inputs.eight_machines, as_by_default), outputs.eight_machines)
    write_table(compare_exact_methods(inputs.long_buffers), outputs.long_buffers)
write_table(pd.DataFrame({"hardware": [hardware()]}), outputs.hardware)
