"""The public `Model`: a graph, a rule and a fitness, of which questions are asked."""

from collections.abc import Hashable, Iterable
from typing import Any

from ..algebra.symbolic import to_names
from ..process.games import Game
from ..process.graph import Graph
from ..process.matrix import TransitionMatrix, matrix_of
from ..process.process import Process
from ..process.rules import Rule
from ..process.sites import Sites
from ..process.starts import Pair, Start, StartLike, check_start, distribution
from ..readers.objects import as_graph
from ..runtime.errors import InputError, quoted
from .engine import Engine
from .query import Query, check_quantity
from .question import Question


class Model:
    """Mutants among residents, on a graph, under an update rule.

    The graph is one of this package's, a networkx or igraph graph, a matrix, a table or a path.
    `weight` names the edge attribute that holds the weights; None ignores them. The rule is "dB",
    "Bd", "mix:p", "link", "imitation" or "pairwise", and `selection` acts on "birth" or "death".
    Mutants have fitness r and residents 1, unless `fitness` is `sites(...)` or a `game(...)`.
    `symbols` names those in the text of the rule.

    >>> import symbolic_db as sdb
    >>> sdb.Model(sdb.ring(6)).fixation_probability(sdb.pair(1)).taylor(2)
    [1/3, 1/2, -49/288]
    """

    def __init__(
        self,
        graph: Any,
        rule: str = "dB",
        *,
        weight: str | None = "weight",
        selection: str | None = None,
        fitness: Sites | Game | None = None,
        symbols: str | Iterable[str] = (),
    ) -> None:
        parsed = Rule.parse(rule, selection, to_names(symbols))
        if not isinstance(fitness, Sites | Game | None):
            raise InputError(
                f"{quoted(fitness)} is not a kind of fitness. Give sdb.sites(...), sdb.game(...) "
                "or sdb.donation(...). A value of r goes to the answer, as in .exact(2)."
            )
        own = as_graph(graph, weight)
        self._engine = Engine(Process(own, parsed, fitness.on(own) if fitness else None))

    @property
    def graph(self) -> Graph:
        """The graph, with exact weights."""
        return self._engine.graph

    @property
    def rule(self) -> str:
        """The rule's name."""
        return str(self._engine.process.rule)

    @property
    def selection(self) -> str:
        """Where selection acts: "birth" or "death"."""
        return self._engine.process.rule.selection

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names of the model's own symbols, without r or delta."""
        return self._engine.process.symbols

    def model_data(self) -> dict[str, Any]:
        """Return the rule and the fitness as JSON data, without their defaults."""
        return self._engine.process.data

    def fixation_probability(self, start: StartLike = "uniform") -> Question:
        """Ask for the probability Ψ that the mutants take over."""
        return self.question("probability", start)

    def fixation_time(self, start: StartLike = "uniform", average: str = "pooled") -> Question:
        """Ask for the mean number of steps τ to fixation, given that it happens.

        From a random start, "pooled" is Σwψτ / Σwψ, and "plain" is Σwτ.
        """
        return self.question("time", start, average)

    def absorption_time(self, start: StartLike = "uniform") -> Question:
        """Ask for the mean number of steps until one type is left."""
        return self.question("absorption-time", start)

    def extinction_time(self, start: StartLike = "uniform", average: str = "pooled") -> Question:
        """Ask for the mean number of steps until the mutants are lost, given that they are."""
        return self.question("extinction-time", start, average)

    def each_vertex(self, quantity: str = "probability") -> dict[Hashable, Question]:
        """Ask for a quantity from one mutant on each vertex. The questions share their solve.

        A vertex from which a conditional time's outcome is impossible is left out.
        """
        check_quantity(quantity)
        engine = self._engine
        labels = [
            label
            for v, label in enumerate(engine.graph.labels)
            if _is_possible(engine, quantity, 1 << v)
        ]
        if not labels:
            _require_outcome(engine, quantity, "uniform", "pooled")
        engine.asks_every_vertex = True
        return {label: self.question(quantity, [label]) for label in labels}

    def question(
        self, quantity: str, start: StartLike = "uniform", average: str = "pooled"
    ) -> Question:
        """Ask for a quantity by name: "probability", "time", or another time's own name."""
        check_quantity(quantity)
        if average not in ("pooled", "plain"):
            raise InputError(f"There is no average {quoted(average)}. Use pooled or plain.")
        engine = self._engine
        checked = check_start(engine.graph, start)
        if quantity in _CONDITIONS:
            _require_outcome(engine, quantity, checked, average)
        return Question(Query(engine, quantity, checked, average))

    def transition_matrix(self, start: StartLike | None = None) -> TransitionMatrix:
        """Return the lumped chain reachable from a start.

        The default start is two separated mutants on a ring, as in the paper, and else "uniform".
        """
        engine = self._engine
        if start is None:
            start = Pair(1) if engine.graph.is_ring else "uniform"
        engine.process.fitness.require_rational()
        with engine.working():
            chain = engine.chain(engine.shares(check_start(engine.graph, start)), "matrix_states")
        if engine.process.symbols:
            from .symbols import symbolic_matrix

            return symbolic_matrix(engine, chain)
        return matrix_of(engine.process, chain)

    def __repr__(self) -> str:
        return f"<Model {self.graph.name}, {self._engine.process}>"


# For each conditional time: its outcome, and the type that must lie in the graph's source.
_CONDITIONS = {"time": ("Fixation", "mutant"), "extinction-time": ("Extinction", "resident")}


def _is_possible(engine: Engine, quantity: str, mutants: int) -> bool:
    if quantity not in _CONDITIONS:
        return True
    return bool(engine.sources & (mutants if quantity == "time" else ~mutants))


def _require_outcome(engine: Engine, quantity: str, start: Start, average: str) -> None:
    outcome, kind = _CONDITIONS[quantity]
    masks = distribution(engine.process, start)
    possible = [_is_possible(engine, quantity, mask) for mask in masks]
    if not any(possible):
        cause = f"no {kind} lies in the graph's source"
        if masks.keys() <= {0, engine.full}:
            cause = f"there are no {kind}s"
        raise InputError(
            f"{outcome} is impossible, as {cause}, so there is no time conditional on it. "
            "The absorption time exists."
        )
    if average == "plain" and not all(possible):
        raise InputError(
            f"{outcome} is impossible from some vertices, so the plain average of conditional "
            "times does not exist. The pooled average does."
        )
