"""The probability of a step: first in terms of fitness, and then as a function of the variable."""

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd
from typing import Any, NamedTuple, TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from ..algebra.rational_function import RationalFunction
from ..algebra.symbolic import Scalar, Symbolic, univariate
from .fitness import Fitness
from .graph import Weight

# Anything with + − × ÷ that takes rationals too: a number, a ball, a function of symbols.
Field = TypeVar("Field", bound=Any)


@dataclass(frozen=True, eq=False)
class Contest:
    """The chance that a unit of weight at some level of fitness wins a draw.

    It is φ(level) / Σ weight · φ(l), over (l, weight) in `entries`. Here φ is the fitness, or its
    reciprocal if selection is `on_death`.
    """

    level: Scalar
    entries: tuple[tuple[Scalar, Weight], ...]
    on_death: bool

    def chance(self, fitness: Callable[[Scalar], Field]) -> Field:
        """Return the chance, given the fitness at each level."""
        if self.on_death:
            whole = sum(weight / fitness(level) for level, weight in self.entries)
            result: Field = 1 / (fitness(self.level) * whole)
        else:
            result = fitness(self.level) / sum(fitness(x) * weight for x, weight in self.entries)
        return result


class Odds(NamedTuple):
    """The probability `factor` · (the chance of the `contest`). Many share one contest."""

    factor: Scalar
    contest: Contest

    def function(self, fitness: Fitness) -> Scalar:
        """Return the probability as a function of the variable and any symbols."""
        return self.factor * self.contest.chance(fitness.function)


class Rate(NamedTuple):
    """The probability (top/bottom) · numerator(x)/denominator(x), in lowest terms.

    Here x is the variable. Each polynomial is primitive, is given from x⁰ up, and has a positive
    lowest coefficient. `bottom` is positive.
    """

    top: int
    bottom: int
    numerator: tuple[int, ...]
    denominator: tuple[int, ...]

    @classmethod
    def of(cls, above: fmpq_poly, below: fmpq_poly) -> "Rate":
        """Return a quotient of polynomials."""
        common = above.gcd(below)
        (a, numerator), (b, denominator) = _split(above // common), _split(below // common)
        factor = a / b
        return cls(int(factor.p), int(factor.q), numerator, denominator)

    def times(self, factor: fmpq) -> "Rate":
        """Return a multiple."""
        top, bottom = self.top * int(factor.p), self.bottom * int(factor.q)
        common = gcd(top, bottom)
        return Rate(top // common, bottom // common, self.numerator, self.denominator)

    def at(self, x: fmpq) -> fmpq:
        """Return the value at x."""
        above, below = self.polynomials()
        return above(x) / below(x)

    def polynomials(self) -> tuple[fmpz_poly, fmpz_poly]:
        """Return the whole numerator and denominator."""
        above, below = fmpz_poly(list(self.numerator)), fmpz_poly(list(self.denominator))
        return above * self.top, below * self.bottom

    def function(self) -> RationalFunction:
        """Return the rate as a function."""
        return RationalFunction(*self.polynomials())


def to_rates(odds: list[Odds], fitness: Fitness) -> list[Rate]:
    """Return probabilities that hold no symbol as functions of the variable."""
    functions: dict[int, tuple[fmpq_poly, fmpq_poly]] = {}  # by identity: hashing is slow
    known: dict[Contest, Rate] = {}

    def phi(level: Scalar, on_death: bool) -> tuple[fmpq_poly, fmpq_poly]:
        if id(level) not in functions:
            functions[id(level)] = univariate(fitness.function(level))
        top, bottom = functions[id(level)]
        return (bottom, top) if on_death else (top, bottom)

    rates = []
    for factor, contest in odds:
        if contest not in known:
            above, below = fmpq_poly(), fmpq_poly([1])
            for level, weight in contest.entries:
                top, bottom = phi(level, contest.on_death)
                assert not isinstance(weight, Symbolic)
                above, below = above * bottom + top * below * fmpq(weight), below * bottom
            top, bottom = phi(contest.level, contest.on_death)
            known[contest] = Rate.of(top * below, bottom * above)
        assert isinstance(factor, fmpq)
        rates.append(known[contest].times(factor))
    return rates


def _split(polynomial: fmpq_poly) -> tuple[fmpq, tuple[int, ...]]:
    """Return a constant, and a primitive polynomial with a positive lowest coefficient."""
    coefficients = list(map(int, polynomial.numer().coeffs()))
    content = gcd(*coefficients)
    if next(c for c in coefficients if c) < 0:
        content = -content
    return fmpq(content, polynomial.denom()), tuple([c // content for c in coefficients])
