"""Where a formula in N, k and g divides by zero, among the starts that the slope's claim covers.

Those are the whole numbers with g ≥ 1, k ≥ g, N ≥ k + g and N ≥ 3. No method decides for every
polynomial whether it has such a zero. So a divisor is shown to have none, or shown one, or left.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..algebra.expression import Expression
from ..runtime.errors import Error

_HIGHEST_DEGREE = 30  # keeps a divisor to some thousands of terms
_LARGEST_SHOWN = 10**1000  # Python and JSON refuse integers that are much longer
_SEARCHED = 12  # values of two coordinates, for each of which the third is solved for


class Start(NamedTuple):
    """A ring of N with k mutants in g groups."""

    N: int
    k: int
    g: int

    @classmethod
    def of(cls, more_groups: int, more_mutants: int, more_residents: int) -> "Start":
        """Return the start with these coordinates. Any three counts will do but 0, 0, 0."""
        g = 1 + more_groups
        return cls(2 * g + more_mutants + more_residents, g + more_mutants, g)


def divisors(formula: Expression, start: Start | None = None) -> Iterator[Expression]:
    """Yield what a formula divides by, innermost first. A varying power counts only at a start."""
    for part in formula.parts:
        yield from divisors(part, start)
    if formula.head == "*":
        yield from (x for x, below in zip(formula.parts, formula.inverted, strict=True) if below)
    if formula.head == "^":
        base, exponent = formula.parts
        if (start or not exponent.letters()) and exponent(**(start._asdict() if start else {})) < 0:
            yield base


def divides_by_zero(formula: Expression, start: Start) -> bool:
    """Whether a formula is shown to divide by zero at a start."""
    with suppress(Error):  # a number that is too large shows nothing
        return any(divisor(**start._asdict()) == 0 for divisor in divisors(formula, start))
    return False


def is_defined_everywhere(formula: Expression) -> bool:
    """Whether a formula with constant exponents is proved to divide by zero at no start."""
    factors = map(_factors, divisors(formula))
    return all(known is not None and all(map(_has_no_zero, known)) for known in factors)


def find_pole(formula: Expression) -> Start | None:
    """Return a start at which a formula divides by zero, if one is found."""
    for divisor in divisors(formula):
        for factor in _factors(divisor) or ():
            zeros = () if _has_no_zero(factor) else _zeros(factor)
            start = min(zeros, default=None)
            if start and start.N < _LARGEST_SHOWN and divides_by_zero(formula, start):
                return start
    return None


def _factors(divisor: Expression) -> list[fmpz_mpoly] | None:
    """Return the irreducible factors of a divisor's numerator, or None if that is out of reach."""
    degrees = divisor.degrees()
    if degrees is None or max(degrees) > _HIGHEST_DEGREE:
        return None
    top, _ = _fraction(divisor)
    return [top] if top.is_zero() else [factor for factor, _ in top.factor()[1]]


def _fraction(formula: Expression) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Return a numerator and a denominator. Where the formula is defined, the second is not 0."""
    context = fmpz_mpoly_ctx.get(Start._fields)
    one = context.constant(1)
    if not formula.letters():
        value: fmpq = formula()
        return one * value.p, one * value.q
    if not formula.parts:
        return context.gen(Start._fields.index(str(formula.head))), one
    if formula.head == "^":
        exponent = int(formula.parts[1]())
        if exponent == 0:  # the base may then be of any degree
            return one, one
        top, bottom = _fraction(formula.parts[0])
        return (
            (top**exponent, bottom**exponent)
            if exponent > 0
            else (bottom**-exponent, top**-exponent)
        )
    top, bottom = (one * 0 if formula.head == "+" else one), one
    for part, inverted in zip(formula.parts, formula.inverted, strict=True):
        above, below = _fraction(part)
        if formula.head == "+":
            top, bottom = top * below + (-above if inverted else above) * bottom, bottom * below
        elif inverted:
            top, bottom = top * below, bottom * above
        else:
            top, bottom = top * above, bottom * below
    return top, bottom


def _has_no_zero(factor: fmpz_mpoly) -> bool:
    """Whether an irreducible polynomial is proved to be zero at no start."""
    if factor.is_zero():
        return False
    if sum(degree > 0 for degree in factor.degrees()) == 1:
        return not any(_zeros(factor))  # in one letter, the search misses none
    # Each start has some coordinate of 1 or more. Count that one from 1: if the terms then have
    # one sign, and a constant is among them, their sum is not zero.
    shifted = (_in_coordinates(factor, corner) for corner in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    return all(f(0, 0, 0) != 0 and len({c > 0 for c in f.coeffs()}) == 1 for f in shifted)


def _in_coordinates(factor: fmpz_mpoly, corner: tuple[int, int, int]) -> fmpz_mpoly:
    """Return a polynomial in the coordinates of `Start.of`, counted from a corner."""
    groups, mutants, residents = (
        x + c for x, c in zip(factor.context().gens(), corner, strict=True)
    )
    g = groups + 1
    return factor.compose(2 * g + mutants + residents, g + mutants, g)


def _zeros(factor: fmpz_mpoly) -> Iterator[Start]:
    """Yield zeros of a polynomial that have two small coordinates."""
    terms = _in_coordinates(factor, (0, 0, 0)).to_dict()
    for free, others in product(range(3), product(range(_SEARCHED), repeat=2)):
        coefficients = [0] * (_HIGHEST_DEGREE + 1)
        for powers, coefficient in terms.items():
            first, second = (int(power) for axis, power in enumerate(powers) if axis != free)
            coefficients[powers[free]] += coefficient * others[0] ** first * others[1] ** second
        line = fmpz_poly(coefficients)
        for root in [0, 1] if line.is_zero() else [int(root) for root, _ in line.roots()]:
            coordinates = [*others[:free], root, *others[free:]]
            start = Start.of(*coordinates)
            if root >= 0 and start.N >= 3:
                yield start
