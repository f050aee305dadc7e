"""Vector kernels on the pairs, in doubles.

A vector is a stack of panels. Panel p has a lane for each of the 16 vertices j from 16p on, and a
row for each vertex i below 16(p + 1). Only the entries with i < j are used, and the rest stay zero.
Sums of products are weighted by the diagonal of A, which is d_i + d_j for the total rates d. Each
kernel works on the panels from `first` to `last`.
"""

from typing import Any

import numpy as np

from ...compiled import kernel
from ...lanes import LANES, load, multiply_add, spread, store
from .tiles import transpose

Array = Any


def zeros(panels: int) -> Array:
    """Return a vector. NumPy allocates it, as it asks for large pages."""
    return _aligned(np.zeros((LANES // 2 * panels * (panels + 1) + 1) * LANES))


@kernel
def multiply(matrix: Any, x: Array, near: Array, far: Array, first: int, last: int) -> float:
    """Set near + far = A·x, and return x·A·x.

    Sixteen whole columns of the symmetric array fit in the cache, and are multiplied by L there.
    The two sides of the diagonal go to two vectors, so that no threads meet.
    """
    offsets, columns, values = matrix
    size, energy = len(offsets) - 1, spread(0.0)
    whole, product = _aligned(np.empty((size + 1) * LANES)), _aligned(np.empty((LANES + 1) * LANES))
    for p in range(first, last):
        top, own = p * LANES, _start(p)
        for i in range(top):
            store(whole, i, load(x, own + i))
        for i in range(LANES):
            for j in range(LANES):
                whole[top + i, j] = x[own + top + i, j] + x[own + top + j, i]
        for q in range(p + 1, size // LANES):
            transpose(x, _start(q) + top, whole, q * LANES)
        for q in range(size // LANES):
            for i in range(q * LANES, (q + 1) * LANES):
                total = spread(0.0)
                for entry in range(offsets[i], offsets[i + 1]):
                    total = multiply_add(spread(values[entry]), load(whole, columns[entry]), total)
                energy = multiply_add(total, load(whole, i), energy)
                if q < p:
                    store(near, own + i, total)
                else:
                    store(product, i - q * LANES, total)
            if q > p:
                transpose(product, 0, far, _start(q) + top)
            elif q == p:
                for j in range(LANES):
                    for i in range(j):
                        near[own + top + i, j] = product[i, j] + product[j, i]
    return _sum(energy)


@kernel
def merge(
    out: Array, keep: float, factor: float, parts: Any, rates: Array, first: int, last: int
) -> tuple[float, float, float]:
    """Set out = keep·out + factor·(near + far)/diagonal. Return out·out, out·a and out·b."""
    near, far, a, b = parts
    with_self = with_a = with_b = spread(0.0)
    for p in range(first, last):
        for i in range((p + 1) * LANES):
            row, diagonal = _start(p) + i, load(rates, p) + spread(rates[i])
            image = (load(near, row) + load(far, row)) / diagonal
            value = spread(keep) * load(out, row) + spread(factor) * image
            store(out, row, value)
            weighted = value * diagonal
            with_self = multiply_add(weighted, value, with_self)
            with_a = multiply_add(weighted, load(a, row), with_a)
            with_b = multiply_add(weighted, load(b, row), with_b)
    return _sum(with_self), _sum(with_a), _sum(with_b)


@kernel
def advance(
    x: Array,
    step: float,
    direction: Array,
    keep: float,
    factor: float,
    r: Array,
    rates: Array,
    first: int,
    last: int,
) -> float:
    """Add step·direction to x. Set direction = keep·direction + factor·r, and return its square."""
    square = spread(0.0)
    for p in range(first, last):
        for i in range((p + 1) * LANES):
            row, diagonal = _start(p) + i, load(rates, p) + spread(rates[i])
            old = load(direction, row)
            store(x, row, multiply_add(spread(step), old, load(x, row)))
            value = spread(keep) * old + spread(factor) * load(r, row)
            store(direction, row, value)
            square = multiply_add(value * diagonal, value, square)
    return _sum(square)


@kernel
def from_triangle(
    triangle: Array, x: Array, factors: Array, rates: Array, first: int, last: int
) -> None:
    """Set x to the rows of a triangle, times the factors of both vertices, over the diagonal."""
    for j in range(first * LANES, min(last * LANES, len(factors))):
        row, lane = triangle[j * (j - 1) // 2 :], x[_start(j // LANES) :, j % LANES]
        for i in range(j):
            lane[i] = row[i] * (factors[i] * factors[j]) / (rates[i] + rates[j])


@kernel
def to_triangle(
    x: Array, triangle: Array, factors: Array, rates: Array, first: int, last: int
) -> None:
    """Set the rows of a triangle to x, times both vertices' factors and their sum of `rates`."""
    for j in range(first * LANES, min(last * LANES, len(factors))):
        row, lane = triangle[j * (j - 1) // 2 :], x[_start(j // LANES) :, j % LANES]
        for i in range(j):
            row[i] = lane[i] * (factors[i] * factors[j]) * (rates[i] + rates[j])


@kernel
def _aligned(flat: Array) -> Array:
    """Return all but one row's worth of an array, as rows that start on lines of the cache."""
    skip = -(np.int64(flat.ctypes.data) // 8) % LANES
    return flat[skip : skip + len(flat) - LANES].reshape(-1, LANES)


@kernel
def _start(panel: int) -> int:
    return LANES // 2 * panel * (panel + 1)


@kernel
def _sum(lanes: Any) -> float:
    values = np.empty(LANES)
    store(values, 0, lanes)
    return float(values.sum())
