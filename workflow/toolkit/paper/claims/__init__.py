"""The paper's claims, each with the test that we put it to.

A claim is one statement, as the paper makes it, and is tested on the cases that the paper applies it to.
A statement about two methods or two measures is two claims, so that one cannot hide the other's failure.
In each module, `data` holds the result tables by name.
"""

from types import SimpleNamespace

from workflow.toolkit.paper.claims import eight_machines, exact_methods, four_machines, speed
from workflow.toolkit.paper.verdicts import Claim


def all_claims(data: SimpleNamespace) -> list[Claim]:
    topics = (exact_methods, four_machines, eight_machines, speed)
    return sorted((claim for topic in topics for claim in topic.claims(data)), key=lambda each: each.section)
