"""The greatest value of a rational function on an interval of r, with proved digits."""

from dataclasses import dataclass, field

from flint import fmpq, fmpz, fmpz_poly

from ..runtime.errors import InputError
from ..runtime.limits import check_limit
from .enclosure import Enclosure
from .names import symbol_latex
from .rational import to_count
from .roots import Bracket, isolate, reflect, simplest_between
from .signs import separate, to_interval

# Two heights that agree to this many bits beyond those asked for are taken for a tie.
_BITS_TO_BREAK_A_TIE = 2_000


@dataclass(frozen=True)
class Maximum:
    """The r at which a function is greatest, and its value there."""

    place: Enclosure
    height: Enclosure
    variable: str = field(default="r", repr=False)

    def as_rounded(self) -> "Maximum":
        """Return the same maximum, marked as resting on a computed float."""
        return Maximum(self.place.as_rounded(), self.height.as_rounded(), self.variable)

    def _repr_latex_(self) -> str:
        place = f"{symbol_latex(self.variable)} = {self.place.latex()}"
        return rf"${self.height.latex()} \text{{ at }} {place}$"


def maximum(
    top: fmpz_poly, bottom: fmpz_poly, low: object, high: object, digits: int, variable: str = "r"
) -> Maximum:
    """Return the maximum of top/bottom on low < r < high, or say why there is none."""
    start, end = to_interval(low, high)
    check_limit("digits", to_count(digits, "The number of digits", 1), "{} digits were asked for")
    if isolate(bottom, start, end):
        raise InputError("The function has a pole in the interval. Look on each side of it.")
    if bottom(simplest_between(start, end)) < 0:
        top, bottom = -top, -bottom
    slope = top.derivative() * bottom - top * bottom.derivative()
    turns = separate(isolate(slope, start, end), start, end)
    before = map(simplest_between, [start, *(t.high for t in turns)], [t.low for t in turns])
    peaks = [t for t, r in zip(turns, before, strict=True) if t.multiplicity % 2 and slope(r) > 0]
    ends = [
        _limit(reflect(top), reflect(bottom), None)
        if start is None
        else _limit(top, bottom, start),
        _limit(top, bottom, end),
    ]
    wanted = bits = digits * 10 // 3 + 12
    while peaks and None not in ends:
        heights = [_height(top, bottom, peak, bits) for peak in peaks]
        best = max(range(len(peaks)), key=lambda k: heights[k][0])
        least, most = heights.pop(best)
        limits = [limit for limit in ends if isinstance(limit, fmpq)]
        if any(limit > max([most, *(h[1] for h in heights)]) for limit in limits):
            break
        tight = (most - least) * fmpz(2) ** wanted <= abs(least)
        if tight and all(rival < least for rival in limits + [h[1] for h in heights]):
            place = Enclosure.between(peaks[best].low, peaks[best].high, digits)
            return Maximum(place, Enclosure.between(least, most, digits), variable)
        if bits > wanted + _BITS_TO_BREAK_A_TIE:
            raise InputError(
                "The greatest height cannot be told apart from another one, or from zero. "
                "Narrow the interval to one peak, or add a constant."
            )
        bits *= 2
    raise InputError("The function has no maximum inside the interval: it is greatest at an end.")


def _limit(top: fmpz_poly, bottom: fmpz_poly, point: fmpq | None) -> fmpq | bool | None:
    """Return the limit at an end where bottom > 0 inside: None for +∞, and False for −∞."""
    if point is None:
        degree = max(top.degree(), bottom.degree())
        above, below = fmpq(top[degree]), fmpq(bottom[degree])
    else:
        above, below = top(point), bottom(point)
    if below:
        return above / below
    return None if above > 0 else False


def _height(top: fmpz_poly, bottom: fmpz_poly, peak: Bracket, bits: int) -> tuple[fmpq, fmpq]:
    """Bound the function over a bracket narrowed to at least so many bits."""
    while True:
        peak.narrow(bits)
        above, below = (_range(p, peak.low, peak.high) for p in (top, bottom))
        if below[0] > 0:
            corners = [a / b for a in above for b in below]
            return min(corners), max(corners)
        bits *= 2


def _range(polynomial: fmpz_poly, low: fmpq, high: fmpq) -> tuple[fmpq, fmpq]:
    """Bound a polynomial as the difference of two that increase for r > 0."""
    if low < 0:
        return _range(reflect(polynomial), -high, -low)
    rising = fmpz_poly([c if c > 0 else 0 for c in polynomial.coeffs()])
    falling = rising - polynomial
    return rising(low) - falling(high), rising(high) - falling(low)
