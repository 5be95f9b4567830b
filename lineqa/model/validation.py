"""Checks of arguments. Each returns the value as a plain Python one, or raises ValueError."""

import math
from collections.abc import Callable, Iterable, Mapping, Set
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


def text(value: object, name: str) -> str:
    if not isinstance(value, str) or not value:
        raise ValueError(f"{name} must be some text, not {value!r}")
    return value


def truth(value: object, name: str) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def check_fields(frozen: object, prefix: str, **checks: Callable[[object, str], object]) -> None:
    """Put each field of a dataclass through its check. One whose default is None may stay so."""
    for name, check in checks.items():
        value = getattr(frozen, name)
        if value is not None or getattr(type(frozen), name, "no default") is not None:
            object.__setattr__(frozen, name, check(value, prefix + name))
