"""The arithmetic of certified digits: each mean is a ball, from the method that suits the chain."""

from flint import fmpq

from ..algebra.balls import Ball
from ..process.evaluating import odds_series
from ..process.rates import Odds
from ..solvers.certified import is_possible
from ..solvers.cube.plan import UnsuitedError
from ..solvers.equations import Outcome, Unknown
from .digit_methods import Methods, Solver
from .query import Arithmetic, Query, Weights


class Balls(Arithmetic[Ball]):
    """So many terms of each series at a point, worked to about so many bits.

    Every ball is proved. One that is too wide calls for more bits, and so does `ImpreciseError`.
    """

    def __init__(self, query: Query, point: fmpq, bits: int, terms: int = 1) -> None:
        self._query, self._engine = query, query.engine
        self._point, self._bits, self._terms = point, bits, terms
        self._solver: Solver | None = None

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
        return self._mean(unknown, unsettled) + known

    def divide(self, top: Ball, bottom: Ball) -> Ball:
        return top / bottom

    def chance(self, odds: Odds) -> Ball:
        fitness = self._engine.process.fitness
        return odds_series([odds], fitness, self._point, self._terms, self._bits)[0]

    def _mean(self, unknown: Unknown, weights: Weights) -> Ball:
        methods = self._engine.solution("digit methods", lambda: Methods(self._engine))
        asked, why = (self._query, self._point, self._bits), ""
        if self._solver is None and self._terms == 1:
            try:
                self._solver = methods.cube(*asked)
            except UnsuitedError as error:
                why = str(error)
        if self._solver is not None:
            try:
                return self._solver.mean(unknown, weights)
            except UnsuitedError as error:
                why = str(error)
        self._solver = methods.stored(*asked, self._terms, why)
        return self._solver.mean(unknown, weights)
