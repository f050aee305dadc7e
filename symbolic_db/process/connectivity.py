"""Strongly connected components, and whether a graph lets fixation be settled."""

from collections.abc import Iterable, Sequence

from ..runtime.errors import InputError, quoted
from .graph import Graph


def strong_components(
    successors: Sequence[Iterable[int]], order: Iterable[int] | None = None
) -> list[list[int]]:
    """Return the strongly connected components, each after all it can reach, else in `order`.

    This is Tarjan's algorithm. It is here because importing a graph library would take longer
    than a whole small command.
    """
    size = len(successors)
    low = [-1] * size
    stack: list[int] = []
    components = []
    for root in range(size) if order is None else order:
        if low[root] >= 0:
            continue
        low[root] = 0
        stack.append(root)
        trail = [(root, 0, iter(successors[root]))]
        while trail:
            v, depth, rest = trail[-1]
            for u in rest:
                if low[u] < 0:
                    low[u] = len(stack)
                    trail.append((u, len(stack), iter(successors[u])))
                    stack.append(u)
                    break
                if low[u] < low[v]:
                    low[v] = low[u]
            else:
                trail.pop()
                if low[v] == depth:
                    components.append(stack[depth:])
                    for u in stack[depth:]:
                        low[u] = size
                    del stack[depth:]
                else:
                    parent = trail[-1][0]
                    low[parent] = min(low[parent], low[v])
    return components


def source_vertices(graph: Graph) -> int:
    """Return the mask of the vertices whose descendants can take over the graph.

    There must be exactly one component that nothing outside it can replace. With two, each could
    keep its own type for ever.
    """
    sources = [
        component
        for component in strong_components(graph.incoming)
        if {u for v in component for u in graph.incoming[v]} <= set(component)
    ]
    if len(sources) == 1:
        return sum(1 << v for v in sources[0])
    pieces = strong_components(
        [{*i, *o} for i, o in zip(graph.incoming, graph.outgoing, strict=True)]
    )
    if len(pieces) > 1:
        raise InputError(
            f"The graph is disconnected, so fixation cannot be settled: it has {len(pieces)} "
            f"components, {_name(graph, pieces)}. Give one component at a time."
        )
    raise InputError(
        f"The graph has {len(sources)} sources, so fixation cannot be settled: nothing outside "
        f"them can replace {_name(graph, sources)}."
    )


def _name(graph: Graph, components: list[list[int]]) -> str:
    def one(component: list[int]) -> str:
        labels = [quoted(graph.labels[v]) for v in sorted(component)[:5]]
        return "{" + ", ".join(labels + ["..."] * (len(component) > 5)) + "}"

    return " and ".join([one(c) for c in components[:4]] + ["others"] * (len(components) > 4))
