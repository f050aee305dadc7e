"""Formulas by sparse fraction-free (Bareiss) elimination over Z[r]."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_poly

from ..process.chain import FIXED, Chain
from ..runtime.progress import progress
from .equations import Unknown, clear_row, row_patterns


class Step(NamedTuple):
    """One pivot: its row at that moment, and how each row below it was updated."""

    state: int
    pivot: fmpz_poly
    row: dict[int, fmpz_poly]
    catch_up: tuple[fmpz_poly, fmpz_poly]
    updates: list[tuple[int, fmpz_poly, fmpz_poly]]


class FractionFree:
    """The elimination of one chain's matrix, reused for every right-hand side.

    No pivoting for safety is needed: every principal minor of an M-matrix is positive.
    """

    def __init__(self, chain: Chain) -> None:
        patterns, pattern_of = row_patterns(chain)
        cleared = [clear_row(rates) for rates in patterns]
        self._scales = [cleared[k].scale for k in pattern_of]
        self._into_fixed = []
        rows = {}
        for i, k in enumerate(pattern_of):
            row = {i: cleared[k].diagonal}
            for (target, _), rate in zip(chain.steps(i), cleared[k].rates, strict=True):
                row[target] = row.get(target, 0) - rate
            self._into_fixed.append(-row.get(FIXED, fmpz_poly()))
            rows[i] = {j: entry for j, entry in row.items() if j >= 0}
        self._steps = eliminate(rows)
        self._solutions: dict[Unknown, tuple[list[fmpz_poly], fmpz_poly]] = {}

    def solve(self, unknown: Unknown) -> tuple[list[fmpz_poly], fmpz_poly]:
        """Return every state's numerator, and their common denominator."""
        if unknown not in self._solutions:
            denominator = self._steps[-1].pivot
            if unknown.source:
                numerators, below = self.solve(unknown.source)
                right = [scale * p for scale, p in zip(self._scales, numerators, strict=True)]
                denominator *= below
            else:
                right = self._into_fixed if unknown is Unknown.PROBABILITY else self._scales
            self._solutions[unknown] = self._substitute(right), denominator
        return self._solutions[unknown]

    def _substitute(self, right: Sequence[fmpz_poly]) -> list[fmpz_poly]:
        """Return det A · A⁻¹ · right."""
        x = list(right)
        for step in self._steps:
            x[step.state] = value = x[step.state] * step.catch_up[0] // step.catch_up[1]
            for i, entry, divisor in step.updates:
                x[i] = (step.pivot * x[i] - entry * value) // divisor
        determinant = self._steps[-1].pivot
        for step in reversed(self._steps):
            known = sum((entry * x[j] for j, entry in step.row.items()), fmpz_poly())
            x[step.state] = (determinant * x[step.state] - known) // step.pivot
        return x


def eliminate(rows: dict[int, dict[int, fmpz_poly]]) -> list[Step]:
    """Eliminate in Markowitz's order.

    Dense Bareiss rescales every row at every step. Here a row that a pivot does not touch stays as
    it was, and `last[i]` remembers the pivot at which it was current.
    """
    users: dict[int, set[int]] = {j: set() for j in rows}
    for i, row in rows.items():
        for j in row:
            users[j].add(i)
    previous = fmpz_poly([1])
    last = dict.fromkeys(rows, previous)
    steps = []
    with progress("Eliminating", len(rows)) as advance:
        while rows:
            state = min(rows, key=lambda i: (len(rows[i]) - 1) * (len(users[i]) - 1))
            top = {j: entry * previous // last[state] for j, entry in rows.pop(state).items()}
            for j in top:
                users[j].discard(state)
            pivot, updates = top.pop(state), []
            for i in users.pop(state):
                row, divisor = rows[i], last[i]
                entry = row.pop(state)
                for j in row.keys() | top.keys():
                    row[j] = (pivot * row.get(j, 0) - entry * top.get(j, 0)) // divisor
                    users[j].add(i)
                updates.append((i, entry, divisor))
                last[i] = pivot
            steps.append(Step(state, pivot, top, (previous, last[state]), updates))
            previous = pivot
            advance(1)
    return steps
