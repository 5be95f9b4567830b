"""The memory and time that a batch of cases asks of a cluster. Too little ends the job, so both are ample."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from lineqa import Line
from lineqa.methods import METHODS
from lineqa.runtime.resources import default_memory_limit
from workflow.toolkit.experiments.lines import line_of
from workflow.toolkit.experiments.sweep import cases_of, share_of

MEMORY_MARGIN, TIME_MARGIN = 1.3, 10


class Costs(NamedTuple):
    megabytes: int
    minutes: int


def batch_lines(experiment: dict, batch: int) -> list[Line]:
    """Empty if a case is unsound: the `cases` job then fails and names it, so the batch never runs."""
    with suppress(ValueError):
        return [line_of(fields) for _, fields in cases_of(experiment, share_of(batch, experiment["batches"]))]
    return []


def batch_costs(lines: Sequence[Line], method: str, options: dict, retry: bool = False) -> Costs:
    """A `retry` allows for the larger and slower solvers that take over when the first one stalls."""
    limit = options.get("memory_limit_gb", default_memory_limit())
    cases = [
        METHODS[method].costs(line, limit)[: None if retry else 1]
        for line in filter(METHODS[method].expresses, lines)
    ]
    gigabytes = max((cost.gigabytes for costs in cases for cost in costs), default=0)
    seconds = TIME_MARGIN * sum(costs[0].seconds for costs in cases if costs)
    return Costs(math.ceil(1000 * MEMORY_MARGIN * gigabytes), math.ceil(seconds / 60) * (5 if retry else 1))
