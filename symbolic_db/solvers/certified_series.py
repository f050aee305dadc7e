"""Taylor coefficients from the chain, in fixed point, each with a proved absolute error.

In powers of the distance from the point, A·x = b reads A₀xₖ = bₖ − Σ Aⱼxₖ₋ⱼ, over j ≥ 1. The error
of xₖ is at most the norm of A₀⁻¹ times all that may be wrong in its equation: the residual, the
rounding of the rates, and the errors of the earlier coefficients.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_poly

from ..algebra.balls import Ball, ImpreciseError, binary_place
from ..process.chain import FIXED, Chain
from ..process.evaluating import odds_series
from ..runtime.limits import check_limit
from ..runtime.progress import progress
from .certified import ENDS
from .equations import Outcome, Unknown
from .sparse_exact import SparseSolver
from .sparse_matrix import Integers, SparseMatrix, chain_equations, integers

_WITNESS_BITS = 16  # so that rounding the witness to integers costs little of A·witness
_BITS_OF_AN_EMPTY_INTEGER = 300


class Size(NamedTuple):
    """The maximum norms of an approximate vector or matrix, and of its error."""

    norm: fmpq
    error: fmpq


def inverse_norm(matrix: SparseMatrix, error: fmpq, witness: Integers) -> fmpq:
    """Bound the norm of A⁻¹, for every M-matrix A that is within `error` of the matrix."""
    largest = fmpq(max(map(abs, witness)))
    least = fmpq(min(matrix @ witness)) - error * largest
    if least <= 0:
        raise ImpreciseError
    return largest / least


def equation_error(residual: fmpq, matrices: Sequence[Size], vectors: Sequence[Size]) -> fmpq:
    """Bound the residual of xₖ in the true equation, given its `residual` in the rounded one.

    The sizes are those of A₀ to Aₖ, and of x₀ to xₖ, whose last error is not used.
    """
    pairs = list(zip(matrices, reversed(vectors), strict=True))
    rounding = sum((a.error * x.norm for a, x in pairs), fmpq())
    return residual + rounding + sum((a.norm + a.error) * x.error for a, x in pairs[1:])


class CertifiedSeries:
    """So many terms of the series of a chain's unknowns, in units of 2^−`bits`."""

    def __init__(self, chain: Chain, point: fmpq, terms: int, bits: int) -> None:
        self.bits, self.terms, self._chain = bits, terms, chain
        entries = len(chain) * (bits + _BITS_OF_AN_EMPTY_INTEGER) * 4 + len(chain.kinds) * 200
        advice = "Ask for a lower order, or for fewer digits."
        check_limit("memory", terms * entries >> 23, "This series needs about {} MiB", advice)
        rates = odds_series(chain.odds, chain.fitness, point, terms, bits)
        self._scale = 1 << bits - min(binary_place(rate.middle[0]) for rate in rates) + 1
        # Each step appears twice in its row, on the diagonal and off it.
        width = 2 * int(np.diff(chain.offsets).max())
        self._tables, self._sizes = [], []
        for k in range(terms):
            table = [int((rate.middle[k] * self._scale).floor()) for rate in rates]
            error = (max(rate.radius[k] for rate in rates) * self._scale).ceil() + 1
            self._tables.append(integers(table))
            self._sizes.append(Size(fmpq(width * max(map(abs, table))), fmpq(width * error)))
        matrix, _ = self._equations(0, FIXED)
        self._solver = SparseSolver(matrix)
        witness = self._solve(integers([max(matrix.diagonal) << _WITNESS_BITS] * len(chain)))
        self._inverse_norm = inverse_norm(matrix, self._sizes[0].error, witness)
        self._series: dict[Unknown, tuple[list[Integers], list[Size]]] = {}

    def mean(self, unknown: Unknown, weights: dict[int, fmpq]) -> Ball:
        """Return Σ weight · unknown over some transient states. No weight is negative."""
        vectors, sizes = self._coefficients(unknown)
        places = [(self._chain.index[mask], weight) for mask, weight in weights.items()]
        middle = fmpq_poly([sum((w * x[i] for i, w in places), fmpq()) for x in vectors])
        radius = fmpq_poly([size.error for size in sizes]) * sum(weights.values())
        return Ball(middle, radius, self.terms) * (1 / fmpq(2) ** self.bits)

    def _equations(self, order: int, end: int) -> tuple[SparseMatrix, Integers]:
        return chain_equations(self._chain, self._tables[order][np.asarray(self._chain.kinds)], end)

    def _coefficients(self, unknown: Unknown) -> tuple[list[Integers], list[Size]]:
        if unknown in self._series:
            return self._series[unknown]
        one = 1 << self.bits
        source = self._coefficients(unknown.source) if unknown.source else None
        matrices: list[SparseMatrix] = []
        vectors: list[Integers] = []
        sizes: list[Size] = []
        with progress("Finding coefficients", self.terms) as advance:
            for k in range(self.terms):
                matrix, into_end = self._equations(k, ENDS.get(unknown.outcome, FIXED))
                matrices.append(matrix)
                right, inherited = into_end * one, fmpq()
                if source:
                    right, inherited = source[0][k] * self._scale, source[1][k].error * self._scale
                elif unknown.outcome is Outcome.EITHER:
                    right = integers([0 if k else one * self._scale] * len(into_end))
                for earlier, x in zip(matrices[1:], reversed(vectors), strict=True):
                    right = right - earlier @ x
                vectors.append(x := self._solve(right))
                # The value 1 at an absorbing state counts as an entry of x₀.
                norm = fmpq(max(*map(abs, x), 0 if k else one))
                residual = max(map(abs, right - matrices[0] @ x)) + inherited
                wrong = equation_error(residual, self._sizes[: k + 1], [*sizes, Size(norm, fmpq())])
                sizes.append(Size(norm, fmpq((wrong * self._inverse_norm).ceil())))
                advance(1)
        self._series[unknown] = vectors, sizes
        return vectors, sizes

    def _solve(self, right: Integers) -> Integers:
        """Return integers near A₀⁻¹·right. Nothing rests on how near they are."""
        from .lifting import Expansion

        lifted = self._solver.with_lifter(lambda lifter: Expansion(lifter, right).rounded())
        if lifted is not None:
            return lifted
        numerators, denominator = self._solver.dense(right)
        return numerators // denominator
