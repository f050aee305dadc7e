"""Approximate solves of (I − P)·x = b in doubles. They only guide, and settle nothing.

The odd states are eliminated, which halves both the vectors and the number of steps. BiCGSTAB then
solves for the even ones. Its norm is relative to a scale, so that small entries count in full.
"""

from math import isfinite

import numpy as np

from ...runtime.progress import progress
from .action import Operator, zeros
from .tables import Floats

_EVEN, _ODD = 0, 1
_MOST_STEPS_WITHOUT_GAIN = 150


def approximate(
    operator: Operator, right: Floats, scale: Floats, bits: int, enough: float = 0
) -> Floats:
    """Return an x whose residual is so many bits below the right side, or the last one reached.

    It is also `enough` that no entry of the residual exceeds that share of its scale.
    """
    solution = zeros(*operator.shape)
    x, between = solution
    r, p, v, t, shadow, weights = (zeros(*x.shape) for _ in range(6))
    np.divide(1, scale[_EVEN], out=weights, where=scale[_EVEN] > 0)
    # The usual shadow, the right side itself, is too sparse here.
    np.random.default_rng(0).random(out=shadow)
    shadow *= scale[_EVEN]

    def apply(vector: Floats, result: Floats) -> None:
        operator.jump(_ODD, 0.0, vector, 1.0, vector, between)
        operator.jump(_EVEN, 1.0, vector, -1.0, between, result)

    operator.jump(_EVEN, 1.0, right[_EVEN], 1.0, right[_ODD], r)
    first, rho = operator.products(weights, r, shadow)
    square, beta, omega, gained, idle = first, 0.0, 0.0, 0, 0
    with progress("Finding digits (bits)", bits) as advance:
        while square > first * 4.0**-bits and idle < _MOST_STEPS_WITHOUT_GAIN:
            operator.combine(r, beta, p, -beta * omega, v, p)
            apply(p, v)
            alpha = rho / operator.products(weights, v, shadow)[1]
            operator.combine(r, -alpha, v, 0.0, v, r)
            apply(r, t)
            length, along = operator.products(weights, t, r)
            omega = along / length if length else 0.0
            if not isfinite(alpha + omega):
                break
            operator.combine(x, alpha, p, omega, r, x)
            operator.combine(r, -omega, t, 0.0, t, r)
            previous, (square, rho) = rho, operator.products(weights, r, shadow)
            if 4 * square < enough**2 * r.size and np.abs(r * weights).max() < enough:
                break
            beta = rho / previous * alpha / omega
            now = int(np.clip(np.nan_to_num(np.log2(first / square) / 2), gained, bits))
            advance(now - gained)
            gained, idle = now, 0 if now > gained else idle + 1
    operator.jump(_ODD, 1.0, right[_ODD], 1.0, x, solution[_ODD])
    return solution


def relax(operator: Operator, right: Floats, x: Floats, sweeps: int) -> None:
    """Replace x by b + P·x so many times. Nothing cancels, so tiny entries come out well."""
    for _ in range(sweeps):
        for parity in (_EVEN, _ODD):
            operator.jump(parity, 1.0, right[parity], 1.0, x[1 - parity], x[parity])
