"""The paper's claims, each with the test that we put it to. `data` holds the result tables by name."""

from collections.abc import Iterator
from types import SimpleNamespace

import pandas as pd

from workflow.toolkit.paper.verdicts import Claim, listing, span

# Where the paper uses a word and no number, these say what we take it to mean.
FASTER = 0.8  # at most this share of the other method's time
ACCURATE_PERCENT = 5  # between the 2% that the paper calls accurate and the 7% that it does not
STRONG_CORRELATION = 0.8
EXACT_ERROR = 1e-9
QUICK_SECONDS = 1


def all_claims(data: SimpleNamespace) -> list[Claim]:
    groups = (
        compression,
        exact_methods,
        sizes_and_iterations,
        state_errors,
        eight_machines,
        speed,
        conclusions,
    )
    return sorted((claim for group in groups for claim in group(data)), key=lambda claim: claim.section)


def _by_method(table: pd.DataFrame, column: str, index: tuple[str, ...] = ("M", "alpha_1")) -> pd.DataFrame:
    return table.pivot(index=list(index), columns="method", values=column)


def _both_methods(table: pd.DataFrame, style: str, unit: str = "") -> str:
    return "; ".join(f"{span(table[m], style)}{unit} ({m})" for m in ("two-stage", "three-stage"))


def _correlations(table: pd.DataFrame, error: str) -> pd.Series:
    """Spearman's, of an error's size with the blocking probability, along each curve."""
    curves = table.groupby(["method", "M"])
    return curves.apply(lambda rows: rows[error].abs().corr(rows.blocking_probability, method="spearman"))


def compression(data: SimpleNamespace) -> Iterator[Claim]:
    classes = data.orderings.communicating_classes.iloc[0]
    yield Claim(
        4,
        "No permutation makes Q block triangular",
        "the chain is irreducible",
        f"communicating classes in figure 2's chain: {classes}",
        "there is one class",
        [classes == 1],
    )
    table = data.table1
    yield Claim(
        4,
        "Table 1: the size of π₀ and the largest block, by ordering",
        listing(zip(table.paper_kept.tolist(), table.paper_largest_block.tolist(), strict=True)),
        listing(zip(table.kept.tolist(), table.largest_block.tolist(), strict=True)),
        "each column is equal",
        (table.kept == table.paper_kept) & (table.largest_block == table.paper_largest_block),
    )
    appendices = data.orderings[data.orderings.ordering.str.startswith("appendix")]
    yield Claim(
        4,
        "The blocks of appendices A and B are regular",
        "all",
        f"{appendices.regular_blocks.sum()} of {appendices.blocks.sum()}",
        "in each ordering, all have full rank",
        appendices.regular_blocks == appendices.blocks,
    )
    yield Claim(
        4,
        "There is no general way to find a good ordering",
        "left open",
        f"a greedy search keeps {table.set_index('ordering').kept['greedy']} states; no proof either way",
    )


def exact_methods(data: SimpleNamespace) -> Iterator[Claim]:
    errors = _by_method(data.exact_methods, "largest_error", ("M",))
    others = errors[["exact-gauss", "exact-block"]].max(axis="columns")
    yield Claim(
        4,
        "G and B give the stationary distribution",
        "exact",
        f"largest error {others.max():.0e}, for M = {span(errors.index, 'd')}",
        f"error under {EXACT_ERROR:g}, at each M",
        others < EXACT_ERROR,
        machine_dependent=True,
    )
    sound = errors["exact-compressed"] < EXACT_ERROR
    yield Claim(
        4,
        "T gives the stationary distribution",
        "exact",
        f"accurate for M = {span(errors.index[sound], 'd')}; "
        f"largest error {errors['exact-compressed'].max():.1g}",
        f"error under {EXACT_ERROR:g}, at each M",
        sound,
        machine_dependent=True,
    )
    seconds = _by_method(data.exact_methods, "seconds", ("M",))
    share = seconds["exact-compressed"] / seconds[["exact-gauss", "exact-block"]].min(axis="columns")
    yield Claim(
        4,
        "T finds the distribution sooner than G and B",
        "much sooner",
        f"T takes {span(share[sound], '.2f')} of the faster one's time where it is accurate, "
        f"and {span(share[~sound], '.2f')} where it is not",
        f"at most {FASTER} of that time, at each M where T is accurate",
        share[sound] <= FASTER,
        machine_dependent=True,
    )


def sizes_and_iterations(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.table2.dropna()
    for claim, word in (
        ("Table 2: the sizes of the chains", "states"),
        ("Table 2: the iterations", "iterations"),
    ):
        columns = [name for name in table if word in name and f"paper_{name}" in table]
        ours = table[columns].to_numpy(int).ravel()
        theirs = table[[f"paper_{name}" for name in columns]].to_numpy(int).ravel()
        yield Claim(6, claim, listing(theirs), listing(ours), "each is equal", ours == theirs)

    eight = data.figure13
    iterations = pd.concat(
        [data.four_machines.iterations, eight.two_stage_iterations, eight.three_stage_iterations]
    )
    most = data.published["most_iterations"]
    yield Claim(
        6,
        "Both decompositions converge quickly",
        f"no real change after iteration {most}",
        f"{span(iterations, 'd')} iterations, of which the last only confirms the one before",
        f"no iteration after number {most} changes a probability by over 1e-4, in each case",
        iterations - 1 <= most,
    )


def state_errors(data: SimpleNamespace) -> Iterator[Claim]:
    blocking = data.four_machines.blocking_probability
    yield Claim(
        6,
        "Figure 8: machine 1's blocking probability covers a wide range",
        "wide",
        span(blocking, ".4f"),
        "it varies at least fivefold over the cases",
        [blocking.max() >= 5 * blocking.min()],
    )
    errors = _by_method(
        pd.concat([data.figure09, data.figure10]).drop_duplicates(), "probability_error_percent"
    )
    yield Claim(
        6,
        "Figures 9, 10: 2-stage has the larger error in the largest state probability",
        "always",
        _both_methods(errors, ".2f", "%"),
        "in each case",
        errors["two-stage"] > errors["three-stage"],
    )
    worst, beside_worst = errors.max(), errors["three-stage"][errors["two-stage"].idxmax()]
    stated = data.published["worst_state_error_percent"]
    yield Claim(
        6,
        "Figures 9, 10: the worst of those errors",
        listing(f"about {value}% ({method})" for method, value in stated.items()),
        listing(f"{worst[method]:.2f}% ({method})" for method in stated)
        + f"; where 2-stage is at its worst, 3-stage has {beside_worst:.2f}%",
        "each rounds to the paper's figure",
        [round(worst[method]) == value for method, value in stated.items()],
    )
    four = data.four_machines
    ratio = four.last_error_percent.abs() / four.probability_error_percent
    yield Claim(
        6,
        "These errors stand for the method's error as a whole",
        "they do",
        f"the error of throughput is {span(ratio, ',.1f')} times that of the largest probability",
        "the two are within a factor of 2, for each case and method",
        ratio.between(0.5, 2),
    )
    correlations = _correlations(data.figure12, "probability_error_percent")
    yield Claim(
        6,
        "Figure 12: with less blocking, the largest state probability is more accurate",
        "it is",
        f"rank correlation of error and blocking {_both_methods(correlations, '.2f')}",
        f"at least {STRONG_CORRELATION}, for each method",
        correlations >= STRONG_CORRELATION,
    )
    yield Claim(
        6, "The curves of figures 8 to 12, point by point", "in figures that we do not have", "drawn below"
    )


def eight_machines(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.figure13.dropna()

    def intervals(prefix: str) -> str:
        ends = zip(table[f"{prefix}ci95_low"], table[f"{prefix}ci95_high"], strict=True)
        return listing(f"{low:.3f}–{high:.3f}" for low, high in ends)

    yield Claim(
        6,
        "Figure 13: the simulated throughputs",
        intervals("paper_"),
        intervals(""),
        "the intervals overlap, in each case",
        (table.ci95_low <= table.paper_ci95_high) & (table.paper_ci95_low <= table.ci95_high),
    )
    width = table.paper_ci95_high - table.paper_ci95_low
    two, three = ((table[name] - table.paper_ci95_low) / width for name in ("two_stage", "three_stage"))
    yield Claim(
        6,
        "Figure 13: 3-stage lies near the middle of the paper's intervals",
        "in all four",
        f"{listing(table.three_stage, '.3f')}: {listing(three, '.0%')} of the way up",
        "in the middle half, in each case",
        three.between(0.25, 0.75),
    )
    yield Claim(
        6,
        "Figure 13: 2-stage lies at their upper edge or above",
        "in all four",
        f"{listing(table.two_stage, '.3f')}: {listing(two, '.0%')} of the way up",
        "above the middle half, in each case",
        two > 0.75,
    )
    terabytes = table.states.astype(float) ** 2 * 8 / 1e12
    yield Claim(
        6,
        "Four machines are the limit of Gauss elimination; eight are beyond it",
        "on the paper's computer",
        f"that computer is not named. Eight machines have {span(table.states, ',.0f')} states, "
        f"or {span(terabytes, ',.0f')} TB as a full matrix",
    )


def speed(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.table2.dropna()
    table = table[table.M > 1]  # at M = 1 the paper's times are at the resolution of its clock
    for other in "GB":
        ours = table.seconds_3_stage_T / table[f"seconds_3_stage_{other}"]
        theirs = table.paper_seconds_3_stage_T / table[f"paper_seconds_3_stage_{other}"]
        yield Claim(
            6,
            f"Table 2: 3-stage is faster with T than with {other}",
            f"{span(theirs, '.2f')} of the time, for M > 1",
            f"{span(ours, '.2f')} of the time",
            f"at most {FASTER}, at each M > 1",
            ours <= FASTER,
            machine_dependent=True,
        )
    ours = table.seconds_3_stage_T / table.seconds_exact_G
    theirs = table.paper_seconds_3_stage_T / table.paper_seconds_exact_G
    yield Claim(
        6,
        "Table 2: 3-stage with T is faster than solving four machines exactly with G",
        f"{span(theirs, '.3f')} of the time, for M > 1",
        f"{span(ours, '.2f')} of the time",
        f"at most {FASTER}, at each M > 1",
        ours <= FASTER,
        machine_dependent=True,
    )
    yield Claim(
        6,
        "Table 2: the times themselves",
        f"up to {table.paper_seconds_exact_G.max():g} s, on a computer that is not named",
        f"up to {table.filter(regex='^seconds').to_numpy().max():.2g} s",
        machine_dependent=True,
    )


def accuracy_on_large_lines(table: pd.DataFrame, truth: str, name: str) -> Claim:
    errors = pd.DataFrame({"two-stage": table.two_stage, "three-stage": table.three_stage})
    errors = 100 * (errors.div(table[truth], axis="index") - 1).abs()
    return Claim(
        7,
        "Both are accurate enough for large lines",
        "practical",
        f"on eight machines, against {name}: {_both_methods(errors, '.2f', '%')}",
        f"throughput within {ACCURATE_PERCENT}%, for each case and method",
        errors.to_numpy().ravel() <= ACCURATE_PERCENT,
    )


def conclusions(data: SimpleNamespace) -> Iterator[Claim]:
    errors = _by_method(data.four_machines, "last_error_percent").abs()
    yield Claim(
        7,
        "3-stage is more accurate than 2-stage",
        "markedly",
        f"throughput error on four machines {_both_methods(errors, '.1f', '%')}",
        "the smaller throughput error, in each case",
        errors["three-stage"] < errors["two-stage"],
    )
    first = _by_method(data.four_machines, "first_error_percent").abs()["three-stage"]
    yield Claim(
        7,
        "3-stage is highly accurate",
        "no figure for throughput",
        f"throughput error on four machines {span(errors['three-stage'], '.1f')}%; "
        f"the first subsystem's, which the paper does not use, is at most {first.max():.1f}%",
        f"throughput within {ACCURATE_PERCENT}%, in each case",
        errors["three-stage"] <= ACCURATE_PERCENT,
    )
    yield accuracy_on_large_lines(data.figure13, "simpy", "our simulation")
    seconds = data.eight_machine_seconds.filter(like="seconds").to_numpy().ravel()
    yield Claim(
        7,
        "Both are quick enough for large lines",
        "practical",
        f"{span(seconds, '.2g')} s on eight machines",
        f"under {QUICK_SECONDS} s, for each case and method",
        seconds < QUICK_SECONDS,
        machine_dependent=True,
    )
    correlations = _correlations(data.four_machines, "last_error_percent")
    yield Claim(
        7,
        "Blocking probability is a guide to accuracy",
        "less blocking, better accuracy",
        f"rank correlation of throughput error and blocking {_both_methods(correlations, '.2f')}",
        f"at least {STRONG_CORRELATION}, for each method and M",
        correlations >= STRONG_CORRELATION,
    )
    yield Claim(
        7,
        "How the error depends on where the blocking arises",
        "left open",
        "the paper makes no claim; we study it beyond the paper",
    )
