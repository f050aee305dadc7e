"""Numba types for vectors of doubles. LLVM maps them to the CPU's own vectors.

Numba's loop vectoriser does not keep a row's sum in registers, so the vectors are explicit. The
functions that make a vector come from a `Width`, and the others take vectors of any width.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16

_WORD, _LONG = ir.IntType(32), ir.IntType(64)
_ELEMENTS = {"Lanes": ir.DoubleType(), "Masks": _WORD, "Flags": ir.IntType(1)}


class _Vector(types.Type):  # type: ignore[misc]
    """So many doubles, masks of 32 bits, or flags."""

    def __init__(self, element: str, count: int) -> None:
        super().__init__(f"{element}{count}")
        self.element, self.count = element, count

    @property
    def layout(self) -> Any:
        return ir.VectorType(_ELEMENTS[self.element], self.count)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.layout))


def _define(result: Any, arity: int, emit: Callable[..., Any]) -> Any:
    """Return an intrinsic whose code is emit(context, builder, signature, *arguments).

    `result` is a type, or else the name of an element, for a vector as wide as the first argument.
    """

    def typed(*kinds: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return emit(context, builder, signature, *arguments)

        kind = _Vector(result, kinds[0].count) if isinstance(result, str) else result
        return kind(*kinds), generate

    # Numba reads the number of arguments from the signature.
    signatures = {
        1: lambda context, a: typed(a),
        2: lambda context, a, b: typed(a, b),
        3: lambda context, a, b, c: typed(a, b, c),
    }
    return intrinsic(signatures[arity])


def _address(context: Any, builder: Any, kinds: Any, array: Any, row: Any, layout: Any) -> Any:
    data = context.make_array(kinds[0])(context, builder, array).data
    index = context.cast(builder, row, kinds[1], types.intp)
    return builder.gep(builder.bitcast(data, layout.as_pointer()), [index])


def _load(context: Any, builder: Any, signature: Any, array: Any, row: Any) -> Any:
    address = _address(context, builder, signature.args, array, row, signature.return_type.layout)
    return builder.load(address, align=4)


def _store(context: Any, builder: Any, signature: Any, array: Any, row: Any, value: Any) -> Any:
    builder.store(value, _address(context, builder, signature.args, array, row, value.type), 8)
    return context.get_dummy_value()


def _repeat(builder: Any, value: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    first = builder.insert_element(empty, value, _WORD(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_WORD, count), None))


def _spread(context: Any, builder: Any, signature: Any, value: Any) -> Any:
    return _repeat(builder, value, signature.return_type.count)


def _above(context: Any, builder: Any, signature: Any, a: Any, b: Any) -> Any:
    return builder.uitofp(builder.fcmp_ordered(">", a, b), a.type)


def _has_bit(context: Any, builder: Any, signature: Any, masks: Any, place: Any) -> Any:
    bit = builder.shl(_WORD(1), context.cast(builder, place, signature.args[1], types.uint32))
    tested = builder.and_(masks, _repeat(builder, bit, masks.type.count))
    return builder.icmp_unsigned("!=", tested, ir.Constant(masks.type, None))


def _gather(context: Any, builder: Any, signature: Any, array: Any, places: Any, row: Any) -> Any:
    kinds, vector = signature.args, signature.return_type
    data = context.make_array(kinds[0])(context, builder, array).data
    words = context.make_array(kinds[1])(context, builder, places).data
    first = builder.mul(context.cast(builder, row, kinds[2], types.int64), _LONG(vector.count))
    result = ir.Constant(vector.layout, ir.Undefined)
    for lane in range(vector.count):
        place = builder.load(builder.gep(words, [builder.add(first, _LONG(lane))]))
        value = builder.load(builder.gep(data, [builder.zext(place, _LONG)]))
        result = builder.insert_element(result, value, _WORD(lane))
    return result


def _swap(context: Any, builder: Any, signature: Any, a: Any, place: Any) -> Any:
    count, result = a.type.count, cgutils.alloca_once_value(builder, a)
    done = builder.append_basic_block()
    cases = builder.switch(context.cast(builder, place, signature.args[1], types.int64), done)
    for bit in range(count.bit_length() - 1):
        builder.position_at_end(builder.append_basic_block())
        cases.add_case(_LONG(bit), builder.block)
        order = ir.Constant(ir.VectorType(_WORD, count), [i ^ 1 << bit for i in range(count)])
        builder.store(builder.shuffle_vector(a, a, order), result)
        builder.branch(done)
    builder.position_at_end(done)
    return builder.load(result)


def _llvm(name: str, arity: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, *arguments: Any) -> Any:
        vector = arguments[0].type
        kind, full = ir.FunctionType(vector, [vector] * arity), f"llvm.{name}.v{vector.count}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full), arguments)

    return _define("Lanes", arity, emit)


def _instruction(name: str, arity: int, element: str = "Lanes") -> Any:
    return _define(element, arity, lambda _, builder, kind, *parts: getattr(builder, name)(*parts))


def _overload(operation: Any, instruction: str) -> None:
    apply = _instruction(instruction, 2)
    overload(operation)(
        lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, _Vector) and a == b else None
    )


class Width:
    """The functions that make vectors of so many lanes, from C-ordered arrays as wide."""

    def __init__(self, count: int) -> None:
        lanes = _Vector("Lanes", count)
        self.load = _define(lanes, 2, _load)  # load(array, row)
        self.load_masks = _define(_Vector("Masks", count), 2, _load)  # the same, of uint32
        self.spread = _define(lanes, 1, _spread)  # one double in every lane
        self.gather = _define(lanes, 3, _gather)  # gather(array, places, row), places of uint32


_usual = Width(LANES)
load, spread = _usual.load, _usual.spread
store = _define(types.none, 3, _store)  # store(array, row, value)
negate = _instruction("fneg", 1)
above = _define("Lanes", 2, _above)  # 1 where a > b, and 0 elsewhere
nearest = _llvm("rint", 1)
magnitude = _llvm("fabs", 1)
fused = _llvm("fma", 3)  # a·b + c rounded once, in software on a CPU without FMA
multiply_add = _llvm("fmuladd", 3)  # a·b + c, rounded once or twice
swap = _define("Lanes", 2, _swap)  # swap(a, k) puts lane i XOR 2^k in lane i; k = −1 leaves a
has_bit = _define("Flags", 2, _has_bit)  # has_bit(masks, place)
differ = _instruction("xor", 2, "Flags")
select = _instruction("select", 3)  # select(flags, a, b)
_overload(operator.add, "fadd")
_overload(operator.sub, "fsub")
_overload(operator.mul, "fmul")
_overload(operator.truediv, "fdiv")
