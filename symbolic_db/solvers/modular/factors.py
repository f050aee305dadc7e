"""Sparse triangular factors of a block of the equations at u = 0, as rows of integers.

Bareiss's elimination has the pivots π and the factors L and U. To solve A·x = b, go forwards with
π[k] · z[k] = b[k] − Σ L[k, j] · z[j], then back with π[k] · x[k] = π[k] · π[k − 1] · z[k] − Σ U·x.
"""

from typing import NamedTuple

from flint import fmpz_poly

from ..fraction_free import eliminate


class Pivot(NamedTuple):
    """A state's pivot, the one before it, and its rows of L and U by state."""

    state: int
    value: int
    previous: int
    lower: dict[int, int]
    upper: dict[int, int]


def factorise(matrix: dict[int, dict[int, int]]) -> list[Pivot]:
    """Return the pivots of a nonsingular M-matrix in order. The last is its determinant."""
    lower: dict[int, dict[int, int]] = {state: {} for state in matrix}
    rows = {i: {j: fmpz_poly([entry]) for j, entry in row.items()} for i, row in matrix.items()}
    pivots = []
    for step in eliminate(rows):
        previous = step.catch_up[0][0]
        for state, entry, divisor in step.updates:
            lower[state][step.state] = int(entry[0] * previous // divisor[0])
        upper = {j: int(entry[0]) for j, entry in step.row.items()}
        pivots.append(
            Pivot(step.state, int(step.pivot[0]), int(previous), lower[step.state], upper)
        )
    return pivots
