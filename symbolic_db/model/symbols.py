"""Formulas, series, values and matrices of a process that has symbols of the user's own."""

import os
from abc import ABC
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..algebra.formula import Formula
from ..algebra.series import Series, divide_terms
from ..algebra.symbolic import Scalar, substitute, taylor_terms
from ..algebra.symbolic_function import in_order, to_formula
from ..process.chain import Chain
from ..process.matrix import TransitionMatrix, matrix_of
from ..process.process import Process
from ..process.rates import Odds
from ..process.validity import domain_of
from ..runtime.errors import InputError
from ..runtime.limits import check_limit
from ..runtime.workers import Runner
from ..solvers.equations import Unknown
from ..solvers.symbolic.chains import chain_system
from ..solvers.symbolic.solving import solve
from .engine import Engine
from .query import Arithmetic, Query, Weights, absorbed
from .series import choose_series_method


def symbolic_formula(
    query: Query,
    method: str,
    jobs: int | None,
    executor: Executor | None,
    checkpoint: str | os.PathLike[str] | None,
) -> Formula:
    """Return the rational function of the variable and all the symbols."""
    process = query.process
    process.fitness.require_rational()

    def identity() -> dict[str, Any]:
        return {"command": "formula", "question": query.key}

    with _solving(process), Runner(jobs, executor, checkpoint, identity) as runner:
        [value] = query.combine(_ByChain(query, None, 0, method, runner)).terms
    formula: Formula = to_formula(value, _all_names(process), domain_of(process))
    return formula


def symbolic_series(query: Query, point: fmpq, order: int, method: str) -> Series:
    """Return the coefficients of orders 0 to `order` at a point, as functions of the symbols."""
    process, variable = query.process, query.process.fitness.variable
    with _solving(process), Runner() as runner:
        if choose_series_method(query, point, order, method) == "lineages":
            series = query.combine(_ByLineages(query, point, order))
        else:
            series = query.combine(_ByChain(query, point, order, "auto", runner))
    names, domain = in_order(process.symbols), domain_of(process).near(variable, point)
    return Series.about((to_formula(c, names, domain) for c in series.terms), point, variable)


def symbolic_matrix(engine: Engine, chain: Chain) -> TransitionMatrix:
    """Return the transition matrix, with entries in the variable and all the symbols."""
    process = engine.process
    names, domain = _all_names(process), domain_of(process)
    with _solving(process):
        rates = [to_formula(odds.function(process.fitness), names, domain) for odds in chain.odds]
    return matrix_of(process, chain, rates)


def _all_names(process: Process) -> tuple[str, ...]:
    return (process.fitness.variable, *in_order(process.symbols))


@contextmanager
def _solving(process: Process) -> Iterator[None]:
    """Refuse too many symbols. Nothing divides by zero if the model is valid at any values."""
    check_limit("symbols", len(process.symbols), "The model has {} symbols")
    try:
        yield
    except ZeroDivisionError:
        raise InputError(
            f"No values of {', '.join(process.symbols)} make all the weights and all the fitness "
            "positive: some of them cancel."
        ) from None


@dataclass(frozen=True)
class _Truncated:
    """The first terms of a series over the rational functions. A formula has one term."""

    terms: list[Scalar]

    def _terms_of(self, other: "_Truncated | fmpq") -> list[Scalar]:
        if isinstance(other, _Truncated):
            return other.terms
        return [other, *[fmpq()] * (len(self.terms) - 1)]

    def __add__(self, other: "_Truncated | fmpq") -> "_Truncated":
        return _Truncated([a + b for a, b in zip(self.terms, self._terms_of(other), strict=True)])

    def __neg__(self) -> "_Truncated":
        return _Truncated([-term for term in self.terms])

    def __sub__(self, other: "_Truncated | fmpq") -> "_Truncated":
        return self + -other

    def __mul__(self, other: "_Truncated | fmpq") -> "_Truncated":
        a, b = self.terms, self._terms_of(other)
        return _Truncated(
            [sum((a[j] * b[k - j] for j in range(k + 1)), fmpq()) for k in range(len(a))]
        )


class _Terms(Arithmetic[_Truncated], ABC):
    """Series at a point. If that is None, the variable stays free like the other symbols."""

    def __init__(self, query: Query, point: fmpq | None, order: int) -> None:
        self._query, self._engine, self._point, self._order = query, query.engine, point, order
        fitness = query.process.fitness
        self._fitness = fitness if point is None else fitness.to_order(order, point)

    def divide(self, top: _Truncated, bottom: _Truncated) -> _Truncated:
        return _Truncated(divide_terms(top.terms, bottom.terms))

    def chance(self, odds: Odds) -> _Truncated:
        function = odds.function(self._fitness)
        if self._point is None:
            return _Truncated([function])
        variable, terms = self._fitness.variable, self._order + 1
        return _Truncated(taylor_terms(function, variable, self._point, terms))


class _ByLineages(_Terms):
    def solve(self, unknown: Unknown, weights: Weights) -> _Truncated:
        from ..solvers.symbolic.lineages import SymbolicLineages

        engine, point = self._engine, fmpq(self._point or 0)
        lineages = engine.solution(
            ("symbolic lineages", point),
            lambda: SymbolicLineages(engine.process, point, engine.symmetry, engine.root),
        )
        total = _Truncated([fmpq()] * (self._order + 1))
        for mask, weight in weights.items():
            total += _Truncated(lineages.coefficients(mask, self._order)) * weight
        return total


class _ByChain(_Terms):
    def __init__(
        self, query: Query, point: fmpq | None, order: int, method: str, runner: Runner
    ) -> None:
        super().__init__(query, point, order)
        self._method, self._runner = method, runner
        self._chain = query.engine.chain(query.shares, "exact_states", self._check_states)
        self._rates = [odds.function(self._fitness) for odds in self._chain.odds]
        if point is not None and order == 0:
            self._rates = [substitute(x, {self._fitness.variable: point}) for x in self._rates]
        self._means = query.means
        self._solved: dict[Unknown, list[Scalar]] = {}

    def _check_states(self, count: int) -> None:
        what = f"From this start {self._engine.graph.name} has at least {{}} states, with symbols"
        advice = "Put in numbers, or take the probability's series at neutrality (taylor)."
        check_limit("symbolic_states", count, what, advice)

    def solve(self, unknown: Unknown, weights: Weights) -> _Truncated:
        terms = self._order + 1
        found: list[Scalar] = [fmpq()] * terms
        if self._chain:
            if unknown not in self._solved:
                self._solved[unknown] = self._solve_all(unknown)
            first = self._means.index(weights) * terms
            found = self._solved[unknown][first : first + terms]
        return _Truncated([found[0] + absorbed(self._engine, unknown, weights), *found[1:]])

    def _solve_all(self, unknown: Unknown) -> list[Scalar]:
        """Return the terms of every mean that the query will ask for."""
        index, point = self._chain.index, self._point or fmpq()
        means = [{index[m]: w for m, w in mean.items() if index[m] >= 0} for mean in self._means]
        system = chain_system(
            self._chain, self._rates, unknown, means, self._fitness.variable, point, self._order
        )
        return solve(system, self._method, self._runner)
