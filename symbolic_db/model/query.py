"""What a question asks, and how its quantity is made of the solvers' unknowns."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from math import comb
from typing import Any, Generic, TypeVar, cast

from flint import fmpq

from ..algebra.rational import to_exact
from ..process.process import Process
from ..process.rates import Odds
from ..process.starts import Shares, Start
from ..runtime.errors import InputError, quoted
from ..solvers.equations import Outcome, Unknown
from .engine import Engine

# Anything with + − ×, whose right operand may be a rational: a function, a series, an interval.
Value = TypeVar("Value", bound=Any)
# The probability of each canonical set of mutants.
Weights = dict[int, fmpq]

QUANTITIES = {
    "probability": Outcome.FIXATION,
    "time": Outcome.FIXATION,
    "absorption-time": Outcome.EITHER,
    "extinction-time": Outcome.EXTINCTION,
}


def check_quantity(quantity: object) -> None:
    """Refuse a quantity that does not exist."""
    if not isinstance(quantity, str) or quantity not in QUANTITIES:
        raise InputError(f"There is no quantity {quoted(quantity)}. Use {', '.join(QUANTITIES)}.")


class Arithmetic(ABC, Generic[Value]):
    """What one kind of answer supplies, so that it can give every quantity from every start."""

    @abstractmethod
    def solve(self, unknown: Unknown, weights: Weights) -> Value:
        """Return Σ weight · unknown over states, absorbing ones too (see `absorbed`)."""

    @abstractmethod
    def divide(self, top: Value, bottom: Value) -> Value:
        """Return a quotient."""

    @abstractmethod
    def chance(self, odds: Odds) -> Value:
        """Return the probability of a step."""

    def mean(self, unknown: Unknown, weights: Weights) -> Value:
        """As `solve`, but extinction is found by subtraction. Inexact kinds override this."""
        if unknown.outcome is not Outcome.EXTINCTION:
            return self.solve(unknown, weights)
        fixation = self.solve(Unknown.of(Outcome.FIXATION, unknown.depth), weights)
        if unknown.depth == 0:
            return cast(Value, -fixation + sum(weights.values()))
        return cast(
            Value, self.solve(Unknown.of(Outcome.EITHER, unknown.depth), weights) - fixation
        )

    def conditional(self, unknown: Unknown, weights: Weights) -> Value:
        """Return the mean of an unknown, over the probability of its outcome."""
        top = self.mean(unknown, weights)
        return self.divide(top, self.mean(Unknown.of(unknown.outcome, 0), weights))


def absorbed(engine: Engine, unknown: Unknown, weights: Weights) -> fmpq:
    """Return what the absorbing states add to a mean."""
    if unknown.depth:
        return fmpq()
    return weights.get(engine.full if unknown.outcome is Outcome.FIXATION else 0, fmpq())


@dataclass(frozen=True, eq=False)
class Query:
    """A quantity from a start. For a time, it is the mean of T^`power`, or else the `variance`."""

    engine: Engine
    quantity: str
    start: Start
    average: str = "pooled"
    power: int = 1
    variance: bool = False

    @property
    def process(self) -> Process:
        """The graph, the rule and the fitness."""
        return self.engine.process

    @property
    def outcome(self) -> Outcome:
        """The outcome whose probability, or on which the time, is asked for."""
        return QUANTITIES[self.quantity]

    @property
    def shares(self) -> Shares:
        """The start's states, with their shares."""
        return self.engine.shares(self.start)

    @property
    def key(self) -> dict[str, Any]:
        """JSON data that tells this query from every other."""
        start: object = str(self.start)
        if isinstance(self.start, tuple):  # by position, as two labels may print alike
            start = [self.process.graph.positions[label] for label in self.start]
        asked = [self.quantity, self.average, self.power, self.variance]
        return {"process": self.process.content, "start": start, "asked": asked}

    def point(self, value: object) -> fmpq:
        """Return a user's value of the variable exactly, if every fitness is positive there."""
        fitness = self.process.fitness
        point = to_exact(value, "The fitness r" if fitness.variable == "r" else "delta")
        fitness.check_point(point, value)
        return point

    @property
    def weights(self) -> Weights | None:
        """The probability of each state, unless those vary with the fitness or a symbol."""
        shares = self.shares
        return cast(Weights, shares) if isinstance(next(iter(shares.values())), fmpq) else None

    @property
    def means(self) -> list[Weights]:
        """All the weights with which `combine` will ask for a mean."""
        if self.weights is None or self.is_plain:
            return [{state: fmpq(1)} for state in self.shares]
        return [self.weights]

    @property
    def is_plain(self) -> bool:
        """Whether each state's time is conditioned on the outcome before they are averaged."""
        return self.average == "plain" and self.quantity in ("time", "extinction-time")

    def combine(self, arithmetic: Arithmetic[Value]) -> Value:
        """Return the quantity in one kind of answer."""
        if self.quantity == "probability":
            return self._average(arithmetic, lambda w: arithmetic.mean(Unknown.PROBABILITY, w))
        if not self.variance:
            return self._moment(arithmetic, self.power)
        second, first = self._moment(arithmetic, 2), self._moment(arithmetic, 1)
        return cast(Value, second - first * first)

    def _moment(self, arithmetic: Arithmetic[Value], power: int) -> Value:
        def moment(mean: Callable[[Unknown, Weights], Value]) -> Callable[[Weights], Value]:
            return lambda weights: _total(
                _times(mean(Unknown.of(self.outcome, depth), weights), _multiple(power, depth))
                for depth in range(power, 0, -1)
            )

        if self.outcome is Outcome.EITHER:
            return self._average(arithmetic, moment(arithmetic.mean))
        if self.is_plain or self.weights is not None:
            return self._average(arithmetic, moment(arithmetic.conditional))
        outcome = Unknown.of(self.outcome, 0)
        return arithmetic.divide(
            self._average(arithmetic, moment(arithmetic.mean)),
            self._average(arithmetic, lambda weights: arithmetic.mean(outcome, weights)),
        )

    def _average(self, arithmetic: Arithmetic[Value], mean: Callable[[Weights], Value]) -> Value:
        weights = self.weights
        if weights is not None and not self.is_plain:
            return mean(weights)
        if weights is not None:
            return _total(_times(mean({state: fmpq(1)}), w) for state, w in weights.items())
        odds = cast(dict[int, list[Odds]], self.shares)
        heat = {state: _total(map(arithmetic.chance, odds[state])) for state in odds}
        total = _total(mean({state: fmpq(1)}) * share for state, share in heat.items())
        return arithmetic.divide(total, _total(heat.values()))


def _multiple(power: int, depth: int) -> fmpq:
    """Return the coefficient of C(T + depth − 1, depth) in T^power."""
    return fmpq(sum((-1) ** j * comb(depth, j) * (-j) ** power for j in range(depth + 1)))


def _times(value: Value, factor: fmpq) -> Value:
    return value if factor == 1 else cast(Value, value * factor)


def _total(values: Iterable[Value]) -> Value:
    return reduce(operator.add, values)
