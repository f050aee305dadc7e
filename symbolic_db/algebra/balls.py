"""Numbers and truncated series known to within a radius, in exact rationals.

FLINT's own balls obey one global precision, which is not safe under threads.
"""

from dataclasses import dataclass

from flint import fmpq, fmpq_poly, fmpz

from .series import divide_series

_RADIUS_BITS = 30


class ImpreciseError(ArithmeticError):
    """The working precision is too low to bound the result at all."""


@dataclass(frozen=True)
class Ball:
    """A series whose coefficient k lies within `radius[k]` of `middle[k]`, for k below `terms`.

    A number is a series of one term. Only an inexact quotient is rounded, and then to many more
    bits than its radius leaves.

    >>> (1 / Ball.around(fmpq(3), fmpq(1, 100)) - fmpq(1, 3)).holds_zero()
    True
    """

    middle: fmpq_poly
    radius: fmpq_poly
    terms: int = 1

    @classmethod
    def exact(cls, value: fmpq_poly | fmpq | int, terms: int = 1) -> "Ball":
        """Return a ball of radius zero."""
        return cls(fmpq_poly(value).truncate(terms), fmpq_poly(), terms)

    @classmethod
    def around(cls, value: fmpq, radius: fmpq) -> "Ball":
        """Return a number."""
        return cls(fmpq_poly([value]), fmpq_poly([radius]))

    def bounds(self, order: int = 0) -> tuple[fmpq, fmpq]:
        """Return the least and the greatest value of a coefficient."""
        return self.middle[order] - self.radius[order], self.middle[order] + self.radius[order]

    def holds_zero(self, order: int = 0) -> bool:
        """Whether a coefficient may be zero."""
        return bool(abs(self.middle[order]) <= self.radius[order])

    def __neg__(self) -> "Ball":
        return Ball(-self.middle, self.radius, self.terms)

    def __add__(self, other: "Operand") -> "Ball":
        other = self._like(other)
        return Ball(self.middle + other.middle, self.radius + other.radius, self.terms)

    def __sub__(self, other: "Operand") -> "Ball":
        return self + -other

    def __rsub__(self, other: "Operand") -> "Ball":
        return -self + other

    def __mul__(self, other: "Operand") -> "Ball":
        if not isinstance(other, Ball):
            return Ball(self.middle * other, self.radius * abs(fmpq(other)), self.terms)
        radius = self.radius.mul_low(_sizes(other.middle) + other.radius, self.terms)
        radius += other.radius.mul_low(_sizes(self.middle), self.terms)
        return Ball(self.middle.mul_low(other.middle, self.terms), radius, self.terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: "Operand") -> "Ball":
        """With q the quotient of the middles, a/b − q = (a − q·b)/b."""
        other, terms = self._like(other), self.terms
        if other.holds_zero():
            raise ImpreciseError
        middle = divide_series(self.middle, other.middle, terms)
        spread = self.radius + other.radius.mul_low(_sizes(middle), terms)
        if not spread:
            return Ball(middle, spread, terms)
        # No coefficient of 1/b exceeds that of 1/(|b₀| − |b₁|h − |b₂|h² − ...).
        least = 2 * abs(other.middle[0]) - _sizes(other.middle) - other.radius
        return Ball(middle, divide_series(spread, least, terms), terms)._shortened()

    def __rtruediv__(self, other: "Operand") -> "Ball":
        return self._like(other) / self

    def _like(self, other: "Operand") -> "Ball":
        return other if isinstance(other, Ball) else Ball.exact(other, self.terms)

    def _shortened(self) -> "Ball":
        """Return a slightly wider ball of binary fractions, so that sums of them stay short."""
        middles, radii = [], []
        for k in range(self.terms):
            middle, radius = self.middle[k], self.radius[k]
            if radius:
                unit = fmpq(2) ** (binary_place(radius) - _RADIUS_BITS)
                middle, radius = (middle / unit).floor() * unit, ((radius / unit).ceil() + 1) * unit
            middles.append(middle)
            radii.append(radius)
        return Ball(fmpq_poly(middles), fmpq_poly(radii), self.terms)


Operand = Ball | fmpq | int


def binary_place(value: fmpq) -> int:
    """Return an n with 2^(n − 1) < |value| < 2^(n + 1)."""
    return int(value.p.bit_length()) - int(value.q.bit_length())


def exponential(x: fmpq, bits: int) -> fmpq:
    """Return a number that is within a factor 1 ± 2^−bits of exp(x), as exp(x) is of it."""
    if x < 0:
        return 1 / exponential(-x, bits)
    if x == 0:
        return fmpq(1)
    # Sum the series at x / 2^halvings < 1/2, then square. Every rounding is downwards. The sum
    # loses under 4 units a term and 4 for its tail, and each squaring doubles the relative loss.
    halvings = max(binary_place(x) + 2, 0)
    precision = bits + halvings + (bits + halvings).bit_length() + 8
    top, bottom = x.p, x.q << halvings
    total = term = fmpz(1) << precision
    count = 1
    while term:
        term = term * top // (bottom * count)
        total, count = total + term, count + 1
    place = -precision
    for _ in range(halvings):
        total *= total
        excess = total.bit_length() - precision - 1
        total, place = total >> excess, 2 * place + excess
    return total * fmpq(2) ** place


def compound(total: fmpq) -> fmpq:
    """Bound |Π (1 + e)^±1 − 1|, over relative errors e whose sizes sum to at most `total`."""
    if total >= 1:
        raise ImpreciseError
    return total / (1 - total)


def _sizes(series: fmpq_poly) -> fmpq_poly:
    return fmpq_poly([abs(c) for c in series.numer().coeffs()], series.denom())
