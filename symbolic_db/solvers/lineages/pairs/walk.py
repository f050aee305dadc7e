"""One lineage: its rates, its stationary law, and the equations that it alone settles."""

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from flint import fmpq, fmpz

from ....algebra.balls import binary_place
from ....process.graph import members
from ....process.process import Process
from ..exact import Sum
from ..refining import Balance, Moves
from ..rounded import RoundedLevel, normalised, stationary_law


class Walk:
    """A lineage moves from v to u at `rates[v][u]`. The clock keeps every total below 1/2."""

    def __init__(self, process: Process, sources: int) -> None:
        self.size, self._sources = process.graph.size, list(members(sources))
        parents = cast(list[dict[int, fmpq]], process.neutral_parents)
        chances = [{u: p for u, p in row.items() if u != v} for v, row in enumerate(parents)]
        # In doubles, as the exact totals can have long denominators.
        fastest = max(max(row.values(), default=fmpq()) for row in chances)
        total = max(sum(float(p / fastest) for p in row.values()) for row in chances)
        self.speed = fmpq(2) ** (-binary_place(fastest * int(total + 2)) - 2)
        self.rates = [{u: p * self.speed for u, p in row.items()} for row in chances]
        self._laws: dict[int, Sum] = {}

    @cached_property
    def balanced_weights(self) -> list[fmpq] | None:
        """A multiple of π, if the walk is reversible: π_v·rate(v, u) = π_u·rate(u, v)."""
        rates, weights, queue = self.rates, {0: fmpq(1)}, [0]
        for v in queue:
            for u, rate in rates[v].items():
                if v not in rates[u]:
                    return None
                weight = weights[v] * rate / rates[u][v]
                if u not in weights:
                    weights[u] = weight
                    queue.append(u)
                elif weights[u] != weight:
                    return None
        return [weights[v] for v in range(self.size)] if len(queue) == self.size else None

    @cached_property
    def layers(self) -> list[int]:
        """The number of vertices at each distance from the first, whichever way the arcs point."""
        near = [set(row) for row in self.rates]
        for v, row in enumerate(self.rates):
            for u in row:
                near[u].add(v)
        seen, layer, counts = {0}, {0}, []
        while layer:
            counts.append(len(layer))
            layer = {u for v in layer for u in near[v]} - seen
            seen |= layer
        return counts

    def law(self, bits: int) -> Sum:
        """Return π by vertex, with errors that total at most 2^−bits."""
        known = min((have for have in self._laws if have >= bits), default=bits)
        precision = bits + 4 * self.size.bit_length()
        while known not in self._laws:
            law = self._law(precision)
            if law.radius << bits <= law.denominator:
                self._laws[bits] = law
            precision += precision // 2
        return self._laws[known]

    def settle(self, forcing: Sequence[int], radius: fmpq, bits: int) -> Sum:
        """Solve Lᵀy = forcing·2^−bits with Σy = 0. The true forcing sums to 0.

        `radius` bounds the total error of the forcing, in its own units.
        """
        terms = {v: fmpz(value) << bits for v, value in enumerate(forcing)}
        right = Sum(terms, fmpz(1) << bits, radius.ceil() << bits)
        solved, denominator, error = self._level(bits).solve(right)
        total, law = sum(solved.values(), fmpz()), self.law(bits)
        shift = {v: total * share // law.denominator for v, share in law.terms.items()}
        terms = {v: solved.get(v, fmpz()) - shift.get(v, 0) for v in range(self.size)}
        error = 2 * error + abs(total) * law.radius // law.denominator + self.size + 1
        return Sum(terms, denominator, error)

    def _law(self, bits: int) -> Sum:
        if weights := self.balanced_weights:
            scale = (1 << bits) / max(weights)
            terms = {v: (weight * scale).floor() for v, weight in enumerate(weights)}
            return normalised(terms, fmpz(self.size))
        flows = Sum({u: fmpz(c) for u, c in self._moves(self.root, bits).items()}, fmpz(1))
        return stationary_law(self._level(bits, self._sources), self.root, flows, 1 << bits)

    @cached_property
    def root(self) -> int:
        """A vertex that lineages visit often, which keeps the equations well conditioned."""
        if weights := self.balanced_weights:
            return weights.index(max(weights))
        if len(self._sources) == 1:
            return self._sources[0]
        return self._sources[Balance({v: self._moves(v, 64) for v in self._sources}, 0).busiest()]

    def _level(self, bits: int, vertices: Sequence[int] = ()) -> RoundedLevel:
        others = (v for v in vertices or range(self.size) if v != self.root)
        moves: Moves = {v: self._moves(v, bits) for v in others}
        return RoundedLevel(moves, max(map(len, self.rates)))

    def _moves(self, vertex: int, bits: int) -> dict[int, int]:
        """Round up, so that no rate becomes zero."""
        return {u: int((rate.p << bits) // rate.q) + 1 for u, rate in self.rates[vertex].items()}
