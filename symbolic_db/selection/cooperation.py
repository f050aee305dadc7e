"""Conditions for cooperation under weak selection: the critical ratio, and σ.

In the donation game, dΨ/dδ at δ = 0 is b·B − c·C. Both conditions follow from B and C.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from flint import fmpq

from ..algebra.balls import Ball
from ..algebra.enclosure import Enclosure, bounds
from ..algebra.rational import Rational
from ..algebra.rounding import resting_on
from ..model.digits import missing_bits, to_enclosure
from ..model.engine import Engine
from ..model.games import donation
from ..model.query import Query
from ..model.question import Question, to_digits
from ..model.remembering import answer_data, read_answer
from ..process.description import fingerprint
from ..process.games import Game
from ..process.graph import Graph, Unreadable
from ..process.process import Process
from ..process.rules import Rule
from ..process.starts import Start, StartLike, check_start, distribution
from ..readers.objects import as_graph
from ..runtime.errors import Error, InputError, LimitError
from ..runtime.limits import check_limit, current_limits
from ..runtime.workers import Codec
from ..solvers.small_pairs import small_slopes
from .batches import Batch
from .ratios import ABOVE, ALWAYS, BELOW, NEVER, UNDECIDED, CriticalRatio

# Up to here a dense solve over all pairs is quicker than finding the graph's symmetry.
_MOST_VERTICES_FOR_DENSE = 14
# Orbits of pairs whose exact solve takes less time than loading the kernels, and some seconds.
_FEW_PAIRS, _MOST_PAIRS_TO_SETTLE_ZERO = 300, 2500
_GUARD_BITS = 14


@dataclass(frozen=True)
class Setting:
    """All that a condition depends on, besides the graph and the start."""

    rule: Rule
    benefit: Game  # the donation game with b = 1 and c = 0
    digits: int | None

    @classmethod
    def of(cls, rule: Rule, payoff: str, interaction: Any, digits: int | None) -> "Setting":
        """Read a user's options."""
        game = donation(1, 0, payoff, interaction=interaction)
        return cls(rule, game, None if digits is None else to_digits(digits))

    def game(self, a: int, b: int, c: int, d: int) -> Game:
        """Return another game, played in the same way."""
        return replace(self.benefit, a=fmpq(a), b=fmpq(b), c=fmpq(c), d=fmpq(d))

    @property
    def data(self) -> dict[str, Any]:
        """The setting as JSON data, without the interaction graph."""
        digits = {} if self.digits is None else {"digits": self.digits}
        return {**self.rule.data, "payoff": self.benefit.payoff, **digits}


def critical_ratio(
    graph: Any,
    rule: str = "dB",
    start: StartLike = "uniform",
    payoff: str = "average",
    digits: int | None = None,
    *,
    selection: str | None = None,
    interaction: Any = None,
    weight: str | None = "weight",
) -> CriticalRatio:
    """Return the b/c of the donation game at which dΨ/dδ is 0 at δ = 0, for some cooperators.

    >>> import symbolic_db as sdb
    >>> critical_ratio(sdb.ring(7), start=sdb.pair(1))
    b/c = 16/5; cooperation is favoured above it
    """
    setting = Setting.of(Rule.parse(rule, selection), payoff, interaction, digits)
    return _Slopes(as_graph(graph, weight), setting).ratio(start)


def critical_ratios(
    graphs: Iterable[Any],
    rule: str = "dB",
    start: StartLike = "uniform",
    payoff: str = "average",
    digits: int | None = None,
    *,
    selection: str | None = None,
    interaction: Any = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> list[CriticalRatio]:
    """Return the ratios of many graphs, on all cores. An entry for a failure says why."""
    setting = Setting.of(Rule.parse(rule, selection), payoff, interaction, digits)
    chosen = tuple(start) if isinstance(start, Iterable) and not isinstance(start, str) else start
    work: dict[str, Any] = {"jobs": jobs, "executor": executor, "checkpoint": checkpoint}
    found = survey(Batch.of(graphs), setting, lambda graph: [chosen], repr(chosen), **work)
    return [ratio for [ratio] in found]


def survey(
    batch: Batch,
    setting: Setting,
    starts: Callable[[Graph], list[StartLike]],
    starts_name: str,
    **work: Any,
) -> list[list[CriticalRatio]]:
    """Return each graph's ratio from each of its starts, or one entry with its error."""
    played = setting.benefit.interaction
    question = {"command": "critical", **setting.data, "start": starts_name}
    question["interaction"] = played and fingerprint(played)
    codec = Codec(_encode, _decode, lambda ratios: not ratios[0].error)
    found = batch.map(partial(_ratios, setting, starts), _failure, question, codec, **work)
    return [
        resting_on(ratios, graph, setting.rule, played)
        for ratios, graph in zip(found, batch.graphs, strict=True)
    ]


def structure_coefficient(
    graph: Any,
    rule: str = "dB",
    start: StartLike = "uniform",
    payoff: str = "average",
    digits: int | None = None,
    *,
    selection: str | None = None,
    interaction: Any = None,
    weight: str | None = "weight",
) -> Rational | Enclosure:
    """Return σ: mutants fix more often than residents would in their place iff σa + b > c + σd.

    To first order that difference is (B + C − Z)(a − d) + (C − B)(b − c), where Z is the slope if
    all four payoffs are 1.

    >>> import symbolic_db as sdb
    >>> structure_coefficient(sdb.wheel(7))
    241/257
    """
    setting = Setting.of(Rule.parse(rule, selection), payoff, interaction, digits)
    return _Slopes(as_graph(graph, weight), setting).sigma(start)


def judge(benefit: Ball, cost: Ball) -> tuple[Ball | None, str]:
    """Return the ratio, and where b·benefit − c·cost is positive for c > 0."""
    if not benefit.holds_zero():
        return cost / benefit, ABOVE if benefit.middle[0] > 0 else BELOW
    if benefit.radius or (cost.radius and cost.holds_zero()):
        return None, UNDECIDED
    return None, ALWAYS if cost.middle[0] < 0 else NEVER


class _Slopes:
    """B and C on one graph, from any start."""

    def __init__(self, graph: Graph, setting: Setting) -> None:
        self._graph, self._setting = graph, setting
        self._games = [setting.benefit.on(graph), setting.game(1, 1, 0, 0).on(graph)]
        self._engine = Engine(Process(graph, setting.rule, self._games[0]))
        if symbols := self._engine.process.symbols:
            raise InputError(
                f"A condition needs numbers, and there is none for {' or '.join(symbols)}. For one "
                "in symbols, take the series of order 1 under a donation game with symbols b and c."
            )

    def ratio(self, start: StartLike) -> CriticalRatio:
        number, side = None, UNDECIDED
        for benefit, cost, _ in self._ever_narrower(check_start(self._graph, start)):
            ball, side = judge(benefit, cost)
            if (number := self._number(ball)) is not None or side in (ALWAYS, NEVER):
                break
        else:
            side = UNDECIDED
        result = CriticalRatio(self._graph.name, number, side, line=self._graph.line)
        return resting_on(result, self._engine.process)

    def sigma(self, start: StartLike) -> Rational | Enclosure:
        checked = check_start(self._graph, start)
        for benefit, cost, digits in self._ever_narrower(checked):
            if (cost - benefit).bounds()[1] <= 0:
                raise InputError(
                    "There is no structure coefficient here: a greater b, or a smaller c, does not "
                    "help the mutants at first order."
                )
            if not (cost - benefit).holds_zero():
                top = benefit + cost - self._without_a_game(checked, digits)
                if (number := self._number(top / (cost - benefit))) is not None:
                    return resting_on(number, self._engine.process)
        raise InputError("σ cannot be told from zero or from infinity. Ask for the exact value.")

    def _number(self, ball: Ball | None) -> Rational | Enclosure | None:
        digits = self._setting.digits
        if ball is None:
            return None
        if digits is None:
            return Rational.from_flint(ball.middle[0])
        if missing_bits(ball.middle[0], ball.radius[0], digits):
            return None
        return to_enclosure(ball, 0, digits)

    def _without_a_game(self, start: Start, digits: int | None) -> Ball:
        """Return Z. It is 0 if all earn the same, and one random vertex's line is as any other."""
        flat = self._setting.game(1, 1, 1, 1).on(self._graph)
        if start == "uniform" or len(flat.classes) == 1:
            return Ball.exact(0)
        engine = Engine(Process(self._graph, self._setting.rule, flat))
        return _ball(*bounds(_question(engine, start).derivative(1, digits=digits)))

    def _ever_narrower(self, start: Start) -> Iterator[tuple[Ball, Ball, int | None]]:
        """Yield B and C with their digits, which are None once they are exact."""
        digits = self._setting.digits
        if digits is not None and not self._has_few_pairs(_FEW_PAIRS):
            from ..model.lineage_digits import slope_bounds

            query = Query(self._engine, "probability", start)
            for more in (0, 4, 12, 24 + digits):
                with self._engine.working():
                    found = slope_bounds(
                        query, self._games, (digits + more) * 10 // 3 + _GUARD_BITS
                    )
                yield _ball(*found[0]), _ball(*found[1]), digits + more + 2
                if more and self._has_few_pairs(_MOST_PAIRS_TO_SETTLE_ZERO):
                    break
            else:
                return
        benefit, cost = map(Ball.exact, self._exact(start))
        yield benefit, cost, None

    def _has_few_pairs(self, most: int) -> bool:
        graph, engine = self._graph, self._engine
        if graph.size**2 <= 2 * most or engine.process.is_ring:
            return True
        return engine.symmetry.estimate_sets(2) <= most

    def _exact(self, start: Start) -> list[fmpq]:
        engine = self._engine
        if self._graph.size > _MOST_VERTICES_FOR_DENSE:
            if self._graph.size**2 > 2 * current_limits().lineage_sets:
                what = f"An exact answer on {self._graph.name} has about {{}} pairs of lineages"
                advice = "Certified digits would work: --digits 8, or digits=8 in Python."
                check_limit("lineage_sets", engine.symmetry.estimate_sets(2), what, advice)
            questions = (_question(e, start) for e in (engine, self._cost_engine))
            return [question.derivative(1).flint() for question in questions]
        chances: Any = distribution(engine.process, start)
        return small_slopes(engine.process, engine.root, chances, self._games)

    @cached_property
    def _cost_engine(self) -> Engine:
        return Engine(Process(self._graph, self._setting.rule, self._games[1]))


def _question(engine: Engine, start: Start) -> Question:
    return Question(Query(engine, "probability", start))


def _ball(low: fmpq, high: fmpq) -> Ball:
    return Ball.around((low + high) / 2, (high - low) / 2)


def _ratios(
    setting: Setting, starts: Callable[[Graph], list[StartLike]], graph: Graph
) -> list[CriticalRatio]:
    return list(map(_Slopes(graph, setting).ratio, starts(graph)))


def _failure(graph: Graph | Unreadable, error: Error) -> list[CriticalRatio]:
    too_large = isinstance(error, LimitError)
    return [CriticalRatio(graph.name, None, None, str(error), too_large, graph.line)]


def _encode(ratios: list[CriticalRatio]) -> Any:
    return [
        [x.graph, None if x.ratio is None else answer_data(x.ratio), x.favoured, x.line]
        for x in ratios
    ]


def _decode(data: Any) -> list[CriticalRatio]:
    return [
        CriticalRatio(graph, None if ratio is None else read_answer(ratio), favoured, line=line)
        for graph, ratio, favoured, line in data
    ]
