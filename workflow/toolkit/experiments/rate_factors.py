"""The paper's rate factors f and g as a study states them: a named family, or a table."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from lineqa.model.line import RateFactor
from lineqa.model.validation import one_of, real_number

# Each is a function of the strength times the difference between the two buffers' shares of free places.
FAMILIES: dict[str, Callable[[float], float]] = {"linear": lambda x: 1 + x, "exponential": math.exp}
GREATEST_STRENGTH = {"linear": 1, "exponential": 50}  # beyond it a factor would be negative, or absurd


def rate_factor_of(stated: dict, buffers: Sequence[int]) -> RateFactor:
    try:
        if stated.keys() == {"table"}:
            return _from_table(stated["table"], buffers)
        if stated.keys() == {"family", "strength"}:
            return _from_family(stated["family"], stated["strength"], buffers)
        raise ValueError("give a family and its strength, or else a table")
    except ValueError as error:
        raise ValueError(f"rate_factor: {error}") from None


def _from_family(family: str, strength: float, buffers: Sequence[int]) -> RateFactor:
    shape = FAMILIES[one_of(tuple(FAMILIES), family, "family")]
    if real_number(strength, "strength", zero_allowed=True) > GREATEST_STRENGTH[family]:
        raise ValueError(f"the strength of the {family} family may be {GREATEST_STRENGTH[family]} at most")

    def share_free(buffer: int, free: int | None) -> float:
        return 0.5 if free is None else free / (buffers[buffer] + 1)

    def factor(machine: int, free_before: int | None, free_after: int | None) -> float:
        return shape(strength * (share_free(machine, free_after) - share_free(machine - 1, free_before)))

    return factor


def _from_table(table: dict, buffers: Sequence[int]) -> RateFactor:
    by_machine = {}
    for number, factors in table.items():
        if not str(number).isdecimal() or not 1 <= int(number) <= len(buffers) + 1:
            raise ValueError(f"table: the line has no machine {number}; count them from 1")
        machine = int(number) - 1
        shape = [size + 2 for size in buffers[max(machine - 1, 0) : machine + 1]]
        if not _has_shape(factors, shape):
            wanted = " lists of ".join(map(str, shape or [1])) + " numbers" if shape else "a number"
            raise ValueError(
                f"table: machine {number} needs {wanted}, for 0 to M + 1 free places in each buffer beside it"
            )
        by_machine[machine] = factors

    def factor(machine: int, free_before: int | None, free_after: int | None) -> float:
        if machine not in by_machine:
            return 1.0
        found = by_machine[machine]
        for free in (free_before, free_after):
            found = found if free is None else found[free]
        return found

    return factor


def _has_shape(factors: Any, shape: list[int]) -> bool:
    if not shape:
        return isinstance(factors, int | float)
    fits = isinstance(factors, list) and len(factors) == shape[0]
    return fits and all(_has_shape(each, shape[1:]) for each in factors)
