"""The balance of lineages on some states, solved in integers to within a proved radius.

A = diag(total rate out) − rates is a nonsingular M-matrix, so A⁻¹ is not negative. Its largest
row sum T is the longest mean stay among the states, and Aᵀx = f has ‖x‖₁ ≤ T·‖f‖₁. The rates are
integers, and those of one state may be wrong by `slack` in all.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...runtime.errors import LimitError
from ..sparse_matrix import Integers, SparseMatrix, integers

# The integer rate from each state to each other. A target that has no row is a way out.
Moves = dict[int, dict[int, int]]
Doubles = NDArray[np.float64]
Jumps = Any  # a sparse array of SciPy's: the chance that each state's next move is to each other
Solve = Callable[[Doubles, float], Doubles]

_DOUBLE_BITS = 53
_TOLERANCE = 1e-12
_TOO_STIFF = (
    "The lineages move at rates too far apart to find certified digits. Less extreme weights would "
    "work, or an exact series on a smaller graph."
)


class StalledError(LimitError):
    """Solves in doubles gain no digits."""

    def __init__(self, message: str = _TOO_STIFF) -> None:
        super().__init__(message)


def bound_stay(leaving: SparseMatrix, slack: int, times: Integers) -> fmpq | None:
    """Return a proved bound on T from any guess at the mean stays, or None if it is too poor.

    If A·v ≥ m > 0 everywhere, then v ≥ m·A⁻¹1.
    """
    longest = max(abs(times))
    least = min(leaving @ times) - 2 * slack * longest
    return fmpq(longest, least) if least > 0 else None


def bound_imbalance(arriving: SparseMatrix, slack: int, x: Integers, forcing: Integers) -> int:
    """Return a proved bound on ‖forcing − Aᵀx‖₁. T times this bounds the error of x."""
    return int(sum(abs(forcing - arriving @ x)) + 2 * slack * sum(abs(x)))


class Balance:
    """Solves Aᵀx = f for many f, with the states in the order of `moves`."""

    def __init__(self, moves: Moves, slack: int) -> None:
        self._slack, place = slack, {state: i for i, state in enumerate(moves)}
        self._totals = integers([sum(row.values()) for row in moves.values()])
        counts = [len(row) for row in moves.values()]
        targets = np.array([place.get(t, -1) for row in moves.values() for t in row], np.int32)
        inside = targets >= 0
        rows, columns = np.repeat(np.arange(len(moves)), counts)[inside], targets[inside]
        rates = integers([rate for row in moves.values() for rate in row.values()])[inside]
        self._leaving = SparseMatrix(self._totals, rows, columns, rates)
        order = np.argsort(columns, kind="stable")
        self._arriving = SparseMatrix(self._totals, columns[order], rows[order], rates[order])

    def solve(self, forcing: Integers) -> tuple[Integers, int]:
        """Return x, and a bound on its imbalance."""
        x, residual = np.zeros(len(forcing), object), forcing
        rounding = 2 * sum(self._totals)  # whole numbers cannot do much better
        while (size := sum(abs(residual))) > rounding:
            unit = 1 << int(size).bit_length()
            flow = self._forward[0]((residual / unit).astype(float), _TOLERANCE)
            better = x + self._per_rate(flow, unit)
            left = forcing - self._arriving @ better
            if 2 * sum(abs(left)) <= size:
                x, residual = better, left
            else:
                self._forward.pop(0)
                if not self._forward:
                    raise StalledError
        return x, bound_imbalance(self._arriving, self._slack, x, forcing)

    @cached_property
    def stay(self) -> fmpq:
        """A proved bound on T."""
        if not len(self._totals):
            return fmpq()
        waits = (min(self._totals) / self._totals).astype(float)
        for solve in _solvers(self._jumps):
            times = _to_integers(solve(waits, max(waits.min() / len(waits) / 8, _TOLERANCE)))[0]
            if bound := bound_stay(self._leaving, self._slack, times):
                return bound
        raise StalledError

    def busiest(self) -> int:
        """Guess the place of the state that a long run visits most. There need be no way out."""
        from scipy import sparse

        # A run of about 10^8 steps.
        fading = sparse.csr_array(self._jumps.T * (1 - 1e-8))
        return int(np.argmax(_solvers(fading)[0](np.ones(len(self._totals)), 1e-4)))

    @cached_property
    def _jumps(self) -> Jumps:
        from scipy import sparse

        matrix = self._leaving
        chances = (matrix.values / self._totals[matrix.rows]).astype(float)
        return sparse.csr_array((chances, (matrix.rows, matrix.columns)), (len(matrix),) * 2)

    @cached_property
    def _forward(self) -> list[Solve]:
        return _solvers(self._jumps.T.tocsr())

    def _per_rate(self, flow: Doubles, unit: int) -> Integers:
        """Return unit · flow / (total rate out), nearly."""
        whole, place = _to_integers(flow)
        return whole * (unit << max(place, 0)) // (self._totals << max(-place, 0))


def _solvers(jumps: Jumps) -> list[Solve]:
    """Return solvers for I − jumps in doubles, the quickest first. Each is built when used."""
    from ..floating import candidate_solvers

    def lazily(build: Callable[[Jumps], Solve]) -> Solve:
        built = cache(lambda: build(jumps))
        return lambda right, tolerance: built()(right, tolerance)

    return [lazily(build) for build in candidate_solvers(jumps)]


def _to_integers(values: Doubles) -> tuple[Integers, int]:
    """Return integers n and a place p with values ≈ n·2^p. A failed solve gives zeros."""
    if not np.isfinite(values).all():
        return np.zeros(len(values), object), 0
    place = int(np.frexp(np.abs(values).max())[1]) - _DOUBLE_BITS
    return np.rint(np.ldexp(values, -place)).astype(np.int64).astype(object), place
