"""One state's equation, as a recurrence that links each term in u = x − origin with the last alone.

A state whose row has degree 1, once cleared of denominators, is used in that form. Any other has
auxiliary unknowns for each of its denominators, which keeps the coefficients small.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpz_poly

from ...process.rates import Rate

# A polynomial in u, from the constant term up.
Coefficients = tuple[int, ...]

_ONE: Coefficients = (1,)


class Shifted(NamedTuple):
    """A rate as above(u) / (bottom · below(u)), where `below` is primitive."""

    above: Coefficients
    bottom: int
    below: Coefficients


class Stage(NamedTuple):
    """divisor · y[k] = u · (Σ weight · (x[target] − x[state]) − carry · y[0] + y[k + 1]).

    The sum is over some of the state's steps, given by position. After the last stage, y is 0.
    """

    divisor: int
    carry: int
    weights: list[tuple[int, int]]


class Equation(NamedTuple):
    """Σ (now + before · u) · (x[target] − x[state]) + Σ y[0] + (hold[0] + hold[1] · u) · h = 0.

    The first sum is over a state's steps, and the second over its auxiliaries, each a list of
    stages. h is the right-hand side.
    """

    now: list[int]
    before: list[int]
    auxiliaries: list[list[Stage]]
    hold: tuple[int, int]


class RowSize(NamedTuple):
    """Bounds for a row cleared of denominators. ‖f‖ is the sum of the sizes of f's coefficients.

    `rates` bounds Σ ‖rate‖, `scale` the norm of the common denominator, and `degree` every degree.
    """

    rates: int
    scale: int
    degree: int


def shift(rate: Rate, origin: int) -> Shifted:
    """Return a rate as a function of u."""
    above, below = rate.numerator, rate.denominator
    if origin:
        x = fmpz_poly([origin, 1])
        above, below = (_coefficients(fmpz_poly(list(side))(x)) for side in (above, below))
    return Shifted(tuple([rate.top * c for c in above]), rate.bottom, below)


def over_coprime_denominators(rates: list[Shifted]) -> list[Shifted]:
    """Rewrite a row's rates so that any two denominators are equal or coprime.

    Otherwise poles could cancel between two auxiliaries, whose series would then never end.
    """
    common = _merge(frozenset([rate.below for rate in rates]))
    rewritten = []
    for above, bottom, below in rates:
        if common[below] != below:
            factor = fmpz_poly(list(common[below])) // fmpz_poly(list(below))
            above = _coefficients(fmpz_poly(list(above)) * factor)
        rewritten.append(Shifted(above, bottom, common[below]))
    return rewritten


@lru_cache(maxsize=4096)
def _merge(denominators: frozenset[Coefficients]) -> dict[Coefficients, Coefficients]:
    """Map each denominator to the least common multiple of all that are linked to it by factors."""
    groups: list[tuple[fmpz_poly, list[Coefficients]]] = []
    for below in sorted(denominators):
        multiple, members, apart = fmpz_poly(list(below)), [below], []
        for other, others in groups:
            shared = multiple.gcd(other)
            if shared.degree() > 0:
                multiple, members = multiple * (other // shared), members + others
            else:
                apart.append((other, others))
        groups = [*apart, (multiple, members)]
    return {below: _coefficients(multiple) for multiple, members in groups for below in members}


def row_size(rates: Sequence[Shifted]) -> RowSize:
    """Bound a row, once it is multiplied by each of its distinct denominators."""
    totals: dict[Coefficients, int] = {}
    bottom, excess = lcm(*[rate.bottom for rate in rates]), 0
    for above, q, below in rates:
        totals[below] = totals.get(below, 0) + bottom // q * sum(map(abs, above))
        if len(above) - len(below) > excess:
            excess = len(above) - len(below)
    total, product, degree = 0, 1, excess
    for below, part in totals.items():
        norm = sum(map(abs, below))
        total, product = total * norm + part * product, product * norm
        degree += len(below) - 1
    return RowSize(total, bottom * product, degree)


def to_equation(rates: Sequence[Shifted], degree: int) -> Equation:
    """Return the equation of a state whose rates are finite at u = 0, given its row's degree."""
    if degree <= 1:
        return _cleared_equation(rates, max([rate.below for rate in rates], key=len, default=_ONE))
    # A rate n/(q·d) is its value at u = 0, plus (d[0]·n − n[0]·d) / (q·d[0]·d), a multiple of u.
    scale = lcm(*[q * d[0] // gcd(n[0], q * d[0]) for n, q, d in rates])
    now = [scale * n[0] // (q * d[0]) for n, q, d in rates]
    rests: dict[Coefficients, list[tuple[int, list[int], int]]] = defaultdict(list)
    for step, (n, q, d) in enumerate(rates):
        pairs = zip_longest(n[1:], d[1:], fillvalue=0)
        if rest := [scale * (d[0] * a - n[0] * b) for a, b in pairs]:
            rests[d].append((step, rest, q * d[0]))
    auxiliaries = [_stages(below, rest) for below, rest in rests.items()]
    return Equation(now, [0] * len(rates), auxiliaries, (scale, 0))


def _cleared_equation(rates: Sequence[Shifted], common: Coefficients) -> Equation:
    scale, (offset, slope) = lcm(*[rate.bottom for rate in rates]), (*common, 0)[:2]
    now, before = [], []
    for above, bottom, below in rates:
        if below != common:  # the rate is a constant
            above = above[0] * offset, above[0] * slope
        now.append(scale // bottom * above[0])
        before.append(scale // bottom * above[1] if len(above) > 1 else 0)
    return Equation(now, before, [], (scale * offset, scale * slope))


def _stages(below: Coefficients, rests: list[tuple[int, list[int], int]]) -> list[Stage]:
    """Return Horner's rule for below · y[0] = u · Σ (rest/bottom) · (x[target] − x[state])."""
    own = lcm(*[bottom // gcd(*rest, bottom) for _, rest, bottom in rests])
    stages = []
    for k in range(max([len(rest) for _, rest, _ in rests])):
        weights = [(step, own * rest[k] // q) for step, rest, q in rests if k < len(rest)]
        carry = own * below[k + 1] if k + 1 < len(below) else 0
        stages.append(Stage(1 if k else own * below[0], carry, weights))
    return stages


def _coefficients(polynomial: fmpz_poly) -> Coefficients:
    return tuple(map(int, polynomial.coeffs()))
