"""Sums and products over an index k, where they are rational up to a factor z^k."""

from itertools import permutations

from flint import fmpq

from .rearranging import by_degree, factored, put, sides
from .symbolic import Scalar, Symbolic, symbols_of

INDEX = "k"
K = Symbolic.named(INDEX)
# A step changes one vertex, so the factors of a chain's rates lie only a few levels apart.
_SHIFTS = range(1, 5)


def shifted(value: Scalar, step: int) -> Scalar:
    """Return the value at k + step."""
    return put(value, {INDEX: K + step})


def product(ratio: Scalar) -> tuple[Scalar, Scalar] | None:
    """Return R and z such that T(k) = R(k)·z^k has T(k + 1)/T(k) = ratio, if there are any.

    >>> product(2 * (K + 1) / K)
    (k, 2)
    """
    rational: Scalar = fmpq(1)
    while factors := _factors(ratio):
        pairs = (
            pair for pair in _shifted_pairs(factors) if factors[pair[0]] * factors[pair[1]] < 0
        )
        if (pair := next(pairs, None)) is None:
            return None
        piece = shifted(pair[1], -1) ** factors[pair[1]]
        rational, ratio = rational * piece, ratio * piece / shifted(piece, 1)
    return rational, ratio


def antidifference(term: Scalar, z: Scalar) -> Scalar | None:
    """Return a rational S with z·S(k + 1) − S(k) = term, so that S·z^k sums term·z^k, or None.

    Each round moves a pole towards the one that it may cancel, or removes the highest power of k.

    >>> antidifference(1 / (K * (K + 1)), fmpq(1)), antidifference(1 / K, fmpq(1))
    ((-1)/(k), None)
    """
    total: Scalar = fmpq()
    while term:
        if poles := _factors(sides(term)[1]):
            if (pair := next(iter(_shifted_pairs(poles)), None)) is None:
                return None
            pole, order = pair[1], poles[pair[1]]
            if max(line := by_degree(pole, INDEX)) > 1:
                return None
            residue = put(term * pole**order, {INDEX: -line.get(0, fmpq()) / line[1]})
            piece = residue / (z * shifted(pole, -1) ** order)
        else:
            degree, lead = max(by_degree(term, INDEX).items())
            piece = lead * K**degree * (K / (degree + 1) if z == 1 else 1 / (z - 1))
        total, term = total + piece, term - (z * shifted(piece, 1) - piece)
    return total


def _factors(value: Scalar) -> dict[Symbolic, int]:
    return {f: power for f, power in factored(value)[1].items() if INDEX in symbols_of(f)}


def _shifted_pairs(factors: dict[Symbolic, int]) -> list[tuple[Symbolic, Symbolic]]:
    """Return the pairs f, g with g(k) = f(k + step), the farthest apart first."""
    return [
        (f, g)
        for step in _SHIFTS[::-1]
        for f, g in permutations(factors, 2)
        if shifted(f, step) == g
    ]
