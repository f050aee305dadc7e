"""Transposes a square of lanes in vector registers. A loop over its entries is slower."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...lanes import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_HALF = LANES // 2


def _typed(typing: Any, source: Any, start: Any, target: Any, place: Any) -> Any:
    return types.none(source, types.intp, target, types.intp), _generate


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    def addresses(position: int) -> list[Any]:
        array = context.make_array(signature.args[position])(context, builder, arguments[position])
        first = builder.gep(
            builder.bitcast(array.data, _VECTOR.as_pointer()), [arguments[position + 1]]
        )
        return [builder.gep(first, [ir.IntType(32)(row)]) for row in range(LANES)]

    def interleave(a: Any, b: Any, start: int) -> Any:
        order = [side + k for k in range(start, start + _HALF) for side in (0, LANES)]
        return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), LANES)(order))

    # Each round rotates the bits of (row, lane) by one place.
    rows = [builder.load(address, align=8) for address in addresses(0)]
    for _ in range(_HALF.bit_length()):
        rows = [interleave(rows[k], rows[k + _HALF], s) for k in range(_HALF) for s in (0, _HALF)]
    for row, address in zip(rows, addresses(2), strict=True):
        builder.store(row, address, align=8)
    return context.get_dummy_value()


# transpose(source, start, target, place), from and to so many rows of C-ordered arrays of lanes.
transpose = intrinsic(_typed)
