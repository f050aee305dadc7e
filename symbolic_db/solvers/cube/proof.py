"""The check that proves a vector's digits. It trusts the tables and the residual kernels alone.

A⁻¹ has no negative entry. So if A·w > 0 and |b − A·x| ≤ κ·A·w, then x errs by at most κ·w.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .tables import Floats

# The relative error of an operation on pairs of doubles, or of a number in the tables, is under
# 9 · 2^−106, and that of one on doubles is 2^−53. The rest allows for errors that compound, and for
# the rounding of the sizes.
ROUNDING_OF_PAIRS, ROUNDING_OF_DOUBLES = 2.0**-102, 2.0**-52
# Far more than the few roundings of doubles on the way from a residual to the bound.
_MARGIN = 2.0**-40


class Rounded(NamedTuple):
    """Sums as computed. Before their last rounding each was within `error` · size of the truth."""

    values: Floats
    sizes: Floats
    error: float


def size_above(sums: Rounded) -> Floats:
    """Return an upper bound on the size of each true sum."""
    bound: Floats = np.abs(sums.values)
    bound *= 1 + _MARGIN
    bound += sums.sizes * sums.error
    return bound


def value_below(sums: Rounded) -> Floats:
    """Return a lower bound on each true sum, wherever that bound is positive."""
    bound: Floats = sums.values * (1 - _MARGIN)
    bound -= sums.sizes * sums.error
    return bound


def proved_error(
    x: Floats, above: Floats, witness: Floats, below: Floats, unknown: NDArray[np.bool_]
) -> float:
    """Return a bound on the relative error of x at the `unknown` states, or infinity if none holds.

    There `above` bounds the residual, and `below` bounds A·witness. Elsewhere x must be exact.
    """
    if not ((x > 0) & (below > 0) | ~unknown).all() or not (witness >= 0).all():
        return inf
    with np.errstate(all="ignore"):
        factor = np.max(above / below, where=unknown, initial=0)
        error = float(factor * np.max(witness / x, where=unknown, initial=0) * (1 + _MARGIN))
    return error if error < 1 else inf
