"""The terms G_j of the generator, as polynomials in the mutant indicators, read from the draws."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from flint import fmpq

from ...algebra.symbolic import Scalar
from ...process.fitness import EXPONENTIAL
from ...process.graph import Weight
from ...process.process import Process

# The coefficient of x_S, by the mask of S. As each x is 0 or 1, a product is a union.
Polynomial = dict[int, Scalar]
Method = TypeVar("Method", bound=Callable[..., Any])
Psi = TypeVar("Psi")  # a coefficient of ψ, however a solver holds it

_ONE: Polynomial = {0: fmpq(1)}


def _remembered(method: Method) -> Method:
    def wrapper(self: "Generator", *arguments: Hashable) -> Any:
        key = method, *arguments
        if key not in self._known:
            self._known[key] = method(self, *arguments)
        return self._known[key]

    return wrapper  # type: ignore[return-value]


class Generator:
    """The mean change in one step of each indicator x_v, order by order, at a neutral point.

    A draw among all the vertices would put every indicator into each term, through its total Z.
    So the generator is multiplied by Z, which changes the clock but not ψ. It is then
    `clocked` + Z · `local`, where `clock` gives Z, and `local` is from the other draws.
    """

    def __init__(self, process: Process, point: fmpq) -> None:
        self._fitness, self._point, self._draws = process.fitness, point, process.draws
        self._known: dict[Hashable, Any] = {}
        self._arriving = process.arriving
        size = process.graph.size
        wide = [
            k
            for k, draw in enumerate(self._draws)
            if len(draw.arcs) + len(draw.idle) >= size
            and len({vertex for vertex, _ in draw.entries()}) == size
            and len({place for _, place, _ in draw.arcs}) > 1
        ]
        # With several, a symmetry could swap them, and no one total would be symmetric.
        self._clock = wide[0] if len(wide) == 1 else None
        self.has_clock = self._clock is not None
        self.has_local = len(self._draws) > self.has_clock

    def forcing(
        self,
        series: Sequence[Psi],
        act: Callable[[Psi, Callable[[int], Polynomial]], Psi],
        times: Callable[[Psi, Polynomial], Psi],
    ) -> Iterator[Psi]:
        """Yield the parts of Σ G_j ψ_(k − j) over j ≥ 1, given ψ_0 to ψ_(k − 1).

        `act` replaces each x_v in turn by a polynomial, and `times` multiplies by a symmetric one.
        """
        for j, psi in enumerate(reversed(series), 1):
            if self.has_clock:
                yield act(psi, partial(self.clocked, order=j))
            for i in range(j + 1) if self.has_local else ():
                if clock := self.clock(i):
                    part = act(psi, partial(self.local, order=j - i))
                    yield times(part, clock) if i else part

    def clock(self, order: int) -> Polynomial:
        """Return a term of Z, which is 1 at neutrality."""
        if self._clock is None:
            return {} if order else _ONE
        return self._total(self._clock, order)

    def clocked(self, vertex: int, order: int) -> Polynomial:
        """Return a term of Z times the mean change of x_v from the draw that is the clock."""
        if self._clock not in self._arriving[vertex]:
            return {}
        return self._numerator(self._clock, vertex, order)

    def local(self, vertex: int, order: int) -> Polynomial:
        """Return a term of the mean change of x_v from the other draws."""
        draws = (k for k in self._arriving[vertex] if k != self._clock)
        return _sum((self._change(k, vertex, order), _ONE) for k in draws)

    @_remembered
    def _change(self, k: int, vertex: int, order: int) -> Polynomial:
        """Return a term of numerator/total."""
        earlier = (
            (self._change(k, vertex, order - j), _scaled(self._total(k, j), -1))
            for j in range(1, order + 1)
        )
        return _sum([(self._numerator(k, vertex, order), _ONE), *earlier])

    def _numerator(self, k: int, vertex: int, order: int) -> Polynomial:
        """Return a term of chance · Σ weight · φ · (x_u − x_v), over the arcs u → v of a draw."""
        draw, parts = self._draws[k], []
        unit = draw.chance / self._weight(k)
        for parent, weight in self._arriving[vertex][k]:
            phi = self._phi(vertex if draw.on_death else parent, draw.on_death, order)
            share = unit * weight
            parts.append((phi, {1 << parent: share, 1 << vertex: -share}))
        return _sum(parts)

    @_remembered
    def _weight(self, k: int) -> Weight:
        return sum(weight for _, weight in self._draws[k].entries())

    @_remembered
    def _total(self, k: int, order: int) -> Polynomial:
        """Return a term of the mean of φ over a draw's entries."""
        draw, unit = self._draws[k], fmpq(1) / self._weight(k)
        weights: dict[int, Weight] = {}
        for vertex, weight in draw.entries():
            weights[vertex] = weights.get(vertex, 0) + weight
        return _sum((self._phi(v, draw.on_death, order), {0: unit * w}) for v, w in weights.items())

    @_remembered
    def _phi(self, vertex: int, on_death: bool, order: int) -> Polynomial:
        """Return a term of a vertex's fitness over its neutral value, or of the reciprocal."""
        if order == 0:
            return _ONE
        if on_death:
            terms = range(1, order + 1)
            pairs = (
                (self._phi(vertex, False, j), self._phi(vertex, True, order - j)) for j in terms
            )
            return _scaled(_sum(pairs), -1)
        fitness, own = self._fitness, 1 << vertex
        if not fitness.partners:
            resident, mutant = (self._term(level, order) for level in fitness.base[vertex])
            return _sum([({0: resident, own: mutant - resident}, _ONE)])
        if order > 1:
            if fitness.form != EXPONENTIAL:
                return {}
            payoff = _scaled(self._phi(vertex, False, 1), fmpq(1, order))
            return _sum([(self._phi(vertex, False, order - 1), payoff)])
        met: Polynomial = {1 << u: weight for u, weight in fitness.partners[vertex].items()}
        by_type = (({0: x, own: y - x}) for x, y in (fitness.base[vertex], fitness.gain))
        return _sum(zip(by_type, (_ONE, met), strict=True))

    @_remembered
    def _term(self, level: Scalar, order: int) -> Scalar:
        series = self._fitness.series(level, self._point, order + 1)
        return series[order] / series[0]


def _scaled(polynomial: Polynomial, factor: "Scalar | int") -> Polynomial:
    return {s: c * factor for s, c in polynomial.items()}


def _sum(products: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
    """Return a sum of products, without its zeros."""
    total: Polynomial = {}
    for left, right in products:
        for t, d in right.items():
            for s, c in left.items() if d else ():
                union = s | t
                total[union] = total[union] + c * d if union in total else c * d
    return {s: c for s, c in total.items() if c}
