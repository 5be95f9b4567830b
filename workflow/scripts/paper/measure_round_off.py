"""The errors of G, B and T against our stable solver: on the paper's own chains, and on longer buffers."""

import time
from functools import partial

from workflow.toolkit.job import log, snakemake

import numpy as np
import pandas as pd

from lineqa import Line, SolverError, evaluate
from lineqa.decomposition.published import decompose
from lineqa.exact.answer import checked_result
from lineqa.exact.solve import PAPER_SOLVERS
from lineqa.markov.chain import Chain
from lineqa.runtime.resources import chosen_resources
from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import write_table
from workflow.toolkit.paper.design import first_subsystem, lines_of
from workflow.toolkit.paper.operations import PAPER_NAMES
from workflow.toolkit.stopwatch import best_times

G, _, T = METHODS = list(PAPER_NAMES.values())
BRIEF_SECONDS = 0.02  # a solution that takes less is timed again, since one such time says little


def as_published(method: str, chain: Chain) -> np.ndarray:
    return next(iter(PAPER_SOLVERS[method][0](chain)))


def on_the_papers_chains(experiment: str, line: Line) -> list[dict]:
    """Table 2 uses all three methods on the subsystems, and G on the whole line. Figure 13 uses T."""
    four, rows = experiment == "four_machines", []
    subsystems = decompose(line, 3, chosen_resources())[0]
    chains = [(each.as_line(), METHODS if four else [T]) for each in subsystems] + [(line, [G])] * four
    for part, methods in chains:
        chain, truth = Chain(part), evaluate(part, "exact").distribution().probabilities
        rows += [
            {"method": method, "largest_error": np.abs(as_published(method, chain) - truth).max()}
            for method in methods
        ]
    return rows


def on_long_buffers(line: Line, methods: list[str]) -> dict[str, dict]:
    """Each method's error as published, and that of the solution at which `evaluate` answers or gives up."""
    chain, truth, rows = Chain(line), evaluate(line, "exact").distribution().probabilities, {}
    for method in methods:
        errors: list[float] = []
        start = time.process_time()
        for probabilities in PAPER_SOLVERS[method][0](chain):
            if not errors:
                seconds = time.process_time() - start
            errors.append(np.abs(probabilities - truth).max())
            if accepted := passes_the_check(chain, probabilities):
                break
        if seconds < BRIEF_SECONDS:
            again = partial(as_published, method, chain)
            (seconds,) = best_times([again], snakemake.params.repeats, time.process_time)
        rows[method] = {
            "states": chain.space.size,
            "method": method,
            "largest_error": errors[0],
            "accepted": accepted,
            "seconds": float(f"{seconds:.3g}"),
            "refinements": len(errors) - 1,
            "refined_error": errors[-1],
        }
    return rows


def passes_the_check(chain: Chain, probabilities: np.ndarray) -> bool:
    try:
        checked_result(chain, probabilities, "", "", "")
    except SolverError:
        return False
    return True


rows = []
for experiment in ("four_machines", "eight_machines"):
    for number, case in enumerate(read_cases(snakemake.input[experiment]), 1):
        found = on_the_papers_chains(experiment, case.line)
        rows += [{"experiment": experiment, "case": number} | row for row in found]
        log.info("%s: largest error %.0e", case.labels, max(row["largest_error"] for row in found))
write_table(pd.DataFrame(rows), snakemake.output.papers_chains)

rows = []
for labels, line in lines_of(snakemake.params.long_buffers):
    by_method = on_long_buffers(line, METHODS)
    harder = on_long_buffers(first_subsystem("eight_machines", [labels["M"]] * 2), [T])[T]
    for key in ("largest_error", "accepted", "refinements", "refined_error"):
        by_method[T][f"figure13_{key}"] = harder[key]
    rows += [labels | row for row in by_method.values()]
write_table(pd.DataFrame(rows), snakemake.output.long_buffers)
