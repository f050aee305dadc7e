"""Taylor coefficients of the fixation probability at r = 1, without the chain.

Write ψ = Σ c_S x_S, where x_S is the product of the mutant indicators over a set S of vertices,
and expand the generator as Σ (r − 1)^j G_j. The neutral part G_0 moves the vertices of S to their
parents, like lineages, so sets only shrink. G_j adds at most j vertices. The coefficient of order k
therefore lives on sets of at most k + 1 vertices, and solves G_0 ψ_k = −Σ G_j ψ_(k−j).

Only the total of c_S over each orbit of the symmetry group is kept.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from math import comb, gcd, lcm
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpz

from ..process.graph import Graph, members
from ..process.rules import Rule
from ..process.symmetry import Symmetry
from ..runtime.limits import check_limit
from .sparse_exact import SparseSolver
from .sparse_matrix import SparseMatrix, integers

# A polynomial in the indicators: the integer coefficient of x_S, by the mask of S.
Polynomial = dict[int, int]


class _Sum(NamedTuple):
    """Σ terms[S] · (the mean of x_T over the orbit of S), over a denominator."""

    terms: dict[int, fmpz]
    denominator: fmpz


def estimate_lineages(graph: Graph, symmetry: Symmetry, order: int, mutants: int) -> int:
    """Estimate the cost of a series, in units of one unknown of a sparse system."""
    size = min(order + 1, graph.size)
    sets = symmetry.estimate_sets(min(size, graph.size // 2))
    degree = max(map(len, graph.incoming))
    products = symmetry.estimate_sets(1) * degree * comb(degree, min(order, degree // 2))
    return sets + (products + comb(mutants, min(size, mutants // 2))) // 200


class Lineages:
    """The series of ψ on one graph, for every start at once.

    `root` is a vertex from which the whole graph can descend.
    """

    def __init__(self, graph: Graph, rule: Rule, symmetry: Symmetry, root: int) -> None:
        self._size, self._symmetry = graph.size, symmetry
        self._root = symmetry.canonical(1 << root)
        self._share = share = rule.birth_death.flint()
        parents = [rule.neutral_parents(graph, v) for v in range(graph.size)]
        used = [side for side, weight in enumerate((1 - share, share)) if weight]
        denominators = {chance.q for row in parents for k in used for chance in row[k].values()}
        # Chances are kept as integers in units of 1/unit.
        self._unit = unit = lcm(*map(int, denominators))
        self._death_birth, self._birth_death = (
            [
                {1 << u: int(chance * unit) for u, chance in row[k].items()} if k in used else {}
                for row in parents
            ]
            for k in (0, 1)
        )
        self._neutral = self._birth_death if share else self._death_birth
        if len(used) == 2:
            p, q = int(share.p), int(share.q)
            self._neutral = [
                {u: (q - p) * chance + p * other[u] for u, chance in row.items()}
                for row, other in zip(self._death_birth, self._birth_death, strict=True)
            ]
        self._neutral_unit = unit * int(share.q)
        self._powers: dict[tuple[int, int], Polynomial] = {}
        self._levels: dict[int, _Level] = {}
        self._series = [self._stationary()]

    @property
    def order(self) -> int:
        """The highest order solved so far."""
        return len(self._series) - 1

    def coefficients(self, mutants: int, order: int) -> list[fmpq]:
        """Return ψ's coefficients from order 0 to `order`, for a set of mutants."""
        while self.order < order:
            self._series.append(self._solve(self._forcing(self.order + 1)))
        counts: dict[int, int] = defaultdict(int)
        bits = [1 << v for v in members(mutants)]
        for size in range(1, min(order + 1, len(bits)) + 1):
            for subset in combinations(bits, size):
                counts[self._symmetry.canonical(sum(subset))] += 1
        shares = [(s, fmpq(count, self._symmetry.orbit_size(s))) for s, count in counts.items()]
        return [
            sum((share * terms[s] for s, share in shares if s in terms), fmpq()) / denominator
            for terms, denominator in self._series[: order + 1]
        ]

    # The generator, times N. Under birth-death it is also multiplied by the mean fitness
    # 1 + (r − 1)·Σx/N, which changes the clock but not ψ.

    def _forcing(self, order: int) -> _Sum:
        """Return Σ G_j ψ_(order − j) over j ≥ 1."""
        share, parts = self._share, []
        if share:
            parts.append((self._act(self._series[-1], self._selected_birth, 1), share))
        for j in range(1, order + 1) if share != 1 else ():
            psi = self._series[order - j]
            parts.append((self._death_birth_term(psi, j), 1 - share))
            if share:
                parts.append((self._times_mean(self._death_birth_term(psi, j - 1)), 1 - share))
        return _combine(parts)

    def _selected_birth(self, vertex: int) -> Polynomial:
        """Return Σ q(u, v) · x_u · (1 − x_v), the part of a birth-death step that has r − 1."""
        own, row = 1 << vertex, self._birth_death[vertex]
        return _add(row, {u | own: -chance for u, chance in row.items()})

    def _death_birth_term(self, psi: _Sum, j: int) -> _Sum:
        """Apply term j of a death-birth step, which sets x_v to r·m/(1 + (r − 1)·m) on average.

        Here m is the weighted share of mutants among v's parents. The term is m − x_v for j = 0,
        and otherwise (−1)^(j−1) · m^j · (1 − m).
        """

        def change(vertex: int) -> Polynomial:
            if j == 0:
                row = self._death_birth[vertex]
                return _add(row, {1 << vertex: -sum(row.values())})
            sign = -1 if j % 2 else 1
            low = {s: -sign * self._unit * c for s, c in self._power(vertex, j).items()}
            return _add(low, {s: sign * c for s, c in self._power(vertex, j + 1).items()})

        return self._act(psi, change, j + 1)

    def _power(self, vertex: int, exponent: int) -> Polynomial:
        if exponent == 1:
            return self._death_birth[vertex]
        if (vertex, exponent) not in self._powers:
            product: Polynomial = defaultdict(int)
            for s, c in self._power(vertex, exponent - 1).items():
                for u, chance in self._death_birth[vertex].items():
                    product[s | u] += c * chance
            self._powers[vertex, exponent] = product
        return self._powers[vertex, exponent]

    def _act(self, psi: _Sum, change: Callable[[int], Polynomial], units: int) -> _Sum:
        """Replace each x_v in turn by change(v), which is in units of 1/unit^units."""
        changes: dict[int, Polynomial] = {}

        def image(s: int) -> Iterator[tuple[int, int]]:
            for v in members(s):
                if v not in changes:
                    changes[v] = change(v)
                yield from ((s ^ 1 << v | t, c) for t, c in changes[v].items())

        return self._transform(psi, image, self._unit**units)

    def _times_mean(self, psi: _Sum) -> _Sum:
        return self._transform(
            psi, lambda s: ((s | 1 << v, 1) for v in range(self._size)), self._size
        )

    def _transform(
        self, psi: _Sum, image: Callable[[int], Iterable[tuple[int, int]]], divisor: int
    ) -> _Sum:
        result: dict[int, fmpz] = defaultdict(fmpz)
        for s, value in psi.terms.items():
            small: Polynomial = defaultdict(int)
            for t, c in image(s):
                small[self._symmetry.canonical(t)] += c
            for t, c in small.items():
                result[t] += value * c
        return _Sum(result, psi.denominator * divisor)

    # Solving G_0 ψ = −forcing, from the largest sets down.

    def _stationary(self) -> _Sum:
        """Return ψ at r = 1: the reproductive values, which are a lineage's stationary law."""
        flows = _Sum({t: fmpz(c) for t, c in self._moves(self._root).items()}, fmpz(1))
        terms, denominator = self._level(1, flows.terms).solve(flows)
        terms[self._root] = denominator
        return _Sum(terms, sum(terms.values()))

    def _solve(self, forcing: _Sum) -> _Sum:
        forcing = _combine([(forcing, fmpq(self._neutral_unit))])
        parts = []
        for size in range(max(map(int.bit_count, forcing.terms), default=0), 0, -1):
            level = self._level(size, [s for s in forcing.terms if s.bit_count() == size])
            parts.append(part := level.solve(forcing))
            smaller = {s: c for s, c in forcing.terms.items() if s.bit_count() < size}
            forcing = _combine(
                [(_Sum(smaller, forcing.denominator), fmpq(1)), (level.merged(part), fmpq(1))]
            )
        # Any multiple of the neutral solution may be added. With all mutants, ψ is 1 at every r.
        total = sum((fmpq(sum(terms.values()), den) for terms, den in parts), fmpq())
        return _combine([*((part, fmpq(1)) for part in parts), (self._series[0], -total)])

    def _moves(self, s: int) -> Polynomial:
        """Return the rates at which the lineages on s reach other orbits."""
        moves: Polynomial = {}
        canonical = self._symmetry.canonical
        for v in members(s):
            rest = s ^ 1 << v
            for parent, chance in self._neutral[v].items():
                if (t := canonical(rest | parent)) != s:
                    moves[t] = moves.get(t, 0) + chance
        return moves

    def _level(self, size: int, seeds: Iterable[int]) -> "_Level":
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
        self._levels[size] = _Level(moves)
        return self._levels[size]


class _Level:
    """The balance of lineages on the sets of one size: what leaves a set is what arrives."""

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

    def solve(self, forcing: _Sum) -> _Sum:
        """Return the coefficients on this level that balance the forcing."""
        pairs = zip(self.moves, self._multipliers, strict=True)
        right = integers([int(forcing.terms.get(s, 0)) * multiplier for s, multiplier in pairs])
        numerators, denominator = self._solver.solve(right)
        terms = {s: fmpz(value) for s, value in zip(self.moves, numerators, strict=True)}
        return _Sum(terms, forcing.denominator * denominator * self._common)

    def merged(self, solution: _Sum) -> _Sum:
        """Return the flow that leaves this level."""
        flow: dict[int, fmpz] = defaultdict(fmpz)
        for s, t, rate in self._exits:
            flow[t] += solution.terms[s] * rate
        return _Sum(flow, solution.denominator)


def _add(left: Polynomial, right: Polynomial) -> Polynomial:
    return {**left, **{s: left.get(s, 0) + c for s, c in right.items()}}


def _combine(parts: list[tuple[_Sum, fmpq]]) -> _Sum:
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
    return _Sum({s: value // content for s, value in terms.items() if value}, common // content)
