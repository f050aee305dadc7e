"""The linear equations of a chain, with each row cleared of denominators.

With A = diag(total rate out) − rates, an outcome's probability ψ, and the vectors after it, obey

    A ψ = (rate into the outcome),    A θ = ψ,    and so on.

Here θ = ψτ, for the mean time τ given the outcome. In general, k solves after ψ give the mean of
C(T + k − 1, k) on the outcome, where T is the number of steps. For either outcome ψ is 1.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache
from math import lcm
from typing import ClassVar, NamedTuple

from flint import fmpz_poly

from ..process.chain import Chain
from ..process.rates import Rate


class Outcome(Enum):
    """How the process ends."""

    FIXATION = "fixation"
    EXTINCTION = "extinction"
    EITHER = "either"


@dataclass(frozen=True)
class Unknown:
    """The vector that a solver is asked for: A^−depth times the outcome's probability."""

    outcome: Outcome
    depth: int

    PROBABILITY: ClassVar["Unknown"]
    WEIGHTED_TIME: ClassVar["Unknown"]
    ABSORPTION_TIME: ClassVar["Unknown"]

    @staticmethod
    @cache
    def of(outcome: Outcome, depth: int) -> "Unknown":
        """Return the one object for an unknown."""
        return Unknown(outcome, depth)

    @property
    def source(self) -> "Unknown | None":
        """The unknown on the right of this one's equation, unless the right side is known."""
        if self.depth == 0 or self == Unknown.ABSORPTION_TIME:
            return None
        return Unknown.of(self.outcome, self.depth - 1)


Unknown.PROBABILITY = Unknown.of(Outcome.FIXATION, 0)
Unknown.WEIGHTED_TIME = Unknown.of(Outcome.FIXATION, 1)
Unknown.ABSORPTION_TIME = Unknown.of(Outcome.EITHER, 1)

# A sum over states with positive integer weights, as (state, weight) pairs.
Sum = tuple[tuple[int, int], ...]


class Row(NamedTuple):
    """A state's rates times their common denominator `scale`."""

    scale: fmpz_poly
    diagonal: fmpz_poly
    rates: list[fmpz_poly]


def row_kinds(chain: Chain) -> tuple[list[tuple[int, ...]], list[int]]:
    """Return the distinct lists of kinds of step that states have, and which one each state has."""
    numbers: dict[tuple[int, ...], int] = {}
    offsets, kinds = chain.offsets, chain.kinds
    pattern_of = [
        numbers.setdefault(tuple(kinds[offsets[i] : offsets[i + 1]]), len(numbers))
        for i in range(len(chain))
    ]
    return list(numbers), pattern_of


def row_patterns(chain: Chain) -> tuple[list[list[Rate]], list[int]]:
    """As `row_kinds`, with the rates themselves."""
    patterns, pattern_of = row_kinds(chain)
    return [[chain.rates[kind] for kind in pattern] for pattern in patterns], pattern_of


def clear_row(rates: list[Rate]) -> Row:
    """Return rates as polynomials over their common denominator."""
    factors = {rate.denominator: fmpz_poly(list(rate.denominator)) for rate in rates}
    scale = fmpz_poly([lcm(*(rate.bottom for rate in rates))])
    for factor in factors.values():
        scale *= factor
    others = {key: scale // factor for key, factor in factors.items()}
    cleared = [
        others[rate.denominator] * rate.top // rate.bottom * fmpz_poly(list(rate.numerator))
        for rate in rates
    ]
    return Row(scale, sum(cleared, fmpz_poly()), cleared)
