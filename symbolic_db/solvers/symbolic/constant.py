"""A matrix of plain numbers, with symbols only on the right: one exact solve for each monomial."""

from collections import defaultdict
from collections.abc import Sequence
from math import lcm
from typing import cast

import numpy as np
from flint import fmpq

from ...algebra.symbolic import Scalar, Symbolic, over_one_denominator, ring_of
from ..sparse_exact import SparseSolver
from ..sparse_matrix import SparseMatrix, integers
from .system import System


def solve_by_monomials(system: System) -> list[Scalar]:
    """Return the outputs of a system whose matrix holds no symbol."""
    rows = cast(Sequence[dict[int, fmpq]], system.matrix)
    scales = [lcm(*(int(entry.q) for entry in row.values())) for row in rows]
    places = [(i, j) for i, row in enumerate(rows) for j in row if j != i]
    solver = SparseSolver(
        SparseMatrix(
            integers([int(row[i] * scales[i]) for i, row in enumerate(rows)]),
            np.array([i for i, _ in places], np.int32),
            np.array([j for _, j in places], np.int32),
            integers([int(-rows[i][j] * scales[i]) for i, j in places]),
        )
    )
    names = system.names or ("r",)  # FLINT's rings need a symbol

    def solve(right: list[Scalar]) -> list[Scalar]:
        tops, bottom = over_one_denominator(right, names)
        by_monomial: dict[tuple[int, ...], dict[int, fmpq]] = defaultdict(dict)
        for i, top in enumerate(tops):
            for exponents, c in top.terms():
                by_monomial[exponents][i] = c * scales[i]
        terms: list[dict[tuple[int, ...], fmpq]] = [{} for _ in rows]
        for exponents, column in by_monomial.items():
            unit = lcm(*{int(c.q) for c in column.values()})
            whole = integers([int(column.get(i, 0) * unit) for i in range(len(rows))])
            numerators, denominator = solver.solve(whole)
            for i, numerator in enumerate(numerators):
                terms[i][exponents] = fmpq(numerator, denominator * unit)
        return [Symbolic.of(ring_of(names).from_dict(found), bottom) for found in terms]

    return system.run(solve)
