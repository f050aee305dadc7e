"""Coefficients of any order by lineages, rounded to so many bits, each within a proved radius.

The steps are those of the exact series. Each sum carries a bound on the total size of its terms'
errors, and keeps every term that may differ from zero, so that errors lie only on listed sets.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, cast

from flint import fmpq, fmpz

from ...process.process import Process
from ...process.symmetry import Symmetry
from ..sparse_matrix import integers
from .exact import Lineages, Polynomial, Sum
from .refining import Balance, Moves


class RoundedLineages(Lineages):
    """The series of ψ on one graph, for every start at once, in units of 2^−bits."""

    def __init__(
        self, process: Process, point: fmpq, symmetry: Symmetry, root: int, bits: int
    ) -> None:
        self.bits, self._unit = bits, 1 << bits
        self._most_parents = max(map(len, process.neutral_parents))
        super().__init__(process, point, symmetry, root)

    def radius(self, order: int) -> fmpq:
        """Bound the error of a coefficient that is solved, from any start."""
        psi = self._series[order]
        return fmpq(psi.radius, psi.denominator)

    def _to_integers(self, rows: list[dict[int, Any]]) -> tuple[list[Polynomial], int]:
        """Round up, by less than a unit, so that no rate becomes zero."""
        unit = self._unit
        return [{key: int((c * unit).ceil()) for key, c in row.items()} for row in rows], unit

    def _transform(
        self, psi: Sum, image: Callable[[int], Iterable[tuple[int, int]]], divisor: int
    ) -> Sum:
        norm = count = 0
        for s in psi.terms:
            sizes = [abs(c) for _, c in image(s)]
            norm, count = max(norm, sum(sizes)), max(count, len(sizes))
        radius = psi.radius * (norm + count) + count * sum(map(abs, psi.terms.values()))
        return super()._transform(psi, image, divisor)._replace(radius=radius)

    def _combine(self, parts: list[tuple[Sum, fmpq]]) -> Sum:
        terms: dict[int, fmpz] = defaultdict(fmpz)
        radius = fmpz()
        for part, weight in parts:
            factor = weight * self._unit / part.denominator
            top, bottom = factor.p, factor.q
            for s, value in part.terms.items():
                terms[s] += value * top // bottom
            radius += (part.radius * abs(factor)).ceil() + len(part.terms)
        return Sum(dict(terms), fmpz(self._unit), radius)

    def _stationary(self) -> Sum:
        flows = Sum({t: fmpz(c) for t, c in self._moves(self._root).items()}, fmpz(1))
        level = cast(RoundedLevel, self._level(1, flows.terms))
        return stationary_law(level, self._root, flows, self._unit)

    def _without_constant(self, parts: list[Sum]) -> Sum:
        """The total has the error of the parts, and multiplies a law whose terms sum to 1."""
        doubled = [part._replace(radius=2 * part.radius) for part in parts]
        return super()._without_constant(doubled)

    def _equations(self, moves: Moves) -> "RoundedLevel":
        size = max(map(int.bit_count, moves), default=1)
        return RoundedLevel(moves, size * self._most_parents)


class RoundedLevel:
    """The balance of lineages on sets of one size. A set's rates are within `slack` in all."""

    def __init__(self, moves: Moves, slack: int) -> None:
        self.moves, self.slack, self._balance = moves, slack, Balance(moves, slack)
        self._exits = [
            (s, t, rate) for s, row in moves.items() for t, rate in row.items() if t not in moves
        ]

    def solve(self, forcing: Sum) -> Sum:
        """Return the coefficients on this level that balance the forcing."""
        right = integers([int(forcing.terms.get(s, 0)) for s in self.moves])
        x, imbalance = self._balance.solve(right)
        radius = (self._balance.stay * (imbalance + forcing.radius)).ceil()
        return Sum(dict(zip(self.moves, map(fmpz, x), strict=True)), forcing.denominator, radius)

    def merged(self, solution: Sum) -> Sum:
        """Return the flow that leaves this level. Its error is at most the imbalance left there."""
        flow: dict[int, fmpz] = defaultdict(fmpz)
        for s, t, rate in self._exits:
            flow[t] += solution.terms[s] * rate
        radius = self.slack * sum(map(abs, solution.terms.values()), fmpz())
        if self.moves:
            radius += (solution.radius / self._balance.stay).ceil()
        return Sum(flow, solution.denominator, radius)


def stationary_law(level: RoundedLevel, root: int, flows: Sum, unit: int) -> Sum:
    """Return a lineage's law, from its level without the root and the rates out of the root."""
    scaled = {t: rate * unit for t, rate in flows.terms.items()}
    terms, _, radius = level.solve(Sum(scaled, fmpz(1), fmpz(level.slack * unit)))
    return normalised({**terms, root: fmpz(unit)}, radius)


def normalised(terms: dict[int, fmpz], radius: fmpz) -> Sum:
    """Scale numbers that are truly not negative so that they sum to 1. That doubles the error."""
    terms = {s: max(value, fmpz()) for s, value in terms.items()}
    return Sum(terms, sum(terms.values(), fmpz()), 2 * radius)
