"""Where the paper can be read in two ways: what ours gives, and what the one that we rejected gives.

`data` holds the result tables by name, and the cases of the two experiments.
"""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lineqa import SolverError, evaluate
from lineqa.decomposition.published import WIDTHS
from workflow.toolkit.experiments.sweep import Case
from workflow.toolkit.paper import rejected
from workflow.toolkit.paper.verdicts import NAMES, listing, places_in_intervals, span

WARM_UP_SHARE = 0.1


class Reading(NamedTuple):
    question: str
    paper: str  # what the paper reports that bears on it
    ours: str
    ours_gives: str
    rejected: str
    rejected_gives: str


def all_readings(data: SimpleNamespace) -> list[Reading]:
    return [
        *_stopping_rule(data),
        _whose_probability(data),
        _whose_throughput(data),
        _two_stage_algorithm(data),
        _size_of_q_star(data),
        _buffers_of_figure_8(data),
        _warm_up(data),
    ]


def _stopping_rule(data: SimpleNamespace) -> Iterator[Reading]:
    table2, ours = pd.DataFrame(data.published["table2"]).set_index("M"), data.four_machines
    ours = ours.set_index(["M", "alpha_1", "method"]).iterations
    printed = []  # the line, the width, the paper's count and ours
    for case in data.four_cases:
        size, alpha = case.labels["M"], case.labels["alpha_1"]
        for method, width in WIDTHS.items():
            if (count := table2.get(f"iterations_{width}_alpha_{alpha:g}", {}).get(size)) is not None:
                printed.append((case.line, width, count, ours[size, alpha, method]))

    def matches(counts: list[int]) -> str:
        offsets = [count - entry[2] for count, entry in zip(counts, printed, strict=True)]
        others = [offset for offset in offsets if offset]
        misses = f"; {len(others)} are off by {span(others, '+d')}" * bool(others)
        return f"{offsets.count(0)} of them{misses}"

    for name, watched in (
        ("The first, solved again after the backward pass", rejected.first_solved_again),
        ("The last", rejected.last_subsystem),
    ):
        yield Reading(
            "Which subsystem does the stopping rule watch?",
            f"{len(printed)} iteration counts in table 2",
            "The first, as the forward pass solves it",
            matches([entry[3] for entry in printed]),
            name,
            matches([rejected.iterations_if_watching(watched, line, width) for line, width, *_ in printed]),
        )


def _whose_probability(data: SimpleNamespace) -> Reading:
    table = data.likeliest[data.likeliest.M.isin([*data.buffers["figure09"], *data.buffers["figure10"]])]

    def worst(prefix: str) -> str:
        errors = 100 * (table[f"{prefix}probability"] / table[f"{prefix}exact_probability"] - 1).abs()
        return listing(
            f"{errors[table.method == method].max():.1f}% ({name})" for method, name in NAMES.items()
        )

    stated = data.published["worst_state_error_percent"]
    return Reading(
        'Which subsystem has "the largest state probability"?',
        "Errors of up to " + listing(f"{stated[method]}% ({name})" for method, name in NAMES.items()),
        "The first",
        worst(""),
        "The last",
        worst("last_"),
    )


def _whose_throughput(data: SimpleNamespace) -> Reading:
    table, four = data.figure13, data.four_machines.query("method == 'three-stage'")

    def gives(end: str, column: str) -> str:
        inside = places_in_intervals(table, table[column]).between(0, 1).sum()
        return (
            f"3-stage is inside {inside} of them, and off by up to "
            f"{four[f'{end}_error_percent'].abs().max():.1f}% on four machines"
        )

    return Reading(
        "Which subsystem gives the line's throughput?",
        "It is the last machine's, and 3-stage is inside all the intervals of figure 13",
        "The last",
        gives("last", "three_stage"),
        "The first",
        gives("first", "three_stage_first_subsystem"),
    )


def _two_stage_algorithm(data: SimpleNamespace) -> Reading:
    table, four = data.figure13, data.four_machines.query("method == 'two-stage'").set_index(["M", "alpha_1"])
    exact = [four.exact_throughput[case.labels["M"], case.labels["alpha_1"]] for case in data.four_cases]

    def gives(on_eight: pd.Series, errors: pd.Series) -> str:
        return (
            f"{listing(places_in_intervals(table, on_eight).dropna(), '.0%')} of the way up them; "
            f"throughput off by up to {np.abs(errors).max():.1f}% on four machines"
        )

    on_four, on_eight = (
        pd.Series([rejected.flow_conserving_two_stage(case.line) for case in cases])
        for cases in (data.four_cases, data.eight_cases)
    )
    return Reading(
        "What is the 2-stage method? The paper gives no algorithm for it",
        "It lies at the upper end of figure 13's intervals, or above",
        "The 3-stage algorithm, on two machines at a time",
        gives(table.two_stage, four.last_error_percent),
        "One that slows the machines until all subsystems have the same throughput",
        gives(on_eight, 100 * (on_four / exact - 1)),
    )


def _buffers_of_figure_8(data: SimpleNamespace) -> Reading:
    table = data.four_machines
    shown = table[table.M.isin(data.buffers["figure08"])]
    return Reading(
        "Which buffers does figure 8 show?",
        "The blocking probability has a wide range",
        f"M = {listing(data.buffers['figure08'])}",
        span(shown.blocking_probability, ".3f"),
        "A single M",
        "; ".join(
            f"{span(each, '.3f')} (M = {size})" for size, each in table.groupby("M").blocking_probability
        ),
    )


def _warm_up(data: SimpleNamespace) -> Reading:
    """A run's start is simulated again from the same seed, and taken out of its count of parts."""
    table, options = data.figure13, dict(data.simulation)
    offset, horizon = options.pop("seed_offset", 0), options.pop("horizon", None)

    def at_the_start(case: Case) -> float:
        seed, start = case.seed + offset, WARM_UP_SHARE * horizon
        try:
            return evaluate(case.line, "simpy", seed=seed, horizon=start, **options).throughput
        except SolverError:  # no part has left the line by then
            return 0

    def gives(throughputs: pd.Series) -> str:
        return listing(throughputs, ".4f")

    middles = (table.paper_ci95_low + table.paper_ci95_high) / 2
    rest = "it needs a set horizon"
    if horizon and "warmup" in options:
        early = WARM_UP_SHARE * np.array([at_the_start(case) for case in data.eight_cases])
        rest = gives((table.simpy - early) / (1 - WARM_UP_SHARE))
    return Reading(
        "Do the simulations have a warm-up? None is stated",
        f"Mean throughputs of {listing(middles.dropna(), '.3f')}",
        f"They start empty, with a warm-up of {options.get('warmup', 'automatic length')}",
        gives(table.simpy),
        f"The first {WARM_UP_SHARE:.0%} of each run is discarded",
        rest,
    )


def _size_of_q_star(data: SimpleNamespace) -> Reading:
    sizes = data.likeliest.query("method == 'three-stage'").groupby("M").first()
    return Reading(
        'What is table 2\'s "size of Q*"?',
        f"{listing(data.published['table2']['subsystem_states_3'])} for 3-stage",
        "The number of a subsystem's states",
        listing(sizes.subsystem_states),
        "The size of T's compressed system, which section 4 calls Q*",
        listing(sizes.compressed_size),
    )
