"""How the hot loops are compiled. Importing numba takes a while, so only modules with such loops do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from lineqa.runtime.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable)

# Sums may be regrouped, which lets them be vectorised. NaN and infinity keep their meaning.
_OPTIONS: dict = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def kernel(function: Function, **options: object) -> Function:
    """A function that Python calls: compiled once, and cached on disk if there is somewhere to write."""
    chosen: dict = _OPTIONS | options
    compiled: Any = numba.njit(**chosen)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def repeatable_kernel(function: Function) -> Function:
    """One that allocates nothing, and rounds exactly as written, so that two kernels can agree to the bit."""
    return kernel(function, _nrt=False, fastmath=False)


def inlined(function: Function, **options: object) -> Function:
    """A part of a kernel. It may not allocate, which spares it the costly counting of references."""
    chosen: dict = _OPTIONS | {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True} | options
    return cast(Function, numba.njit(**chosen)(function))


def repeatable_part(function: Function) -> Function:
    return inlined(function, fastmath=False)
