"""The paper's claims about large lines, tested on evidence that it did not have."""

from types import SimpleNamespace

from workflow.toolkit.paper.claims.eight_machines import EIGHT, against_the_truth
from workflow.toolkit.paper.verdicts import ACCURATE_PERCENT, NAMES, Claim, listing, span


def all_claims(data: SimpleNamespace) -> list[Claim]:
    table = data.eight_machines.dropna()
    return [
        Claim(
            6,
            "Figure 13: the paper's intervals hold the true throughput",
            "with 95% confidence",
            f"exactly {listing(table.exact, '.5f')}",
            "inside the interval, in each case",
            table.exact.between(table.paper_ci95_low, table.paper_ci95_high),
            EIGHT,
        ),
        *against_the_truth(table, "exact", "the exact solution", EIGHT),
        *(_on_random_lines(data, method) for method in NAMES),
    ]


def _on_random_lines(data: SimpleNamespace, method: str) -> Claim:
    lines = data.accuracy[data.accuracy.method == method]
    errors = lines.error_percent.abs()
    return Claim(
        7,
        f"{NAMES[method]} is accurate enough for large lines: our random ones",
        "it is practical for large systems, with no condition",
        f"on {len(lines)} lines of {span(lines.machines, 'd')} machines it is off by {errors.mean():.0f}% on "
        f"average, and by up to {errors.max():.0f}%",
        f"throughput within {ACCURATE_PERCENT}%, on each line",
        errors <= ACCURATE_PERCENT,
    )
