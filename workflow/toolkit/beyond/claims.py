"""The paper's claims about its eight-machine lines, tested against their exact solution."""

from types import SimpleNamespace

from workflow.toolkit.paper.claims import accuracy_on_large_lines
from workflow.toolkit.paper.verdicts import Claim, listing


def all_claims(data: SimpleNamespace) -> list[Claim]:
    table = data.eight_machines.dropna()
    two, three = table.two_stage_error_percent, table.three_stage_error_percent
    return [
        Claim(
            6,
            "Figure 13: the paper's intervals hold the true throughput",
            "with 95% confidence",
            f"exactly {listing(table.exact, '.5f')}",
            "inside the interval, in each case",
            table.exact.between(table.paper_ci95_low, table.paper_ci95_high),
        ),
        Claim(
            6,
            "Figure 13: 2-stage overestimates",
            "it does",
            f"by {listing(two, '+.2f')}% of the exact value",
            "above the exact value, in each case",
            two > 0,
        ),
        Claim(
            7,
            "3-stage is more accurate than 2-stage on eight machines too",
            "judged by simulation",
            f"3-stage is off by {listing(three, '+.2f')}% of the exact value",
            "the smaller throughput error, in each case",
            three.abs() < two.abs(),
        ),
        accuracy_on_large_lines(table, "exact", "the exact solution"),
    ]
