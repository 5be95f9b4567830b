"""For kernels: LANES numbers that the processor adds or compares at once, with the operators of one number.

LLVM splits such a vector into the registers that the processor has. Loops over the lanes, left to its own
vectoriser, are several times slower: it keeps nothing in registers between them.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

LANES = 16
Vector: TypeAlias = Any
intrinsic: Callable[[Callable], Any] = extending.intrinsic  # callers leave out the first argument


class _VectorType(types.Type):
    pass


_VECTOR, _IN_LLVM = _VectorType("vector"), ir.VectorType(ir.DoubleType(), LANES)
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IN_LLVM))


def rows_of_lanes(*shape: int) -> np.ndarray:
    """Zeros, with LANES as a last axis. Each row starts on a cache line."""
    size = int(np.prod(shape)) * LANES
    store = np.zeros(size + 8)
    return store[-store.ctypes.data % 64 // 8 :][:size].reshape(*shape, LANES)


def _address(context: Any, builder: Any, signature: Any, values: tuple) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _IN_LLVM.as_pointer()), [values[1]])


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of `rows_of_lanes`, counted through all its axes. The bounds are not checked."""

    def code(context: Any, builder: Any, signature: Any, values: tuple) -> Any:
        return builder.load(_address(context, builder, signature, values), typ=_IN_LLVM, align=8)

    return _VECTOR(array, types.intp), code


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: tuple) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(array, types.intp, _VECTOR), code


@intrinsic
def in_every_lane(_: Any, number: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: tuple) -> Any:
        first = builder.insert_element(_IN_LLVM(None), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _VECTOR(types.float64), code


@intrinsic
def negative_lanes(_: Any, vector: Any) -> Any:
    """A bit for each."""

    def code(context: Any, builder: Any, signature: Any, values: tuple) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", values[0], _IN_LLVM(None)), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_VECTOR), code


def _by_lane(function: Callable, instructions: Callable) -> None:
    """Teach numba a function of two numbers for two vectors."""

    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return _VECTOR(a, b), lambda context, builder, signature, values: instructions(builder, *values)

    overload(function, strict=False, jit_options={"forceinline": True})(
        lambda a, b: (lambda a, b: apply(a, b)) if a == b == _VECTOR else None
    )


_by_lane(operator.add, ir.IRBuilder.fadd)
_by_lane(operator.sub, ir.IRBuilder.fsub)
_by_lane(operator.mul, ir.IRBuilder.fmul)
_by_lane(operator.truediv, ir.IRBuilder.fdiv)
_by_lane(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_by_lane(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
