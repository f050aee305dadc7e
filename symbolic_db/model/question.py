"""A question (a graph, a rule, a start and a quantity), and each kind of answer to it."""

import operator
import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from math import factorial
from typing import TYPE_CHECKING, Any, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational, to_count, to_exact
from ..algebra.rational_function import RationalFunction
from ..algebra.series import Series, divide_series
from ..process.chain import FIXED, Chain
from ..process.description import describe_start, fingerprint
from ..process.graph import Graph
from ..process.starts import Start
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit, current_limits
from ..runtime.workers import Runner
from ..solvers.equations import Sum, Unknown
from .engine import Engine, Weights
from .estimate import Estimate
from .formulas import ChainFormulas, Quotient, check_method, divide_quotients, to_sums

if TYPE_CHECKING:
    from ..solvers.chain_series import Vector

Value = TypeVar("Value", RationalFunction, fmpq, fmpq_poly)
Mean = TypeVar("Mean")

QUANTITIES = {
    "probability": Unknown.PROBABILITY,
    "time": Unknown.WEIGHTED_TIME,
    "absorption-time": Unknown.ABSORPTION_TIME,
}


def check_quantity(quantity: object) -> None:
    """Refuse a quantity that does not exist."""
    if not isinstance(quantity, str) or quantity not in QUANTITIES:
        raise InputError(f"There is no quantity {quoted(quantity)}. Use {', '.join(QUANTITIES)}.")


def to_fitness(r: object) -> fmpq:
    """Return a user's fitness exactly."""
    value = to_exact(r, "The fitness r")
    if value <= 0:
        raise InputError(f"The fitness r must be positive, not {quoted(r)}.")
    return value


@dataclass(frozen=True, eq=False, repr=False)
class Question:
    """One quantity from one start. Nothing is computed until a kind of answer is asked for."""

    _engine: Engine
    quantity: str
    start: Start
    average: str = "pooled"

    @property
    def graph(self) -> Graph:
        """The graph."""
        return self._engine.graph

    @property
    def rule(self) -> str:
        """The rule's name."""
        return str(self._engine.rule)

    def formula(
        self,
        method: str = "auto",
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> RationalFunction:
        """Return the exact rational function of r, by "fraction-free", "modular" or "auto"."""
        return formulas([self], method, jobs=jobs, executor=executor, checkpoint=checkpoint)[0]

    def taylor(self, order: int, at: object = 1, method: str = "auto") -> Series:
        """Return the exact coefficients of (r − at)⁰ to (r − at)^order.

        The method is "chain", "lineages" (for the probability at r = 1), or "auto".
        """
        terms, point = to_count(order, "The order") + 1, to_fitness(at)
        if self.taylor_method(order, point, method) == "lineages":
            from .series import lineage_series

            series = lineage_series(self._engine, self._weights, order)
        else:
            series = self._chain_series(point, terms)
        return Series.of(series, terms, point)

    def taylor_method(self, order: int, at: object = 1, method: str = "auto") -> str:
        """Return the method that `taylor` would use: "lineages" or "chain"."""
        from .series import choose_series_method

        check_limit("order", to_count(order, "The order"), "The order is {}")
        possible = self.quantity == "probability" and to_fitness(at) == 1
        return choose_series_method(self._engine, self._weights, order, method, possible)

    def derivative(self, order: int = 1, at: object = 1, method: str = "auto") -> Rational:
        """Return the exact derivative of the given order."""
        return Rational(self.taylor(order, at, method)[-1] * factorial(order))

    def exact(self, r: object) -> Rational:
        """Return the exact value at a rational r, without building the formula."""
        return self.taylor(0, r)[0]

    def enclose(self, r: object, digits: int = 15) -> Enclosure:
        """Return a value with at least `digits` correct significant digits, and a proved radius."""
        point, engine = to_fitness(r), self._engine
        check_limit(
            "digits", to_count(digits, "The number of digits", 1), "{} digits were asked for"
        )
        bits = (digits + 3) * 10 // 3 + 2
        # A disadvantage of r costs about one factor of r for each vertex to be won.
        depth = engine.graph.size * int((1 / point).floor()).bit_length()

        def check_memory(states: int) -> None:
            if states <= current_limits().digits_states:  # or else the chain gives better advice
                what, advice = "These digits need about {} MiB", "Ask for fewer digits."
                check_limit("memory", states * (bits + depth) >> 20, what, advice)

        chain = engine.chain(self._weights, "digits_states", check_memory)

        def solver() -> Any:
            from ..solvers.certified import Certified

            return Certified(chain, point, bits, [bool(m & engine.sources) for m in chain.states])

        def mean(unknown: Unknown, weights: Weights) -> fmpq:
            if not chain:
                return _absorbed(chain, unknown, weights)
            values = engine.solution(("digits", chain, point, bits), solver).values(unknown)
            return _absorbed(chain, unknown, weights) + _mean(chain, values, weights)

        middle = self._combine(mean, operator.truediv)
        # Each mean is within 2^−bits of the truth, relatively, and a quotient within 4 · 2^−bits.
        error = middle * 4 / fmpz(2) ** bits if chain else 0
        return Enclosure.between(middle - error, middle + error, digits)

    def simulate(
        self, r: object, runs: int = 100_000, seed: int = 0, *, jobs: int | None = None
    ) -> Estimate:
        """Estimate the quantity by simulating individuals. The seed fixes the result."""
        from .simulating import simulate

        point = to_fitness(r)
        check_limit("runs", to_count(runs, "The number of runs", 1), "{} runs were asked for")
        return simulate(self, self._engine, point, int(runs), to_count(seed, "The seed"), jobs)

    def __repr__(self) -> str:
        return f"<{self.quantity} on {self.graph.name}, {self.rule}, {describe_start(self.start)}>"

    @cached_property
    def _weights(self) -> Weights:
        return self._engine.weights(self.start)

    @property
    def _parts(self) -> list[tuple[Weights, fmpq]]:
        """The means that the quantity is made of, each with its share."""
        if self.quantity == "time" and self.average == "plain":
            return [({state: fmpq(1)}, weight) for state, weight in self._weights.items()]
        return [(self._weights, fmpq(1))]

    def _combine(
        self,
        mean: Callable[[Unknown, Weights], Mean],
        divide: Callable[[Mean, Mean], Value],
        finish: Callable[[Any], Value] = lambda mean: mean,
    ) -> Value:
        """Return the quantity, given how to average an unknown over states."""

        def time(weights: Weights) -> Value:
            return divide(mean(Unknown.WEIGHTED_TIME, weights), mean(Unknown.PROBABILITY, weights))

        if self.quantity != "time":
            return finish(mean(QUANTITIES[self.quantity], self._weights))
        if self.average == "pooled":
            return time(self._weights)
        parts = (time(weights) * share for weights, share in self._parts)
        total: Value = reduce(operator.add, parts)
        return total

    def _chain_series(self, at: fmpq, terms: int) -> fmpq_poly:
        engine = self._engine
        chain = engine.chain(self._weights, "exact_states")

        def mean(unknown: Unknown, weights: Weights) -> fmpq_poly:
            from ..solvers.chain_series import ChainSeries, check_series_memory

            series = fmpq_poly([_absorbed(chain, unknown, weights)])
            if not chain:
                return series
            check_series_memory(chain, at, terms - 1, engine.advice(len(chain), "exact_states"))
            solver = engine.solution(("series", chain, at), lambda: ChainSeries(chain, at))
            vectors = solver.coefficients(unknown, terms - 1)
            return series + fmpq_poly([_mean(chain, vector, weights) for vector in vectors])

        return self._combine(mean, partial(divide_series, terms=terms))


def formulas(
    questions: Sequence[Question],
    method: str = "auto",
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> list[RationalFunction]:
    """Return the formulas of several questions. Starts on one chain share one solve."""
    check_method(method)
    questions = list(questions)
    if not all(isinstance(question, Question) for question in questions):
        raise InputError("Give a list of questions, such as model.fixation_probability(start).")
    # The last start is usually the largest, and a refusal should come before any work.
    chains = [q._engine.chain(q._weights, "formula_states") for q in reversed(questions)][::-1]
    wanted: dict[Chain, set[Sum]] = defaultdict(set)
    for question, chain in zip(questions, chains, strict=True):
        for weights, _ in question._parts:
            wanted[chain].update(to_sums(chain, weights))

    def identity() -> dict[str, Any]:
        asked = [f"{q!r} {q.average} {fingerprint(q._engine.graph)}" for q in questions]
        return {"command": "formula", "questions": asked}

    def mean(engine: Engine, chain: Chain, unknown: Unknown, weights: Weights) -> Quotient:
        absorbed = _absorbed(chain, unknown, weights)
        if not chain:
            return fmpz_poly([absorbed.p]), fmpz_poly([absorbed.q])
        solver = engine.solution(
            ("formula", chain, method), lambda: ChainFormulas(engine, chain, method)
        )
        numerators, denominator = solver.solve(unknown, wanted[chain], runner)
        total = fmpq_poly(denominator) * absorbed
        for terms, multiple in to_sums(chain, weights).items():
            total += fmpq_poly(numerators[terms]) * multiple
        return total.numer(), denominator * total.denom()

    with Runner(jobs, executor, checkpoint, identity) as runner:
        return [
            question._combine(
                partial(mean, question._engine, chain),
                divide_quotients,
                lambda mean: RationalFunction(*mean),
            )
            for question, chain in zip(questions, chains, strict=True)
        ]


def _absorbed(chain: Chain, unknown: Unknown, weights: Weights) -> fmpq:
    """Return what the start's absorbing states add to the mean."""
    if unknown is not Unknown.PROBABILITY:
        return fmpq()
    return sum((weight for mask, weight in weights.items() if chain.index[mask] == FIXED), fmpq())


def _mean(chain: Chain, vector: "Vector", weights: Weights) -> fmpq:
    places = ((chain.index[mask], weight) for mask, weight in weights.items())
    return sum((w * vector.numerators[i] for i, w in places if i >= 0), fmpq()) / vector.denominator
