"""Gaussian elimination over the rational functions, with every entry kept in lowest terms.

It is exact at each step. It suits few states, many symbols, or answers in which much cancels.
"""

from collections.abc import Sequence

from flint import fmpq

from ...algebra.symbolic import Scalar, Symbolic
from .system import Pivot, System

# Nanoseconds for a product and a sum with their gcds: at least, for each term, and for each pair.
_LEAST_COST, _COST_OF_TERM, _COST_OF_PAIR = 40_000, 3_000, 30


class OverBudgetError(Exception):
    """The next step would take the work past what was allowed."""


def eliminate(system: System, order: Sequence[Pivot], budget: int) -> list[Scalar]:
    """Return the outputs, within a budget of about so many nanoseconds."""
    return system.run(_Factors(system, order, budget).solve)


class _Factors:
    """A = L·U, both kept where A was."""

    def __init__(self, system: System, order: Sequence[Pivot], budget: int) -> None:
        self._order, self._budget = order, budget
        self._rows = rows = [dict(row) for row in system.matrix]
        for state, below, beside in order:
            top, inverse = rows[state], 1 / rows[state][state]
            for i in below:
                row = rows[i]
                row[state] = self._add_product(fmpq(), row[state], inverse)
                for j in beside:
                    row[j] = self._add_product(row.get(j, fmpq()), -row[state], top[j])

    def solve(self, right: list[Scalar]) -> list[Scalar]:
        x, rows = list(right), self._rows
        for state, below, _ in self._order:
            for i in below if x[state] else ():
                x[i] = self._add_product(x[i], -rows[i][state], x[state])
        for state, _, beside in reversed(self._order):
            for j in beside:
                x[state] = self._add_product(x[state], -rows[state][j], x[j])
            x[state] = self._add_product(fmpq(), x[state], 1 / rows[state][state])
        return x

    def _add_product(self, total: Scalar, left: Scalar, right: Scalar) -> Scalar:
        """Return total + left · right, and pay for it first."""
        self._pay(left, right)
        product = left * right
        self._pay(total, product)
        return total + product

    def _pay(self, left: Scalar, right: Scalar) -> None:
        a, b = _size(left), _size(right)
        if a and b:
            self._budget -= _LEAST_COST + _COST_OF_TERM * (a + b) + _COST_OF_PAIR * a * b
        if self._budget < 0:
            raise OverBudgetError


def _size(value: Scalar) -> int:
    """Return the number of terms, counted once for each 256 bits of a coefficient."""
    if not isinstance(value, Symbolic):
        return 0
    middle = value.top.coefficient(len(value.top) // 2)
    return value.terms * (1 + int(middle.height_bits()) // 256)
