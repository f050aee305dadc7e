"""Approximate solves in doubles. They only guide the exact methods, and settle nothing."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

# solve(b, tolerance) approximates x in (I − P) x = b.
Solve = Callable[[Any, float], Any]

# Up to this bandwidth an LU factorisation stays sparse, and its solves beat iteration.
_WIDEST_FOR_LU = 450
_MOST_STATES_FOR_LU = 60_000


def candidate_solvers(off_diagonal: Any) -> list[Callable[[Any], Solve]]:
    """Return the methods worth trying on I − P, the quickest first."""
    size = off_diagonal.shape[0]
    if size <= 2 * _WIDEST_FOR_LU:
        return [by_factorisation]
    if size > _MOST_STATES_FOR_LU:
        return [by_iteration]
    place = np.argsort(csgraph.reverse_cuthill_mckee(off_diagonal))
    rows, columns = off_diagonal.nonzero()
    width = np.abs(place[rows] - place[columns]).max(initial=0)
    if width <= _WIDEST_FOR_LU:
        return [by_factorisation]
    return [by_iteration, by_factorisation] if width <= 6000 else [by_iteration]


def by_factorisation(off_diagonal: Any) -> Solve:
    """Factor once with SuperLU. An M-matrix needs no pivoting, so the order is kept sparse."""
    matrix = (sparse.eye_array(off_diagonal.shape[0]) - off_diagonal).tocsc()
    try:
        factors = linalg.splu(
            matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError:  # singular to double precision
        return lambda right, tolerance: np.full_like(right, np.nan)
    return lambda right, tolerance: factors.solve(right)


def by_iteration(off_diagonal: Any) -> Solve:
    """Iterate with a preconditioned Krylov method, where a factorisation would fill in."""
    from .krylov import Krylov

    return Krylov(off_diagonal).solve
