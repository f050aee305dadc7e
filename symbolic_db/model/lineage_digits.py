"""Certified series of the probability at neutrality, by lineages, and the choice among them."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from flint import fmpq, fmpq_poly

from ..algebra.balls import Ball, binary_place
from ..algebra.enclosure import Bounds, Enclosure
from ..process.evaluating import odds_series
from ..process.fitness import Fitness
from ..process.rates import Odds
from ..process.starts import Shares, distribution
from ..runtime.errors import InputError, LimitError
from ..runtime.limits import check_limit, current_limits
from ..runtime.progress import forewarn
from ..solvers.equations import Unknown
from ..solvers.lineages import sizing
from .digits import missing_bits, to_enclosure
from .query import Arithmetic, Query, Weights
from .series import chain_is_cheaper, exact_series, lineage_cost, may_use_lineages

# On so many sets an exact series of low order is quicker than loading the kernels or SciPy.
_FEW_SETS, _LOW_ORDER = 300, 6
# On so many it takes seconds, and tells a zero from a small number. A ring's fractions stay short.
_SETS_TO_SETTLE_ZERO = 2000
# Past this size, looking for symmetry may cost more than the pairs do without it.
_LARGEST_WORTH_SYMMETRY = 200
# A coefficient is seldom below 2^−5, and its radius is to leave one spare digit.
_FIRST_GUARD_BITS = 9
# More than is missing, so that the next start seldom needs another solve.
_SPARE_BITS = 8
# A coefficient that may be zero is pursued to twice the bits asked for, and these.
_BITS_PAST_TWICE = 32


def enclose_by_lineages(
    query: Query, point: fmpq, order: int, digits: int, method: str
) -> list[Enclosure] | None:
    """Return the coefficients of orders 0 to `order`, or None if the chain is the method to use."""
    from ..solvers.lineages.refining import StalledError

    if not may_use_lineages(query, point, method):
        return None
    bits = digits * 10 // 3 + _FIRST_GUARD_BITS
    if _exact_is_quick(query, order):
        ball = _exact(query, point, order, method)
    elif method == "auto" and _chain_is_better(query, order, bits):
        return None
    else:
        try:
            ball = _narrow(query, point, order, digits, bits)
        except StalledError as error:
            try:
                ball = _exact(query, point, order, method)
            except LimitError:
                raise error from None
    return [to_enclosure(ball, k, digits) for k in range(order + 1)]


def slope_bounds(query: Query, fitnesses: Sequence[Fitness], bits: int) -> list[Bounds]:
    """Bound the slope at neutrality of each fitness, on a query's graph, rule and start.

    One solve serves them all, and a later call goes on from it. Each width is about 2^−bits times
    the size of the payoffs.
    """
    engine, weights = query.engine, _Unlumped.of(query).weights
    if weights is None or not all(map(sizing.has_only_pairs, fitnesses)):
        raise InputError("Pairs of lineages need equal gains, and a start that δ does not change.")
    unsettled = _unsettled(query, weights)[1]
    if not unsettled:
        return [(fmpq(), fmpq()) for _ in fitnesses]
    check_limit(
        "memory",
        sizing.pairs_mebibytes(engine.graph.size, bits, len(fitnesses)),
        f"Certified slopes on {engine.graph.name} need about {{}} MiB",
    )
    from ..solvers.lineages.pairs.slopes import EveryFitness

    solver = engine.solution(
        ("pairs from a start", query.start, *fitnesses),
        lambda: EveryFitness(engine.process, engine.sources, fitnesses, unsettled),
    )
    return [slope.bounds() for slope in solver.slopes(bits)]


def _exact_is_quick(query: Query, order: int) -> bool:
    if query.process.is_ring:
        most = _SETS_TO_SETTLE_ZERO if order > 1 else current_limits().lineage_sets
    elif query.engine.graph.size <= _LARGEST_WORTH_SYMMETRY:
        most = _FEW_SETS
    else:
        return False
    most = min(most, current_limits().lineage_sets)
    return order <= _LOW_ORDER and lineage_cost(query, order) <= most


def _chain_is_better(query: Query, order: int, bits: int) -> bool:
    if sizing.fits_pairs(query.process, order, bits):
        return False
    return chain_is_cheaper(query, order, lineage_cost(query, order), "digits_states")


def _exact(query: Query, point: fmpq, order: int, method: str) -> Ball:
    series = exact_series(query, point, order, method)
    return Ball.exact(fmpq_poly([c.flint() for c in series]), order + 1)


def _narrow(query: Query, point: fmpq, order: int, digits: int, bits: int) -> Ball:
    """Raise the precision until each coefficient has its digits, or cannot be told from zero."""
    negligible, ball = 2 * bits + _BITS_PAST_TWICE, _ball(query, point, order, bits)
    while True:
        missing = [missing_bits(ball.middle[k], ball.radius[k], digits) for k in range(order + 1)]
        vague = [k for k, count in enumerate(missing) if count and ball.holds_zero(k)]
        if vague and lineage_cost(query, order) <= _SETS_TO_SETTLE_ZERO:
            with suppress(LimitError):
                return _exact(query, point, order, "lineages")
        for k in vague:
            missing[k] = bits
            if 0 not in vague:  # a probability that is zero is known to be, so that one never is
                floor = binary_place(ball.middle[0]) - negligible
                missing[k] = min(bits, max(binary_place(ball.radius[k]) - floor, 0))
        if not any(missing):
            return ball
        bits += max(missing) + _SPARE_BITS
        try:
            ball = _ball(query, point, order, bits)
        except LimitError:
            if any(count and k not in vague for k, count in enumerate(missing)) or 0 in vague:
                raise
            return ball  # the limits end the pursuit of a zero


def _ball(query: Query, point: fmpq, order: int, bits: int) -> Ball:
    if sizing.fits_pairs(query.process, order, bits):
        return _Unlumped.of(query).combine(_ByPairs(query, point, order, bits))
    return query.combine(_BySets(query, point, order, bits))


class _Unlumped(Query):
    """A query that uses no symmetry."""

    @classmethod
    def of(cls, query: Query) -> "_Unlumped":
        return cls(query.engine, query.quantity, query.start)

    @cached_property
    def shares(self) -> Shares:
        return distribution(self.process, self.start)


def _unsettled(query: Query, weights: Weights) -> tuple[fmpq, Weights]:
    """Return the chance of a start that is sure to fix, and the starts that may go either way."""
    sources = query.engine.sources
    sure = sum((w for mask, w in weights.items() if mask & sources == sources), fmpq())
    return sure, {mask: w for mask, w in weights.items() if mask & sources not in (0, sources)}


class _ByLineages(Arithmetic[Ball]):
    """Series in balls, each coefficient to within about 2^−bits."""

    def __init__(self, query: Query, point: fmpq, order: int, bits: int) -> None:
        self._query, self._engine = query, query.engine
        self._point, self._order, self._bits = point, order, bits

    def solve(self, unknown: Unknown, weights: Weights) -> Ball:
        sure, unsettled = _unsettled(self._query, weights)
        balls = self._coefficients(unsettled) if unsettled else []
        middle, radius = [ball.middle[0] for ball in balls], [ball.radius[0] for ball in balls]
        return Ball(fmpq_poly(middle) + sure, fmpq_poly(radius), self._order + 1)

    def divide(self, top: Ball, bottom: Ball) -> Ball:
        return top / bottom

    def chance(self, odds: Odds) -> Ball:
        fitness = self._engine.process.fitness
        return odds_series([odds], fitness, self._point, self._order + 1, self._bits)[0]

    @abstractmethod
    def _coefficients(self, weights: Weights) -> list[Ball]:
        """Return the mean of each coefficient over some starts."""


class _ByPairs(_ByLineages):
    def _coefficients(self, weights: Weights) -> list[Ball]:
        from ..solvers.lineages.pairs.slopes import EveryStart

        engine, point = self._engine, self._point
        solver = engine.solution(
            ("pairs", point), lambda: EveryStart(engine.process, engine.sources, point)
        )
        slopes = [solver.slope(weights, self._bits)] if self._order else []
        return [solver.value(weights, self._bits + 2 * engine.graph.size.bit_length()), *slopes]


class _BySets(_ByLineages):
    def _coefficients(self, weights: Weights) -> list[Ball]:
        from ..solvers.lineages.pairs.walk import Walk
        from ..solvers.lineages.rounded import RoundedLineages

        engine, point, order = self._engine, self._point, self._order
        # Each order loses about the bits of N², and the sets are at most N^(order + 1).
        lost = (order + 1) * (3 * engine.graph.size.bit_length() + 2) + 16
        bits = self._bits + lost + -(self._bits + lost) % 32
        key = "rounded lineages", point, bits
        known = engine.known_solution(key)
        if known is None or known.order < order:
            self._announce(bits)

        def begin() -> RoundedLineages:
            root = Walk(engine.process, engine.sources).root
            return RoundedLineages(engine.process, point, engine.symmetry, root, bits)

        lineages, middle = engine.solution(key, begin), fmpq_poly()
        for mask, weight in weights.items():
            middle += fmpq_poly(lineages.coefficients(mask, order)) * weight
        total = sum(weights.values())
        return [Ball.around(middle[k], total * lineages.radius(k)) for k in range(order + 1)]

    def _announce(self, bits: int) -> None:
        process, order = self._engine.process, self._order
        sets = lineage_cost(self._query, order)
        what = f"A certified series of order {order} on {process.graph.name}"
        advice = "An estimate (simulate) is within reach, and a lower order may be."
        memory = sizing.sets_mebibytes(process, order, sets, bits)
        check_limit("memory", memory, what + " needs about {} MiB", advice)
        forewarn(sizing.sets_seconds(process, order, sets, bits), what, advice)
