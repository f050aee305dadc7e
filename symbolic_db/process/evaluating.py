"""The probabilities of steps at one value of the variable, with proved errors."""

from collections.abc import Callable, Sequence
from math import factorial
from typing import cast

from flint import fmpq, fmpq_poly

from ..algebra.balls import Ball, compound, exponential
from ..algebra.symbolic import Scalar, substitute
from ..runtime.limits import check_limit
from .fitness import EXPONENTIAL, Fitness
from .rates import Contest, Field, Odds

# exp(x) has about 0.43·|x| digits before or after the point.
_DIGITS_PER_UNIT = fmpq(43, 100)


def fitness_at(fitness: Fitness, level: Scalar, point: fmpq, bits: int) -> fmpq:
    """Return the fitness at a level: exactly, or if irrational within a factor 1 ± 2^−bits."""
    if fitness.form != EXPONENTIAL:
        return cast(fmpq, substitute(fitness.function(level), {fitness.variable: point}))
    power = point * cast(fmpq, level)
    digits = int((abs(power) * _DIGITS_PER_UNIT).floor())
    check_limit("number_digits", digits, "A fitness has about {} digits", "Try a smaller delta.")
    return exponential(power, bits)


def is_rational_at(fitness: Fitness, point: fmpq) -> bool:
    """Whether every fitness has rational Taylor coefficients at a point."""
    return fitness.form != EXPONENTIAL or point == 0


def odds_at(
    odds: Sequence[Odds], fitness: Fitness, point: fmpq, bits: int
) -> tuple[list[fmpq], fmpq]:
    """Return probabilities, and a bound on their relative error, which is 0 or under 2^−bits."""
    values = _evaluate(odds, lambda level: fitness_at(fitness, level, point, bits + 2))
    if is_rational_at(fitness, point):
        return values, fmpq()
    # A chance is one fitness over a sum of them, and so has two errors.
    return values, compound(2 / fmpq(2) ** (bits + 2))


def odds_series(
    odds: Sequence[Odds], fitness: Fitness, point: fmpq, terms: int, bits: int
) -> list[Ball]:
    """Return the series of probabilities at a point. Each fitness is taken to so many bits."""

    def series(level: Scalar) -> Ball:
        if fitness.form != EXPONENTIAL:
            coefficients = cast(list[fmpq], fitness.series(level, point, terms))
            return Ball.exact(fmpq_poly(coefficients), terms)
        value = fitness_at(fitness, level, point, bits)
        radius = value / fmpq(2) ** bits if point else fmpq()
        growth = fmpq_poly([cast(fmpq, level) ** k / factorial(k) for k in range(terms)])
        return Ball(fmpq_poly([value]), fmpq_poly([radius]), terms) * Ball.exact(growth, terms)

    return _evaluate(odds, series)


def _evaluate(odds: Sequence[Odds], function: Callable[[Scalar], Field]) -> list[Field]:
    levels: dict[int, Field] = {}  # by identity, as hashing is slow
    chances: dict[Contest, Field] = {}

    def fitness(level: Scalar) -> Field:
        if id(level) not in levels:
            levels[id(level)] = function(level)
        return levels[id(level)]

    for _, contest in odds:
        if contest not in chances:
            chances[contest] = contest.chance(fitness)
    return [chances[contest] * factor for factor, contest in odds]
