"""Truncated series in a small quantity t, whose coefficients may hold the sizes."""

from flint import fmpq

from ..algebra.rearranging import by_degree, sides
from ..algebra.series import divide_terms
from ..algebra.symbolic import Scalar, Symbolic

# It stands for r − 1, r, 1/r or 1/N.
SMALL = "t_0"
T = Symbolic.named(SMALL)

Terms = list[Scalar]


def laurent(value: Scalar, count: int) -> tuple[int, Terms]:
    """Return the lowest power of t in a rational function, and so many coefficients from there."""
    top, bottom = (by_degree(side, SMALL) for side in sides(value))
    above, below = (
        [side.get(min(side) + k, fmpq()) for k in range(count)] for side in (top, bottom)
    )
    return min(top) - min(bottom), divide_terms(above, below)


def times(a: Terms, b: Terms) -> Terms:
    """Return the product of two series of one length."""
    return [sum((a[j] * b[k - j] for j in range(k + 1)), fmpq()) for k in range(len(a))]


def unit_power(series: Terms, exponent: Scalar) -> Terms:
    """Return (series/series[0])^exponent, from P′·series = exponent·P·series′."""
    power: Terms = [fmpq(1)]
    for k in range(1, len(series)):
        terms = ((exponent * j - (k - j)) * series[j] * power[k - j] for j in range(1, k + 1))
        power.append(sum(terms, fmpq()) / (k * series[0]))
    return power
