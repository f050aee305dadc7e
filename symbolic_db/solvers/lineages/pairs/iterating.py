"""Krylov iterations on the pairs, in doubles, with no matrix, for A over its diagonal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...lanes import LANES
from . import panels
from .panels import Array
from .threads import Threads

# BiCGSTAB loses accuracy when its second step is nearly idle, as round a directed cycle. So the
# step is taken as if the cosine of its angle were at least this.
_LEAST_COSINE = 0.7


@dataclass(frozen=True, eq=False)
class Operator:
    """The generator of one lineage in compressed rows, padded to whole panels, and its diagonal."""

    matrix: tuple[Array, Array, Array]
    rates: Array

    @classmethod
    def of(cls, rows: Array, columns: Array, values: Array, rates: Array) -> "Operator":
        """Return the operator with these entries."""
        rates = np.append(rates, np.ones(-len(rates) % LANES))
        order = np.lexsort((columns, rows))
        offsets = np.searchsorted(rows[order], np.arange(len(rates) + 1)).astype(np.uint32)
        return cls((offsets, columns[order].astype(np.uint32), values[order]), rates)


class Iteration:
    """Solves for one right side, given as the rows of a triangle, which it uses to report in.

    The right side is multiplied by the `factors` of both vertices, and what is reported is divided.
    """

    def __init__(self, operator: Operator, right: Array, factors: Array, threads: Threads) -> None:
        self._operator, self._threads, self._count = operator, threads, len(operator.rates) // LANES
        self._triangle, self._factors = right, factors
        self._x, self._r, self._far = (panels.zeros(self._count) for _ in range(3))
        self._run(panels.from_triangle, right, self._r, factors, operator.rates)

    def solution(self) -> Array:
        """Return the solution so far."""
        return self._report(self._x, np.full(len(self._factors), 0.5))

    def residual(self) -> Array:
        """Return the residual, as the iteration has tracked it."""
        return self._report(self._r, self._operator.rates)

    def conjugate_gradients(self) -> Iterator[float]:
        """Yield a norm of the residual, at first and after each step. A must be symmetric."""
        r, p, near = self._r, panels.zeros(self._count), panels.zeros(self._count)
        square = self._advance(0.0, p, 0.0, 1.0, r)
        while True:
            yield float(np.sqrt(square))
            step = square / self._multiply(p, near)
            if not np.isfinite(step):
                return
            before, square = square, self._merge(r, 1.0, -step, near, r, r)[0]
            self._advance(step, p, square / before, 1.0, r)

    def bicgstab(self) -> Iterator[float]:
        """As `conjugate_gradients`, for any A."""
        r, (p, v, t, shadow) = self._r, (panels.zeros(self._count) for _ in range(4))
        np.random.default_rng(0).random(out=shadow)
        shadow -= 0.25
        self._advance(0.0, p, 0.0, 1.0, r)
        square, _, rho = self._merge(r, 1.0, 0.0, r, r, shadow)
        while True:
            yield float(np.sqrt(square))
            self._multiply(p, v)
            along = self._merge(v, 0.0, 1.0, v, v, shadow)[2]
            alpha = rho / along
            if not np.isfinite(alpha):
                return
            square = self._advance(0.0, r, 1.0, -alpha, v)
            self._multiply(r, t)
            t_square, with_r, with_shadow = self._merge(t, 0.0, 1.0, t, r, shadow)
            least = _LEAST_COSINE * np.sqrt(square / t_square)
            omega = np.copysign(max(abs(with_r / t_square), least), with_r)
            if not np.isfinite(omega):  # the first half of the step left no residual
                self._advance(alpha, p, 0.0, 0.0, r)
                return
            self._advance(alpha, p, 1.0, -omega, v)
            square = self._advance(omega, r, 1.0, -omega, t)
            self._advance(0.0, p, -with_shadow / along, 1.0, r)
            rho = -omega * with_shadow

    def _multiply(self, x: Array, near: Array) -> Any:
        arguments = self._operator.matrix, x, near, self._far
        return np.sum(self._threads.evenly(panels.multiply, self._count, *arguments))

    def _merge(
        self, out: Array, keep: float, factor: float, near: Array, a: Array, b: Array
    ) -> Any:
        parts = near, self._far, a, b
        return np.sum(self._run(panels.merge, out, keep, factor, parts, self._operator.rates), 0)

    def _advance(self, step: float, direction: Array, keep: float, factor: float, r: Array) -> Any:
        x = self._x if step else direction  # which spares reading the solution
        arguments = x, step, direction, keep, factor, r, self._operator.rates
        return np.sum(self._run(panels.advance, *arguments))

    def _report(self, x: Array, rates: Array) -> Array:
        self._run(panels.to_triangle, x, self._triangle, 1 / self._factors, rates)
        return self._triangle

    def _run(self, kernel: Callable[..., Any], *arguments: Any) -> list[Any]:
        return self._threads.by_triangle(kernel, self._count, *arguments)
