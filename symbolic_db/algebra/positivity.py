"""Certificates that a polynomial in several symbols keeps one sign on an open box.

Each interval is mapped onto t > 0. If the polynomial in the t's then has coefficients of one sign,
it has that sign on the box. Otherwise the box is cut in two, and both halves and the cut are tried.
"""

from collections.abc import Sequence
from math import prod

from flint import fmpq, fmpq_mpoly

from .domain import Interval
from .roots import isolate, sign, simplest_between
from .symbolic import Symbolic, univariate
from .symbolic_text import tidy_product

# An interval for each symbol of the polynomial's ring.
Box = Sequence[Interval]

# The search ends after so many boxes, or once they have held so many terms: a few seconds.
_MOST_BOXES, _MOST_TERMS = 300, 2_000_000


def possible_signs(polynomial: fmpq_mpoly, box: Box) -> set[int]:
    """Return a set that is proved to hold every sign that an integer polynomial takes on a box."""
    if polynomial.is_zero():
        return {0}
    if whole := coefficient_sign(polynomial, box):
        return {whole}
    constant, shifts, factors = tidy_product(polynomial)
    signs, search = {sign(fmpq(constant))}, _Search()
    for factor, power in [*zip(polynomial.context().gens(), shifts, strict=True), *factors]:
        if power:
            own = search.strict_sign(factor, box)
            signs = {s * t**power for s in signs for t in ((own,) if own else (-1, 0, 1))}
    return signs


def coefficient_sign(polynomial: fmpq_mpoly, box: Box) -> int:
    """Return the sign that the coefficients prove for the whole box, or 0 if they prove none."""
    for k, (low, high) in enumerate(box):
        if polynomial.degrees()[k] > 0:
            if low is None and high is None:
                return 0
            polynomial = _onto_positive(polynomial, k, low, high)
    signs = set(map(sign, polynomial.coeffs()))
    return signs.pop() if len(signs) == 1 else 0


def _onto_positive(p: fmpq_mpoly, k: int, low: fmpq | None, high: fmpq | None) -> fmpq_mpoly:
    """Return a polynomial that takes the same signs for symbol k > 0 as p does on the interval."""
    if low is None or high is None:
        end, direction = (high, -1) if low is None else (low, 1)
        return _moved(p, k, end or fmpq(0), fmpq(direction))
    degree, unit = p.degrees()[k], _moved(p, k, low, high - low)  # on 0 < x < 1; now x = 1/(1 + t)
    flipped = {(*e[:k], degree - e[k], *e[k + 1 :]): c for e, c in unit.terms()}
    return _moved(p.context().from_dict(flipped), k, fmpq(1), fmpq(1))


def _moved(p: fmpq_mpoly, k: int, offset: fmpq, scale: fmpq) -> fmpq_mpoly:
    if offset == 0 and scale == 1:
        return p
    images = list(p.context().gens())
    images[k] = images[k] * scale + offset
    return p.compose(*images)


class _Search:
    """Cuts boxes, within a budget."""

    def __init__(self) -> None:
        self._boxes, self._terms = _MOST_BOXES, _MOST_TERMS

    def strict_sign(self, polynomial: fmpq_mpoly, box: Box) -> int:
        """Return the sign that a polynomial is proved to have all over a box, or else 0."""
        expected = sign(polynomial(*(simplest_between(*interval) for interval in box)))
        waiting = [(polynomial, list(box), 0)]
        for p, part, depth in waiting:
            used = [k for k, degree in enumerate(p.degrees()) if degree > 0]
            self._boxes -= 1
            self._terms -= prod(int(degree) + 1 for degree in p.degrees())
            centre = [simplest_between(*interval) for interval in part]
            if min(self._boxes, self._terms) < 0 or not expected or sign(p(*centre)) != expected:
                return 0
            if len(used) == 1:
                if isolate(univariate(Symbolic.of(p, p**0))[0].numer(), *part[used[0]]):
                    return 0
            elif not coefficient_sign(p, part):
                k = used[depth % len(used)]
                (low, high), cut = part[k], centre[k]
                for half in ((low, cut), (cut, high)):
                    waiting.append((p, [*part[:k], half, *part[k + 1 :]], depth + 1))
                waiting.append((p.subs({k: cut}), part, depth + 1))
        return expected
