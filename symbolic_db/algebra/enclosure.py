"""A number known to lie within a proved radius of a decimal."""

from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from .decimals import decimal_text, leading_place, round_decimal
from .latex import decimal_latex
from .rational import Rational, to_exact

# With two spare digits, rounding the decimal costs a small part of the radius allowed.
_GUARD_DIGITS = 2


@dataclass(frozen=True, repr=False)
class Enclosure:
    """The true number lies within `error` of `centre`. Both are exact decimals.

    >>> Enclosure.between(fmpq(1, 3), fmpq(1, 3), digits=4)
    0.333333 +/- 3.4e-7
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
        return _to_mpf(self.centre.flint(), 4 * self.digits + 64, "n")

    @property
    def radius(self) -> Any:
        """An mpmath number that bounds the distance from `value` to the true number."""
        sign, mantissa, exponent, _ = self.value._mpf_
        rounded = (-1) ** sign * int(mantissa) * fmpq(2) ** exponent
        return _to_mpf(self.error.flint() + abs(rounded - self.centre.flint()), 53, "u")

    def decimals(self) -> tuple[str, str]:
        """Return the centre and the error as decimal text, without rounding either."""
        shown = self.digits + _GUARD_DIGITS
        return decimal_text(self.centre.flint(), shown), decimal_text(self.error.flint(), 2)

    def latex(self) -> str:
        """Return `value ± radius` in LaTeX."""
        return r" \pm ".join(map(decimal_latex, self.decimals()))

    def __contains__(self, number: object) -> bool:
        return self.low <= Rational.from_flint(to_exact(number)) <= self.high

    def __float__(self) -> float:
        return float(self.centre)

    def __repr__(self) -> str:
        return " +/- ".join(self.decimals())

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def _to_mpf(number: fmpq, bits: int, rounding: str) -> Any:
    from mpmath import libmp, mp

    return mp.make_mpf(libmp.from_rational(int(number.p), int(number.q), bits, rounding))
