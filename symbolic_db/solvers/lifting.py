"""Binary digits of A⁻¹b, as many as wanted, from solves in doubles (numerical lifting).

Each step solves for the next few dozen bits and updates the residual in 64-bit integers. Large
entries of A and b are fed in a digit at a time. Nothing here is trusted: callers check the result
in exact arithmetic.
"""

from collections.abc import Iterator
from math import log2
from typing import Any

import numpy as np
from scipy import sparse

from ..runtime.limits import check_limit
from .floating import Solve, candidate_solvers
from .sparse_matrix import Integers, SparseMatrix, bit_lengths, integers

_TOP_BITS = 50  # of each diagonal entry, in the part of A that the floating solver sees


class StalledError(ArithmeticError):
    """Doubles are not accurate enough for this system at this many bits a step."""


def lifters(matrix: SparseMatrix) -> Iterator["Lifter"]:
    """Yield ways to lift with this matrix, each more cautious than the last."""
    ratios = (matrix.values / matrix.diagonal[matrix.rows]).astype(float)
    shape = len(matrix), len(matrix)
    off_diagonal = sparse.csr_array((ratios, (matrix.rows, matrix.columns)), shape)
    for method in candidate_solvers(off_diagonal):
        solve = method(off_diagonal)
        # A⁻¹ has no negative entry, so one solve gives its norm.
        norm = float(np.abs(solve(np.ones(len(matrix)), 1e-6)).max())
        if 0.5 < norm < 2.0**42:
            for bits in range(min(int(51 - log2(norm)) // 8 * 8, 40), 0, -8):
                yield Lifter(matrix, solve, bits, 2.0 ** -(bits + 1) / norm**0.5)


class Lifter:
    """A matrix cut into digits of `bits` bits, with its rows scaled to equal diagonals."""

    def __init__(self, matrix: SparseMatrix, solve: Solve, bits: int, tolerance: float) -> None:
        self.bits, self._solve, self._tolerance = bits, solve, tolerance
        lengths = bit_lengths(matrix.diagonal)
        self.depth = max(0, -((_TOP_BITS - int(lengths.max())) // bits))
        memory = (len(matrix.values) + len(matrix)) * (self.depth + 1) >> 15
        check_limit("memory", memory, "This system needs about {} MiB")
        self.row_shifts = _TOP_BITS + bits * self.depth - lengths
        every = np.arange(len(matrix), dtype=np.int32)
        rows, columns = (np.concatenate([every, part]) for part in (matrix.rows, matrix.columns))
        rest = np.concatenate([matrix.diagonal, -matrix.values]) << self.row_shifts[rows]
        digits = []
        for _ in range(self.depth):
            digits.append((rest & (1 << bits) - 1).astype(np.int64))
            rest >>= bits
        digits.append(rest.astype(np.int64))
        shape = len(matrix), len(matrix)
        top, *lower = (sparse.csr_array((d, (rows, columns)), shape) for d in reversed(digits))
        self._top, self._diagonal = top, top.diagonal().astype(float)
        self._lower = sparse.hstack(lower, format="csr") if lower else None
        self._lower_floats = None if self._lower is None else self._lower.astype(float)

    def digits(self, right: Any) -> Iterator[Any]:
        """Yield the signed digits of the solution, highest first, from those of the right side."""
        size = len(self._diagonal)
        residual, recent = np.zeros(size, np.int64), np.zeros(size * self.depth, np.int64)
        feed = iter(right)
        while True:
            # The integers wrap round, but the new residual is small and so comes out right.
            floats, residual = residual * 2.0**self.bits, residual << self.bits
            if (digit := next(feed, None)) is not None:
                floats += digit
                residual += digit
            if self._lower is not None:
                floats -= self._lower_floats @ recent.astype(float)
                residual -= self._lower @ recent
            floats /= self._diagonal
            if np.abs(floats).max() > 2.0**-20:
                floats = self._solve(floats, self._tolerance)
            if not np.abs(floats).max() < 2.0**54:
                raise StalledError
            z = np.rint(floats).astype(np.int64)
            residual -= self._top @ z
            if np.abs(residual).max() >= 1 << 61:
                raise StalledError
            if self.depth:
                recent = np.concatenate([z, recent[:-size]])
            yield z


class Expansion:
    """The digits of A⁻¹b found so far: A⁻¹b is near `value()` / 2^`shift`."""

    def __init__(self, lifter: Lifter, right: Integers) -> None:
        self.bits = bits = lifter.bits
        right = right << lifter.row_shifts
        count = int(bit_lengths(right).max()) // bits + 1
        check_limit("memory", len(right) * count >> 15, "This system needs about {} MiB")
        data = b"".join([abs(value).to_bytes(count * bits // 8, "big") for value in right])
        octets = np.frombuffer(data, np.uint8).reshape(len(right), count, bits // 8)
        places, signs = 1 << np.arange(bits - 8, -1, -8), np.where(right < 0, -1, 1)
        self._source = lifter.digits(octets[:, t] @ places * signs for t in range(count))
        self._digits: list[Any] = []
        self.shift = bits * (lifter.depth - count)

    def step(self) -> Any:
        """Find one more digit of every entry, and return it."""
        digit = next(self._source)
        self._digits.append(digit)
        self.shift += self.bits
        check_limit("memory", len(digit) * len(self._digits) >> 15, "This system needs over {} MiB")
        return digit

    def rounded(self) -> Integers:
        """Go on to the binary point, and return integers near A⁻¹b."""
        self.step()
        while self.shift < 0:
            self.step()
        return self.value() >> self.shift

    def value(self) -> Integers:
        """Join the digits into integers."""
        size, count, width = len(self._digits[0]), len(self._digits), self.bits // 8
        octets = np.empty((size, count * width + 8), np.uint8)
        carry = np.zeros(size, np.int64)
        for t, digit in enumerate(reversed(self._digits)):
            carry += digit
            octets[:, t * width : (t + 1) * width] = _octets(carry)[:, :width]
            carry >>= self.bits
        octets[:, -8:] = _octets(carry)
        return integers([int.from_bytes(row.tobytes(), "little", signed=True) for row in octets])


def _octets(values: Any) -> Any:
    return values.astype("<i8").view(np.uint8).reshape(-1, 8)
