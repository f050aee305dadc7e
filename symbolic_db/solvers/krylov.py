"""BiCGSTAB for I − P in doubles, preconditioned by an incomplete factorisation (D-ILU).

SciPy's BiCGSTAB takes the right-hand side as its shadow vector, and breaks down on the very sparse
ones met here. With Eisenstat's trick the preconditioner costs nothing beyond the product.
"""

from typing import Any

import numpy as np
from scipy import sparse

from .compiled import kernel

Array = Any
_MOST_ITERATIONS = 3000


class Krylov:
    """Solves (I − P) x = b for many right-hand sides."""

    def __init__(self, off_diagonal: Any) -> None:
        lower, upper = (part(off_diagonal, format="csr") for part in (sparse.tril, sparse.triu))
        self._pivots = _pivots(_arrays(lower.multiply(upper.T).tocsr()))
        scale = sparse.diags_array(1 / self._pivots)
        self._lower, self._upper = (_arrays((scale @ part).tocsr()) for part in (lower, upper))
        self._excess = 1 / self._pivots - 2
        self._shadow = np.random.default_rng(0).standard_normal(len(self._pivots))

    def solve(self, right: Array, tolerance: float) -> Array:
        """Return x with a relative residual near the tolerance, or the best that was reached."""
        work = np.zeros((6, len(right)))
        _forward(self._lower, right / self._pivots, work[1])
        scalars = np.array([1.0, 1.0, 1.0, tolerance**2 * _dot(work[1], work[1])])
        stride = 20_000_000 // (len(self._lower[1]) + len(right)) + 1  # so Ctrl-C is heard
        for _ in range(0, _MOST_ITERATIONS, stride):
            count = min(stride, _MOST_ITERATIONS)
            if _iterate(self._lower, self._upper, self._excess, self._shadow, work, scalars, count):
                break
        _backward(self._upper, work[0], work[1])
        return work[1]


def _arrays(matrix: Any) -> tuple[Array, Array, Array]:
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


@kernel
def _pivots(products: Any) -> Array:
    offsets, columns, values = products
    pivots = np.ones(len(offsets) - 1)
    for i in range(len(pivots)):
        for k in range(offsets[i], offsets[i + 1]):
            pivots[i] -= values[k] / pivots[columns[k]]
        pivots[i] = max(pivots[i], 1e-12)
    return pivots


@kernel
def _forward(lower: Any, right: Array, x: Array) -> None:
    offsets, columns, values = lower
    for i in range(len(x)):
        total = right[i]
        for k in range(offsets[i], offsets[i + 1]):
            total += values[k] * x[columns[k]]
        x[i] = total


@kernel
def _backward(upper: Any, right: Array, x: Array) -> None:
    offsets, columns, values = upper
    for i in range(len(x) - 1, -1, -1):
        total = right[i]
        for k in range(offsets[i], offsets[i + 1]):
            total += values[k] * x[columns[k]]
        x[i] = total


@kernel
def _dot(a: Array, b: Array) -> float:
    even = odd = 0.0
    for i in range(0, len(a) - 1, 2):
        even += a[i] * b[i]
        odd += a[i + 1] * b[i + 1]
    return float(even + odd + (a[-1] * b[-1] if len(a) % 2 else 0.0))


@kernel
def _apply(lower: Any, upper: Any, excess: Array, v: Array, result: Array, spare: Array) -> None:
    """Set result = (I − L)⁻¹ A (I − U)⁻¹ v, where A = (I − L) + (I − U) + diag(excess)."""
    _backward(upper, v, spare)
    for i in range(len(v)):
        result[i] = v[i] + excess[i] * spare[i]
    _forward(lower, result, result)
    for i in range(len(v)):
        result[i] += spare[i]


@kernel
def _iterate(
    lower: Any, upper: Any, excess: Array, shadow: Array, work: Array, scalars: Array, count: int
) -> bool:
    """Take up to `count` steps, and return whether the iteration is over."""
    x, r, p, v, t, spare = work[0], work[1], work[2], work[3], work[4], work[5]
    rho, alpha, omega, goal = scalars[0], scalars[1], scalars[2], scalars[3]
    for _ in range(count):
        if not _dot(r, r) > goal:
            return True
        previous, rho = rho, _dot(shadow, r)
        beta = rho / previous * alpha / omega
        for i in range(len(x)):
            p[i] = r[i] + beta * (p[i] - omega * v[i])
        _apply(lower, upper, excess, p, v, spare)
        alpha = rho / _dot(shadow, v)
        for i in range(len(x)):
            x[i] += alpha * p[i]
            r[i] -= alpha * v[i]
        if not _dot(r, r) > goal:
            return True
        _apply(lower, upper, excess, r, t, spare)
        omega = _dot(t, r) / _dot(t, t)
        for i in range(len(x)):
            x[i] += omega * r[i]
            r[i] -= omega * t[i]
    scalars[0], scalars[1], scalars[2] = rho, alpha, omega
    return False
