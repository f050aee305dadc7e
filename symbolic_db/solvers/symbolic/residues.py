"""The solution's polynomials modulo one prime: eliminate at every point of a grid, and interpolate.

The points lie along the last axis of each array, so one call of NumPy serves thousands of them.
"""

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import nmod_poly

from ...runtime.workers import check_cancelled
from .bounds import Cleared, IndexRow
from .system import Pivot

# Unsigned 64-bit integers.
Residues = Any

# An entry gains at most one product at each pivot, and 63 of them fit beside it in 64 bits.
PRIME_BITS, _PIVOTS_BETWEEN_REDUCTIONS = 29, 63
_MOST_POINTS_AT_ONCE, _MOST_RESIDUES_AT_ONCE = 4096, 1 << 22
_FEW = 16  # so few inverses are quicker one by one
_HALF = 15  # products of so many bits add up exactly in doubles


class _Step(NamedTuple):
    """A pivot, with the slots in which its entries are kept."""

    state: int
    rows: Any
    columns: Any
    pivot: int
    lower: Any
    upper: Any
    changed: Any


class Sweep:
    """All that is the same for every prime. The grid has `shape[k]` values of symbol k."""

    def __init__(self, system: Cleared, order: Sequence[Pivot], shape: Sequence[int]) -> None:
        self._system, self._shape = system, tuple(shape)
        slots = {(i, j): 0 for i, row in enumerate(system.matrix) for j in row}
        slots = {place: k for k, place in enumerate(slots)}
        self._entries = _indices(p for row in system.matrix for p in row.values())

        def where(rows: Sequence[int], columns: Sequence[int]) -> Any:
            return _indices(slots.setdefault((i, j), len(slots)) for i in rows for j in columns)

        self._steps = [
            _Step(
                state,
                _indices(rows),
                _indices(columns),
                slots[state, state],
                where(rows, [state]),
                where([state], columns),
                where(rows, columns),
            )
            for state, rows, columns in order
        ]
        self._slots = len(slots)
        monomials = sorted({e for terms in system.polynomials for e, _ in terms})
        self._monomials = {e: k for k, e in enumerate(monomials)}

    def coefficients(self, prime: int) -> Residues | None:
        """Return those of Δ and of each output's numerator, or None if some pivot vanishes."""
        system, points = self._system, prod(self._shape)
        # Each prime has its own grid, so that too small a grid could not go unnoticed.
        starts = [pow(prime // 3 + k, 5 + k, prime) for k in range(len(self._shape))]
        table = np.zeros((len(system.polynomials), len(self._monomials)), np.uint64)
        for row, terms in zip(table, system.polynomials, strict=True):
            row[[self._monomials[e] for e, _ in terms]] = [c % prime for _, c in terms]
        exponents = np.array(list(self._monomials)).T
        axes = [
            _powers(start, length, int(own.max()), prime)[own]
            for start, length, own in zip(starts, self._shape, exponents, strict=True)
        ]
        values = np.empty((1 + len(system.outputs), points), np.uint64)
        widest = max(self._slots, *table.shape, len(system.matrix) * len(system.stages))
        most = min(_MOST_POINTS_AT_ONCE, _MOST_RESIDUES_AT_ONCE // widest + 1)
        for chunk in np.array_split(np.arange(points), -(-points // most)):
            check_cancelled()
            monomials = np.uint64(1)
            for powers, place in zip(axes, np.unravel_index(chunk, self._shape), strict=True):
                monomials = _reduce(monomials * powers[:, place], prime)
            found = self._at_points(_product(table, monomials, prime), prime)
            if found is None:
                return None
            values[:, chunk] = found
        # Each turn interpolates along the last axis, and moves it to the front.
        for start, length in reversed(list(zip(starts, self._shape, strict=True))):
            inverse = _inverse_vandermonde(start, length, prime)
            values = _product(inverse, values.reshape(-1, length).T, prime)
        return values.reshape(points, -1).T.astype(np.uint32)

    def _at_points(self, entries: Residues, prime: int) -> list[Residues] | None:
        """Return Δ and the numerators, given the values of all the polynomials."""
        system, factors = self._system, self._factor(entries, prime)
        if factors is None:
            return None
        slots, determinant = factors
        solutions: list[Residues] = []
        for right, links in system.stages:
            x = np.zeros((len(system.matrix), len(determinant)), np.uint64)
            x[list(right)] = entries[list(right.values())]
            for earlier, k in links.items():
                for i, row in enumerate(system.links[k]):
                    x[i] += _dot(entries, row, solutions[earlier], prime)
            solutions.append(self._substitute(slots, _reduce(x, prime), prime))
        powers = [determinant]
        while len(powers) < max(system.powers):
            powers.append(_reduce(powers[-1] * determinant, prime))
        found = [determinant]
        for stage, weights in system.outputs:
            column = np.array([[w % prime] for w in weights.values()], np.uint64).reshape(-1, 1)
            total = _sum_of_products(column, solutions[stage][list(weights)], prime)
            found.append(_reduce(total * powers[system.powers[stage] - 1], prime))
        return found

    def _factor(self, entries: Residues, prime: int) -> tuple[Residues, Residues] | None:
        """Return the slots with −L, −U and the pivots' inverses in them, and the determinant."""
        points, modulus = entries.shape[1], np.uint64(prime)
        slots = np.zeros((self._slots, points), np.uint64)
        slots[: len(self._entries)] = entries[self._entries]
        determinant = np.ones(points, np.uint64)
        for done, step in enumerate(self._steps, 1):
            pivot = _reduce(slots[step.pivot], prime)
            if not pivot.all():
                return None
            determinant = _reduce(determinant * pivot, prime)
            slots[step.pivot] = inverse = _invert(pivot, prime)
            upper = _reduce(slots[step.upper], prime)
            lower = _reduce(_reduce(slots[step.lower], prime) * (modulus - inverse), prime)
            slots[step.lower], slots[step.upper] = lower, modulus - upper
            for changed, factor in zip(
                step.changed.reshape(len(lower), len(upper)), lower, strict=True
            ):
                slots[changed] += factor * upper
            if done % _PIVOTS_BETWEEN_REDUCTIONS == 0:
                slots = _reduce(slots, prime)
        return slots, determinant

    def _substitute(self, slots: Residues, x: Residues, prime: int) -> Residues:
        for step in self._steps:
            x[step.rows] = _reduce(x[step.rows] + slots[step.lower] * x[step.state], prime)
        for step in reversed(self._steps):
            known = _sum_of_products(slots[step.upper], x[step.columns], prime)
            x[step.state] = _reduce((x[step.state] + known) * slots[step.pivot], prime)
        return x


def _indices(values: Any) -> Any:
    return np.fromiter(values, np.intp)


def _reduce(values: Residues, prime: int) -> Residues:
    """NumPy divides by one number several times as fast as it takes a remainder."""
    modulus = np.uint64(prime)
    multiples = values // modulus
    multiples *= modulus
    return np.subtract(values, multiples, out=multiples)


def _sum_of_products(left: Residues, right: Residues, prime: int) -> Residues:
    products = left * right
    if len(products) > _PIVOTS_BETWEEN_REDUCTIONS:
        products = _reduce(products, prime)
    return _reduce(products.sum(axis=0), prime)


def _dot(entries: Residues, row: IndexRow, x: Residues, prime: int) -> Residues:
    return _sum_of_products(entries[list(row.values())], x[list(row)], prime)


def _invert(values: Residues, prime: int) -> Residues:
    """Invert products of pairs, which takes three multiplications for each inverse."""
    if len(values) <= _FEW:
        return np.array([pow(x, -1, prime) for x in values.tolist()], np.uint64)
    even = np.append(values, np.uint64(1)) if len(values) % 2 else values
    halves = even.reshape(2, -1)
    inverses = _invert(_reduce(halves[0] * halves[1], prime), prime)
    return _reduce(halves[::-1] * inverses, prime).ravel()[: len(values)]


def _product(left: Residues, right: Residues, prime: int) -> Residues:
    """Return a product of matrices. It is exact, as each part of it is an integer below 2^53."""
    shift, mask = np.uint64(_HALF), np.uint64((1 << _HALF) - 1)
    (a, b), (c, d) = (((m >> shift).astype(float), (m & mask).astype(float)) for m in (left, right))
    high, middle, low = (part.astype(np.uint64) for part in (a @ c, a @ d + b @ c, b @ d))
    return _reduce(
        (_reduce(high, prime) << shift + shift) + (_reduce(middle, prime) << shift) + low, prime
    )


def _powers(start: int, length: int, degree: int, prime: int) -> Residues:
    """Return the powers, up to a degree, of start, start + 1, and so on."""
    points = _reduce(np.arange(start, start + length, dtype=np.uint64), prime)
    powers = np.ones((degree + 1, length), np.uint64)
    for k in range(degree):
        powers[k + 1] = _reduce(powers[k] * points, prime)
    return powers


def _inverse_vandermonde(start: int, length: int, prime: int) -> Residues:
    """Return the matrix whose columns are Lagrange's polynomials for start, start + 1, ..."""
    product, factorials = nmod_poly([1], prime), [1]
    for k in range(length):
        product *= nmod_poly([-start - k, 1], prime)
        factorials.append(factorials[-1] * (k + 1) % prime)
    last = length - 1
    weights = [
        (-1) ** (last - k) * factorials[k] * factorials[last - k] % prime for k in range(length)
    ]
    scale, points = (
        _invert(np.array(weights, np.uint64), prime),
        _powers(start, length, 1, prime)[1],
    )
    matrix = np.empty((length, length), np.uint64)
    matrix[last] = scale
    for k in range(last, 0, -1):  # divide the product by x − point, for all the points at once
        matrix[k - 1] = _reduce(matrix[k] * points + scale * np.uint64(int(product[k])), prime)
    return matrix
