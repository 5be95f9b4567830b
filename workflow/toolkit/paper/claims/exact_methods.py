"""What the paper says of the structure of Q, and of its exact methods G, B and T."""

from collections.abc import Iterator
from types import SimpleNamespace

from lineqa.decomposition.published import TOLERANCE
from workflow.toolkit.paper.design import LONGEST_BUFFER
from workflow.toolkit.paper.operations import PAPER_NAMES
from workflow.toolkit.paper.verdicts import EXACT_ERROR, Claim, listing, round_off_bound


def claims(data: SimpleNamespace) -> Iterator[Claim]:
    yield from _orderings(data)
    yield from _on_the_papers_cases(data)
    yield from _on_long_buffers(data)


def _orderings(data: SimpleNamespace) -> Iterator[Claim]:
    orderings, table = data.orderings.set_index("ordering"), data.table1
    classes = orderings.communicating_classes.iloc[0]
    yield Claim(
        4,
        "No permutation makes Q block triangular",
        "the chain is irreducible",
        f"communicating classes in figure 2's chain: {classes}",
        "there is one class",
        [classes == 1],
    )
    yield Claim(
        4,
        "Table 1: the size of π₀ and the largest block, by ordering",
        listing(zip(table.paper_kept.tolist(), table.paper_largest_block.tolist(), strict=True)),
        listing(zip(table.kept.tolist(), table.largest_block.tolist(), strict=True))
        + ". The paper gives no ordering for the second, so we searched for one",
        "each column is equal",
        (table.kept == table.paper_kept) & (table.largest_block == table.paper_largest_block),
    )
    for letter in "AB":
        blocks, regular = orderings.loc[f"appendix-{letter.lower()}", ["blocks", "regular_blocks"]].astype(
            int
        )
        yield Claim(
            4,
            f"The blocks of appendix {letter}'s ordering are regular",
            "all are",
            f"{regular} of {blocks} have full rank",
            "all have, in figure 2's chain",
            [regular == blocks],
        )
    yield Claim(
        4,
        "There is no general way to find a good ordering",
        "left open",
        f"a greedy search keeps {orderings.kept['greedy']} states; no proof either way",
    )


def _on_the_papers_cases(data: SimpleNamespace) -> Iterator[Claim]:
    errors = data.round_off.groupby(["experiment", "method", "case"]).largest_error.max()
    for letter, experiment in [*((letter, "four_machines") for letter in "GBT"), ("T", "eight_machines")]:
        found = errors[experiment, PAPER_NAMES[letter]]
        bound = round_off_bound(found.max())
        size = f"over {EXACT_ERROR:g} but " * (bound > EXACT_ERROR) + f"under {bound:g}"
        chains = "the whole line and its subsystems" if letter == "G" else "every 3-stage subsystem"
        yield Claim(
            4,
            f"{letter} gives the stationary distribution, on the {experiment.split('_')[0]}-machine lines",
            "it is exact",
            f"as published, its largest error in a probability is {size}",
            f"an error under {EXACT_ERROR:g} in {chains}, in each case",
            found < EXACT_ERROR,
            rests_on=(experiment,),
            machine_dependent=True,
        )


def _on_long_buffers(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.exact_methods.query(f"method == 'exact-compressed' and M > {LONGEST_BUFFER}").set_index("M")
    for figure, errors in ((9, table.largest_error), (13, table.figure13_largest_error)):
        good = errors < TOLERANCE
        yield Claim(
            4,
            f"T can serve the decomposition with large buffers too, at figure {figure}'s rates",
            f"said in section 1; its own longest buffer has {LONGEST_BUFFER} places",
            f"as published, T passes at M = {listing(table.index[good])}, and fails at "
            f"{listing(table.index[~good])}",
            f"an error in the probabilities under the {TOLERANCE:g} at which the decomposition stops, "
            f"at each M over {LONGEST_BUFFER}",
            good,
            rests_on=("long_buffers",),
            machine_dependent=True,
        )
