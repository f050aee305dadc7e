"""A Numba type for a vector of doubles. LLVM maps it to the CPU's own vectors.

Numba's loop vectoriser does not keep a row's sum in registers, so the vectors are explicit.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_LanesType: Any = type("_LanesType", (types.Type,), {"__module__": __name__})
_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _define(result: Any, arity: int, emit: Callable[..., Any]) -> Any:
    """Return an intrinsic whose code is emit(context, builder, argument types, *arguments)."""

    def typed(*kinds: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(context, builder, kinds, *arguments)

        return result(*kinds), generate

    # Numba reads the number of arguments from the signature.
    signatures = {
        1: lambda context, a: typed(a),
        2: lambda context, a, b: typed(a, b),
        3: lambda context, a, b, c: typed(a, b, c),
    }
    return intrinsic(signatures[arity])


def _address(context: Any, builder: Any, kinds: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kinds[0])(context, builder, array).data
    index = context.cast(builder, row, kinds[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [index])


def _load(context: Any, builder: Any, kinds: Any, array: Any, row: Any) -> Any:
    return builder.load(_address(context, builder, kinds, array, row), align=8)


def _store(context: Any, builder: Any, kinds: Any, array: Any, row: Any, value: Any) -> Any:
    builder.store(value, _address(context, builder, kinds, array, row), align=8)
    return context.get_dummy_value()


def _spread(context: Any, builder: Any, kinds: Any, value: Any) -> Any:
    index, empty = ir.IntType(32), ir.Constant(_VECTOR, ir.Undefined)
    first = builder.insert_element(empty, value, index(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(index, LANES), None))


def _above(context: Any, builder: Any, kinds: Any, a: Any, b: Any) -> Any:
    return builder.uitofp(builder.fcmp_ordered(">", a, b), _VECTOR)


def _llvm(name: str, arity: int) -> Any:
    def emit(context: Any, builder: Any, kinds: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * arity)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, arguments)

    return _define(_lanes, arity, emit)


def _overload(operation: Any, instruction: str) -> None:
    apply = _define(_lanes, 2, lambda _, builder, kinds, a, b: getattr(builder, instruction)(a, b))
    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _lanes else None)


load = _define(_lanes, 2, _load)  # load(array, row), from a C-ordered array of LANES columns
store = _define(types.none, 3, _store)  # store(array, row, value)
spread = _define(_lanes, 1, _spread)  # one double in every lane
negate = _define(_lanes, 1, lambda context, builder, kinds, a: builder.fneg(a))
above = _define(_lanes, 2, _above)  # 1 where a > b, and 0 elsewhere
nearest = _llvm("rint", 1)
fused = _llvm("fma", 3)  # a·b + c rounded once, in software on a CPU without FMA
multiply_add = _llvm("fmuladd", 3)  # a·b + c, fused or not: only for exact products
_overload(operator.add, "fadd")
_overload(operator.sub, "fsub")
_overload(operator.mul, "fmul")
_overload(operator.truediv, "fdiv")
