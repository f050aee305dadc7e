"""Arithmetic for kernels that run both on lanes of doubles and on pairs of them (double-doubles).

A pair (high, low) stands for high + low, and has |low| ≤ u·|high|, where u = 2^−53. Short of
underflow, a sum a + b errs by under 4u²·(|a| + |b|), a product by under 7u² of itself, and a
reciprocal by under 9u². The comments give each rounding. An array of pairs has one more axis, of
length 2, before its lanes.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import overload

from ..compiled import bare_kernel
from ..lanes import Width, fused, multiply_add, negate, select, store
from .tables import LANES

_row = Width(LANES)
load, load_masks, spread, gather = _row.load, _row.load_masks, _row.spread, _row.gather


def _either(is_pair: Callable[[Any], bool], plain: Any, paired: Any) -> Any:
    """Return a function for kernels that is `paired` if its first argument calls for that."""

    def function(*arguments: Any) -> Any:
        raise NotImplementedError("This runs only inside a kernel.")

    def choose(*kinds: Any) -> Any:
        return paired if is_pair(kinds[0]) else plain

    overload(function, strict=False, jit_options={"_nrt": False})(choose)
    return function


def _is_tuple(kind: Any) -> bool:
    return isinstance(kind, types.BaseTuple)


@bare_kernel
def _two_sum(a: Any, b: Any) -> Any:
    """Return a + b exactly, as a pair."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@bare_kernel
def _renormalise(high: Any, low: Any) -> Any:
    """As `_two_sum`, where the first is the larger."""
    total = high + low
    return total, low - (total - high)


def _add(a: Any, b: Any) -> Any:
    high, low = _two_sum(a[0], b[0])
    return _two_sum(high, low + (a[1] + b[1]))  # u² and 2u², of |a| + |b|


def _times(a: Any, b: Any) -> Any:
    high = a[0] * b[0]
    low = fused(a[0], b[0], negate(high))  # exact
    low = fused(a[1], b[0], fused(a[0], b[1], low))  # 2u² and 3u², and u² for the term left out
    return _renormalise(high, low)


def _reciprocal(a: Any) -> Any:
    high = spread(1.0) / a[0]
    short = fused(negate(a[1]), high, fused(negate(a[0]), high, spread(1.0)))  # exact, then 2u²
    return _renormalise(high, high * short)  # 2u², and 4u² for the square left out


def _put(array: Any, row: int, value: Any) -> None:
    store(array, 2 * row, value[0])
    store(array, 2 * row + 1, value[1])


add = _either(_is_tuple, lambda a, b: a + b, _add)
times = _either(_is_tuple, lambda a, b: a * b, _times)
add_product = _either(
    _is_tuple, lambda c, a, b: multiply_add(a, b, c), lambda c, a, b: add(c, times(a, b))
)
reciprocal = _either(_is_tuple, lambda a: spread(1.0) / a, _reciprocal)
# where(a, flags, b) is a in the lanes that are flagged, and b in the others.
where = _either(
    _is_tuple,
    lambda a, flags, b: select(flags, a, b),
    lambda a, flags, b: (select(flags, a[0], b[0]), select(flags, a[1], b[1])),
)
get = _either(
    lambda array: array.ndim == 3,
    lambda array, row: load(array, row),
    lambda array, row: (load(array, 2 * row), load(array, 2 * row + 1)),
)
put = _either(
    lambda array: array.ndim == 3, lambda array, row, value: store(array, row, value), _put
)
# One entry of a list of numbers, in every lane.
number = _either(
    lambda numbers: numbers.ndim == 2,
    lambda numbers, k: spread(numbers[k]),
    lambda numbers, k: (spread(numbers[k, 0]), spread(numbers[k, 1])),
)
