"""Count the multiplications and divisions of the paper's methods, as published, and of T's refinement."""

from workflow.toolkit.job import snakemake

import pandas as pd

from lineqa.markov.states import count_states
from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.paper.design import lines_of
from workflow.toolkit.paper.operations import PAPER_NAMES, REFINEMENT, of_decomposition, of_exact

ALWAYS_COUNTED = range(1, 9)  # values of M
MOST_STATES = 2500  # of the other chains, since counting is slower than solving


def without_gaps(parameter: dict) -> dict:
    plain = "labels" not in parameter and all(isinstance(value, int) for value in parameter["values"])
    if parameter["name"] != "M" or not plain:
        return parameter
    return parameter | {"values": sorted({*parameter["values"], *ALWAYS_COUNTED})}


def count_exact_methods(experiment: dict) -> pd.DataFrame:
    cases = lines_of(experiment | {"vary": list(map(without_gaps, experiment.get("vary", [])))})
    return pd.DataFrame(
        {
            "M": labels["M"],
            "method": method,
            "multiplications": of_exact(line, method),
            "per_refinement": of_exact(line, REFINEMENT) if method == "exact-compressed" else None,
        }
        for labels, line in cases
        if labels["M"] in ALWAYS_COUNTED or count_states(line) <= MOST_STATES
        for method in PAPER_NAMES.values()
    )


def count_decompositions(cases_path: str, solved_paths: list[str]) -> pd.DataFrame:
    cases, solved = list(read_cases(cases_path)), read_table(solved_paths)
    table = pd.DataFrame(case.labels for case in cases)
    labels = table.copy()
    columns = {"2_stage": ("two-stage", 2, "exact-gauss")}
    columns |= {f"3_stage_{letter}": ("three-stage", 3, method) for letter, method in PAPER_NAMES.items()}
    columns["refining_T"] = ("three-stage", 3, REFINEMENT)
    for name, (decomposition, width, method) in columns.items():
        iterations = labels.merge(solved[solved.method == decomposition], "left").iterations
        table[f"multiplications_{name}"] = [
            of_decomposition(case.line, method, width, count)
            for case, count in zip(cases, iterations, strict=True)
        ]
    return table


inputs, outputs = snakemake.input, snakemake.output
write_table(count_exact_methods(snakemake.params.long_buffers), outputs.long_buffers)
four = count_decompositions(inputs.four_machines, inputs.four_solved).drop(
    columns="multiplications_refining_T"
)
exact = [of_exact(case.line, "exact-gauss") for case in read_cases(inputs.four_machines)]
four.insert(four.columns.get_loc("multiplications_2_stage"), "multiplications_exact_G", exact)
write_table(four, outputs.four_machines)
write_table(count_decompositions(inputs.eight_machines, inputs.eight_solved), outputs.eight_machines)
