"""Every state's value to a proved relative accuracy, however small the value is.

Three facts give the bound. A⁻¹ ≥ 0, so any v with A·v ≥ |residual| bounds the error entry by
entry. For the same reason a relative error in ψ is no larger in θ = A⁻¹ψ. And by the matrix-tree
theorem each unknown is a ratio of polynomials in the rates with no negative coefficient, of degree
at most 2n, so rounding the rates by a factor (1 − ε) changes it by at most 4nε.
"""

from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq

from ..process.chain import Chain
from ..runtime.progress import progress
from .chain_series import Vector
from .equations import Unknown
from .sparse_exact import SparseSolver
from .sparse_matrix import Integers, chain_equations, integers

if TYPE_CHECKING:
    from .lifting import Lifter


class Certified:
    """A chain's unknowns at one r, each entry within a relative error of 2^−`bits`.

    `can_fix` says from which states fixation is possible: ψ and θ are zero at the others.
    """

    def __init__(self, chain: Chain, r: fmpq, bits: int, can_fix: list[bool]) -> None:
        self.bits = bits
        self._own_bits = bits + 2  # three errors of this size compound to less than 2^−bits
        rates = [rate.at(r) for rate in chain.rates]
        self._scale = _common_scale(rates, self._own_bits + (4 * len(chain)).bit_length())
        table = integers([int((rate * self._scale).floor()) for rate in rates])
        matrix, self._into_fixed = chain_equations(chain, table[np.asarray(chain.kinds)])
        self._solver = SparseSolver(matrix)
        self._can_fix = np.array(can_fix)
        self._witness: tuple[Integers, Any] | None = None
        self._values: dict[Unknown, Vector] = {}

    def values(self, unknown: Unknown) -> Vector:
        """Return the unknown at every state."""
        if unknown not in self._values:
            right, positive = Vector(self._into_fixed, 1), self._can_fix
            if unknown is Unknown.WEIGHTED_TIME:
                psi = self.values(Unknown.PROBABILITY)
                right = Vector(psi.numerators * self._scale, psi.denominator)
            elif unknown is Unknown.ABSORPTION_TIME:
                right = Vector(integers([self._scale] * len(positive)), 1)
                positive = np.ones_like(positive)
            numerators, denominator = self._solve(right.numerators, positive)
            self._values[unknown] = Vector(numerators, denominator * right.denominator)
        return self._values[unknown]

    def _solve(self, right: Integers, positive: Any) -> tuple[Integers, int]:
        if not positive.any():
            return right * 0, 1
        lifted = self._solver.with_lifter(lambda lifter: self._lift(lifter, right, positive))
        return lifted or self._solver.dense(right)

    def _lift(self, lifter: "Lifter", right: Integers, positive: Any) -> tuple[Integers, int]:
        from .lifting import Expansion, StalledError, bit_lengths

        v, slack = self._witness = self._witness or self._find_witness(lifter)
        expansion, leading = Expansion(lifter, right), np.zeros(int(positive.sum()))
        with progress("Finding digits (bits)") as advance:
            # Go on until the smallest entry has shown itself, and then for the digits wanted.
            while leading.min() < 2.0**56:
                step = expansion.step()[positive]
                leading = np.clip(leading * 2.0**expansion.bits + step, -(2.0**900), 2.0**900)
                advance(expansion.bits)
                if leading.min() < -(2.0**100):
                    raise StalledError
            goal = expansion.shift + self._own_bits + 16 - int(np.log2(leading.min()))
            for _ in range(4):
                while expansion.shift < goal:
                    expansion.step()
                    advance(expansion.bits)
                x, shift = expansion.value(), expansion.shift
                x[~positive] = 0
                if shift < 0:
                    x, shift = x << -shift, 0
                residual = (right << shift) - self._solver.matrix @ x
                # |residual| ≤ 2^excess · A·v, so |error| ≤ 2^excess · v.
                excess = int((bit_lengths(residual) - slack).max())
                gained = (bit_lengths(x) - bit_lengths(v) - excess - 2)[positive].min()
                if gained >= self._own_bits:
                    return x, 1 << shift
                goal = expansion.shift + self._own_bits - int(gained) + 8
        raise StalledError

    def _find_witness(self, lifter: "Lifter") -> tuple[Integers, Any]:
        """Return v with A·v > 0, and the floor of log2(A·v)."""
        from .lifting import Expansion, StalledError, bit_lengths

        matrix = self._solver.matrix
        expansion = Expansion(lifter, matrix.diagonal)
        while expansion.shift < 16:
            expansion.step()
        v = expansion.value()
        image = matrix @ v
        if not (image > 0).all():
            raise StalledError
        return v, bit_lengths(image) - 1


def _common_scale(rates: list[fmpq], bits: int) -> int:
    """Return a scale that makes the rates integers, or so large that rounding costs 2^−bits."""
    rounded = 1 << bits + int((1 / min(rates)).ceil()).bit_length()
    exact = 1
    for rate in rates:
        exact = lcm(exact, int(rate.q))
        if exact > rounded:
            return rounded
    return exact
