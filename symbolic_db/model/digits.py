"""Certified digits: work in balls, and raise the precision until they are narrow enough."""

from contextlib import suppress

from flint import fmpq, fmpq_poly

from ..algebra.balls import Ball, ImpreciseError, binary_place
from ..algebra.enclosure import Enclosure
from ..algebra.series import Series
from ..process.evaluating import fitness_at, is_rational_at
from ..runtime.errors import LimitError
from ..runtime.limits import limits
from .balls import Balls
from .query import Query
from .series import exact_series

# An exact series takes at most seconds on so many states, and tells a zero from a small number.
_MOST_STATES_TO_SETTLE_ZERO = 300
# Each order of a series costs about the bits of the condition number. This is a first guess.
_BITS_PER_ORDER = 24
_GUARD_BITS = 4
# At neutrality lineages give a probability on any graph, but a small chain is as quick.
_MOST_VERTICES_WITHOUT_LINEAGES = 12


def enclose(query: Query, point: fmpq, digits: int) -> Enclosure:
    """Return the value at a point to so many significant digits."""
    query.process.require_numbers("A certified value")
    if query.engine.graph.size > _MOST_VERTICES_WITHOUT_LINEAGES:
        found: Enclosure = enclose_series(query, point, 0, digits, "auto")[0]
        return found
    return to_enclosure(_narrow_ball(query, point, 1, digits), 0, digits)


def enclose_series(query: Query, point: fmpq, order: int, digits: int, method: str) -> Series:
    """Return Taylor coefficients, each to so many significant digits.

    One that cannot be told from zero is an enclosure about zero, and claims no digits.
    """
    from .lineage_digits import enclose_by_lineages

    query.process.require_numbers("A certified series")
    found = enclose_by_lineages(query, point, order, digits, method)
    if found is None:
        ball = _narrow_ball(query, point, order + 1, digits)
        found = [to_enclosure(ball, k, digits) for k in range(order + 1)]
    return Series.about(found, point, query.process.fitness.variable)


def missing_bits(middle: fmpq, radius: fmpq, digits: int) -> int:
    """Return 0 if a ball has so many significant digits and one more, or else the bits it lacks.

    A ball that holds zero lacks an unknown number, which is at least those of all the digits.
    """
    excess = radius * 10 ** (digits + 1)
    if excess <= abs(middle):
        return 0
    return binary_place(excess / max(abs(middle), radius)) + 1


def to_enclosure(ball: Ball, order: int, digits: int) -> Enclosure:
    """Return a coefficient in decimals. It claims no digits unless it has all those asked for."""
    middle, radius = ball.middle[order], ball.radius[order]
    if missing_bits(middle, radius, digits):
        return Enclosure.between(-abs(middle) - radius, abs(middle) + radius, 0)
    if radius:  # a least radius keeps the result the same, whichever method found it
        radius = max(radius, abs(middle) * 4 / fmpq(2) ** _bits_of(digits))
    return Enclosure.between(middle - radius, middle + radius, digits)


def _bits_of(digits: int) -> int:
    return (digits + 3) * 10 // 3 + 2


def _narrow_ball(query: Query, point: fmpq, terms: int, digits: int) -> Ball:
    """Return a series whose coefficients have the digits, or cannot be told from zero."""
    bits = _bits_of(digits) + _GUARD_BITS + (_BITS_PER_ORDER * terms if terms > 1 else 0)
    tried_exactly = False
    while True:
        try:
            ball = query.combine(Balls(query, point, bits, terms))
        except ImpreciseError:
            bits *= 2
            continue
        missing = {k: missing_bits(ball.middle[k], ball.radius[k], digits) for k in range(terms)}
        vague = [k for k in missing if missing[k] and ball.holds_zero(k)]
        if vague and not tried_exactly and is_rational_at(query.process.fitness, point):
            tried_exactly = True
            with suppress(LimitError), limits(exact_states=_MOST_STATES_TO_SETTLE_ZERO):
                return _exact_ball(query, point, terms)
        for k in vague:
            missing[k] = bits
            if k or query.variance:  # a probability or a mean that is zero is known to be
                floor = _negligible_place(query, point, ball.middle[0], k, digits)
                missing[k] = min(bits, max(binary_place(ball.radius[k]) - floor, 0))
        if not any(missing.values()):
            return ball
        bits += max(missing.values()) + 2 * _GUARD_BITS


def _negligible_place(query: Query, point: fmpq, value: fmpq, order: int, digits: int) -> int:
    """Return the binary place below which a coefficient that may be zero is not pursued.

    Selection alone makes one small by the ratio of the fitnesses, for each vertex and each order.
    """
    fitness = query.process.fitness
    values = [fitness_at(fitness, level, point, 8) for level in fitness.extreme_levels]
    selection = (query.engine.graph.size + order) * binary_place((max(values) / min(values)) ** 8)
    return min(binary_place(value), 0) - 2 * _bits_of(digits) - selection // 4


def _exact_ball(query: Query, point: fmpq, terms: int) -> Ball:
    series = exact_series(query, point, terms - 1, "chain")
    return Ball.exact(fmpq_poly([c.flint() for c in series]), terms)
