"""The real roots of an integer polynomial, isolated by Descartes' rule of signs."""

from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

_SHIFT = fmpz_poly([1, 1])


@dataclass
class Bracket:
    """One root: `low` itself if `low` equals `high`, and otherwise strictly between them.

    The polynomial changes sign there, and has the sign `before` between `low` and the root.
    Zero is never strictly inside.
    """

    polynomial: fmpz_poly
    low: fmpq
    high: fmpq
    before: int
    multiplicity: int = 1

    def cut(self, point: fmpq) -> None:
        """Keep the side of a point on which the root lies."""
        if self.low < point < self.high:
            side = sign(self.polynomial(point)) * self.before
            self.low = point if side >= 0 else self.low
            self.high = point if side <= 0 else self.high

    def narrow(self, bits: int) -> None:
        """Shrink to a relative width of 2^−bits, by secant guesses that exact signs confirm."""
        parts = fmpz(4)
        while (span := self.high - self.low) * fmpz(2) ** bits > min(abs(self.low), abs(self.high)):
            at_low, at_high = self.polynomial(self.low), self.polynomial(self.high)
            if sign(at_low) * sign(at_high) < 0:
                cell = (parts * at_low / (at_low - at_high)).floor()
                for point in [self.low + span * k / parts for k in (cell, cell + 1)]:
                    self.cut(point)
            if (self.high - self.low) * parts <= span:
                wanted = fmpz(2) ** (bits + 2) * span / max(abs(self.low), abs(self.high))
                parts = min(parts * parts, fmpz(4) << int(wanted.floor().bit_length()))
            else:
                self.cut((self.low + self.high) / 2)
                parts = fmpz(2) << max(int(parts.bit_length()) // 2 - 1, 1)


def sign(value: fmpq | fmpz) -> int:
    """Return −1, 0 or 1."""
    return int(value > 0) - int(value < 0)


def simplest_between(low: fmpq | None, high: fmpq | None) -> fmpq:
    """Return the simplest fraction strictly between low < high. None is no bound.

    >>> simplest_between(fmpq(3, 10), fmpq(2, 5))
    1/3
    """
    if low is None or low < 0:
        if high is None or high > 0:
            return fmpq()
        return -simplest_between(-high, None if low is None else -low)
    quotients = []
    while high is not None and (whole := low.floor()) + 1 >= high:
        quotients.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole) if low != whole else None
    result = fmpq(low.floor() + 1)
    for whole in reversed(quotients):
        result = whole + 1 / result
    return result


def isolate(polynomial: fmpz_poly, low: fmpq | None, high: fmpq | None) -> list[Bracket]:
    """Return a bracket for each distinct root in low < r < high. None is no bound."""
    if low is not None and low >= 0:
        return _isolate_positive(polynomial, low, high)
    zero, passes_zero = fmpq(), high is None or high > 0
    nearest = zero if high is None or passes_zero else -high
    mirrored = _isolate_positive(reflect(polynomial), nearest, None if low is None else -low)
    found = [
        Bracket(reflect(b.polynomial), -b.high, -b.low, -b.before, b.multiplicity) for b in mirrored
    ]
    if passes_zero:
        if at_zero := next((k for k, c in enumerate(polynomial.coeffs()) if c), 0):
            found.append(Bracket(fmpz_poly([0, 1]), zero, zero, -1, at_zero))
        found += _isolate_positive(polynomial, zero, high)
    return found


def reflect(polynomial: fmpz_poly) -> fmpz_poly:
    """Return polynomial(−r)."""
    return fmpz_poly([-c if k % 2 else c for k, c in enumerate(polynomial.coeffs())])


def _isolate_positive(polynomial: fmpz_poly, low: fmpq, high: fmpq | None) -> list[Bracket]:
    one, at_one = fmpq(1), 0
    while polynomial.degree() > 0 and polynomial(1) == 0:
        polynomial, at_one = polynomial // fmpz_poly([-1, 1]), at_one + 1
    inside = low < one and (high is None or one < high)
    found = [Bracket(fmpz_poly([-1, 1]), one, one, -1, at_one)] if at_one and inside else []
    if _variations(polynomial) == 0:
        return found
    for a, b in [(low, one), (one, high)] if inside else [(low, high)]:
        found += _isolate_between(polynomial, a, b)
    return found


def _isolate_between(polynomial: fmpz_poly, low: fmpq, high: fmpq | None) -> list[Bracket]:
    if high is None:
        image = _compose(polynomial, low, fmpq(1))
        high = low + _root_bound(image)
    else:
        image = _reverse(_compose(polynomial, high, low - high))(_SHIFT)
    # The roots of the image on (0, ∞) are those of the polynomial on (low, high), in order.
    count = _variations(image)
    if count == 0:
        return []
    if count == 1:
        return [Bracket(polynomial, low, high, _first_sign(image))]
    return [
        bracket
        for factor, multiplicity in polynomial.factor_squarefree()[1]
        for bracket in _bisect(factor, low, high, multiplicity)
    ]


def _bisect(factor: fmpz_poly, low: fmpq, high: fmpq, multiplicity: int) -> list[Bracket]:
    """Halve intervals until each has one root or none. The factor has no repeated root."""
    found = []
    stack = [(_compose(factor, low, high - low), low, high)]
    while stack:
        unit, a, b = stack.pop()  # the factor on (a, b), moved to (0, 1)
        count = _variations(_reverse(unit)(_SHIFT))
        if count == 1:
            found.append(Bracket(factor, a, b, _first_sign(unit), multiplicity))
        elif count:
            middle, degree = (a + b) / 2, unit.degree()
            left = fmpz_poly([c << degree - k for k, c in enumerate(unit.coeffs())])
            right = left(_SHIFT)
            if right[0] == 0:
                found.append(Bracket(factor, middle, middle, 0, multiplicity))
            stack += [(left, a, middle), (right, middle, b)]
    return found


def _compose(polynomial: fmpz_poly, offset: fmpq, scale: fmpq) -> fmpz_poly:
    """Return a positive multiple of polynomial(offset + scale · x)."""
    if offset == 0 and scale == 1:
        return polynomial
    return fmpq_poly(polynomial)(fmpq_poly([offset, scale])).numer()


def _reverse(polynomial: fmpz_poly) -> fmpz_poly:
    return fmpz_poly(polynomial.coeffs()[::-1])


def _first_sign(polynomial: fmpz_poly) -> int:
    return next(sign(c) for c in polynomial.coeffs() if c)


def _variations(polynomial: fmpz_poly) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in polynomial.coeffs() if c))


def _root_bound(polynomial: fmpz_poly) -> fmpq:
    """Return a power of two above every positive root, by Kioustelidis' bound."""
    *rest, leading = polynomial.coeffs()
    exponents = (
        (c.bit_length() - leading.bit_length()) // (len(rest) - k) + 3
        for k, c in enumerate(rest)
        if sign(c) == -sign(leading)
    )
    return fmpq(2) ** int(max(exponents, default=0))
