"""The named families of graphs. Vertices are numbered from 0."""

from collections.abc import Callable, Iterable

from ..algebra.rational import to_count
from .graph import Graph, check_size


def _build(name: str, size: int, neighbours: Callable[[int], Iterable[int]]) -> Graph:
    incoming = tuple(dict.fromkeys(neighbours(v), 1) for v in range(size))
    return Graph(tuple(range(size)), incoming, name=name, is_family=True)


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
