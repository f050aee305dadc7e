"""Twins: vertices that can be swapped while all the others stay."""

from collections import defaultdict
from collections.abc import Hashable
from operator import mul
from random import Random

from .graph import Graph


def twin_classes(graph: Graph) -> list[list[int]]:
    """Return the classes of vertices that a transposition exchanges.

    Twins joined by weight w (0 if they are not joined) have equal rows once each is given w as its
    weight to itself. Random sums find the candidates in linear time; rows are then compared.
    """
    random = Random(0)
    marks = [random.getrandbits(61) for _ in range(graph.size)]
    buckets: dict[Hashable, list[int]] = defaultdict(list)
    for v, (into, out) in enumerate(zip(graph.incoming, graph.outgoing, strict=True)):
        loop = into.get(v, 0)
        sums = [sum(map(mul, map(marks.__getitem__, row), row.values())) for row in (into, out)]
        for weight in {0, *into.values()}:
            added = marks[v] * (weight - loop)
            buckets[loop, weight, sums[0] + added, sums[1] + added].append(v)
    leader = list(range(graph.size))
    for candidates in buckets.values():
        while len(candidates) > 1:  # more than once only if sums collide
            first, *others = candidates
            candidates = []
            for v in others:
                if _are_twins(graph, first, v):
                    leader[v] = leader[first]
                else:
                    candidates.append(v)
    classes: dict[int, list[int]] = defaultdict(list)
    for v, first in enumerate(leader):
        classes[first].append(v)
    return list(classes.values())


def quotient(graph: Graph, classes: list[list[int]]) -> Graph:
    """Return the graph on the classes of twins. A self-loop's weight tells the kind of class."""
    class_of = {v: c for c, twins in enumerate(classes) for v in twins}
    kinds: dict[Hashable, int] = {}
    rows = []
    for c, twins in enumerate(classes):
        row = graph.incoming[twins[0]]
        kind = kinds.setdefault((len(twins), row.get(twins[0]), row.get(twins[-1])), len(kinds) + 1)
        rows.append({class_of[u]: weight for u, weight in row.items()} | {c: kind})
    return Graph(tuple(range(len(classes))), tuple(rows), directed=graph.directed)


def _are_twins(graph: Graph, u: int, v: int) -> bool:
    for rows in (graph.incoming, graph.outgoing):
        swapped = dict(rows[u])
        to_u, to_v = swapped.pop(u, 0), swapped.pop(v, 0)
        swapped.update((w, weight) for w, weight in ((v, to_u), (u, to_v)) if weight)
        if swapped != rows[v]:
            return False
    return True
