"""Large arrays in fixed point, of any precision, each entry within a proved radius.

An entry is Σ limb_k · 2^(29·(lowest + k)), with limbs of either sign up to 2^28. All arithmetic on
limbs is in 64-bit integers and exact. The only rounding is to drop low limbs, which costs less than
one unit of the lowest that is kept.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from ...compiled import kernel
from ...sparse_matrix import integers
from .threads import Threads

Array = Any

LIMB_BITS = 29
HALF_LIMB = 1 << LIMB_BITS - 1
# A product of two limbs is at most 2^56, so a 64-bit sum has room for this many, and a carry.
PRODUCTS_BETWEEN_CARRIES = 120


def unit(place: int) -> fmpq:
    """Return the value of 1 in the limb at a place."""
    return fmpq(2) ** (LIMB_BITS * place)


@dataclass(frozen=True, eq=False)
class Fixed:
    """A flat array: `limbs[k]` holds limb k of every entry. Only a fold has limbs up to 2^29."""

    limbs: Array
    lowest: int
    radius: fmpq

    @classmethod
    def of(cls, values: Sequence[int], lowest: int, radius: fmpq) -> "Fixed":
        """Return integers, as multiples of the unit at the place `lowest`."""
        rest, limbs = integers(values), list[Array]()
        while not limbs or rest.any():
            above = rest + HALF_LIMB >> LIMB_BITS
            limbs.append((rest - (above << LIMB_BITS)).astype(np.int32))
            rest = above
        return cls(np.array(limbs), lowest, radius)

    @cached_property
    def largest(self) -> fmpq:
        """A bound on the size of the entries as they are stored."""
        for k in reversed(range(len(self.limbs))):
            if top := int(max(self.limbs[k].max(initial=0), -self.limbs[k].min(initial=0))):
                return (top + 2) * unit(self.lowest + k)
        return fmpq()

    def total_size(self) -> fmpq:
        """Return a bound on the sum of the sizes of the entries, as they are stored."""
        totals = np.array([np.abs(limb).sum(dtype=np.int64) for limb in self.limbs])
        return fmpq(self.join(totals)) * unit(self.lowest)

    def join(self, limbs: Array) -> Any:
        """Return the multiple of the lowest unit that some limbs, or sums of limbs, stand for."""
        total = 0
        for limb in limbs.astype(object)[::-1]:
            total = (total << LIMB_BITS) + limb
        return total

    def plus(self, change: Array, lowest: int, threads: Threads) -> "Fixed":
        """Return this array plus some doubles, nearly, down to its lowest place or a lower one."""
        size = max(change.max(), -change.min()) + float(self.largest)
        top = max(int(np.frexp(size)[1] + 2) // LIMB_BITS + 1, lowest + 1)
        limbs = np.empty((top - lowest, len(change)), np.int32)
        arguments = self.limbs, self.lowest - lowest, change, lowest, limbs
        threads.evenly(_add_doubles, len(change), *arguments)
        return Fixed(limbs, lowest, fmpq())

    def dot(self, other: "Fixed", threads: Threads) -> fmpq:
        """Return the exact sum of the products of the entries, as they are stored."""
        total = fmpq()
        for a, left in enumerate(self.limbs, self.lowest):
            for b, right in enumerate(other.limbs, other.lowest):
                parts = threads.evenly(_dot, len(left), left, right)
                total += sum((high << LIMB_BITS) + low for high, low in parts) * unit(a + b)
        return total


@dataclass(frozen=True, eq=False)
class Sparse:
    """A matrix by compressed rows. What is not stored is exactly zero."""

    offsets: Array
    columns: Array
    entries: Fixed
    norm: fmpq  # the largest sum of sizes in a row, as stored

    @classmethod
    def of(cls, rows: Sequence[Mapping[int, int]], lowest: int, radius: fmpq) -> "Sparse":
        """Return rows of integers, as multiples of the unit at the place `lowest`."""
        offsets = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        columns = np.array([column for row in rows for column in row], np.uint32)
        entries = Fixed.of([value for row in rows for value in row.values()], lowest, radius)
        norm = max(sum(map(abs, row.values())) for row in rows) * unit(lowest)
        return cls(offsets, columns, entries, norm)

    def times(self, other: "Sparse | Fixed", width: int, lowest: int, threads: Threads) -> Fixed:
        """Return the product with a matrix of `width` columns, row by row, cut at a place.

        With the errors α and β of the factors, and n entries in a row, the product's error is at
        most norm·β + n·α·(largest + β) + one unit.
        """
        left, height = self.entries, len(self.offsets) - 1
        if isinstance(other, Sparse):
            offsets, columns, right = other.offsets, other.columns, other.entries
        else:
            offsets = np.arange(0, other.limbs.shape[1] + 1, width, dtype=np.int64)
            columns, right = np.empty(0, np.uint32), other
        lowest = max(lowest, left.lowest + right.lowest)
        count = 1
        while unit(lowest + count) < 4 * self.norm * right.largest:
            count += 1
        limbs = np.empty((count, height * width), np.int32)
        factors = (self.offsets, self.columns, left.limbs), (offsets, columns, right.limbs)
        dropped = lowest - left.lowest - right.lowest
        threads.evenly(_multiply, height, *factors, dropped, width, limbs)
        terms = int(np.diff(self.offsets).max())
        radius = self.norm * right.radius + terms * left.radius * (right.largest + right.radius)
        return Fixed(limbs, lowest, radius + unit(lowest))


def to_fixed(value: fmpq, lowest: int) -> int:
    """Return a number in units of the place `lowest`, which is negative, to within one unit."""
    return int((value.p << -LIMB_BITS * lowest) // value.q)


def fold(square: Fixed, size: int, threads: Threads) -> Fixed:
    """Return M_ij + M_ji for the pairs j < i, in the order of the rows of a triangle."""
    limbs = np.empty((len(square.limbs), size * (size - 1) // 2), np.int32)
    for whole, folded in zip(square.limbs, limbs, strict=True):
        threads.by_triangle(_fold, size, whole.reshape(size, size), folded)
    return Fixed(limbs, square.lowest, 2 * square.radius)


def unfold(pairs: Fixed, size: int, threads: Threads) -> Fixed:
    """Return the symmetric matrix, with a zero diagonal, that has these entries for its pairs."""
    limbs = np.empty((len(pairs.limbs), size * size), np.int32)
    for folded, whole in zip(pairs.limbs, limbs, strict=True):
        threads.by_triangle(_unfold, size, folded, whole.reshape(size, size))
    return Fixed(limbs, pairs.lowest, pairs.radius)


def difference(a: Fixed, b: Fixed, threads: Threads) -> Array:
    """Return a − b in doubles, each within a factor 1 ± 2^−46. No place may be below −35.

    The limbs' differences are exact, and at most 2^30. They are summed from the top, exactly until
    the sum has 53 bits. What is left then cannot cancel it, so each of the at most 71 additions
    costs a factor 1 ± 2^−53, or a little more.
    """
    result = np.zeros(a.limbs.shape[1])
    threads.evenly(_subtract, len(result), a.limbs, a.lowest, b.limbs, b.lowest, result)
    return result


@kernel
def _carry(sums: Array) -> None:
    for level in range(len(sums) - 1):
        here, above = sums[level], sums[level + 1]
        for j in range(len(here)):
            carry = here[j] + HALF_LIMB >> LIMB_BITS
            here[j] -= carry << LIMB_BITS
            above[j] += carry


@kernel
def _multiply(
    left: Any, right: Any, dropped: int, width: int, out: Array, first: int, last: int
) -> None:
    """Fill some rows of a product. If the right factor has no columns, it is dense."""
    offsets, columns, factors = left
    starts, places, limbs = right
    sums = np.zeros((max(len(factors) + len(limbs) + 1, dropped + len(out)), width), np.int64)
    for i in range(first, last):
        sums[:] = 0
        pending = 0
        for entry in range(offsets[i], offsets[i + 1]):
            start, stop = starts[columns[entry]], starts[columns[entry] + 1]
            for a in range(len(factors)):
                factor = np.int64(factors[a, entry])
                if factor == 0:
                    continue
                for b in range(len(limbs)):
                    level, row = sums[a + b], limbs[b, start:stop]
                    if len(places):
                        for j in range(len(row)):
                            level[places[start + j]] += factor * row[j]
                    else:
                        for j in range(len(row)):
                            level[j] += factor * row[j]
                pending += 1
                if pending == PRODUCTS_BETWEEN_CARRIES:
                    _carry(sums)
                    pending = 0
        _carry(sums)
        for k in range(len(out)):
            level, kept = sums[dropped + k], out[k, i * width : (i + 1) * width]
            for j in range(width):
                kept[j] = level[j]


@kernel
def _add_doubles(
    old: Array, shift: int, change: Array, lowest: int, out: Array, first: int, last: int
) -> None:
    for start in range(first, last, 2048):
        stop = min(start + 2048, last)
        rest = change[start:stop].copy()
        sums = np.zeros((max(len(out), shift + len(old)), len(rest)), np.int64)
        for k in range(len(old)):
            level, limb = sums[shift + k], old[k, start:stop]
            for j in range(len(rest)):
                level[j] = limb[j]
        for k in range(len(out) - 1, -1, -1):
            level, scale = sums[k], 2.0 ** float(LIMB_BITS * (lowest + k))
            for j in range(len(rest)):
                digit = np.rint(rest[j] / scale)
                rest[j] -= digit * scale
                level[j] += np.int64(digit)
        _carry(sums)
        for k in range(len(out)):
            level, limb = sums[k], out[k, start:stop]
            for j in range(len(rest)):
                limb[j] = level[j]


@kernel
def _subtract(
    a: Array, a_lowest: int, b: Array, b_lowest: int, out: Array, first: int, last: int
) -> None:
    top = max(a_lowest + len(a), b_lowest + len(b))
    zeros = np.zeros(last - first, np.int32)
    total = out[first:last]
    for place in range(top - 1, min(a_lowest, b_lowest) - 1, -1):
        plus = a[place - a_lowest, first:last] if 0 <= place - a_lowest < len(a) else zeros
        minus = b[place - b_lowest, first:last] if 0 <= place - b_lowest < len(b) else zeros
        scale = math.ldexp(1.0, LIMB_BITS * place)
        for j in range(len(total)):
            total[j] += (plus[j] - minus[j]) * scale


@kernel
def _dot(a: Array, b: Array, first: int, last: int) -> tuple[int, int]:
    high = low = 0
    a, b = a[first:last], b[first:last]
    for j in range(len(a)):
        product = np.int64(a[j]) * b[j]
        high += product >> LIMB_BITS
        low += product & 2 * HALF_LIMB - 1
    return high, low


@kernel
def _fold(square: Array, pairs: Array, first: int, last: int) -> None:
    for i in range(first, last):
        row = pairs[i * (i - 1) // 2 :]
        for j in range(i):
            row[j] = square[i, j] + square[j, i]


@kernel
def _unfold(pairs: Array, square: Array, first: int, last: int) -> None:
    for i in range(first, last):
        row = pairs[i * (i - 1) // 2 :]
        square[i, i] = 0
        for j in range(i):
            square[i, j] = square[j, i] = row[j]
