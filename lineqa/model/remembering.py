"""Properties that are worked out once. Unlike `cached_property`, they stay out of `vars(line)`."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class Remembering:
    __slots__ = ("_memory",)

    def __getstate__(self) -> dict:
        return vars(self)


class Remembered(Generic[Value]):
    def __init__(self, method: Callable[[Any], Value]) -> None:
        self.method, self.__doc__ = method, method.__doc__

    def __get__(self, owner: Any, _: type | None = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        if not hasattr(owner, "_memory"):
            object.__setattr__(owner, "_memory", {})
        if (name := self.method.__name__) not in owner._memory:
            owner._memory[name] = self.method(owner)
        return owner._memory[name]
