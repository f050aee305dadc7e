"""The proved sign of a rational function on an interval. Nothing is sampled on a grid."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import inf

from flint import fmpq, fmpz_poly

from ..runtime.errors import InputError, quoted
from .formatting import is_decimal_format
from .rational import Rational, to_exact
from .roots import Bracket, isolate, sign, simplest_between

_BITS = 34  # a root's bounds agree to about ten digits


@dataclass(frozen=True)
class Root:
    """A zero or pole, and the only one from `low` to `high`. These are equal if it is exact."""

    low: Rational
    high: Rational
    multiplicity: int
    pole: bool

    def __str__(self) -> str:
        return str(self.low) if self.low == self.high else f"about {self.low.decimal(9)}"

    def __float__(self) -> float:
        return float((self.low + self.high) / 2)

    def __format__(self, spec: str) -> str:
        return format((self.low + self.high) / 2 if is_decimal_format(spec) else str(self), spec)


@dataclass(frozen=True, repr=False)
class SignPattern:
    """The zeros and poles in an interval, in order, and the sign on each stretch around them.

    `signs[k]` is −1, 0 or 1, and holds on the whole stretch that contains `samples[k]`.
    """

    roots: tuple[Root, ...]
    signs: tuple[int, ...]
    samples: tuple[Rational, ...]
    rounded: bool = field(default=False, compare=False)

    def as_rounded(self) -> "SignPattern":
        """Return the same pattern, marked as resting on a computed float."""
        roots = (replace(x, low=x.low.as_rounded(), high=x.high.as_rounded()) for x in self.roots)
        return SignPattern(
            tuple(roots), self.signs, tuple(x.as_rounded() for x in self.samples), True
        )

    def __repr__(self) -> str:
        words = [("zero", "positive", "negative")[s] for s in self.signs]
        places = [f"{'a pole' if root.pole else 'zero'} at {root}" for root in self.roots]
        rest = (f", {place}, {word}" for place, word in zip(places, words[1:], strict=True))
        pattern = words[0] + ("".join(rest) or " throughout")
        return f"{pattern} (this rests on a rounded float)" if self.rounded else pattern


def to_interval(low: object, high: object) -> tuple[fmpq | None, fmpq | None]:
    """Return a user's interval exactly. None, or a float infinity, is no end."""
    start = None if low is None or low == -inf else to_exact(low, "The lower end")
    end = None if high is None or high == inf else to_exact(high, "The upper end")
    if start is not None and end is not None and end <= start:
        raise InputError(f"An interval needs low < high, not {quoted(low)}, {quoted(high)}.")
    return start, end


def separate(brackets: list[Bracket], low: fmpq | None, high: fmpq | None) -> list[Bracket]:
    """Return brackets of distinct roots in order, narrowed to touch no other and neither end."""
    bits = _BITS
    while brackets:
        for bracket in brackets:
            bracket.narrow(bits)
            if bracket.low < bracket.high:
                bracket.cut(simplest_between(bracket.low, bracket.high))
        brackets = sorted(brackets, key=lambda bracket: bracket.low)
        apart = all(left.high < right.low for left, right in pairwise(brackets))
        inside = (low is None or low < brackets[0].low) and (
            high is None or brackets[-1].high < high
        )
        if apart and inside:
            break
        bits *= 2
    return brackets


def sign_pattern(top: fmpz_poly, bottom: fmpz_poly, low: object, high: object) -> SignPattern:
    """Return the signs of top/bottom, which must have no common root in the interval."""
    start, end = to_interval(low, high)
    poles = isolate(bottom, start, end)
    brackets = separate(isolate(top, start, end) + poles, start, end)
    lows, highs = [start, *(b.high for b in brackets)], [*(b.low for b in brackets), end]
    samples = list(map(simplest_between, lows, highs))
    roots = (
        Root(
            Rational.from_flint(b.low),
            Rational.from_flint(b.high),
            b.multiplicity,
            any(b is pole for pole in poles),
        )
        for b in brackets
    )
    signs = (sign(top(r)) * sign(bottom(r)) for r in samples)
    return SignPattern(tuple(roots), tuple(signs), tuple(map(Rational.from_flint, samples)))


def difference_signs(
    left: tuple[fmpz_poly, fmpz_poly],
    right: tuple[fmpz_poly, fmpz_poly],
    low: object,
    high: object,
    variable: str = "r",
) -> SignPattern:
    """Return the signs of left − right, each a (numerator, denominator) with no pole there.

    The difference is not put in lowest terms, which would cost more than all the rest.
    """
    (a, b), (c, d) = left, right
    start, end = to_interval(low, high)
    point, orientation = simplest_between(start, end), 1
    for bottom in (b, d):
        if poles := separate(isolate(bottom, start, end), start, end):
            place = Rational.from_flint(poles[0].high).decimal(6)
            raise InputError(
                f"A side has a pole near {variable} = {place}. Compare on each side of it."
            )
        orientation *= sign(bottom(point))
    if b.degree() == d.degree() and b * d.leading_coefficient() == d * b.leading_coefficient():
        top = a * d.leading_coefficient() - c * b.leading_coefficient()
        return sign_pattern(
            top, fmpz_poly([sign(b(point)) * sign(d.leading_coefficient())]), low, high
        )
    return sign_pattern(a * d - c * b, fmpz_poly([orientation]), low, high)
