"""Checks of arguments. Each returns the value as a plain Python one, or raises ValueError."""

import math
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Real


def real_number(value: object, name: str, *, zero_allowed: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    if number < 0 or (number == 0 and not zero_allowed):
        raise ValueError(f"{name} must be {'0 or more' if zero_allowed else 'greater than 0'}, not {value}")
    return number


def one_of(choices: tuple[str, ...], value: object, name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}: choose from {', '.join(choices)}")
    return value


def entries(values: object, name: str) -> list[object]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise ValueError(f"{name} must be a list of numbers, not {values!r}")
    return list(values)


def whole_number(value: object, name: str, *, least: int = 0) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)  # not through a float, which would round a long seed
    else:
        real = real_number(value, name, zero_allowed=True)
        if not real.is_integer():
            raise ValueError(f"{name} must be a whole number, not {value}")
        number = int(real)
    if number < least:
        raise ValueError(f"{name} must be {least} or more, not {value}")
    return number
