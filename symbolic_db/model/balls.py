"""The arithmetic of certified digits: each mean is a ball, from the method that suits the chain."""

from typing import Protocol

from flint import fmpq

from ..algebra.balls import Ball
from ..process.chain import Chain
from ..process.evaluating import odds_series
from ..process.rates import Odds
from ..runtime.limits import check_limit, current_limits
from ..solvers.certified import Certified, is_possible
from ..solvers.certified_series import CertifiedSeries
from ..solvers.equations import Outcome, Unknown
from .query import Arithmetic, Query, Weights


class Solver(Protocol):
    """The unknowns of some transient states."""

    def mean(self, unknown: Unknown, weights: Weights) -> Ball:
        """Return Σ weight · unknown."""


class Balls(Arithmetic[Ball]):
    """So many terms of each series at a point, worked to about so many bits.

    Every ball is proved. One that is too wide calls for more bits, and so does `ImpreciseError`.
    """

    def __init__(self, query: Query, point: fmpq, bits: int, terms: int = 1) -> None:
        self._query, self._engine = query, query.engine
        self._point, self._bits, self._terms = point, bits, terms

    def mean(self, unknown: Unknown, weights: Weights) -> Ball:
        """Solve for extinction directly, since 1 − ψ would lose the digits of a small chance."""
        return self.solve(unknown, weights)

    def solve(self, unknown: Unknown, weights: Weights) -> Ball:
        engine, known, unsettled = self._engine, fmpq(), {}
        other = Outcome.EXTINCTION if unknown.outcome is Outcome.FIXATION else Outcome.FIXATION
        for mask, weight in weights.items():
            if unknown.depth == 0 and not is_possible(other, mask, engine.sources):
                known += weight
            elif 0 < mask < engine.full and is_possible(unknown.outcome, mask, engine.sources):
                unsettled[mask] = weight
        if not unsettled:
            return Ball.exact(known, self._terms)
        return self._solver().mean(unknown, unsettled) + known

    def divide(self, top: Ball, bottom: Ball) -> Ball:
        return top / bottom

    def chance(self, odds: Odds) -> Ball:
        fitness = self._engine.process.fitness
        return odds_series([odds], fitness, self._point, self._terms, self._bits)[0]

    def _solver(self) -> Solver:
        engine, point, bits, terms = self._engine, self._point, self._bits, self._terms
        chain = self._chain()
        key = "digits", chain, point, bits, terms
        if terms > 1:
            return engine.solution(key, lambda: CertifiedSeries(chain, point, terms, bits))
        return engine.solution(key, lambda: Certified(chain, point, bits, engine.sources))

    def _chain(self) -> Chain:
        # A disadvantage of r costs about one factor of r for each vertex to be won.
        depth = 0
        if self._engine.process.fitness.is_constant:
            odds = self._point if self._query.outcome is Outcome.EXTINCTION else 1 / self._point
            depth = self._engine.graph.size * int(odds.floor()).bit_length()

        def check_memory(states: int) -> None:
            if states <= current_limits().digits_states:  # or else the chain gives better advice
                what, advice = "These digits need about {} MiB", "Ask for fewer digits."
                check_limit("memory", states * (self._bits + depth) >> 20, what, advice)

        return self._engine.chain(self._query.shares, "digits_states", check_memory)
