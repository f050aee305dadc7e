"""The check that proves a vector's digits. Nothing else in this package is trusted but `residual`.

A⁻¹ has no negative entry. So if A·w > 0 and |b − A·x| ≤ κ·A·w, then x errs by at most κ·w.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .tables import Floats

# The relative error of an operation on pairs of doubles, or of a number in the tables, is under
# 9 · 2^−106. The rest allows for errors that compound, and for sizes that are summed in doubles.
ROUNDING = 2.0**-102
# Far more than the few roundings of doubles on the way from a residual to the bound.
_MARGIN = 2.0**-40


class Residual(NamedTuple):
    """b − A·x as computed, and the sum of the sizes of its terms, each row over its total rate."""

    values: Floats
    sizes: Floats
    roundings: int


def residual_above(residual: Residual) -> Floats:
    """Return an upper bound on the size of the true residual."""
    bound: Floats = np.abs(residual.values)
    bound *= 1 + _MARGIN
    bound += residual.sizes * (residual.roundings * ROUNDING)
    return bound


def image_below(residual: Residual) -> Floats:
    """Return a lower bound on A·w wherever that bound is positive, given the residual 0 − A·w."""
    bound: Floats = residual.values * (_MARGIN - 1)
    bound -= residual.sizes * (residual.roundings * ROUNDING)
    return bound


def proved_error(
    x: Floats, above: Floats, witness: Floats, below: Floats, unknown: NDArray[np.bool_]
) -> float:
    """Return a bound on the relative error of x at the `unknown` states, or infinity if none holds.

    At the other states x must have its true value.
    """
    if not ((x > 0) & (below > 0) | ~unknown).all() or not (witness >= 0).all():
        return inf
    with np.errstate(all="ignore"):
        factor = np.max(above / below, where=unknown, initial=0)
        error = float(factor * np.max(witness / x, where=unknown, initial=0) * (1 + _MARGIN))
    return error if error < 1 else inf
