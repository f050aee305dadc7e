"""A graph, a rule and a fitness: all that sets the process, before a start is chosen."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import fmpq

from ..algebra.rational_function import RationalFunction
from ..algebra.symbolic import Scalar, substitute, symbols_of
from ..runtime.errors import InputError
from .description import digest, fingerprint
from .fitness import Fitness
from .flips import Arriving, Flips
from .graph import Graph, Weight, ratio
from .rates import to_rates
from .rules import Draw, Rule


class Process:
    """One evolutionary process. It does not change once made."""

    def __init__(self, graph: Graph, rule: Rule, fitness: Fitness | None = None) -> None:
        self.graph, self.rule = graph, rule
        self.fitness = fitness or Fitness.constant(graph.size)
        structure = graph.symbols | symbols_of(rule.share)
        if self.fitness.variable in structure:
            raise InputError(
                f"{self.fitness.variable} is the variable of the fitness, so a weight or a share "
                "cannot use it. Give that symbol another name."
            )
        # The user's own, without the variable.
        self.symbols = tuple(sorted(structure | self.fitness.symbols))
        self.rounded = graph.rounded or rule.rounded or self.fitness.rounded

    def __reduce__(self) -> tuple[Any, ...]:
        return Process, (self.graph, self.rule, self.fitness)

    @cached_property
    def draws(self) -> list[Draw]:
        """Who replaces whom."""
        return self.rule.draws(self.graph)

    @cached_property
    def arriving(self) -> Arriving:
        """The draws' arcs, by the vertex that they can change."""
        arriving: Arriving = [{} for _ in range(self.graph.size)]
        for k, draw in enumerate(self.draws):
            for parent, place, weight in draw.arcs:
                if parent != place:
                    arriving[place].setdefault(k, []).append((parent, weight))
        return arriving

    def flips(self) -> Flips:
        """Return a new reader of the odds that vertices change."""
        return Flips(self.draws, self.arriving, self.fitness)

    def flip_chance(self, mutants: int, vertex: int) -> RationalFunction:
        """Return the probability that one step changes a vertex's type."""
        self.require_numbers("A rate in one variable")
        flips = self.flips()
        odds = [flips.odds[k] for _, kinds in flips.changes(mutants, [(vertex, 1)]) for k in kinds]
        rates = to_rates(odds, self.fitness)
        return sum((rate.function() for rate in rates), RationalFunction([0]))

    @cached_property
    def neutral_parents(self) -> list[dict[int, Scalar]]:
        """`[v][u]` is the probability that a step puts u's offspring on v, if all are as fit."""
        parents: list[dict[int, Scalar]] = [{} for _ in range(self.graph.size)]
        for draw in self.draws:
            unit = ratio(draw.chance, sum(weight for _, weight in draw.entries()))
            for u, v, weight in draw.arcs:
                row = parents[v]
                row[u] = row[u] + unit * weight if u in row else unit * weight
        return parents

    def is_neutral_at(self, point: fmpq) -> bool:
        """Whether everyone has the same fitness there, in every state."""
        fitness = self.fitness
        if fitness.partners:
            return not point
        if fitness.is_constant:
            return point == 1
        return len({substitute(level, {"r": point}) for level in fitness.extreme_levels}) == 1

    @cached_property
    def shape(self) -> Graph:
        """A graph with just the symmetries of the process. Its weights are only colours."""
        graph, played = self.graph, self.fitness.interaction
        sites = {} if self.fitness.partners else self.fitness.classes
        if played is None and len(sites) <= 1 and not graph.symbols:
            return graph
        marks: list[dict[int, tuple[Weight | Hashable, ...]]] = [
            {u: (weight,) for u, weight in row.items()} for row in graph.incoming
        ]
        for u, v, weight in played.arcs() if played else ():
            marks[v][u] = *marks[v].get(u, (0,)), weight
        for k, vertices in enumerate(sites.values() if len(sites) > 1 else ()):
            for v in vertices:
                marks[v][v] = *marks[v].get(v, (0,)), k
        colours: dict[Hashable, int] = {}
        incoming: tuple[dict[int, Weight], ...] = tuple(
            {u: colours.setdefault(mark, len(colours) + 1) for u, mark in row.items()}
            for row in marks
        )
        directed = graph.directed or bool(played and played.directed)
        return Graph(graph.labels, incoming, directed=directed)

    @property
    def is_ring(self) -> bool:
        """Whether the graph is a ring, and the process has all of its symmetries."""
        return self.graph.is_ring and self.shape.is_ring

    def require_numbers(self, what: str) -> None:
        """Refuse symbols, for a kind of answer that needs numbers."""
        if self.symbols:
            raise InputError(
                f"{what} needs numbers, and there is none for {' or '.join(self.symbols)}. Put a "
                "number in its place, or ask for a formula, a series or an exact value."
            )

    def substitute(self, values: Mapping[str, fmpq]) -> "Process":
        """Return the process with numbers for some symbols. No weight may become zero."""
        rule = self.rule
        if rule.share is not None:
            rule = replace(rule, share=substitute(rule.share, values))
        return Process(self.graph.substitute(values), rule, self.fitness.substitute(values))

    @property
    def data(self) -> dict[str, Any]:
        """All but the graph, as JSON data. What has its default value is left out."""
        data = self.rule.data
        if self.fitness.data:
            data["fitness"] = dict(self.fitness.data)
        if self.fitness.variable != "r":
            data["variable"] = self.fitness.variable
        if self.symbols:
            data["symbols"] = list(self.symbols)
        return data

    def __str__(self) -> str:
        parts = [str(self.rule)]
        if self.rule.selection != "birth":
            parts.append(f"selection on {self.rule.selection}")
        if self.fitness.data:
            parts.append("a game" if self.fitness.partners else "fitness by site")
        return ", ".join(parts)

    @cached_property
    def fingerprint(self) -> str:
        """A short digest of the whole process. Under a plain rule it is that of the graph."""
        rest = {key: value for key, value in self.data.items() if key != "rule"}
        return digest([fingerprint(self.graph), rest]) if rest else fingerprint(self.graph)

    @cached_property
    def content(self) -> str:
        """A digest of the numbers that set the process, by position. Labels play no part."""
        graph, fitness = self.graph, self.fitness
        rows = [
            [(u, str(ratio(w, unit))) for u, w in row.items()]
            for table, unit in ((graph.incoming, graph.scale), (fitness.partners, 1))
            for row in table
        ]
        levels = [str(level) for pair in (*fitness.base, fitness.gain) for level in pair]
        return digest([str(self.rule), self.rule.selection, fitness.form, rows, levels])
