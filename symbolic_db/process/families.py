"""The named families of graphs, defined in docs/graphs.md. Vertices are numbered from 0."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..algebra.rational import to_count
from ..runtime.errors import InputError, LimitError
from .graph import Graph, check_size

# A hypercube of more dimensions is refused without working out its size.
_MOST_DIMENSIONS = 64


def _build(name: str, size: int, neighbours: Callable[[int], Iterable[int]]) -> Graph:
    incoming = tuple(dict.fromkeys(neighbours(v), 1) for v in range(size))
    return Graph(tuple(range(size)), incoming, name=name, is_family=True)


def _from_pairs(
    name: str, size: int, pairs: Iterable[tuple[int, int]], directed: bool = False
) -> Graph:
    edges = ((u, v, 1) for u, v in pairs)
    graph = Graph.from_edges(edges, vertices=range(size), directed=directed, name=name)
    return replace(graph, is_family=True)


def ring(size: int) -> Graph:
    """Return the cycle of `size` vertices."""
    n = to_count(size, "The size of a ring", 3)
    check_size(n, n)
    return _build(f"ring:{n}", n, lambda v: ((v - 1) % n, (v + 1) % n))


def path(size: int) -> Graph:
    """Return the path of `size` vertices."""
    n = to_count(size, "The size of a path", 2)
    check_size(n, n - 1)
    return _build(f"path:{n}", n, lambda v: (u for u in (v - 1, v + 1) if 0 <= u < n))


def star(size: int) -> Graph:
    """Return the star of `size` vertices in all. Vertex 0 is the hub."""
    n = to_count(size, "The size of a star", 2)
    check_size(n, n - 1)
    return _build(f"star:{n}", n, lambda v: (0,) if v else range(1, n))


def complete(size: int) -> Graph:
    """Return the complete graph of `size` vertices, without self-loops."""
    n = to_count(size, "The size of a complete graph", 2)
    check_size(n, n * (n - 1) // 2)
    return _build(f"complete:{n}", n, lambda v: (*range(v), *range(v + 1, n)))


def bipartite(left: int, right: int) -> Graph:
    """Return the complete bipartite graph. The first `left` vertices are one side."""
    a, b = (to_count(side, "The size of a side", 1) for side in (left, right))
    check_size(a + b, a * b)
    return _build(f"bipartite:{a},{b}", a + b, lambda v: range(a, a + b) if v < a else range(a))


def cycle(size: int) -> Graph:
    """Return the ring, under its name in graph theory."""
    return ring(size)


def directed_ring(size: int) -> Graph:
    """Return the cycle on which the offspring of v can replace only v + 1."""
    n = to_count(size, "The size of a directed ring", 2)
    check_size(n, n)
    return _from_pairs(f"directed-ring:{n}", n, ((v, (v + 1) % n) for v in range(n)), True)


def wheel(size: int) -> Graph:
    """Return the wheel of `size` vertices in all: the hub 0, joined to a ring of the others."""
    n = to_count(size, "The size of a wheel", 4)
    check_size(n, 2 * (n - 1))
    pairs = [(0, v) for v in range(1, n)] + [(v, v % (n - 1) + 1) for v in range(1, n)]
    return _from_pairs(f"wheel:{n}", n, pairs)


def lattice(rows: int, columns: int) -> Graph:
    """Return the square lattice with open borders. Its vertices are numbered row by row."""
    a, b = (to_count(side, "A side of a lattice", 1) for side in (rows, columns))
    n = to_count(a * b, "The size of a lattice", 2)
    check_size(n, 2 * n - a - b)
    pairs = [(v, v + 1) for v in range(n) if (v + 1) % b] + [(v, v + b) for v in range(n - b)]
    return _from_pairs(f"lattice:{a},{b}", n, pairs)


def torus(rows: int, columns: int) -> Graph:
    """Return the square lattice whose rows and columns wrap round, numbered row by row."""
    a, b = (to_count(side, "A side of a torus", 3) for side in (rows, columns))
    n = a * b
    check_size(n, 2 * n)
    pairs = [(v, u) for v in range(n) for u in (v - v % b + (v + 1) % b, (v + b) % n)]
    return _from_pairs(f"torus:{a},{b}", n, pairs)


def hypercube(dimension: int) -> Graph:
    """Return the graph that joins numbers below 2^dimension if they differ in one bit."""
    d = to_count(dimension, "The dimension of a hypercube", 1)
    if d > _MOST_DIMENSIONS:
        raise LimitError(f"A hypercube can have at most {_MOST_DIMENSIONS} dimensions.")
    n = 2**d
    check_size(n, d * n // 2)
    pairs = ((v, v | 1 << k) for v in range(n) for k in range(d) if not v >> k & 1)
    return _from_pairs(f"hypercube:{d}", n, pairs)


def fan(blades: int, spoke: object = 1) -> Graph:
    """Return triangles that share the hub 0. Blade k has the vertices 2k − 1 and 2k.

    The edges at the hub have the weight `spoke`, a number or a SymPy expression. The rest have 1.
    """
    b = to_count(blades, "The number of a fan's blades", 1)
    n = 2 * b + 1
    check_size(n, 3 * b)
    edges = [(0, v, spoke) for v in range(1, n)] + [(v, v + 1, 1) for v in range(1, n, 2)]
    graph = Graph.from_edges(edges, name=f"fan:{b}")
    weight = next((w for u, _, w in graph.edges() if u == 0), 0)
    if weight == 1 and not graph.rounded:
        return replace(graph, is_family=True)
    return replace(graph, name=f"fan:{b} with spokes {weight}")


def superstar(leaves: int, reservoir: int, k: int) -> Graph:
    """Return the directed superstar with the centre 0, whose cycles have length k.

    Each leaf is a reservoir, then a chain of k − 2 vertices. The centre feeds every vertex of the
    reservoirs, each of which feeds the start of its chain, and each chain ends at the centre.
    """
    count = to_count(leaves, "The number of a superstar's leaves", 1)
    m = to_count(reservoir, "The size of a superstar's reservoir", 1)
    chain = to_count(k, "The length k of a superstar's cycles", 2) - 2
    n = 1 + count * (m + chain)
    check_size(n, count * (2 * m + chain))
    pairs: list[tuple[int, int]] = []
    for first in range(1, n, m + chain):
        way = [*range(first + m, first + m + chain), 0]
        for v in range(first, first + m):
            pairs += [(0, v), (v, way[0])]
        pairs += pairwise(way)
    return _from_pairs(f"superstar:{count},{m},{chain + 2}", n, pairs, True)


class Family(NamedTuple):
    """How to build a family's members, and the sizes of a small one."""

    build: Callable[..., Graph]
    example: tuple[int, ...]


FAMILIES = {
    "ring": Family(ring, (6,)),
    "cycle": Family(cycle, (6,)),
    "directed-ring": Family(directed_ring, (6,)),
    "path": Family(path, (6,)),
    "star": Family(star, (6,)),
    "complete": Family(complete, (6,)),
    "bipartite": Family(bipartite, (2, 3)),
    "wheel": Family(wheel, (6,)),
    "lattice": Family(lattice, (3, 4)),
    "torus": Family(torus, (3, 4)),
    "hypercube": Family(hypercube, (3,)),
    "fan": Family(fan, (3,)),
    "superstar": Family(superstar, (2, 2, 3)),
}


def member(name: str, *sizes: int) -> Graph:
    """Return the member of a family in `FAMILIES`.

    >>> member("torus", 3, 4)
    <Graph torus:3,4: 12 vertices>
    """
    build, example = FAMILIES[name]
    if len(sizes) != len(example):
        wanted = "one size" if len(example) == 1 else f"{len(example)} sizes"
        raise InputError(f"Write {name}:{','.join(map(str, example))}, with {wanted}.")
    return build(*sizes)
