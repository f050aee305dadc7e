"""Sparse linear systems over Q: lift, reconstruct the fractions, and check A·x = b exactly."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np
from flint import fmpq_mat, fmpz, fmpz_mat

from ..algebra.reconstruction import MARGIN, clear_denominators, find_denominator
from ..runtime.errors import LimitError
from ..runtime.limits import check_limit
from ..runtime.progress import progress
from .sparse_matrix import Integers, SparseMatrix, integers

if TYPE_CHECKING:
    from .lifting import Lifter

Result = TypeVar("Result")

# FLINT's dense solver takes under 10 ms here, which is less than SciPy's import.
_ALWAYS_DENSE = 60
_LARGEST_DENSE = 2500


def satisfies(
    matrix: SparseMatrix, numerators: Integers, denominator: int, right: Integers
) -> bool:
    """Whether x = numerators / denominator solves A·x = right. This alone proves a solution."""
    scale = fmpz(denominator)
    pairs = zip(matrix @ numerators, right, strict=True)
    return denominator != 0 and all(left == scale * entry for left, entry in pairs)


class SparseSolver:
    """Solves with one nonsingular M-matrix, for many right-hand sides."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self.matrix = matrix
        self._lifter: Lifter | None = None

    def solve(self, right: Integers) -> tuple[Integers, int]:
        """Return the numerators of A⁻¹·right, and their common denominator."""
        if not right.any():
            return right, 1
        return self.with_lifter(lambda lifter: self._lift(lifter, right)) or self.dense(right)

    def with_lifter(self, work: Callable[["Lifter"], Result]) -> Result | None:
        """Return the work's result with the boldest lifter that manages it, if any does."""
        if len(self.matrix) <= _ALWAYS_DENSE:
            return None
        from .lifting import StalledError

        while lifter := self._lifter or next(self._lifters, None):
            self._lifter = lifter
            try:
                return work(lifter)
            except StalledError:
                self._lifter = None
        return None

    @cached_property
    def _lifters(self) -> "Iterator[Lifter]":
        from .lifting import lifters

        return lifters(self.matrix)

    @cached_property
    def determinant_bits(self) -> int:
        """A bound on the size of det A, which is at most the product of the diagonal."""
        return sum(int(entry - 1).bit_length() for entry in self.matrix.diagonal)

    def _lift(self, lifter: "Lifter", right: Integers) -> tuple[Integers, int]:
        from .lifting import Expansion, StalledError

        expansion = Expansion(lifter, right)
        # One random combination of the entries shows when there are enough digits for them all.
        weights = np.random.default_rng(0).integers(1, 256, len(right))
        probe, attempt_at, enough = 0, 3 * MARGIN, 2 * self.determinant_bits + 8 * MARGIN
        with progress("Solving exactly (bits, at most)", enough) as advance:
            while True:
                digit = expansion.step()
                high, low = int(weights @ (digit >> 27)), int(weights @ (digit & (1 << 27) - 1))
                probe = (probe << expansion.bits) + (high << 27) + low
                advance(expansion.bits)
                if expansion.shift < attempt_at:
                    continue
                attempt_at = expansion.shift * 11 // 10
                denominator = find_denominator(probe, 1 << expansion.shift)
                if denominator is not None:
                    result = _round(expansion.value(), expansion.shift, denominator)
                    if result and satisfies(self.matrix, *result, right):
                        return result
                if expansion.shift > enough:
                    raise StalledError

    def dense(self, right: Integers) -> tuple[Integers, int]:
        """Solve with FLINT's dense method, which no conditioning can defeat."""
        matrix, size = self.matrix, len(self.matrix)
        if size > _LARGEST_DENSE:
            raise LimitError(
                f"This system of {size:,} equations mixes rates too far apart to solve at that "
                f"size (at most {_LARGEST_DENSE:,} would do). Try less extreme weights or r."
            )
        bits = self.determinant_bits + max(entry.bit_length() for entry in right)
        check_limit("memory", size * bits >> 19, "This system needs about {} MiB")
        table = np.diag(matrix.diagonal)
        np.subtract.at(table, (matrix.rows, matrix.columns), matrix.values)
        column = fmpz_mat(size, 1, right.tolist())
        solution = cast(fmpq_mat, fmpz_mat(table.tolist()).solve(column))
        numerators, denominator = solution.numer_denom()
        result = integers([int(entry) for entry in numerators.entries()]), int(denominator)
        if not satisfies(self.matrix, *result, right):
            raise ArithmeticError("FLINT returned a wrong solution")
        return result


def _round(values: Integers, shift: int, denominator: int) -> tuple[Integers, int] | None:
    """Return the nearest fractions to values / 2^shift with a multiple of the denominator."""
    factor, half = fmpz(denominator), fmpz(1) << shift - 1
    numerators: list[int] = []
    for value in values:
        product = factor * value
        nearest = (product + half) >> shift
        if (product - (nearest << shift)).bit_length() > shift - MARGIN:
            more = clear_denominators([product], half << 1)
            if more is None or (factor * more[1]).bit_length() > shift:
                return None
            numerators = [numerator * more[1] for numerator in numerators]
            factor, nearest = factor * more[1], (product * more[1] + half) >> shift
        numerators.append(int(nearest))
    return integers(numerators), int(factor)
