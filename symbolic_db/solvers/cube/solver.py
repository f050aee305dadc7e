"""Each unknown at every state, refined in pairs of doubles until its proved error is small."""

from math import ceil, inf, log2
from typing import NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...algebra.balls import Ball, compound
from ..equations import Outcome, Unknown
from .action import Operator, Pair, operating, zeros
from .krylov import approximate, relax
from .plan import UnsuitedError
from .proof import proved_error, size_above, value_below
from .states import States
from .sweeps import LEAST_SIZE
from .tables import Floats, Tables, to_fraction

Flags = NDArray[np.bool_]

_MOST_BITS_A_ROUND = 46  # beyond this a solve in doubles only stirs its own rounding
_LEAST_BITS_A_ROUND = 30
# The error bound exceeds the residual by about the number of changes before absorption.
_BITS_LOST = 8
_MOST_ROUNDS = 8
_WITNESS_ERROR = 0.6  # anything under 1 leaves A·witness positive
# After a round, an entry this far below its scale may be mere noise.
_NOISE = 2.0**-16


class Solution(NamedTuple):
    """A vector, and a bound on its relative error if its right side was exact."""

    x: Pair
    error: float


class _Witness(NamedTuple):
    """A vector w that is zero wherever x is known, and a lower bound on A·w."""

    values: Floats
    below: Floats


class Cube:
    """The unknowns at one point. `sources` are the vertices that can take over the graph."""

    def __init__(self, states: States, tables: Tables, sources: int, bits: int) -> None:
        self.bits = bits
        self._states, self._tables, self._sources = states, tables, np.uint32(sources)
        self._solutions: dict[Unknown, Solution] = {}
        self._failures: dict[Unknown, str] = {}  # so that no other start tries again

    def mean(self, unknown: Unknown, weights: dict[int, fmpq]) -> Ball:
        """Return Σ weight · unknown over some transient states. No weight is negative."""
        x, middle = self._solution(unknown).x, fmpq()
        for mask, weight in weights.items():
            place = self._states.find(mask)
            middle += weight * (to_fraction(x.high[place]) + to_fraction(x.low[place]))
        return Ball.around(middle, middle * compound(self._errors(unknown)))

    def _errors(self, unknown: Unknown) -> fmpq:
        """A relative error in the right side is no larger in the solution."""
        own = to_fraction(self._solution(unknown).error)
        return own + self._errors(unknown.source) if unknown.source else own

    def _solution(self, unknown: Unknown) -> Solution:
        if unknown in self._failures:
            raise UnsuitedError(self._failures[unknown])
        if unknown not in self._solutions:
            shape = self._states.masks.shape
            right, ends = Pair(zeros(*shape), zeros(*shape)), zeros(*shape)
            if unknown.source:
                right = self._solution(unknown.source).x
            elif unknown.outcome is Outcome.EITHER:
                right.high[:] = 1
            else:
                full = (1 << self._states.size) - 1
                ends[self._states.find(full if unknown.outcome is Outcome.FIXATION else 0)] = 1
            unsettled = self._unsettled(unknown.outcome)
            try:
                with operating(self._states, self._tables) as operator:
                    found = _solve(operator, right, ends, unsettled, self.bits)
            except UnsuitedError as error:
                self._failures[unknown] = str(error)
                raise
            self._solutions[unknown] = found
        return self._solutions[unknown]

    def _unsettled(self, outcome: Outcome) -> Flags:
        """Return the transient states from which an outcome can happen."""
        masks = self._states.masks
        flags: Flags = (masks != 0) & (masks != (1 << self._states.size) - 1)
        if outcome is not Outcome.EITHER:
            flags &= (masks if outcome is Outcome.FIXATION else ~masks) & self._sources != 0
        return flags


def _solve(operator: Operator, right: Pair, ends: Floats, unknown: Flags, bits: int) -> Solution:
    """Solve A·x = right at the `unknown` states. At the others x is `ends`, and stays so."""
    x, is_chance = Pair(ends, zeros(*operator.shape)), bool(ends.any())
    if is_chance:
        first, scale = operator.step(right.high, ends), np.ones(operator.shape)
    else:
        first, scale = operator.residual(right.high, ends).values, right.high
    first_bits = min(max(bits + _BITS_LOST, _LEAST_BITS_A_ROUND), _MOST_BITS_A_ROUND)
    scale = _estimate(operator, first, scale, unknown, first_bits)
    del first
    np.copyto(x.high, scale, where=unknown)

    def error_by(witness: _Witness, above: Floats) -> float:
        return proved_error(x.high, above, witness.values, witness.below, unknown)

    # The cheap ways come first: a residual in plain doubles, and a witness that needs no solve.
    goal, previous = 2.0**-bits, inf
    above = size_above(operator.residual(right.high, x.high))
    if is_chance and (error := error_by(_witness(operator, _entropy(scale)), above)) <= goal:
        return Solution(x, error)
    # With (I − P)·witness near x, the bound is about as tight at every state.
    solved = approximate(operator, scale, scale, _MOST_BITS_A_ROUND, _WITNESS_ERROR) * unknown
    witness = _witness(operator, solved)
    if (error := error_by(witness, above)) <= goal:
        return Solution(x, error)
    del above
    for _ in range(_MOST_ROUNDS):
        residual = operator.residual_in_pairs(right, x)
        if (error := error_by(witness, size_above(residual))) <= goal:
            return Solution(x, error)
        if not error < previous / 2:
            break
        previous, values = error, residual.values * unknown
        del residual
        missing = min(ceil(log2(error)) + bits + _BITS_LOST // 2, _MOST_BITS_A_ROUND)
        _add(x, approximate(operator, values, scale, missing) * unknown)
    raise UnsuitedError("its equations are too ill-conditioned for so many digits")


def _witness(operator: Operator, values: Floats) -> _Witness:
    """The residual of −w, with nothing on the right, is A·w."""
    return _Witness(values, value_below(operator.residual(zeros(*operator.shape), -values)))


def _entropy(chances: Floats) -> Floats:
    """Return a concave function of chances with A·x = 0. By Jensen, its image is not negative."""
    inside = (chances > 0) & (chances < 1)
    return np.where(inside, -chances * np.log(chances) - (1 - chances) * np.log(1 - chances), 0)


def _estimate(
    operator: Operator, right: Floats, scale: Floats, unknown: Flags, bits: int
) -> Floats:
    """Return a solution of (I − P)·x = right in which even the least entry has some digits."""
    right *= unknown
    x = approximate(operator, right, scale, bits)
    for _ in range(_MOST_ROUNDS):
        x *= unknown
        relative = x / scale
        noise = unknown & ~(relative > _NOISE * np.max(relative, where=unknown, initial=0))
        if not noise.any():
            return x
        # What stands clear of the noise spreads to the rest, and gives the scale for another round.
        x[noise] = 0
        relax(operator, right, x, x.size.bit_length())
        if not np.min(x, where=unknown, initial=inf) > LEAST_SIZE:
            raise UnsuitedError("some probabilities are too small")
        scale = x.copy()
        x += approximate(operator, operator.step(right, x) - x, scale, _LEAST_BITS_A_ROUND)
    raise UnsuitedError("its equations are too ill-conditioned")


def _add(x: Pair, change: Floats) -> None:
    """Add to a pair, and leave its low part as the exact rounding error of its high part."""
    change += x.low
    total = x.high + change
    from_change = total - x.high
    change -= from_change
    np.subtract(total, from_change, out=from_change)
    np.subtract(x.high, from_change, out=x.low)
    np.add(x.low, change, out=x.low)
    x.high[:] = total
