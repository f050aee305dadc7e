"""Fitness from a 2 × 2 game, played with a vertex's neighbours."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..algebra.symbolic import Scalar
from ..runtime.errors import InputError, quoted
from .description import graph_data
from .fitness import Fitness
from .graph import Graph, ratio


@dataclass(frozen=True)
class Game:
    """A mutant earns a against a mutant and b against a resident; a resident earns c and d."""

    a: Scalar
    b: Scalar
    c: Scalar
    d: Scalar
    payoff: str = "average"
    form: str = "linear"
    interaction: Graph | None = None
    rounded: bool = False

    def on(self, graph: Graph) -> Fitness:
        """Return the fitness on a graph. A vertex with nobody to play earns 0."""
        matrix = [[str(self.a), str(self.b)], [str(self.c), str(self.d)]]
        data: dict[str, Any] = {"kind": "game", "matrix": matrix}
        data |= {"payoff": self.payoff, "form": self.form}
        interaction = None
        if self.interaction is not None:
            interaction = _on_positions_of(graph, self.interaction)
            data["interaction"] = graph_data(self.interaction)
        played = interaction or graph
        partners, base = [], []
        for row, weight in zip(played.outgoing, played.out_weight, strict=True):
            unit = weight if self.payoff == "average" else played.scale
            partners.append({u: ratio(w, unit) for u, w in row.items()})
            total = ratio(weight, unit) if row else fmpq(0)
            base.append((self.d * total, self.b * total))
        gain = self.c - self.d, self.a - self.b
        rounded = self.rounded or played.rounded
        return Fitness(base, self.form, gain, partners, interaction, data, rounded)


def _on_positions_of(graph: Graph, other: Graph) -> Graph:
    """Return the interaction graph with the vertices of the graph, in its order."""
    for label in other.labels:
        if label not in graph.positions:
            raise InputError(
                f"The interaction graph has the vertex {quoted(label)}, which the graph lacks."
            )
    place = [graph.positions[label] for label in other.labels]
    incoming: tuple[dict[int, Any], ...] = tuple({} for _ in graph.labels)
    for u, v, weight in other.arcs():
        incoming[place[v]][place[u]] = weight
    return Graph(graph.labels, incoming, other.scale, other.directed, rounded=other.rounded)
