"""Exact Taylor series and exact values, by lineages or from the chain."""

from abc import ABC
from dataclasses import replace
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from ..algebra.series import Series, divide_series, expand
from ..process.chain import Chain
from ..process.rates import Odds, to_rates
from ..process.starts import Pair
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit, current_limits
from ..runtime.progress import forewarn
from ..solvers.equations import Unknown
from .query import Arithmetic, Query, Weights, absorbed

if TYPE_CHECKING:
    from ..solvers.chain_series import Vector
    from ..solvers.lineages.exact import Lineages

# Each start's coefficients sum over the subsets of its mutants, which past this may cost more than
# a small chain, even when the lineages are already solved.
_FEW_MUTANTS = 8
_DIGITS = "certified digits (taylor --digits 10, or digits=10 in Python)"
_QUICKER = "Certified digits are far quicker: add --digits 10, or use .enclose or digits=10."
# Measured on graphs of 11 vertices with no symmetry.
_SECONDS_PER_STEP_AND_BIT = 2e-9


def exact_series(query: Query, point: fmpq, order: int, method: str) -> Series:
    """Return the coefficients of orders 0 to `order` at a point."""
    by_lineages = choose_series_method(query, point, order, method) == "lineages"
    arithmetic = (_ByLineages if by_lineages else _ByChain)(query, point, order)
    series = Series.of(query.combine(arithmetic), order + 1, point)
    series.variable = query.process.fitness.variable
    return series


def choose_series_method(query: Query, point: fmpq, order: int, method: str) -> str:
    """Return "lineages" or "chain", whichever is possible and has fewer unknowns."""
    engine = query.engine
    allowed = query.quantity == "probability" and method in ("auto", "lineages")
    solved = engine.known_solution(("lineages", point))
    if allowed and solved and solved.order >= order and _most_mutants(query) <= _FEW_MUTANTS:
        return "lineages"
    if not may_use_lineages(query, point, method):
        return "chain"
    cost = lineage_cost(query, order)
    if method == "auto" and chain_is_cheaper(query, order, cost, "exact_states"):
        return "chain"
    if cost > current_limits().lineage_sets:
        what = f"A series of order {order} on {engine.graph.name} has about {{}} sets of lineages"
        check_limit("lineage_sets", cost, what, _advice(query, order, cost))
    return "lineages"


def may_use_lineages(query: Query, point: fmpq, method: str) -> bool:
    """Whether lineages are possible and allowed. Refuse a method that cannot be followed."""
    if method not in ("auto", "lineages", "chain"):
        raise InputError(f"There is no method {quoted(method)}. Use auto, lineages or chain.")
    possible = query.quantity == "probability" and query.process.is_neutral_at(point)
    if method == "lineages" and not possible:
        raise InputError(
            "Lineages give only the probability, and only where all have the same fitness, as at "
            "r = 1. Use the method chain."
        )
    return possible and method != "chain"


def lineage_cost(query: Query, order: int) -> int:
    """Estimate the number of sets of lineages, or of work that is worth as much."""
    from ..solvers.lineages.sizing import estimate_lineages

    return estimate_lineages(query.process, query.engine.symmetry, order, _most_mutants(query))


def _most_mutants(query: Query) -> int:
    """Read it from the start, as finding the orbit of each single mutant can be slow."""
    if isinstance(query.start, Pair):
        return 2
    return len(query.start) if isinstance(query.start, tuple) else 1


def _advice(query: Query, order: int, cost: int) -> str:
    from ..solvers.lineages.sizing import has_digits

    if not query.process.symbols and has_digits(query.process, order, cost):
        return f"These would work: {_DIGITS}; an estimate (simulate)."
    engine = query.engine
    others = engine.advice(engine.estimate_states(query.shares), "exact_states")
    return f"A lower order may work. {others}"


class _ChainIsLargerError(Exception):
    """Stops a walk once lineages are known to be cheaper."""


def chain_is_cheaper(query: Query, order: int, cost: int, limit: str) -> bool:
    """Whether the chain is within the named limit, and less work than lineages of some cost."""
    # Under death-birth each order of the lineages draws on all the earlier ones.
    ceiling = min(cost * (1 + order // 4), int(getattr(current_limits(), limit)))
    if estimate := query.engine.estimate_states(query.shares):
        return estimate <= ceiling

    def check(count: int) -> None:
        if count > ceiling:
            raise _ChainIsLargerError

    try:
        query.engine.chain(query.shares, limit, check)
    except _ChainIsLargerError:
        return False
    return True


class _Truncated(Arithmetic[fmpq_poly], ABC):
    """Series as polynomials in the distance from a point. Terms past the order mean nothing."""

    def __init__(self, query: Query, point: fmpq, order: int) -> None:
        self._query, self._engine, self._point, self._order = query, query.engine, point, order
        self._fitness = query.process.fitness.to_order(order, point)

    def divide(self, top: fmpq_poly, bottom: fmpq_poly) -> fmpq_poly:
        return divide_series(top, bottom, self._order + 1)

    def chance(self, odds: Odds) -> fmpq_poly:
        sides = to_rates([odds], self._fitness)[0].polynomials()
        return self.divide(*(expand(fmpq_poly(p), self._point, self._order + 1) for p in sides))


class _ByLineages(_Truncated):
    def solve(self, unknown: Unknown, weights: Weights) -> fmpq_poly:
        lineages = self._engine.solution(("lineages", self._point), self._lineages)
        if lineages.order < self._order:
            self._forewarn()
        series = fmpq_poly()
        for mask, weight in weights.items():
            series += fmpq_poly(lineages.coefficients(mask, self._order)) * weight
        return series

    def _lineages(self) -> "Lineages":
        from ..solvers.lineages.exact import Lineages

        engine = self._engine
        return Lineages(engine.process, self._point, engine.symmetry, engine.root)

    def _forewarn(self) -> None:
        from ..solvers.lineages.sizing import exact_seconds

        engine, order = self._engine, self._order
        seconds = exact_seconds(engine.process, engine.symmetry, order)
        forewarn(seconds, f"The exact series of order {order} on {engine.graph.name}", _QUICKER)


class _ByChain(_Truncated):
    def solve(self, unknown: Unknown, weights: Weights) -> fmpq_poly:
        engine, point, order = self._engine, self._point, self._order
        chain = engine.chain(self._query.shares, "exact_states")
        series = fmpq_poly([absorbed(engine, unknown, weights)])
        if not chain:
            return series
        from ..solvers.chain_series import ChainSeries, check_series_memory

        key = chain, point, self._fitness.degree
        if self._fitness is not chain.fitness:
            chain = engine.solution(("cut", *key), lambda: replace(chain, fitness=self._fitness))
        advice = engine.advice(len(chain), "exact_states")
        check_series_memory(chain, point, order + max(unknown.depth - 1, 0), advice)
        if engine.known_solution(("series", *key)) is None:
            self._forewarn(chain, unknown)
        solver = engine.solution(("series", *key), lambda: ChainSeries(chain, point))
        vectors = solver.coefficients(unknown, order)
        return series + fmpq_poly([vector_mean(chain, vector, weights) for vector in vectors])

    def _forewarn(self, chain: Chain, unknown: Unknown) -> None:
        """Each bit of the answer costs a pass over the steps, and each solve has longer numbers."""
        process, solves = self._query.process, self._order + unknown.depth + 1
        if solves == 1 and process.is_neutral_at(self._point):
            return
        steps, graph = len(chain.targets), process.graph
        weight = max(w for row in graph.incoming for w in (0, *row.values()))
        bits = steps * (int(self._point.height_bits()) + 2 * int(weight).bit_length() - 2) / 2
        seconds = _SECONDS_PER_STEP_AND_BIT * steps * bits * solves * (solves + 1) / 2
        what = f"The exact {'series' if self._order else 'value'} on {graph.name}"
        forewarn(seconds, f"{what}, with {len(chain):,} states,", _QUICKER)


def vector_mean(chain: Chain, vector: "Vector", weights: Weights) -> fmpq:
    """Return Σ weight · entry over the transient states."""
    places = ((chain.index[mask], weight) for mask, weight in weights.items())
    return sum((w * vector.numerators[i] for i, w in places if i >= 0), fmpq()) / vector.denominator
