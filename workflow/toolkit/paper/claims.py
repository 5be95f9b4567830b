"""The paper's claims, each with the test that we put it to. `data` holds the result tables by name."""

from collections.abc import Iterator
from types import SimpleNamespace

import pandas as pd

from lineqa.decomposition.published import TOLERANCE
from workflow.toolkit.paper.speed_claims import decomposition_speed, exact_speed
from workflow.toolkit.paper.verdicts import Claim, listing, span

# Where the paper uses a word and no number, these say what we take it to mean.
ACCURATE_PERCENT = 5  # between the 2% that the paper calls accurate and the 7% that it does not
STRONG_CORRELATION = 0.8
EXACT_ERROR = 1e-9

LONGEST_BUFFER = 9  # in any of the paper's experiments


def all_claims(data: SimpleNamespace) -> list[Claim]:
    groups = (
        compression,
        exact_methods,
        exact_speed,
        sizes_and_iterations,
        state_errors,
        eight_machines,
        conclusions,
        decomposition_speed,
    )
    return sorted((claim for group in groups for claim in group(data)), key=lambda claim: claim.section)


def _by_method(table: pd.DataFrame, column: str, index: tuple[str, ...] = ("M", "alpha_1")) -> pd.DataFrame:
    return table.pivot(index=list(index), columns="method", values=column)


def _both_methods(table: pd.DataFrame, style: str, unit: str = "") -> str:
    return "; ".join(f"{span(table[m], style)}{unit} ({m})" for m in ("two-stage", "three-stage"))


def _state_errors(data: SimpleNamespace) -> pd.DataFrame:
    return _by_method(
        pd.concat([data.figure09, data.figure10]).drop_duplicates(), "probability_error_percent"
    )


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
    # The paper proves T in exact arithmetic and tries only short buffers, but offers it for long ones too.
    compressed = errors["exact-compressed"]
    short, long = compressed[errors.index <= LONGEST_BUFFER], compressed[errors.index > LONGEST_BUFFER]
    yield Claim(
        4,
        "T gives the stationary distribution",
        f"exact; its longest buffer has {LONGEST_BUFFER} places",
        f"errors of {span(short, '.0e')}, for M = {span(short.index, 'd')}",
        f"error under {EXACT_ERROR:g}, at each M up to {LONGEST_BUFFER}",
        short < EXACT_ERROR,
        machine_dependent=True,
    )
    yield Claim(
        4,
        "A method built on T is accurate enough for large buffers too",
        "said in section 1, and not tried",
        f"round-off grows with M: T's error is {span(long, '.1g')}, for M = {span(long.index, 'd')}",
        f"error under the paper's own tolerance of {TOLERANCE:g}, at each M over {LONGEST_BUFFER}",
        long < TOLERANCE,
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
    errors = _state_errors(data)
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
    # "These errors" are those of figures 9 to 11, so throughput's is one of them. Being errors of the method
    # themselves, they cannot overstate its error. They mislead only if they hide a larger one.
    four = data.four_machines.merge(data.likeliest[["M", "alpha_1", "method", "misplaced_percent"]])
    larger = four[["last_error_percent", "probability_error_percent"]].abs().max(axis="columns")
    ratio, alone = larger / four.misplaced_percent, four.probability_error_percent / four.misplaced_percent
    yield Claim(
        6,
        "The errors of the largest probability and of throughput stand for the method's error",
        "they may be taken to",
        f"the worst subsystem puts {span(four.misplaced_percent, '.1f')}% of its probability on the wrong "
        f"states; the larger of the two errors is {span(ratio, '.1f')} times that, but the largest "
        f"probability's alone is as little as {alone.min():.3f} times",
        "the larger is at least half of it, for each case and method",
        ratio >= 0.5,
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
    # The paper measures accuracy in two ways, so a claim of accuracy is tested on both.
    states = _state_errors(data)["three-stage"]
    last, first = (
        _by_method(data.figure11, f"{end}_error_percent")["three-stage"].abs() for end in ("last", "first")
    )
    yield Claim(
        7,
        "3-stage is highly accurate",
        "about 2% in the largest state probability; no figure for throughput",
        f"the largest state probability is off by {span(states, '.2f')}%, and throughput by "
        f"{span(last, '.1f')}%. That is at the last machine, as the paper defines it; "
        f"the first subsystem's is within {first.max():.1f}%",
        f"within {ACCURATE_PERCENT}%, at each point of figures 9, 10 and 11",
        pd.concat([states, last]) <= ACCURATE_PERCENT,
    )
    yield accuracy_on_large_lines(data.figure13, "simpy", "our simulation")
    of_states, of_last, of_first = (
        _correlations(data.four_machines, f"{measure}_error_percent")
        for measure in ("probability", "last", "first")
    )
    yield Claim(
        7,
        "Blocking probability is a guide to accuracy",
        "less blocking, better accuracy; shown for the largest state probability only",
        f"rank correlation of blocking with the error of that probability {span(of_states, '.2f')}; "
        f"with that of throughput {span(of_last, '.2f')} (the first subsystem's: {span(of_first, '.2f')})",
        f"at least {STRONG_CORRELATION}, for each of the paper's two errors, each method and each M",
        pd.concat([of_states, of_last]) >= STRONG_CORRELATION,
    )
    yield Claim(
        7,
        "How the error depends on where the blocking arises",
        "left open",
        "the paper makes no claim; we study it beyond the paper",
    )
