"""The series at neutrality by lineages, when weights, shares, payoffs or fitness hold symbols.

The equations are those of `solvers.lineages.exact`, which keeps to integers for speed. ψ is a
polynomial in the mutant indicators, of which only the total over each orbit of sets is kept.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations

from flint import fmpq

from ...algebra.symbolic import Scalar
from ...process.graph import members
from ...process.process import Process
from ...process.symmetry import Symmetry
from ...runtime.workers import Runner
from ..lineages.generator import Generator, Polynomial
from .solving import solve
from .system import Output, Row, Stage, System

Terms = Iterable[tuple[int, Scalar]]


class SymbolicLineages:
    """The series of ψ for every start at once. The whole graph can descend from `root`."""

    def __init__(self, process: Process, point: fmpq, symmetry: Symmetry, root: int) -> None:
        self._symmetry, self._generator = symmetry, Generator(process, point)
        self._parents, self._root = process.neutral_parents, symmetry.canonical(1 << root)
        self._moves: dict[int, Polynomial] = {}
        values = {self._root: fmpq(1), **self._balance(self._moves_of(self._root), 1)}
        total = sum(values.values())
        self._series: list[Polynomial] = [{s: c / total for s, c in values.items()}]

    def coefficients(self, mutants: int, order: int) -> list[Scalar]:
        """Return ψ's coefficients from order 0 to `order`, for a set of mutants."""
        while len(self._series) <= order:
            self._series.append(self._solve(self._forcing(len(self._series))))
        series, symmetry = self._series[: order + 1], self._symmetry
        largest = max(s.bit_count() for psi in series for s in psi)
        bits = [1 << v for v in members(mutants)]
        subsets = (sum(c) for size in range(1, largest + 1) for c in combinations(bits, size))
        counts = Counter(map(symmetry.canonical, subsets))
        shares = {s: fmpq(count, symmetry.orbit_size(s)) for s, count in counts.items()}
        return [sum((psi[s] * x for s, x in shares.items() if s in psi), fmpq()) for psi in series]

    def _forcing(self, order: int) -> Polynomial:
        """Return Σ G_j ψ_(order − j) over j ≥ 1."""
        parts = self._generator.forcing(self._series[:order], self._act, self._times)
        return _collect(term for part in parts for term in part.items())

    def _act(self, psi: Polynomial, change: Callable[[int], Polynomial]) -> Polynomial:
        """Replace each x_v in turn by change(v)."""
        changes = {v: change(v) for v in {v for s in psi for v in members(s)}}
        return self._map(
            psi, lambda s: (x for v in members(s) for x in _times(changes[v], s ^ 1 << v))
        )

    def _times(self, psi: Polynomial, symmetric: Polynomial) -> Polynomial:
        return self._map(psi, partial(_times, symmetric))

    def _map(self, psi: Polynomial, image: Callable[[int], Terms]) -> Polynomial:
        return _collect(
            (t, value * c) for s, value in psi.items() for t, c in self._by_orbit(image(s)).items()
        )

    def _by_orbit(self, terms: Terms) -> Polynomial:
        """Add up the terms in each orbit. Most are equal, and counting them is quicker."""
        counts = Counter((self._symmetry.canonical(t), c) for t, c in terms)
        return _collect((t, c * count) for (t, c), count in counts.items())

    def _solve(self, forcing: Polynomial) -> Polynomial:
        """Return ψ with G_0 ψ = −forcing, from the largest sets down."""
        psi: Polynomial = {}
        for size in range(max(map(int.bit_count, forcing), default=0), 0, -1):
            psi |= (level := self._balance(forcing, size))
            merged = (
                (t, value * rate)
                for s, value in level.items()
                for t, rate in self._moves_of(s).items()
                if t.bit_count() < size
            )
            forcing = _collect([*forcing.items(), *merged])
        # Any multiple of the neutral solution may be added. With all mutants, ψ is always 1.
        total = sum(psi.values(), fmpq())
        return _collect([*psi.items(), *((s, -total * c) for s, c in self._series[0].items())])

    def _moves_of(self, s: int) -> Polynomial:
        """Return the rates at which the lineages on s reach other orbits."""
        if s not in self._moves:
            steps = (
                (s ^ 1 << v | 1 << parent, chance)
                for v in members(s)
                for parent, chance in self._parents[v].items()
            )
            self._moves[s] = {t: c for t, c in self._by_orbit(steps).items() if t != s}
        return self._moves[s]

    def _balance(self, forcing: Polynomial, size: int) -> Polynomial:
        """Return the coefficients on the sets of one size: what leaves a set is what arrives."""
        sets = [s for s in forcing if s.bit_count() == size and s != self._root]
        place = {s: i for i, s in enumerate(sets)}
        matrix: list[Row] = [{} for _ in sets]
        for i, s in enumerate(sets):
            matrix[i][i] = sum(self._moves_of(s).values(), fmpq())
            for t, rate in self._moves_of(s).items():
                if t.bit_count() == size and t != self._root:
                    if place.setdefault(t, len(sets)) == len(sets):
                        sets.append(t)
                        matrix.append({})
                    matrix[place[t]][i] = -rate
        if not sets:
            return {}
        stage = Stage({i: forcing[s] for s, i in place.items() if s in forcing}, {})
        outputs = [Output(0, {i: fmpq(1)}) for i in range(len(sets))]
        with Runner() as runner:
            return dict(
                zip(sets, solve(System(matrix, [stage], outputs), "auto", runner), strict=True)
            )


def _times(polynomial: Polynomial, s: int) -> Iterator[tuple[int, Scalar]]:
    return ((s | t, c) for t, c in polynomial.items())


def _collect(terms: Terms) -> Polynomial:
    total: Polynomial = {}
    for s, c in terms:
        total[s] = total[s] + c if s in total else c
    return {s: c for s, c in total.items() if c}
