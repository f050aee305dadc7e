"""The public `Question`: a table of contents of the kinds of answer, each in a file of its own."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from math import factorial
from typing import Any, TypeVar

from flint import fmpq

from ..algebra.enclosure import Enclosure
from ..algebra.rational import Rational, to_count
from ..algebra.rational_function import RationalFunction
from ..algebra.rounding import note_float, resting_on
from ..process.description import describe_start
from ..process.graph import Graph
from ..process.starts import Start
from ..runtime.errors import InputError
from ..runtime.limits import check_limit
from .estimate import Estimate
from .formulas import check_method, find_formulas
from .query import Query
from .remembering import remembered, remembered_each

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False, repr=False)
class Question:
    """One quantity from one start. Nothing is computed until a kind of answer is asked for.

    Under a game the variable is δ. It goes wherever r does, and may also be given as `delta=`.
    """

    _query: Query

    @property
    def graph(self) -> Graph:
        """The graph."""
        return self._query.process.graph

    @property
    def rule(self) -> str:
        """The rule's name."""
        return str(self._query.process.rule)

    @property
    def quantity(self) -> str:
        """The quantity's name."""
        return self._query.quantity

    @property
    def start(self) -> Start:
        """Where the mutants begin."""
        return self._query.start

    @property
    def average(self) -> str:
        """How a conditional time is averaged over a random start."""
        return self._query.average

    @property
    def variable(self) -> str:
        """ "r", or "delta" under a game."""
        return self._query.process.fitness.variable

    @property
    def domain(self) -> tuple[Rational | None, Rational | None]:
        """The open interval outside which some fitness is not positive. None is no bound."""
        low, high = (
            x if x is None else Rational.from_flint(x) for x in self._query.process.fitness.domain
        )
        return low, high

    @property
    def rounded(self) -> bool:
        """Whether the model rests on a float that was computed, and so is not exact."""
        return self._query.process.rounded

    def model_data(self) -> dict[str, Any]:
        """Return the rule, the fitness and the moment as JSON data, without their defaults."""
        data = self._query.process.data
        if self._query.variance:
            data["variance"] = True
        elif self._query.power != 1:
            data["moment"] = self._query.power
        return data

    def moment(self, order: int) -> "Question":
        """Ask for the mean of T^order, where T is the time whose mean this question asks for."""
        self._require_mean_time("A moment")
        check_limit("moment", to_count(order, "The order of a moment", 1), "The moment is {}")
        return Question(replace(self._query, power=int(order)))

    def variance(self) -> "Question":
        """Ask for the variance of the time: its second moment less the square of its mean."""
        self._require_mean_time("A variance")
        return Question(replace(self._query, variance=True))

    def formula(
        self,
        method: str = "auto",
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> RationalFunction:
        """Return the exact rational function, by "fraction-free", "modular" or "auto"."""
        return formulas([self], method, jobs=jobs, executor=executor, checkpoint=checkpoint)[0]

    def taylor(
        self, order: int, at: object = None, method: str = "auto", *, digits: int | None = None
    ) -> Any:
        """Return the coefficients of (r − at)⁰ to (r − at)^order: exact, or to certified digits.

        `at` is by default 1, or 0 under a game. The method is "chain", "lineages" (for the
        probability at neutrality), or "auto".
        """
        query, point, order = self._query, self._centre(at), _to_order(order)
        if digits is not None:
            from .digits import enclose_series

            return self._answer(enclose_series, at, point, order, to_digits(digits), method)
        if query.process.symbols:
            from .symbols import symbolic_series

            return self._answer(symbolic_series, at, point, order, method)
        from .series import exact_series

        return self._answer(exact_series, at, point, order, method)

    def taylor_method(self, order: int, at: object = None, method: str = "auto") -> str:
        """Return the method that an exact `taylor` would use: "lineages" or "chain"."""
        from .series import choose_series_method

        with self._query.engine.working():
            return choose_series_method(self._query, self._centre(at), _to_order(order), method)

    def derivative(
        self, order: int = 1, at: object = None, method: str = "auto", *, digits: int | None = None
    ) -> Any:
        """Return the derivative of the given order: exact, or to certified digits."""
        coefficient = self.taylor(order, at, method, digits=digits)[-1]
        return coefficient if order < 2 else coefficient * factorial(order)

    def exact(self, r: object = None, *, delta: object = None) -> Any:
        """Return the exact value at a rational r, without building the formula."""
        return self.taylor(0, self._given(r, delta))[0]

    def enclose(self, r: object = None, digits: int = 15, *, delta: object = None) -> Enclosure:
        """Return a value with at least `digits` correct significant digits, and a proved radius."""
        from .digits import enclose

        given = self._given(r, delta)
        return self._answer(enclose, given, self._query.point(given), to_digits(digits))

    def cdf(
        self,
        r: object = None,
        steps: Any = None,
        digits: int | None = None,
        *,
        delta: object = None,
    ) -> Any:
        """Return P(T ≤ t) for t = 0 to `steps`, given the outcome: exact, or certified."""
        from .distribution import distribution

        self._require_mean_time("A distribution")
        given, last = self._given(r, delta), to_count(steps, "The number of steps")
        digits = None if digits is None else to_digits(digits)
        return self._answer(distribution, given, self._query.point(given), last, digits)

    def simulate(
        self,
        r: object = None,
        runs: int = 100_000,
        seed: int = 0,
        *,
        jobs: int | None = None,
        samples: bool = False,
        delta: object = None,
    ) -> Estimate:
        """Estimate the quantity by simulating individuals. The seed fixes the result.

        With `samples`, the estimate also keeps the values that it is made of.
        """
        from .simulating import simulate

        point = self._query.point(self._given(r, delta))
        check_limit("runs", to_count(runs, "The number of runs", 1), "{} runs were asked for")
        note_float()
        with self._query.engine.working():
            return simulate(
                self._query, point, int(runs), to_count(seed, "The seed"), jobs, samples
            )

    def __repr__(self) -> str:
        query, what = self._query, self.quantity
        if query.variance or query.power != 1:
            what = f"{'variance' if query.variance else f'moment {query.power}'} of {what}"
        return f"<{what} on {self.graph.name}, {query.process}, {describe_start(self.start)}>"

    def _answer(self, kind: Callable[..., Answer], given: object, *arguments: Any) -> Answer:
        """Return kind(query, *arguments), or what a checkpoint holds for it."""

        def compute() -> Answer:
            with self._query.engine.working():
                return kind(self._query, *arguments)

        def key() -> dict[str, Any]:
            return {**self._query.key, kind.__name__: list(map(str, arguments))}

        return resting_on(remembered(key, compute), self, given)

    def _given(self, r: object, delta: object) -> object:
        if delta is not None and self.variable != "delta":
            raise InputError("delta is the strength of selection in a game. This model takes r.")
        if (r is None) == (delta is None):
            raise InputError(f"Give one value of {self.variable}.")
        return r if delta is None else delta

    def _centre(self, at: object) -> fmpq:
        return self._query.point(self._query.process.fitness.neutral if at is None else at)

    def _require_mean_time(self, what: str) -> None:
        if self.quantity == "probability":
            raise InputError(f"{what} belongs to a time, and this question is a probability.")
        if self._query.variance or self._query.power != 1:
            raise InputError(f"{what} belongs to the time itself, not to one of its moments.")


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

    def compute(wanted: Sequence[int]) -> Sequence[Any]:
        queries = [questions[k]._query for k in wanted]
        with ExitStack() as stack:
            for engine in sorted({query.engine for query in queries}, key=id):  # so none deadlock
                stack.enter_context(engine.working())
            plain = [query for query in queries if not query.process.symbols]
            if len(plain) == len(queries):
                return find_formulas(queries, method, jobs, executor, checkpoint)
            from .symbols import symbolic_formula

            found = iter(find_formulas(plain, method, jobs, executor, checkpoint) if plain else ())
            return [
                symbolic_formula(query, method, jobs, executor, checkpoint)
                if query.process.symbols
                else next(found)
                for query in queries
            ]

    keys = [partial(_formula_key, question._query, method) for question in questions]
    found = remembered_each(keys, compute)
    return [resting_on(f, question) for f, question in zip(found, questions, strict=True)]


def _formula_key(query: Query, method: str) -> dict[str, Any]:
    return {**query.key, "formula": method}


def _to_order(order: object) -> int:
    count = to_count(order, "The order")
    check_limit("order", count, "The order is {}")
    return count


def to_digits(digits: object) -> int:
    """Return a number of digits that a user asked for."""
    count = to_count(digits, "The number of digits", 1)
    check_limit("digits", count, "{} digits were asked for")
    return count
