"""The public `Model`: a graph and a rule, of which questions are asked."""

from typing import Any

from ..process.graph import Graph, to_graph
from ..process.matrix import TransitionMatrix, transition_matrix
from ..process.rules import Rule
from ..process.starts import Pair, StartLike, check_start, distribution
from ..runtime.errors import InputError, quoted
from .engine import Engine
from .question import Question, check_quantity


class Model:
    """Mutants of fitness r among residents of fitness 1, on a graph, under an update rule.

    The graph is one of this package's, or any networkx graph. `weight` names the edge attribute of
    a networkx graph that holds the weights; None ignores them. The rule is "dB", "Bd" or "mix:p".

    >>> import symbolic_db as sdb
    >>> sdb.Model(sdb.ring(6)).fixation_probability(sdb.pair(1)).taylor(2)
    [1/3, 1/2, -49/288]
    """

    def __init__(self, graph: Any, rule: str = "dB", *, weight: str | None = "weight") -> None:
        parsed = Rule.parse(rule)
        self._engine = Engine(to_graph(graph, weight), parsed)

    @property
    def graph(self) -> Graph:
        """The graph, with exact weights."""
        return self._engine.graph

    @property
    def rule(self) -> str:
        """The rule's name."""
        return str(self._engine.rule)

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

    def question(
        self, quantity: str, start: StartLike = "uniform", average: str = "pooled"
    ) -> Question:
        """Ask for a quantity by name: "probability", "time" or "absorption-time"."""
        check_quantity(quantity)
        if average not in ("pooled", "plain"):
            raise InputError(f"There is no average {quoted(average)}. Use pooled or plain.")
        engine = self._engine
        checked = check_start(engine.graph, start)
        if quantity == "time":
            masks = distribution(engine.graph, engine.rule, checked)
            _require_fixation([bool(mask & engine.sources) for mask in masks], checked, average)
        return Question(engine, quantity, checked, average)

    def transition_matrix(self, start: StartLike | None = None) -> TransitionMatrix:
        """Return the lumped chain reachable from a start.

        The default start is two separated mutants on a ring, as in the paper, and else "uniform".
        """
        engine = self._engine
        if start is None:
            start = Pair(1) if engine.graph.is_ring else "uniform"
        weights = engine.weights(check_start(engine.graph, start))
        return transition_matrix(engine.graph, engine.chain(weights, "matrix_states"))

    def __repr__(self) -> str:
        return f"<Model {self.graph.name}, {self.rule}>"


def _require_fixation(possible: list[bool], start: object, average: str) -> None:
    if not any(possible):
        cause = "there are no mutants" if start == () else "no mutant lies in the graph's source"
        raise InputError(
            f"Fixation is impossible, as {cause}, so there is no time conditional on it. "
            "The absorption time exists."
        )
    if average == "plain" and not all(possible):
        raise InputError(
            "Fixation is impossible from some vertices, so the plain average of conditional times "
            "does not exist. The pooled average does."
        )
