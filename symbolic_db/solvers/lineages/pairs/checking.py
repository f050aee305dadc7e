"""The check that makes a solution of the pairs' equations proved. Nothing here guesses.

A is a nonsingular M-matrix, as two lineages always meet. So A⁻¹ has no negative entry, and its
largest row sum T is the longest mean time to meet. For any guess with the residual r,

    ‖error‖∞ ≤ T·‖r‖∞ in the equations of A,    and    ‖error‖₁ ≤ T·‖r‖₁ in those of Aᵀ.
"""

from dataclasses import dataclass

import numpy as np
from flint import fmpq

from .fixed import Array, Fixed, Sparse, difference, fold, to_fixed, unfold, unit
from .threads import Threads
from .walk import Walk

# Each double of a residual is within a factor 1 ± 2^−46, and a sum of under 2^32 of their sizes, in
# any order, is within 1 ± 2^−20.
_ROUNDING = 1 + fmpq(1, 1 << 19)


@dataclass(frozen=True, eq=False)
class Residual:
    """A residual in doubles. Apart from their relative rounding, each is within `radius`."""

    values: Array
    radius: fmpq

    def bound(self, total: bool) -> fmpq:
        """Return a proved bound on the total of the sizes, or else on the largest."""
        size = sum_of_sizes(self.values) if total else largest_size(self.values)
        return fmpq(*size.as_integer_ratio()) * _ROUNDING + self.noise(total)

    def noise(self, total: bool) -> fmpq:
        """Return the part of the bound that only more limbs can lessen."""
        return self.radius * len(self.values) if total else self.radius


def sum_of_sizes(values: Array) -> float:
    """Return ‖values‖₁."""
    step = 1 << 16  # so that the sizes stay in the cache
    return float(sum(np.abs(values[k : k + step]).sum() for k in range(0, len(values), step)))


def largest_size(values: Array) -> float:
    """Return ‖values‖∞."""
    return float(max(values.max(), -values.min()))


def generator(walk: Walk, transposed: bool, lowest: int) -> Sparse:
    """Return L or Lᵀ. A rate is within one unit, and a total within one for each of its rates."""
    rows: list[dict[int, int]] = [{} for _ in walk.rates]
    for v, rates in enumerate(walk.rates):
        row = {u: -to_fixed(rate, lowest) for u, rate in rates.items()}
        row[v] = -sum(row.values())
        if transposed:
            for u, value in row.items():
                rows[u][v] = value
        else:
            rows[v] = row
    return Sparse.of(rows, lowest, max(map(len, walk.rates)) * unit(lowest))


def find_residual(matrix: Sparse, right: Fixed, guess: Fixed, threads: Threads) -> Residual:
    """Return right − A·guess, for the A of a generator. Any guess will do."""
    size, image = len(matrix.offsets) - 1, guess
    if guess.largest:
        image = matrix.times(unfold(guess, size, threads), size, right.lowest, threads)
        image = fold(image, size, threads)
    return Residual(difference(right, image, threads), right.radius + image.radius)


def bound_meeting_time(guess: Fixed, residual: fmpq) -> fmpq | None:
    """Bound T, from a guess at A⁻¹1 and a bound on its residual: T ≤ ‖guess‖∞ + T·residual."""
    return guess.largest / (1 - residual) if residual < 1 else None
