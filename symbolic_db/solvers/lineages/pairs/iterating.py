"""Krylov iterations on the pairs, in doubles, with no matrix. They only guide, and settle nothing.

A vector holds the pairs j < i as the rows of a triangle. The operator is A over its diagonal, and
sums of products are weighted by that diagonal, which is d_i + d_j for the vertices' total rates d.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...compiled import kernel
from ...lanes import LANES, load, multiply_add, spread, store
from .threads import Threads

Array = Any

# BiCGSTAB loses accuracy when its second step is nearly idle, as round a directed cycle. So the
# step is taken as if the cosine of its angle were at least this.
_LEAST_COSINE = 0.7


@dataclass(frozen=True, eq=False)
class Operator:
    """The generator of one lineage in compressed rows, with its diagonal also apart."""

    offsets: Array
    columns: Array
    values: Array
    rates: Array


class Iteration:
    """Solves for one right side, which it overwrites with the residual over the diagonal."""

    def __init__(self, operator: Operator, right: Array, threads: Threads) -> None:
        self._operator, self._threads = operator, threads
        self.solution, self._residual = np.zeros_like(right), right
        self._spare = np.zeros_like(right)

    def conjugate_gradients(self) -> Iterator[float]:
        """Yield the norm of the residual, at first and after each step. A must be symmetric."""
        x, r = self.solution, self._residual
        square = self._merge(r, x, x)[0]
        p, q = r.copy(), np.empty_like(r)
        while True:
            yield float(np.sqrt(square))
            step = square / self._apply(p, q, p, p)[1]
            if not np.isfinite(step):
                return
            self._blend(x, 1.0, step, p)
            before, square = square, self._blend(r, 1.0, -step, q)
            self._blend(p, square / before, 1.0, r)

    def bicgstab(self) -> Iterator[float]:
        """As `conjugate_gradients`, for any A."""
        x, r = self.solution, self._residual
        shadow = np.random.default_rng(0).random(len(r)) - 0.25
        square, _, rho = self._merge(r, shadow, shadow)
        p, v, t = r.copy(), np.empty_like(r), np.empty_like(r)
        while True:
            yield float(np.sqrt(square))
            along = self._apply(p, v, shadow, shadow)[2]
            alpha = rho / along
            if not np.isfinite(alpha):
                return
            self._blend(x, 1.0, alpha, p)
            square = self._blend(r, 1.0, -alpha, v)
            t_square, with_r, with_shadow = self._apply(r, t, r, shadow)
            least = _LEAST_COSINE * np.sqrt(square / t_square)
            omega = np.copysign(max(abs(with_r / t_square), least), with_r)
            if not np.isfinite(omega):
                return
            self._blend(x, 1.0, omega, r)
            square = self._blend(r, 1.0, -omega, t)
            rho = -omega * with_shadow
            self._blend(p, 1.0, -omega, v)
            self._blend(p, -with_shadow / along, 1.0, r)

    def plain_residual(self, factors: Array) -> Array:
        """Return the residual itself, rescaled. The next step overwrites it."""
        rates = self._operator.rates
        self._threads.by_triangle(_restore, self._residual, self._spare, rates)
        rescale(self._spare, factors, self._threads)
        return self._spare

    def _apply(self, x: Array, out: Array, a: Array, b: Array) -> Array:
        """Set out to the operator times x. Return its products with itself, a and b."""
        operator = self._operator
        panels = -(-len(operator.rates) // LANES)
        matrix = operator.offsets, operator.columns, operator.values
        self._threads.evenly(_multiply_panels, panels, *matrix, x, out, self._spare)
        return self._merge(out, a, b)

    def _merge(self, out: Array, a: Array, b: Array) -> Array:
        """Add the spare vector to out, and divide by the diagonal."""
        parts = self._threads.by_triangle(_merge, out, self._spare, a, b, self._operator.rates)
        return np.sum(parts, axis=0)

    def _blend(self, out: Array, keep: float, factor: float, x: Array) -> Any:
        """Set out to keep·out + factor·x, and return its product with itself."""
        return np.sum(self._threads.by_triangle(_blend, out, keep, factor, x, self._operator.rates))


def rescale(pairs: Array, factors: Array, threads: Threads) -> None:
    """Multiply each pair's entry by the factors of both its vertices."""
    threads.by_triangle(_rescale, pairs, factors)


@kernel
def _multiply_panels(
    offsets: Array,
    columns: Array,
    values: Array,
    x: Array,
    below: Array,
    above: Array,
    first: int,
    last: int,
) -> None:
    """Find L·X for some panels of columns, each of which fits in the cache.

    The entries below the diagonal and those above it go to two triangles, so that no threads meet.
    """
    size = len(offsets) - 1
    panel, product = np.zeros((size, LANES)), np.empty((size, LANES))
    for left in range(first * LANES, last * LANES, LANES):
        width = min(LANES, size - left)
        for lane in range(width):
            j = left + lane
            row = x[j * (j - 1) // 2 :]
            for i in range(j):
                panel[i, lane] = row[i]
            panel[j, lane] = 0
        for i in range(left, size):
            row = x[i * (i - 1) // 2 + left :]
            if i >= left + LANES:
                store(panel, i, load(row, 0))
            else:
                for lane in range(i - left):
                    panel[i, lane] = row[lane]
        for i in range(size):
            total = spread(0.0)
            for entry in range(offsets[i], offsets[i + 1]):
                total = multiply_add(spread(values[entry]), load(panel, columns[entry]), total)
            if i >= left + LANES:
                store(below[i * (i - 1) // 2 + left :], 0, total)
            else:
                store(product, i, total)
        for lane in range(width):
            j = left + lane
            row = above[j * (j - 1) // 2 :]
            for i in range(j):
                row[i] = product[i, lane]
            for i in range(j + 1, left + width):
                below[i * (i - 1) // 2 + j] = product[i, lane]


@kernel
def _merge(
    out: Array, above: Array, a: Array, b: Array, rates: Array, first: int, last: int
) -> tuple[float, float, float]:
    # A sum for each column, as one running sum would not be vectorised.
    with_self, with_a, with_b = np.zeros(last), np.zeros(last), np.zeros(last)
    for i in range(first, last):
        start, rate = i * (i - 1) // 2, rates[i]
        row, more, row_a, row_b = out[start:], above[start:], a[start:], b[start:]
        for j in range(i):
            whole = row[j] + more[j]
            row[j] = whole / (rate + rates[j])
            with_self[j] += whole * row[j]
            with_a[j] += whole * row_a[j]
            with_b[j] += whole * row_b[j]
    return with_self.sum(), with_a.sum(), with_b.sum()


@kernel
def _blend(
    out: Array, keep: float, factor: float, x: Array, rates: Array, first: int, last: int
) -> float:
    squares = np.zeros(last)
    for i in range(first, last):
        start, rate = i * (i - 1) // 2, rates[i]
        row, more = out[start:], x[start:]
        for j in range(i):
            value = keep * row[j] + factor * more[j]
            row[j] = value
            squares[j] += value * value * (rate + rates[j])
    return float(squares.sum())


@kernel
def _rescale(pairs: Array, factors: Array, first: int, last: int) -> None:
    for i in range(first, last):
        row = pairs[i * (i - 1) // 2 :]
        for j in range(i):
            row[j] *= factors[i] * factors[j]


@kernel
def _restore(pairs: Array, out: Array, rates: Array, first: int, last: int) -> None:
    for i in range(first, last):
        row, restored = pairs[i * (i - 1) // 2 :], out[i * (i - 1) // 2 :]
        for j in range(i):
            restored[j] = row[j] * (rates[i] + rates[j])
