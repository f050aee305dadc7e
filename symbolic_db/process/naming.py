"""A name that tells a graph from others, in a counterexample, a table or a legend."""

from hashlib import sha256

from flint import fmpq

from .graph import Graph

_UNNAMED = "graph"
# With more vertices graph6 takes over 12 characters, and is no longer a name to read.
_MOST_VERTICES_IN_GRAPH6 = 12


def display_name(graph: Graph) -> str:
    """Return the graph's own name, or else one made from its edges.

    A small plain graph gets its graph6 code, which `networkx.from_graph6_bytes` reads back. Any
    other gets its size and a digest.

    >>> display_name(Graph.from_edges([(0, 1, 1), (1, 2, 1)]))
    'Bg'
    """
    if graph.name != _UNNAMED:
        return graph.name
    has_loops = any(v in row for v, row in enumerate(graph.incoming))
    plain = not (graph.directed or graph.weighted or has_loops)
    if plain and graph.size <= _MOST_VERTICES_IN_GRAPH6:
        return _graph6(graph)
    rows = (sorted((u, str(w)) for u, w in _weights(graph, v)) for v in range(graph.size))
    digest = sha256(repr(list(rows)).encode()).hexdigest()[:8]
    return f"graph-{graph.size}-{digest}"


def _weights(graph: Graph, vertex: int) -> list[tuple[int, object]]:
    row = graph.incoming[vertex].items()
    return [(u, fmpq(w, graph.scale) if isinstance(w, int) else w) for u, w in row]


def _graph6(graph: Graph) -> str:
    """Return the code, with vertices numbered by their labels if those are 0 to N − 1."""
    numbers = range(graph.size)
    numbered = set(graph.labels) == set(numbers)
    order = [graph.positions[label] for label in numbers] if numbered else list(numbers)
    bits = "".join(
        str(int(order[u] in graph.incoming[order[v]])) for v in numbers for u in range(v)
    )
    sixes = (int(bits[k : k + 6].ljust(6, "0"), 2) for k in range(0, len(bits), 6))
    return "".join(chr(63 + value) for value in (graph.size, *sixes))
