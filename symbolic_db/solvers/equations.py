"""The linear equations of a chain, with each row cleared of denominators.

With A = diag(total rate out) − rates, the three unknown vectors satisfy

    A ψ = (rate into the all-mutant state),    A θ = ψ,    A t = 1.

Here ψ is the fixation probability, θ = ψτ for the conditional time τ, and t the absorption time.
"""

from enum import Enum
from math import lcm
from typing import NamedTuple

from flint import fmpz_poly

from ..process.chain import Chain
from ..process.rules import Rate


class Unknown(Enum):
    """The vector that a solver is asked for."""

    PROBABILITY = "psi"
    WEIGHTED_TIME = "theta"
    ABSORPTION_TIME = "t"


# A sum over states with positive integer weights, as (state, weight) pairs.
Sum = tuple[tuple[int, int], ...]


class Row(NamedTuple):
    """A state's rates times their common denominator `scale`. No coefficient is negative."""

    scale: fmpz_poly
    diagonal: fmpz_poly
    rates: list[fmpz_poly]


def row_patterns(chain: Chain) -> tuple[list[list[Rate]], list[int]]:
    """Return the distinct lists of rates that states have, and which one each state has."""
    numbers: dict[tuple[int, ...], int] = {}
    offsets, kinds = chain.offsets, chain.kinds
    pattern_of = [
        numbers.setdefault(tuple(kinds[offsets[i] : offsets[i + 1]]), len(numbers))
        for i in range(len(chain))
    ]
    return [[chain.rates[kind] for kind in pattern] for pattern in numbers], pattern_of


def clear_row(rates: list[Rate]) -> Row:
    """Return rates as polynomials over their common denominator."""
    factors = {(rate.offset, rate.slope): fmpz_poly([rate.offset, rate.slope]) for rate in rates}
    scale = fmpz_poly([lcm(*(rate.bottom for rate in rates))])
    for factor in factors.values():
        scale *= factor
    others = {key: scale // factor for key, factor in factors.items()}
    cleared = [
        (others[rate.offset, rate.slope] * rate.top // rate.bottom).left_shift(rate.power)
        for rate in rates
    ]
    return Row(scale, sum(cleared, fmpz_poly()), cleared)
