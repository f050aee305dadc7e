"""Correctly rounded floats of a rational function, with no overflow on the way at any degree."""

from collections.abc import Sequence
from math import floor, inf, log2, nan

from flint import fmpq, fmpq_poly

# From this degree an exact value, with 53 bits for each power, costs more than `leading_bits`.
_LOWEST_DEGREE_CUT = 150
# Bits kept below the largest term. Half of them may cancel before the exact value is needed.
_KEPT_BITS = 160


class FloatQuotient:
    """top/bottom, to be evaluated at many points."""

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly) -> None:
        self._sides = top.numer() * bottom.denom(), bottom.numer() * top.denom()
        self._lists = None
        if max(top.degree(), bottom.degree()) >= _LOWEST_DEGREE_CUT and not top.is_zero():
            self._lists = [list(map(int, side.coeffs())) for side in self._sides]

    def __call__(self, x: fmpq) -> float:
        """Return the float nearest the value, or nan at a pole."""
        if self._lists and x:
            (a, da, i), (b, db, j) = (leading_bits(side, x) for side in self._lists)
            up, down = max(i - j, 0), max(j - i, 0)
            if abs(a) > da and abs(b) > db:
                corners = ((p, q) for p in (a - da, a + da) for q in (b - db, b + db))
                if len(found := {_divide(p << up, q << down) for p, q in corners}) == 1:
                    return found.pop()
        top, bottom = (fmpq(side(x)) for side in self._sides)
        return _divide(int(top.p * bottom.q), int(top.q * bottom.p))


def leading_bits(coefficients: Sequence[int], x: fmpq) -> tuple[int, int, int]:
    """Return (value, error, shift): the polynomial at x ≠ 0 is (value ± error) · 2^shift.

    This is Horner's rule, with each partial sum cut off where its share of the result is below
    2^shift. A step loses under two of its units, and a unit adds just over 2 · 2^shift at most.
    """
    p, q = int(x.p), int(x.q)
    slope = log2(abs(p)) - log2(q)
    gains = [floor(k * slope) for k in range(len(coefficients))]
    sizes = (c.bit_length() + gain for c, gain in zip(coefficients, gains, strict=True) if c)
    shift = max(sizes) - _KEPT_BITS
    value, last = 0, shift - gains[-1]
    for c, gain in zip(reversed(coefficients), reversed(gains), strict=True):
        unit = shift - gain
        value = _shifted(value * p, last - unit) // q + _shifted(c, -unit)
        last = unit
    return value, 8 * len(coefficients), shift


def _shifted(value: int, bits: int) -> int:
    return value << bits if bits >= 0 else value >> -bits


def _divide(top: int, bottom: int) -> float:
    try:
        return top / bottom if bottom else nan
    except OverflowError:
        return inf if (top > 0) == (bottom > 0) else -inf
