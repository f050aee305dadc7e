"""Every state's value to a proved relative accuracy, however small the value is.

Three facts give the bound. A⁻¹ ≥ 0, so any v with A·v ≥ |residual| bounds the error entry by
entry. For the same reason a relative error in ψ is no larger in θ = A⁻¹ψ. And by the matrix-tree
theorem an unknown of depth k is a ratio of polynomials in the n states' rates, with no negative
coefficient and of degree at most (k + 1)n, which bounds the effect of rounding the rates.
"""

from math import lcm
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ..algebra.balls import Ball, compound
from ..process.chain import EXTINCT, FIXED, Chain
from ..process.evaluating import odds_at
from ..runtime.progress import progress
from .chain_series import Vector
from .equations import Outcome, Unknown
from .sparse_exact import SparseSolver
from .sparse_matrix import Integers, SparseMatrix, bit_lengths, chain_equations, integers

if TYPE_CHECKING:
    from .lifting import Lifter

Flags = NDArray[np.bool_]
ENDS = {Outcome.FIXATION: FIXED, Outcome.EXTINCTION: EXTINCT}


def is_possible(outcome: Outcome, mutants: int, sources: int) -> bool:
    """Whether an outcome can happen: the type that wins must lie in the graph's source."""
    if outcome is Outcome.EITHER:
        return True
    return bool(sources & (mutants if outcome is Outcome.FIXATION else ~mutants))


def proved_bits(
    matrix: SparseMatrix, x: Integers, right: Integers, witness: Integers, positive: Flags
) -> int | None:
    """Return a b such that A⁻¹·right is within a factor 1 ± 2^−b of x, at the `positive` entries.

    This alone proves the digits. It is None unless A·witness > 0, and x > 0 at those entries.
    """
    image = matrix @ witness
    if not ((image > 0).all() and (x[positive] > 0).all()):
        return None
    # |residual| ≤ 2^excess · A·witness, so |error| ≤ 2^excess · witness.
    excess = (bit_lengths(right - matrix @ x) - bit_lengths(image)).max() + 1
    return int((bit_lengths(x) - 1 - bit_lengths(witness) - excess)[positive].min())


def relative_error(states: int, depth: int, rate_error: fmpq, solve_error: fmpq) -> fmpq:
    """Bound the relative error of an unknown, given that of each rate and that of each solve."""
    return compound((depth + 1) * (2 * states * rate_error + solve_error))


class Certified:
    """A chain's unknowns at one point. Each solve adds a relative error of about 2^−`bits`.

    `sources` are the vertices whose descendants can take over the graph.
    """

    def __init__(self, chain: Chain, point: fmpq, bits: int, sources: int) -> None:
        self.bits = bits
        self._chain, self._sources = chain, sources
        rate_bits = bits + (4 * len(chain)).bit_length()
        rates, error = odds_at(chain.odds, chain.fitness, point, rate_bits)
        self._scale = _common_scale(rates, rate_bits)
        self._rate_error = compound(error + 1 / fmpq(2) ** rate_bits)
        table = integers([int(rate.p * self._scale // rate.q) for rate in rates])
        self._rates = table[np.asarray(chain.kinds)]
        matrix, self._into_fixed = chain_equations(chain, self._rates)
        self._solver = SparseSolver(matrix)
        self._witness: Integers | None = None
        self._values: dict[Unknown, Vector] = {}

    def mean(self, unknown: Unknown, weights: dict[int, fmpq]) -> Ball:
        """Return Σ weight · unknown over some transient states. No weight is negative."""
        vector, index = self._vector(unknown), self._chain.index
        total = sum((w * vector.numerators[index[mask]] for mask, w in weights.items()), fmpq())
        middle = total / vector.denominator
        solve_error = 1 / fmpq(2) ** self.bits
        error = relative_error(len(self._chain), unknown.depth, self._rate_error, solve_error)
        return Ball.around(middle, middle * error)

    def _vector(self, unknown: Unknown) -> Vector:
        if unknown not in self._values:
            right = self._right_side(unknown)
            numerators, denominator = self._solve(right.numerators, self._possible(unknown.outcome))
            self._values[unknown] = Vector(numerators, denominator * right.denominator)
        return self._values[unknown]

    def _right_side(self, unknown: Unknown) -> Vector:
        if unknown.source:
            source = self._vector(unknown.source)
            return Vector(source.numerators * self._scale, source.denominator)
        if unknown.outcome is Outcome.EITHER:
            return Vector(integers([self._scale] * len(self._chain)), 1)
        if unknown.outcome is Outcome.FIXATION:
            return Vector(self._into_fixed, 1)
        return Vector(chain_equations(self._chain, self._rates, EXTINCT)[1], 1)

    def _possible(self, outcome: Outcome) -> Flags:
        """Return the states from which an outcome can happen. Its unknowns are zero elsewhere."""
        return np.array([is_possible(outcome, mask, self._sources) for mask in self._chain.states])

    def _solve(self, right: Integers, positive: Flags) -> tuple[Integers, int]:
        lifted = self._solver.with_lifter(lambda lifter: self._lift(lifter, right, positive))
        return lifted or self._solver.dense(right)

    def _lift(self, lifter: "Lifter", right: Integers, positive: Flags) -> tuple[Integers, int]:
        from .lifting import Expansion, StalledError

        matrix, witness = self._solver.matrix, self._witness
        if witness is None:
            witness = Expansion(lifter, matrix.diagonal << 16).rounded()
        expansion, leading = Expansion(lifter, right), np.zeros(int(positive.sum()))
        # Go on until the smallest entry has shown itself, and then for the digits wanted.
        while leading.min() < 2.0**56:
            step = expansion.step()[positive]
            leading = np.clip(leading * 2.0**expansion.bits + step, -(2.0**900), 2.0**900)
            if leading.min() < -(2.0**100):
                raise StalledError
        goal = expansion.shift + self.bits + 16 - int(np.log2(leading.min()))
        for _ in range(4):
            with progress("Finding digits (bits)", max(goal - expansion.shift, 0)) as advance:
                while expansion.shift < goal:
                    advance(min(expansion.bits, goal - expansion.shift))
                    expansion.step()
            x, shift = expansion.value(), expansion.shift
            x[~positive] = 0
            if shift < 0:
                x, shift = x << -shift, 0
            gained = proved_bits(matrix, x, right << shift, witness, positive)
            if gained is None:
                break
            if gained >= self.bits:
                self._witness = witness
                return x, 1 << shift
            goal = expansion.shift + self.bits - gained + 8
        raise StalledError


def _common_scale(rates: list[fmpq], bits: int) -> int:
    """Return a scale that makes the rates integers, or so large that rounding costs 2^−bits."""
    rounded = 1 << bits + int((1 / min(rates)).ceil()).bit_length()
    exact = 1
    for rate in rates:
        exact = lcm(exact, int(rate.q))
        if exact > rounded:
            return rounded
    return exact
