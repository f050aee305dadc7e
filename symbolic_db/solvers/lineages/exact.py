"""Exact coefficients by lineages. Only the total of c_S over each orbit of sets is kept."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from math import gcd, lcm
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import fmpq, fmpz

from ...process.graph import members
from ...process.process import Process
from ...process.symmetry import Symmetry
from ...runtime.limits import check_limit
from ..sparse_exact import SparseSolver
from ..sparse_matrix import SparseMatrix, integers
from .generator import Generator

# A polynomial in the indicators: the integer coefficient of x_S, by the mask of S.
Polynomial = dict[int, int]


class Sum(NamedTuple):
    """Σ terms[S] · (the mean of x_T over the orbit of S), over a denominator.

    The sizes of the terms' errors sum to at most `radius`, which is 0 in an exact series.
    """

    terms: dict[int, fmpz]
    denominator: fmpz
    radius: fmpz = fmpz(0)


class Level(Protocol):
    """The balance of lineages on the sets of one size: what leaves a set is what arrives."""

    moves: dict[int, Polynomial]

    def solve(self, forcing: Sum) -> Sum:
        """Return the coefficients on this level that balance the forcing."""

    def merged(self, solution: Sum) -> Sum:
        """Return the flow that leaves this level."""


class Lineages:
    """The series of ψ on one graph, for every start at once.

    `root` is a vertex from which the whole graph can descend.
    """

    def __init__(self, process: Process, point: fmpq, symmetry: Symmetry, root: int) -> None:
        self._symmetry, self._generator = symmetry, Generator(process, point)
        self._root = symmetry.canonical(1 << root)
        # Chances are kept as integers in units of 1/unit.
        self._neutral, self._neutral_unit = self._to_integers(process.neutral_parents)
        self._largest_set = 1
        self._levels: dict[int, Level] = {}
        self._series = [self._stationary()]

    @property
    def order(self) -> int:
        """The highest order solved so far."""
        return len(self._series) - 1

    def coefficients(self, mutants: int, order: int) -> list[fmpq]:
        """Return ψ's coefficients from order 0 to `order`, for a set of mutants."""
        while self.order < order:
            psi = self._solve(self._forcing(self.order + 1))
            self._largest_set = max([self._largest_set, *map(int.bit_count, psi.terms)])
            self._series.append(psi)
        counts: dict[int, int] = defaultdict(int)
        bits = [1 << v for v in members(mutants)]
        for size in range(1, min(self._largest_set, 2 * order + 1, len(bits)) + 1):
            for subset in combinations(bits, size):
                counts[self._symmetry.canonical(sum(subset))] += 1
        shares = [(s, fmpq(count, self._symmetry.orbit_size(s))) for s, count in counts.items()]
        return [
            sum((share * terms[s] for s, share in shares if s in terms), fmpq()) / denominator
            for terms, denominator, _ in self._series[: order + 1]
        ]

    def _forcing(self, order: int) -> Sum:
        """Return Σ G_j ψ_(order − j) over j ≥ 1."""
        parts = self._generator.forcing(self._series[:order], self._act, self._times)
        return self._combine([(part, fmpq(1)) for part in parts])

    def _act(self, psi: Sum, change: Callable[[int], dict[int, Any]]) -> Sum:
        """Replace each x_v in turn by change(v)."""
        union = 0
        for s in psi.terms:
            union |= s
        vertices = list(members(union))
        polynomials, unit = self._to_integers(list(map(change, vertices)))
        changes = dict(zip(vertices, polynomials, strict=True))

        def image(s: int) -> Iterator[tuple[int, int]]:
            for v in members(s):
                yield from ((s ^ 1 << v | t, c) for t, c in changes[v].items())

        return self._transform(psi, image, unit)

    def _times(self, psi: Sum, symmetric: dict[int, Any]) -> Sum:
        [factor], unit = self._to_integers([symmetric])
        return self._transform(psi, lambda s: ((s | t, c) for t, c in factor.items()), unit)

    def _transform(
        self, psi: Sum, image: Callable[[int], Iterable[tuple[int, int]]], divisor: int
    ) -> Sum:
        result: dict[int, fmpz] = defaultdict(fmpz)
        for s, value in psi.terms.items():
            small: Polynomial = defaultdict(int)
            for t, c in image(s):
                small[self._symmetry.canonical(t)] += c
            for t, c in small.items():
                result[t] += value * c
        return Sum(result, psi.denominator * divisor)

    # Solving G_0 ψ = −forcing, from the largest sets down.

    def _stationary(self) -> Sum:
        """Return ψ at neutrality: the reproductive values, which are a lineage's stationary law."""
        flows = Sum({t: fmpz(c) for t, c in self._moves(self._root).items()}, fmpz(1))
        terms, denominator, _ = self._level(1, flows.terms).solve(flows)
        terms[self._root] = denominator
        return Sum(terms, sum(terms.values(), fmpz()))

    def _solve(self, forcing: Sum) -> Sum:
        forcing = self._combine([(forcing, fmpq(self._neutral_unit))])
        parts = []
        for size in range(max(map(int.bit_count, forcing.terms), default=0), 0, -1):
            level = self._level(size, [s for s in forcing.terms if s.bit_count() == size])
            parts.append(part := level.solve(forcing))
            smaller = {s: c for s, c in forcing.terms.items() if s.bit_count() < size}
            forcing = self._combine(
                [(forcing._replace(terms=smaller), fmpq(1)), (level.merged(part), fmpq(1))]
            )
        return self._without_constant(parts)

    def _without_constant(self, parts: list[Sum]) -> Sum:
        """Any multiple of the neutral solution may be added. With all mutants, ψ is always 1."""
        total = sum((fmpq(sum(terms.values()), den) for terms, den, _ in parts), fmpq())
        return self._combine([*((part, fmpq(1)) for part in parts), (self._series[0], -total)])

    def _moves(self, s: int) -> Polynomial:
        """Return the rates at which the lineages on s reach other orbits."""
        moves: Polynomial = {}
        canonical = self._symmetry.canonical
        for v in members(s):
            rest = s ^ 1 << v
            for parent, chance in self._neutral[v].items():
                if (t := canonical(rest | 1 << parent)) != s:
                    moves[t] = moves.get(t, 0) + chance
        return moves

    def _level(self, size: int, seeds: Iterable[int]) -> Level:
        """Return the equations of the sets of one size that the seeds can reach."""
        known = self._levels.get(size)
        queue = [s for s in seeds if s != self._root and not (known and s in known.moves)]
        if known and not queue:
            return known
        moves = dict(known.moves) if known else {}
        seen = {self._root, *moves, *queue}
        for s in queue:
            moves[s] = self._moves(s)
            for t in moves[s]:
                if t not in seen and t.bit_count() == size:
                    seen.add(t)
                    queue.append(t)
        self._levels[size] = self._equations(moves)
        return self._levels[size]

    # The arithmetic, which the rounded series replaces.

    def _equations(self, moves: dict[int, Polynomial]) -> Level:
        return _ExactLevel(moves)

    def _to_integers(self, rows: list[dict[int, Any]]) -> tuple[list[Polynomial], int]:
        """Return rows of rationals as integers, and the number that they are to be divided by."""
        unit = lcm(*{int(c.q) for row in rows for c in row.values()})
        return [{key: int((c * unit).p) for key, c in row.items()} for row in rows], unit

    def _combine(self, parts: list[tuple[Sum, fmpq]]) -> Sum:
        """Return Σ weight · part, in lowest terms."""
        common = fmpz(1)
        for part, weight in parts:
            common = common.lcm(part.denominator * weight.q)
        count = sum(len(part.terms) for part, _ in parts)
        check_limit("memory", count * common.bit_length() >> 21, "The series needs over {} MiB")
        terms: dict[int, fmpz] = defaultdict(fmpz)
        for part, weight in parts:
            factor = common // (part.denominator * weight.q) * weight.p
            for s, value in part.terms.items():
                terms[s] += value * factor
        content = common
        for value in terms.values():
            if content == 1:
                break
            content = content.gcd(value)
        return Sum({s: value // content for s, value in terms.items() if value}, common // content)


class _ExactLevel:
    """A level that is solved in rationals."""

    def __init__(self, moves: dict[int, Polynomial]) -> None:
        self.moves = moves
        place = {s: i for i, s in enumerate(moves)}
        arrivals: list[list[tuple[int, int]]] = [[] for _ in moves]
        self._exits = []
        for i, (s, row) in enumerate(moves.items()):
            for t, rate in row.items():
                if t in place:
                    arrivals[place[t]].append((i, rate))
                else:
                    self._exits.append((s, t, rate))
        totals = [sum(row.values()) for row in moves.values()]
        contents = [gcd(d, *[c for _, c in row]) for d, row in zip(totals, arrivals, strict=True)]
        self._common = lcm(*set(contents))
        self._multipliers = [self._common // content for content in contents]
        self._solver = SparseSolver(
            SparseMatrix(
                integers([d // content for d, content in zip(totals, contents, strict=True)]),
                np.array([i for i, row in enumerate(arrivals) for _ in row], np.int32),
                np.array([j for row in arrivals for j, _ in row], np.int32),
                integers([c // contents[i] for i, row in enumerate(arrivals) for _, c in row]),
            )
        )

    def solve(self, forcing: Sum) -> Sum:
        """Return the coefficients on this level that balance the forcing."""
        pairs = zip(self.moves, self._multipliers, strict=True)
        right = integers([int(forcing.terms.get(s, 0)) * multiplier for s, multiplier in pairs])
        numerators, denominator = self._solver.solve(right)
        terms = {s: fmpz(value) for s, value in zip(self.moves, numerators, strict=True)}
        return Sum(terms, forcing.denominator * denominator * self._common)

    def merged(self, solution: Sum) -> Sum:
        """Return the flow that leaves this level."""
        flow: dict[int, fmpz] = defaultdict(fmpz)
        for s, t, rate in self._exits:
            flow[t] += solution.terms[s] * rate
        return Sum(flow, solution.denominator)
