"""The population's structure: a weighted directed graph with exact weights and any labels."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm
from typing import Any, TypeAlias, cast

from flint import fmpq

from ..algebra.rational import Rational
from ..algebra.rounding import is_rounded, resting_on
from ..algebra.symbolic import Scalar, Symbolic, is_negative, substitute, symbols_of, to_scalar
from ..runtime.errors import Error, InputError, quoted
from ..runtime.limits import check_limit

Weight: TypeAlias = int | Scalar


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A graph on which an edge u → v lets u's offspring replace v.

    Inside the package a vertex is its position in `labels`, and a set of vertices is a bit mask.
    `incoming[v][u]` is the weight of u → v times `scale`, which makes it an integer unless it
    holds a symbol.
    """

    labels: tuple[Hashable, ...]
    incoming: tuple[dict[int, Any], ...]
    scale: int = 1
    directed: bool = False
    name: str = "graph"
    is_family: bool = False  # so that its name says all
    line: int | None = None  # in a file of one graph a line
    rounded: bool = False  # whether some weight was a computed float

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Hashable, Hashable, object]],
        *,
        vertices: Iterable[Hashable] = (),
        directed: bool = False,
        name: str = "graph",
    ) -> "Graph":
        """Build a graph from (u, v, weight) triples. Parallel edges add; weight 0 is no edge."""
        position = {label: v for v, label in enumerate(dict.fromkeys(vertices))}
        weights: dict[tuple[int, int], Weight] = {}
        rounded = False
        for tail, head, given in edges:
            u = position.setdefault(tail, len(position))
            v = position.setdefault(head, len(position))
            if isinstance(given, int | fmpq) and given >= 0:
                weight: Weight = given
            else:
                weight, rounded = _weight(given, tail, head), rounded or is_rounded(given)
            if weight:
                pair = (u, v) if directed or u <= v else (v, u)
                weights[pair] = weights[pair] + weight if pair in weights else weight
        if not position:
            raise InputError("The graph has no vertices.")
        check_size(len(position), len(weights))
        scale = 1
        for denominator in {int(w.q) for w in weights.values() if isinstance(w, fmpq)}:
            scale = lcm(scale, denominator)
            digits = scale.bit_length() * 3 // 10
            check_limit("number_digits", digits, "The weights' common denominator has {} digits")
        arcs = len(weights) if directed else 2 * len(weights)
        check_limit("memory", arcs * scale.bit_length() >> 22, "The weights need about {} MiB")
        incoming: tuple[dict[int, Any], ...] = tuple({} for _ in position)
        for (u, v), weight in weights.items():
            scaled = weight * scale
            incoming[v][u] = scaled if isinstance(scaled, Symbolic) else int(scaled)
            if not directed:
                incoming[u][v] = incoming[v][u]
        graph = cls(tuple(position), incoming, scale, directed, name, rounded=rounded)
        return graph._in_ring_order()

    @classmethod
    def from_networkx(cls, graph: Any, weight: str | None = "weight") -> "Graph":
        """Convert a networkx graph. `weight` names the edge attribute; None ignores weights."""
        if not hasattr(graph, "is_directed") or not hasattr(graph, "nodes"):
            raise InputError(f"{quoted(graph)} is not a graph of networkx.")
        if weight not in (None, "weight"):
            names = dict.fromkeys(name for _, _, data in graph.edges(data=True) for name in data)
            check_weight_name(weight, list(names), "The graph")
        check_size(graph.number_of_nodes(), graph.number_of_edges())
        edges = ((u, v, data.get(weight, 1)) for u, v, data in graph.edges(data=True))
        name = str(graph.name or "graph")
        return cls.from_edges(edges, vertices=graph.nodes, directed=graph.is_directed(), name=name)

    def to_networkx(self) -> Any:
        """Return the graph in networkx, with exact weights."""
        import networkx

        graph = (networkx.DiGraph if self.directed else networkx.Graph)(name=self.name)
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from(
            (u, v, w.sympy() if isinstance(w, Symbolic) else w) for u, v, w in self.edges()
        )
        return graph

    @property
    def size(self) -> int:
        """The number of vertices, N."""
        return len(self.labels)

    @property
    def weighted(self) -> bool:
        """Whether some edge has a weight other than 1."""
        return any(w != self.scale for row in self.incoming for w in row.values())

    def edges(self) -> Iterator[tuple[Hashable, Hashable, Rational | Symbolic]]:
        """Yield (u, v, weight) by label. An undirected edge comes once."""
        for u, row in enumerate(self.outgoing):
            for v, weight in row.items():
                if self.directed or u <= v:
                    if isinstance(weight, Symbolic):
                        yield self.labels[u], self.labels[v], cast(Symbolic, weight / self.scale)
                    else:
                        exact = Rational(weight, self.scale)
                        yield self.labels[u], self.labels[v], resting_on(exact, self)

    def arcs(self) -> Iterator[tuple[int, int, Weight]]:
        """Yield (u, v, scaled weight) by position. An undirected edge comes both ways."""
        for v, row in enumerate(self.incoming):
            for u, weight in row.items():
                yield u, v, weight

    @cached_property
    def symbols(self) -> set[str]:
        """The symbols in the weights."""
        return symbols_of(*{weight for row in self.incoming for weight in row.values()})

    def substitute(self, values: Mapping[str, fmpq]) -> "Graph":
        """Return the graph with numbers for some symbols, and each vertex where it was."""
        if not self.symbols & values.keys():
            return self
        rows = [{u: substitute(w, values) for u, w in row.items()} for row in self.incoming]
        unit = lcm(*{int(w.q) for row in rows for w in row.values() if isinstance(w, fmpq)})
        incoming = tuple(
            {u: int(w * unit) if isinstance(w, fmpq) else w * unit for u, w in row.items()}
            for row in rows
        )
        return replace(self, incoming=incoming, scale=self.scale * unit, is_family=False)

    @cached_property
    def outgoing(self) -> tuple[dict[int, Any], ...]:
        """`outgoing[u][v]` is `incoming[v][u]`."""
        if not self.directed:
            return self.incoming
        rows: tuple[dict[int, Any], ...] = tuple({} for _ in self.labels)
        for v, row in enumerate(self.incoming):
            for u, weight in row.items():
                rows[u][v] = weight
        return rows

    @cached_property
    def out_weight(self) -> list[Any]:
        """The total weight leaving each vertex."""
        return [sum(row.values()) for row in self.outgoing]

    @cached_property
    def in_weight(self) -> list[Any]:
        """The total weight arriving at each vertex."""
        return [sum(row.values()) for row in self.incoming] if self.directed else self.out_weight

    def position(self, label: Hashable) -> int:
        """Return the position of a user's vertex, or say that there is none."""
        try:
            return self.positions[label]
        except (KeyError, TypeError):
            some = ", ".join(map(quoted, self.labels[:6])) + (", ..." if self.size > 6 else "")
            raise InputError(
                f"The graph has no vertex {quoted(label)}. Its vertices are {some}."
            ) from None

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        """The position of each label."""
        return {label: v for v, label in enumerate(self.labels)}

    @cached_property
    def is_ring(self) -> bool:
        """Whether this is a cycle of equal weights, with positions in order round it."""
        n, weight = self.size, self.incoming[0].get(1)
        return n >= 3 and all(
            row == {(v - 1) % n: weight, (v + 1) % n: weight} for v, row in enumerate(self.incoming)
        )

    def _in_ring_order(self) -> "Graph":
        """Reorder a cycle's vertices round it, so that a shuffled ring is known as a ring."""
        if any(len(row) != 2 for row in self.incoming):
            return self
        order = {0: 0}
        v = 0
        while unseen := self.incoming[v].keys() - order.keys():
            v = min(unseen)
            order[v] = len(order)
        if len(order) < self.size:
            return self
        incoming = tuple({order[u]: w for u, w in self.incoming[v].items()} for v in order)
        ordered = replace(self, labels=tuple(self.labels[v] for v in order), incoming=incoming)
        return ordered if ordered.is_ring else self

    def __repr__(self) -> str:
        return f"<Graph {self.name}: {self.size} vertices>"


@dataclass(frozen=True)
class Unreadable:
    """Stands for a bad graph among many, so that the rest are not lost."""

    name: str
    line: int | None
    error: Error


def check_weight_name(weight: str | None, names: Sequence[Hashable], owner: str) -> None:
    """Refuse a name for the weights that is not the default, nor among the edges' attributes."""
    if weight not in (None, "weight", *names):
        others = f" Its edges have {quoted(names)}." if names else ""
        raise InputError(
            f"{owner} has no edge attribute {quoted(weight)}.{others} "
            "Leave weight out, or give weight=None to ignore the weights."
        )


def check_size(vertices: int, edges: int) -> None:
    """Refuse a graph that is too large to hold."""
    check_limit("vertices", vertices, "The graph has {} vertices")
    check_limit("edges", edges, "The graph has {} edges")


def members(mask: int) -> Iterator[int]:
    """Yield the vertices of a bit mask, highest first."""
    while mask:
        vertex = mask.bit_length() - 1
        yield vertex
        mask ^= 1 << vertex


def mask_of(vertices: Iterable[int]) -> int:
    """Return the bit mask of some vertices."""
    mask = 0
    for vertex in vertices:
        mask |= 1 << vertex
    return mask


def ratio(top: Weight, bottom: Weight) -> Scalar:
    """Return the exact quotient of two weights."""
    return (fmpq(top) if isinstance(top, int) else top) / bottom


def _weight(given: object, tail: Hashable, head: Hashable) -> Scalar:
    what = f"The weight of the edge from {quoted(tail)} to {quoted(head)}"
    weight = to_scalar(given, what)
    if is_negative(weight):
        raise InputError(f"{what} is {quoted(given)}, and a weight cannot be negative.")
    return weight
