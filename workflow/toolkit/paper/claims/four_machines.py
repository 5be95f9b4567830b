"""What the paper says of its decompositions on four machines: table 2, and figures 8 to 12."""

from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple

import pandas as pd

from workflow.toolkit.paper.verdicts import (
    ACCURATE_PERCENT,
    MUCH_LESS,
    NAMES,
    STANDS_FOR,
    STRONG_CORRELATION,
    WIDE_RANGE,
    Claim,
    listing,
    span,
)

FOUR = ("four_machines",)
CASE = ["M", "alpha_1"]


class Error(NamedTuple):
    """One of the two ways in which section 6 measures accuracy, and the figures that show it."""

    name: str
    column: str
    figures: tuple[str, ...]
    where: str

    def cases(self, data: SimpleNamespace) -> pd.DataFrame:
        return pd.concat(getattr(data, name) for name in self.figures).drop_duplicates([*CASE, "method"])

    def by_method(self, data: SimpleNamespace) -> pd.DataFrame:
        return self.cases(data).pivot(index=CASE, columns="method", values=self.column).abs()

    @property
    def rests_on(self) -> tuple[str, ...]:
        return (*FOUR, *self.figures)


PROBABILITY = Error(
    "the largest state probability", "probability_error_percent", ("figure09", "figure10"), "figures 9 and 10"
)
THROUGHPUT = Error("throughput", "last_error_percent", ("figure11",), "figure 11")


def claims(data: SimpleNamespace) -> Iterator[Claim]:
    yield from _table2(data)
    yield from _figures(data)
    for error in (PROBABILITY, THROUGHPUT):
        yield from _accuracy(data, error)
    yield Claim(
        7,
        "How the error depends on where the blocking arises",
        "left open",
        "the paper makes no claim; we study it beyond the paper",
    )


def _table2(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.table2.dropna()
    for claim, pattern, remark in (
        ("Table 2: the size of Q", "^states", ""),
        ("Table 2: the size of Q*, read as a subsystem's number of states", "^subsystem", ""),
        ("Table 2: the iterations", "^iterations", ". We chose the stopping rule's reading that gives these"),
    ):
        columns = [name for name in table.filter(regex=pattern) if f"paper_{name}" in table]
        ours = table[columns].to_numpy(int).ravel()
        theirs = table[[f"paper_{name}" for name in columns]].to_numpy(int).ravel()
        yield Claim(6, claim, listing(theirs), listing(ours) + remark, "each is equal", ours == theirs, FOUR)

    compressed = data.likeliest.query("method == 'three-stage'").groupby("M").compressed_size.first()
    ours, theirs = table.M.map(compressed), table.paper_subsystem_states_3.astype(int)
    yield Claim(
        6,
        "Table 2: the size of 3-stage's Q*, as section 4 defines Q*",
        listing(theirs),
        f"{listing(ours)}, so the column seems to have the wrong heading",
        "each is equal",
        ours == theirs,
        FOUR,
    )

    most, four = data.published["most_iterations"], data.four_machines
    for method, name in NAMES.items():
        eight = data.figure13[f"{method.replace('-', '_')}_iterations"]
        iterations = pd.concat([four.iterations[four.method == method], eight])
        yield Claim(
            6,
            f"{name} converges quickly",
            f"no real change after iteration {most}",
            f"{span(iterations, 'd')} iterations, of which the last only confirms the one before",
            f"no iteration after number {most} changes a probability by over 1e-4, in each case",
            iterations - 1 <= most,
            (*FOUR, "eight_machines"),
        )


def _figures(data: SimpleNamespace) -> Iterator[Claim]:
    blocking = data.four_machines.groupby("M").blocking_probability
    ranges = blocking.max() / blocking.min()
    yield Claim(
        6,
        "Figure 8: varying α₁ gives machine 1's blocking probability a wide range",
        "it does; no M is named",
        "; ".join(
            f"{span(each, '.3f')} at M = {size}, or {ranges[size]:.1f}-fold" for size, each in blocking
        ),
        f"at least {WIDE_RANGE}-fold, at each M",
        ranges >= WIDE_RANGE,
        FOUR,
    )
    errors, stated = PROBABILITY.by_method(data), data.published["worst_state_error_percent"]
    two, three = errors["two-stage"], errors["three-stage"]
    of_figures = partial(Claim, 6, rests_on=PROBABILITY.rests_on)
    yield of_figures(
        "Figures 9, 10: 2-stage has the larger error",
        "always",
        f"{span(two, '.2f')}%, against {span(three, '.2f')}% for 3-stage",
        "larger, in each case",
        two > three,
    )
    yield of_figures(
        "Figures 9, 10: the worst error of 2-stage",
        f"it reaches {stated['two-stage']}%",
        f"{two.max():.2f}%. We chose the subsystem that gives this",
        "it rounds to the paper's figure",
        [round(two.max()) == stated["two-stage"]],
    )
    yield of_figures(
        "Figures 9, 10: the error of 3-stage in that same case",
        f"it stays within about {stated['three-stage']}%",
        f"{three[two.idxmax()]:.2f}%; its own worst is {three.max():.2f}%",
        "it rounds to the paper's figure or less",
        [round(three[two.idxmax()]) <= stated["three-stage"]],
    )
    correlations = _correlations(data.figure12, PROBABILITY.column)
    for method, name in NAMES.items():
        yield Claim(
            6,
            f"Figure 12: with less blocking, {name} is more accurate",
            "it is",
            f"the rank correlation of error and blocking is {span(correlations[method], '.2f')}",
            f"at least {STRONG_CORRELATION}",
            correlations[method] >= STRONG_CORRELATION,
            (*FOUR, "figure12"),
        )
    yield Claim(
        6, "The curves of figures 8 to 12, point by point", "in figures that we do not have", "drawn above"
    )


def _accuracy(data: SimpleNamespace, error: Error) -> Iterator[Claim]:
    of_figures = partial(Claim, rests_on=error.rests_on)
    every = data.four_machines.merge(data.likeliest[[*CASE, "method", "misplaced_percent"]])
    every["ratio"] = every[error.column].abs() / every.misplaced_percent
    every["close"] = every.ratio.between(1 / STANDS_FOR, STANDS_FOR)
    shown = every.merge(error.cases(data)[[*CASE, "method"]])
    yield of_figures(
        6,
        f"The error of {error.name} stands for the method's error",
        "it may be taken to",
        f"the worst subsystem puts {span(shown.misplaced_percent, '.1f')}% of its probability on the wrong "
        f"states, and this error is {span(shown.ratio, '.2g')} times that. Over every M, "
        f"{every.close.sum()} of {len(every)} pass",
        f"within a factor of {STANDS_FOR} of it, at each point of {error.where}",
        shown.close,
    )
    errors = error.by_method(data)
    shares = errors["three-stage"] / errors["two-stage"]
    yield of_figures(
        6,
        f"3-stage is far better than 2-stage in {error.name}",
        "far better in accuracy",
        f"its error is {span(shares, '.2f')} of 2-stage's",
        f"at most {MUCH_LESS} of it, in each case of {error.where}",
        shares <= MUCH_LESS,
    )
    if error is THROUGHPUT:  # for the other error, section 6 says the same of figures 9 and 10
        yield of_figures(
            7,
            f"3-stage is more accurate than 2-stage in {error.name}",
            "the experiments confirm it",
            f"errors of {span(errors['three-stage'], '.1f')}%, against {span(errors['two-stage'], '.1f')}%",
            f"the smaller error, in each case of {error.where}",
            shares < 1,
        )
    first = data.figure11.query("method == 'three-stage'").first_error_percent.abs().max()
    remark = f", as the paper defines it. The first subsystem's is within {first:.1f}%" * (
        error is THROUGHPUT
    )
    yield of_figures(
        7,
        f"3-stage is highly accurate in {error.name}",
        "highly accurate",
        f"it is off by {span(errors['three-stage'], '.1f')}%{remark}",
        f"within {ACCURATE_PERCENT}%, in each case of {error.where}",
        errors["three-stage"] <= ACCURATE_PERCENT,
    )
    correlations = _correlations(data.four_machines, error.column)
    yield Claim(
        7,
        f"Less blocking means a smaller error in {error.name}",
        "blocking probability is a guide to accuracy",
        f"the rank correlation of error and blocking is {span(correlations, '.2f')}",
        f"at least {STRONG_CORRELATION}, for each method and each M",
        correlations >= STRONG_CORRELATION,
        FOUR,
    )


def _correlations(table: pd.DataFrame, error: str) -> pd.Series:
    """Spearman's, of an error's size with the blocking probability, along each curve."""
    curves = table.assign(size=table[error].abs()).groupby(["method", "M"])[["size", "blocking_probability"]]
    return curves.apply(lambda rows: rows.corr("spearman").iloc[0, 1])
