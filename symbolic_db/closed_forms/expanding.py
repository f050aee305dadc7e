"""Expansions of a formula in sizes for small r, in t = r, or for large r, in t = 1/r.

The order in t of a power such as r^N is linear in the sizes. So once they are large enough, one
term of the numerator and one of the denominator give all the coefficients that are asked for.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from ..algebra.atoms import Atoms, Sum
from ..algebra.rearranging import by_degree, collect, factored, number, put, sides
from ..algebra.symbolic import Scalar, Symbolic, symbols_of
from ..algebra.telescoping import K
from ..runtime.errors import InputError
from .laurent import T, Terms, laurent, times, unit_power

# Coefficients, by the power of t.
Coefficients = dict[int, Scalar]
# N − k: like k, it is large in the middle of a sum.
_REST = Symbolic.named("rest_0")


class Expanded(NamedTuple):
    """scale · Σ coefficient · t^k, from k = `first` on, when every size is at least `least`."""

    scale: Scalar
    order_of_scale: Scalar
    first: int
    coefficients: Terms
    least: int


class _Term(NamedTuple):
    """A coefficient times a monomial in the powers."""

    exponents: tuple[int, ...]
    coefficient: Scalar
    order: Scalar


@dataclass(frozen=True)
class Expander:
    """Expands values up to t^`order`."""

    atoms: Atoms
    is_large: bool
    order: int

    def expand(self, value: Scalar) -> Expanded:
        """Return the expansion of a value, which may have sums over k up to about N."""
        parts = list(self.atoms.parts(value))
        if all(summed is None for _, summed in parts):
            return self._quotient(value, {})
        total: Coefficients = defaultdict(fmpq)
        least = 1
        for factor, summed in parts:
            if summed is None:
                known, size = self._unscaled(factor, {})
            else:
                known, size = self._sum(summed._replace(term=factor * summed.term))
            least = max(least, size)
            for k, coefficient in known.items():
                total[k] += coefficient
        first = min([0, *(k for k, coefficient in total.items() if coefficient)])
        terms = [total[k] for k in range(first, self.order + 1)]
        return Expanded(fmpq(1), fmpq(), first, terms, least)

    def _sum(self, summed: Sum) -> tuple[Coefficients, int]:
        """Expand the general term, and one by one those near the ends, where r^k is not small."""
        term, low, high = summed
        [size] = symbols_of(high)
        n = Symbolic.named(size)
        general, margin = self._unscaled(term, {size: K + _REST})
        margin = max(margin, int(number(low)), int(number(n - high)), 2)
        near: list[Scalar] = [fmpq(k) for k in range(margin - 1, int(number(low)) - 1, -1)]
        far = [n - k for k in range(margin - 1, int(number(n - high)) - 1, -1)]
        total: Coefficients = defaultdict(fmpq)
        least = 2 * margin
        ends: list[Scalar] = [fmpq(margin), n - margin]
        for side, indices in enumerate((near, far)):
            follows = True
            for index in indices:
                own, enough = self._unscaled(self.atoms.at(term, index), {})
                least = max(least, enough)
                follows = follows and own == self._general_at(general, index)
                if follows:
                    ends[side] = index
                    continue
                for k, coefficient in own.items():
                    total[k] += coefficient
        for k, coefficient in general.items():
            total[k] += self.atoms.sum(coefficient, *ends)
        return total, least

    def _general_at(self, general: Coefficients, index: Scalar) -> Coefficients | None:
        try:
            return {k: x for k, c in general.items() if (x := self.atoms.at(c, index))}
        except ZeroDivisionError:
            return None

    def _unscaled(self, value: Scalar, large: Mapping[str, Scalar]) -> tuple[Coefficients, int]:
        """Return the coefficients of a value whose scale is 1 or negligible, and the least size."""
        if not value:
            return {}, 1
        found = self._quotient(value, large)
        if found.scale != 1:
            beyond = _size_for(found.order_of_scale + found.first, self.order + 1)
            return {}, max(found.least, beyond)
        terms = enumerate(found.coefficients, found.first)
        return {k: c for k, c in terms if c and k <= self.order}, found.least

    def _quotient(self, value: Scalar, large: Mapping[str, Scalar]) -> Expanded:
        """Expand a value with no sum. `large` gives a size in terms of what is to be large."""
        powers, r = self.atoms.powers_in(value), {"r": 1 / T if self.is_large else T}
        bases = [(put(base, r), exponent) for base, exponent in powers.values()]
        orders = [laurent(base, 1)[0] * put(exponent, large) for base, exponent in bases]
        top, bottom = (_ranked(put(side, r), list(powers), orders) for side in sides(value))
        first, _ = laurent(ratio := top[0].coefficient / bottom[0].coefficient, 1)
        count = max(self.order - first + 1, 1)
        terms = laurent(ratio, count)[1]
        t = 1 / Symbolic.named("r") if self.is_large else Symbolic.named("r")
        scale: Scalar = fmpq(1)
        for k, (base, exponent) in enumerate(bases):
            exponent *= top[0].exponents[k] - bottom[0].exponents[k]
            lowest, series = laurent(base, count)
            terms = times(terms, unit_power(series, exponent))
            scale *= self.atoms.power(series[0] * t**lowest, exponent)
        gaps = [other.order - lead.order for lead, *others in (top, bottom) for other in others]
        leading = put(laurent(bottom[0].coefficient, 1)[1][0], large)
        least = max([_past_roots(leading), *(_size_for(gap, count) for gap in gaps)])
        return Expanded(scale, top[0].order - bottom[0].order - first, first, terms, least)


def _ranked(polynomial: Scalar, names: list[str], orders: Sequence[Scalar]) -> list[_Term]:
    """Return the terms, and first the one whose order grows least with the sizes."""
    terms = []
    for exponents, coefficient in collect(polynomial, names).items():
        order = sum((k * x for k, x in zip(exponents, orders, strict=True)), fmpq())
        terms.append(_Term(exponents, coefficient, order + laurent(coefficient, 1)[0]))
    return sorted(terms, key=lambda term: sum(_slopes(term.order), fmpq()))


def _slopes(order: Scalar) -> list[fmpq]:
    return [number(c) for e, c in collect(order, sorted(symbols_of(order))).items() if any(e)]


def _size_for(gap: Scalar, count: int) -> int:
    """Return the size from which a gap between two orders is at least `count`."""
    slopes = _slopes(gap)
    if not slopes or min(slopes) < 0:
        raise InputError("This expansion needs a size, as in form(N=10).expansion(2).")
    constant = number(put(gap, dict.fromkeys(symbols_of(gap), fmpq())))
    return int(((count - constant) / sum(slopes, fmpq())).ceil())


def _past_roots(leading: Scalar) -> int:
    """Return a size beyond those at which the leading term of a denominator vanishes."""
    least = 1
    for factor in factored(leading)[1]:
        if len(factor.names) == 1 and max(line := by_degree(factor, factor.names[0])) == 1:
            least = max(least, int(number(-line.get(0, fmpq()) / line[1]).floor()) + 1)
    return least
