"""What a line may have beyond the plainest one. A method that lacks one of these refuses the line."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from lineqa.model.line import Line, blocks_after_service, has_exponential_cycles

MOST_FACTORS = 2_000_000  # one for each machine and each pair of levels around it


class Feature(NamedTuple):
    is_in: Callable[[Line], bool]
    refusal: str  # follows the method's name; may name the line's {extras}


EXTRAS = Feature(
    lambda line: bool(line.extras),
    "cannot express {extras}: use method='simulation', as method='auto' does",
)
OTHER_CYCLES = Feature(
    lambda line: not has_exponential_cycles(line),
    "needs exponential cycles, and this line has a cycle_cv other than 1: use method='auto', which "
    "simulates it",
)
AFTER_SERVICE = Feature(
    blocks_after_service,
    "is the paper's, for blocking before service, and this line blocks after service: use method='exact' "
    "or method='decomposition'",
)
MANY_RATE_FACTORS = Feature(
    lambda line: (
        line.rate_factor is not None
        and sum((a + 1) * (b + 2) for a, b in pairwise([0, *line.buffers, 0])) > MOST_FACTORS
    ),
    "tabulates a rate_factor, and these buffers are too long for that: use method='simpy' or method='exact'",
)
RATE_FACTORS_ON_A_LONG_LINE = Feature(
    lambda line: line.rate_factor is not None and line.machines > 3,
    "cannot express a rate_factor: use method='auto'",
)
