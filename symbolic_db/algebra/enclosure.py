"""A number known to lie within a proved radius of a decimal."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Number
from typing import Any

from flint import fmpq, fmpz

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .decimals import decimal_text, leading_place, round_decimal
from .floats import binary_value
from .formatting import format_exact, is_decimal_format
from .latex import decimal_latex
from .rational import Rational, to_exact, unwrapped
from .rounding import current_watch, note_float, note_use, resting_on

# With two spare digits, rounding the decimal costs a small part of the radius allowed.
_GUARD_DIGITS = 2


Bounds = tuple[fmpq, fmpq]


def _arithmetic(
    operation: Callable[[fmpq, fmpq], fmpq], reflected: bool = False
) -> Callable[["Enclosure", Any], "Enclosure"]:
    """Return an operator on enclosures, from one that is monotone in each of its operands."""

    def method(self: "Enclosure", other: object) -> Any:
        if not isinstance(other, Enclosure | Number | fmpq | fmpz):
            return NotImplemented
        left, right = (other, self) if reflected else (self, other)
        above, below = bounds(left), bounds(right)
        if operation is operator.truediv and below[0] <= 0 <= below[1]:
            raise InputError(f"Cannot divide by {right}, which may be zero.")
        corners = [operation(a, b) for a in above for b in below]
        digits = max(self.digits, other.digits) if isinstance(other, Enclosure) else self.digits
        return resting_on(_enclosing(min(corners), max(corners), digits), self, other)

    return method


def _comparison(relation: Callable[[fmpq, fmpq], bool]) -> Callable[["Enclosure", Any], bool]:
    """Return a comparison that answers only if it is the same for all the numbers enclosed."""

    def method(self: "Enclosure", other: object) -> Any:
        if not isinstance(other, Enclosure | Number | fmpq | fmpz):
            return NotImplemented
        (a, b), (c, d) = bounds(self), bounds(other)
        outcomes = {relation(a, d), relation(b, c)}
        if a <= d and c <= b:  # the two may be equal
            outcomes.add(relation(a, a))
        if len(outcomes) > 1:
            raise InputError(
                f"{self} and {quoted(other)} overlap, so their order is not known. "
                "Ask for more digits, or for exact values."
            )
        return outcomes.pop()

    return method


@dataclass(frozen=True, repr=False, eq=False)
class Enclosure:
    """The true number lies within `error` of `centre`. Both are exact decimals.

    Sums, differences, products, quotients and powers enclose the true result. A comparison raises
    an `InputError` if the two sides overlap.

    >>> third = Enclosure.between(fmpq(1, 3), fmpq(1, 3), digits=4)
    >>> third, 1 - third, third < 0.34
    (0.333333 +/- 3.4e-7, 0.666667 +/- 3.4e-7, True)
    """

    centre: Rational
    error: Rational
    digits: int

    @classmethod
    def between(cls, low: fmpq, high: fmpq, digits: int) -> "Enclosure":
        """Return a decimal enclosure of the interval [low, high]."""
        centre = round_decimal((low + high) / 2, digits + _GUARD_DIGITS)
        error = max(high - centre, centre - low)
        unit = fmpq(10) ** (leading_place(error) - 1)
        error = (error / unit).ceil() * unit
        return cls(Rational.from_flint(centre), Rational.from_flint(error), digits)

    @property
    def rounded(self) -> bool:
        """Whether it rests on a computed float, and so cannot decide a claim."""
        return self.centre.rounded

    def as_rounded(self) -> "Enclosure":
        """Return the same enclosure, marked as resting on a computed float."""
        return replace(self, centre=self.centre.as_rounded())

    @property
    def low(self) -> Rational:
        """The exact lower bound."""
        return Rational(self.centre - self.error)

    @property
    def high(self) -> Rational:
        """The exact upper bound."""
        return Rational(self.centre + self.error)

    @property
    def value(self) -> Any:
        """The centre as an mpmath number that holds every digit, whatever `mp.dps` is."""
        from mpmath import mp

        note_float()
        return _to_mpf(self.centre.flint(), max(4 * self.digits + 64, mp.prec), "n")

    @property
    def radius(self) -> Any:
        """An mpmath number that bounds the distance from `value` to the true number."""
        rounding = abs(binary_value(self.value) - self.centre.flint())
        return _to_mpf(self.error.flint() + rounding, 53, "u")

    def overlaps(self, other: object) -> bool:
        """Whether some number lies in both this and another enclosure, or exact number."""
        (a, b), (c, d) = bounds(self), bounds(other)
        return bool(a <= d and c <= b)

    def decimals(self) -> tuple[str, str]:
        """Return the centre and the error as decimal text, without rounding either."""
        shown = self.digits + _GUARD_DIGITS
        return decimal_text(self.centre.flint(), shown), decimal_text(self.error.flint(), 2)

    def latex(self) -> str:
        """Return `value ± radius` in LaTeX."""
        return r" \pm ".join(map(decimal_latex, self.decimals()))

    def __contains__(self, number: object) -> bool:
        (a, b), (c, d) = bounds(self), bounds(number)
        return bool(a <= c and d <= b)

    def __eq__(self, other: object) -> bool:
        """Whether two enclosures are the same. Inside a claim, whether their numbers are."""
        if current_watch() or (isinstance(other, Number) and not self.error):
            return _comparison(operator.eq)(self, other)
        return vars(self) == vars(other) if isinstance(other, Enclosure) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.centre)

    def __neg__(self) -> "Enclosure":
        return replace(self, centre=Rational(-self.centre))

    def __abs__(self) -> "Enclosure":
        return replace(self, centre=Rational(abs(self.centre)))

    def __pow__(self, exponent: int) -> "Enclosure":
        if not isinstance(exponent, Integral):
            raise InputError(f"The exponent must be a whole number, not {quoted(exponent)}.")
        power = int(exponent)
        if power < 0:
            return 1 / self**-power
        low, high = bounds(self)
        bits = max(low.height_bits(), high.height_bits()) * power
        check_limit("memory", bits >> 20, "This needs about {} MiB")
        values = [low**power, high**power]
        if power and low < 0 < high:
            values.append(fmpq())
        return resting_on(_enclosing(min(values), max(values), self.digits), self)

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(operator.sub, reflected=True)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(operator.truediv, reflected=True)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __format__(self, spec: str) -> str:
        if is_decimal_format(spec):
            return format_exact(self.centre.flint(), spec)
        return format(repr(self), spec)

    def __float__(self) -> float:
        return float(self.centre)

    def __repr__(self) -> str:
        return " +/- ".join(self.decimals())

    def _latex(self, printer: object) -> str:
        """Serve `sympy.latex`."""
        return self.latex()

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def bounds(number: object) -> Bounds:
    """Return the least and the greatest value of an enclosure, or of a user's exact number."""
    number = unwrapped(number)
    if isinstance(number, Enclosure):
        note_use(number)
        centre, error = number.centre.flint(), number.error.flint()
        return centre - error, centre + error
    exact = to_exact(number)
    return exact, exact


def _enclosing(low: fmpq, high: fmpq, most_digits: int) -> Enclosure:
    """Enclose an interval, and claim only the digits that its width leaves, which may be none."""
    if low == high:
        return Enclosure.between(low, high, most_digits)
    digits = max(min(leading_place(abs(low + high) / (high - low)), most_digits), 0)
    result = Enclosure.between(low, high, digits)
    if digits and result.error.flint() * fmpz(10) ** digits > abs(result.centre.flint()):
        return Enclosure.between(low, high, digits - 1)  # rounding to decimals cost the last one
    return result


def _to_mpf(number: fmpq, bits: int, rounding: str) -> Any:
    from mpmath import libmp, mp

    return mp.make_mpf(libmp.from_rational(int(number.p), int(number.q), bits, rounding))
