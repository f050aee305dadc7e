"""Certified digits."""

from typing import Any

from flint import fmpq, fmpz

from ..algebra.enclosure import Enclosure
from ..process.rates import Odds
from ..runtime.errors import InputError
from ..runtime.limits import check_limit, current_limits
from ..solvers.equations import Unknown
from .query import Arithmetic, Query, Weights, absorbed
from .series import exact_series, vector_mean


def enclose(query: Query, point: fmpq, digits: int) -> Enclosure:
    """Return the value at a point to so many significant digits."""
    engine = query.engine
    query.process.require_numbers("A certified value")
    if (
        query.variance
        or query.power != 1
        or query.quantity == "extinction-time"
        or not query.weights
    ):
        found: Enclosure = enclose_series(query, point, 0, digits, "auto")[0]
        return found
    bits = (digits + 3) * 10 // 3 + 2
    # A disadvantage of r costs about one factor of r for each vertex to be won.
    depth = engine.graph.size * int((1 / point).floor()).bit_length() if point > 0 else 0

    def check_memory(states: int) -> None:
        if states <= current_limits().digits_states:  # or else the chain gives better advice
            what, advice = "These digits need about {} MiB", "Ask for fewer digits."
            check_limit("memory", states * (bits + depth) >> 20, what, advice)

    chain = engine.chain(query.shares, "digits_states", check_memory)

    def solver() -> Any:
        from ..solvers.certified import Certified

        return Certified(chain, point, bits, [bool(m & engine.sources) for m in chain.states])

    class Middles(Arithmetic[fmpq]):
        def solve(self, unknown: Unknown, weights: Weights) -> fmpq:
            if not chain:
                return absorbed(engine, unknown, weights)
            values = engine.solution(("digits", chain, point, bits), solver).values(unknown)
            return absorbed(engine, unknown, weights) + vector_mean(chain, values, weights)

        def divide(self, top: fmpq, bottom: fmpq) -> fmpq:
            return top / bottom

        def chance(self, odds: Odds) -> fmpq:
            raise InputError("This start has no certified digits.")

    middle = query.combine(Middles())
    # Each mean is within 2^−bits of the truth, relatively, and a quotient within 4 · 2^−bits.
    error = middle * 4 / fmpz(2) ** bits if chain else 0
    return Enclosure.between(middle - error, middle + error, digits)


def enclose_series(query: Query, point: fmpq, order: int, digits: int, method: str) -> Any:
    """Return Taylor coefficients, each to so many significant digits."""
    query.process.require_numbers("A certified series")
    exact = exact_series(query, point, order, method)
    return [Enclosure.between(c.flint(), c.flint(), digits) for c in exact]
