"""The distribution of a time, given its outcome: exact, or to certified digits.

Each state of the start gets its probability, divided by that of the outcome. The mass that then
reaches the outcome within t steps is P(T ≤ t), given the outcome.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from flint import fmpq

from ..algebra.balls import Ball, ImpreciseError, compound
from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational
from ..process.chain import EXTINCT, FIXED, Chain
from ..process.evaluating import is_rational_at, odds_at, odds_series
from ..process.graph import members
from ..runtime.limits import check_limit
from ..runtime.progress import forewarn
from ..solvers import stepping
from ..solvers.equations import Outcome, Unknown
from .balls import Balls
from .cumulative import Distribution
from .digits import missing_bits, to_enclosure
from .query import Query, Weights
from .series import exact_series

_ENDS = {Outcome.FIXATION: [FIXED], Outcome.EXTINCTION: [EXTINCT], Outcome.EITHER: [FIXED, EXTINCT]}
_GUARD_BITS = 32
# Seconds for one entry of the matrix in one step, and more for each bit of a long integer.
_IN_FLOATS, _IN_INTEGERS, _A_BIT = 4e-9, 1.5e-7, 1e-10


def distribution(query: Query, point: fmpq, last: int, digits: int | None) -> Distribution:
    """Return P(T ≤ t) for t from 0 to `last`."""
    query.process.require_numbers("A distribution")
    check_limit("steps", last, "The distribution runs to {} steps")
    if digits is None:
        return Distribution(map(Rational.from_flint, _exact(query, point, last)))
    return Distribution(_certified(query, point, last, digits))


def _exact(query: Query, point: fmpq, last: int) -> list[fmpq]:
    if not is_rational_at(query.process.fitness, point):
        query.process.fitness.require_rational()

    def probability(weights: Weights) -> Ball:
        psi = fmpq()
        for mask, weight in weights.items():
            mutants = tuple(query.engine.graph.labels[v] for v in members(mask))
            asked = replace(query, quantity="probability", start=mutants)
            psi += weight * exact_series(asked, point, 0, "chain")[0].flint()
        return Ball.exact(psi if query.outcome is Outcome.FIXATION else sum(weights.values()) - psi)

    chain = query.engine.chain(query.shares, "exact_states")
    steps, _ = _bounding_steps(query, chain, point, 0, probability)
    bits, advice = (
        last * stepping.unit_of(steps.chances).bit_length(),
        "Certified digits are quick.",
    )
    memory = (len(steps.kinds) + 2 * last) * bits >> 23
    check_limit("memory", memory, "The exact distribution needs about {} MiB", advice)
    seconds = last * (len(steps.kinds) + 1000) * (_IN_INTEGERS + _A_BIT * bits)
    forewarn(seconds, "The exact distribution", advice)
    return stepping.exactly(steps, last)


def _certified(query: Query, point: fmpq, last: int, digits: int) -> list[Enclosure]:
    chain = query.engine.chain(query.shares, "digits_states")
    bits = digits * 10 // 3 + last.bit_length() + _GUARD_BITS
    low, high = _bounding_steps(query, chain, point, bits, _enclosed(query, point, bits))
    entries = 2 * last * len(low.kinds)
    for dtype in (np.float64, np.longdouble):
        error = stepping.rounding_error(low, last, dtype)
        if error * 10 ** (digits + 2) < 1:
            forewarn(entries * _IN_FLOATS, "This distribution", "Simulated samples are quicker.")
            lows = stepping.in_floats(low, last, dtype)
            highs = lows and stepping.in_floats(high, last, dtype)
            if lows and highs and (found := narrow(lows, highs, compound(error), digits)):
                return found
    forewarn(entries * _IN_INTEGERS, "This distribution", "Fewer digits may be far quicker.")
    while True:  # an early chance may be so small that it needs many more places
        bits *= 2
        check_limit("memory", (len(low.kinds) + 2 * last) * bits >> 22, "This needs about {} MiB")
        lows = stepping.in_fixed_point(low, last, bits, 1)
        if found := narrow(lows, stepping.in_fixed_point(high, last, bits, -1), fmpq(), digits):
            return found
        low, high = _bounding_steps(query, chain, point, bits, _enclosed(query, point, bits))


def narrow(lows: list[fmpq], highs: list[fmpq], error: fmpq, digits: int) -> list[Enclosure] | None:
    """Return enclosures from bounds with a relative error, or None if one lacks the digits."""
    found = []
    for low, high in zip(lows, highs, strict=True):
        low, high = low * (1 - error), high * (1 + error)
        middle, radius = (low + high) / 2, (high - low) / 2
        if missing_bits(middle, radius, digits):
            return None
        found.append(to_enclosure(Ball.around(middle, radius), 0, digits))
    return found


def _enclosed(query: Query, point: fmpq, bits: int) -> Callable[[Weights], Ball]:
    def probability(weights: Weights) -> Ball:
        try:
            return Balls(query, point, bits).mean(Unknown.of(query.outcome, 0), weights)
        except ImpreciseError:
            return _enclosed(query, point, 2 * bits)(weights)

    return probability


def _bounding_steps(
    query: Query, chain: Chain, point: fmpq, bits: int, probability: Callable[[Weights], Ball]
) -> tuple[stepping.Steps, stepping.Steps]:
    """Return steps with no chance above the true one, and steps with none below."""
    ends = _ENDS[query.outcome]
    start = [Ball.exact(0)] * (len(chain) + 1)
    for mask, mass in _masses(query, point, bits, probability).items():
        if (state := chain.index[mask]) >= 0 or state in ends:
            start[max(state, -1)] += mass
    chances, error = odds_at(chain.odds, query.process.fitness, point, bits)
    less, more = ([x * factor for x in chances] for factor in (1 - error, 1 + error))
    return (
        stepping.to_steps(chain, ends, less, more, [max(x.bounds()[0], fmpq()) for x in start]),
        stepping.to_steps(chain, ends, more, less, [x.bounds()[1] for x in start]),
    )


def _masses(
    query: Query, point: fmpq, bits: int, probability: Callable[[Weights], Ball]
) -> dict[int, Ball]:
    shares = {}
    for mask, share in query.shares.items():
        if isinstance(share, list):
            odds = odds_series(share, query.process.fitness, point, 1, bits)
            shares[mask] = sum(odds, Ball.exact(0))
        else:
            shares[mask] = Ball.exact(share)
    total = sum(shares.values(), Ball.exact(0))
    if query.outcome is Outcome.EITHER:
        return {mask: share / total for mask, share in shares.items()}
    chances = {mask: probability({mask: fmpq(1)}) for mask in shares}
    if query.is_plain:
        return {mask: share / (total * chances[mask]) for mask, share in shares.items()}
    total = sum((share * chances[mask] for mask, share in shares.items()), Ball.exact(0))
    return {mask: share / total for mask, share in shares.items()}
