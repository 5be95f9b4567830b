"""From a solver's probabilities to a checked Result."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from lineqa.markov.chain import Chain, states_of
from lineqa.markov.states import StateSpace
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Distribution, Measures, Result, measures_from
from lineqa.runtime.resources import GIGABYTE, default_memory_limit

TOLERANCE = 1e-9
DEEPEST_VALLEY = 1e-7


@dataclass(frozen=True)
class Totals:
    """All that the measures and the checks need to know of a solution."""

    groups: np.ndarray  # the probability of each group
    working: np.ndarray  # by machine, as are down and flows
    down: np.ndarray
    flows: np.ndarray  # parts finished per unit of time
    residual: float


def residual(chain: Chain, probabilities: np.ndarray) -> float:
    """The sum of |pi Q|, as a share of the flow out of all states."""
    generator = chain.generator  # entry by entry, since on a small chain scipy's product is slow to set up
    flows = np.repeat(probabilities, np.diff(generator.indptr)) * generator.data
    imbalance = np.abs(np.bincount(generator.indices, flows)).sum()
    flow = np.abs(probabilities * generator.diagonal()).sum()
    return float(imbalance / flow if flow else imbalance)


def checked_result(
    chain: Chain,
    probabilities: np.ndarray,
    method: str,
    details: str,
    advice: str,
    iterations: int | None = None,
) -> Result:
    """The Result for a solution of `chain`; `advice` ends the message if it is not good."""
    space = chain.space
    # Round-off may leave rare states just below 0. Anything worse shows in the residual.
    with np.errstate(all="ignore"):
        probabilities = np.maximum(probabilities, 0)
        probabilities /= probabilities.sum()
    working = (space.active[space.group] & ~space.down).T * probabilities  # by machine and state
    totals = Totals(
        groups=np.bincount(space.group, probabilities, len(space.free)),
        working=working.sum(axis=1),
        down=(space.down.T * probabilities).sum(axis=1),
        flows=(working * chain.processing_rates[space.group].T).sum(axis=1),
        residual=residual(chain, probabilities),
    )
    return Result(
        **vars(checked_measures(space, totals, method, advice)),
        method=method,
        details=details,
        residual=totals.residual,
        iterations=iterations,
        _distribution=partial(listed, chain.line, probabilities),
    )


def listed(line: Line, probabilities: np.ndarray) -> Distribution:
    gigabytes = len(probabilities) * (7 * line.machines + 40) / GIGABYTE
    if gigabytes > default_memory_limit():
        raise TooLargeError(f"listing {len(probabilities):,} states needs about {gigabytes:.3g} GB of memory")
    space = states_of(line)
    return Distribution(
        space.free[space.group], space.down.copy(), np.maximum(probabilities, 0), space.blocked[space.group]
    )


def checked_measures(space: StateSpace, totals: Totals, method: str, advice: str) -> Measures:
    line = space.line
    failures, repairs = np.array(line.failure_rates), np.array(line.repair_rates)
    repair_time = np.divide(failures, repairs, out=np.zeros_like(failures), where=failures > 0)
    # A small residual can hide a wrong answer where some rates are tiny. The other two checks cannot be
    # fooled that way: all machines pass the same parts, and each failure brings one repair.
    with np.errstate(all="ignore"):
        defects = {
            "the residual of the balance equations is": totals.residual,
            "the machines' flows differ by": np.ptp(totals.flows) / totals.flows.max(),
            "down time and failures differ by": np.abs(totals.down - totals.working * repair_time).max(),
        }
    for name, defect in defects.items():
        if not defect <= TOLERANCE:  # true of NaN too
            raise SolverError(
                f"{method} lost its accuracy: {name} {defect:.1e}, over {TOLERANCE:g}. {advice}"
            )

    if line.rate_factor is not None:
        _refuse_separate_regimes(space, totals.groups)

    def mean(by_group: np.ndarray) -> float:
        return float((totals.groups * by_group).sum())

    return measures_from(
        line,
        totals.flows[-1],
        working=totals.working,
        down=totals.down,
        starved=map(mean, space.starved.T),
        blocked=map(mean, space.blocked.T),
        contents=(
            mean(np.maximum(size - free, 0)) for size, free in zip(line.buffers, space.free.T, strict=True)
        ),
    )


def _refuse_separate_regimes(space: StateSpace, groups: np.ndarray) -> None:
    """Factors that push a buffer away from its middle can make two likely ranges of levels that the line
    almost never moves between. Any split of the probability between them then passes the other checks."""
    for buffer, free in enumerate(space.free.T):
        levels = np.bincount(free, groups)
        lighter_side = np.minimum(np.cumsum(levels), np.cumsum(levels[::-1])[::-1])
        if np.any((lighter_side > TOLERANCE) & (levels < DEEPEST_VALLEY * lighter_side)):
            raise SolverError(
                f"rate_factor holds buffers[{buffer}] (after machine {buffer + 1}) in separate ranges "
                "of levels, which the line almost never moves between: no long-run average is reliable"
            )
