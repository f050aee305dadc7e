"""`as_graph`: the one entry for whatever a user passes as a graph in Python."""

import os
import sys
from typing import Any, cast

from ..process.graph import Graph, Unreadable, check_size, check_weight_name
from ..runtime.errors import InputError, quoted
from ..runtime.files import PathLike
from .building import as_asked
from .options import Options


def as_graph(thing: object, weight: str | None = "weight") -> Graph:
    """Return the graph of a networkx or igraph graph, a matrix, a pandas table or a path.

    `weight` names the attribute or column of the weights, and None ignores them. The default takes
    the weights if there are any; any other name must be found.
    """
    if not isinstance(weight, str | None) and not hasattr(thing, "nodes"):
        raise InputError(f"weight must be a name or None, not {quoted(weight)}.")
    if isinstance(thing, Unreadable):
        raise thing.error
    if isinstance(thing, Graph):
        check_weight_name(weight, [], f"{thing.name} already has its weights, and")
        return as_asked(thing, Options(weight=weight))
    if isinstance(thing, str | os.PathLike) or is_frame(thing):
        from .reading import read_graph

        return read_graph(cast(PathLike, thing), weight=weight)
    if hasattr(thing, "is_directed") and hasattr(thing, "nodes"):
        return Graph.from_networkx(thing, weight)
    if _is_from(thing, "igraph", "Graph"):
        return _from_igraph(thing, weight)
    if _is_matrix(thing):
        from .arrays import from_array

        check_weight_name(weight, [], "A matrix")
        return from_array(thing, Options(weight=weight))
    raise InputError(
        f"{quoted(thing)} is not a graph. Give a family such as sdb.ring(6), a networkx or igraph "
        "graph, a NumPy or SciPy matrix, a pandas table, or the path of a file."
    )


def is_one_graph(thing: object) -> bool:
    """Whether `as_graph` would take this as one graph, though it may be iterable."""
    return (
        isinstance(thing, Graph | Unreadable | str | os.PathLike)
        or hasattr(thing, "is_directed")
        or is_frame(thing)
        or (_is_matrix(thing) and len(getattr(thing, "shape", ())) == 2)
    )


def is_frame(thing: object) -> bool:
    """Whether this is a pandas table."""
    return _is_from(thing, "pandas", "DataFrame")


def _is_from(thing: object, module: str, kind: str) -> bool:
    """Test a type without importing its library, which is loaded if it made the object."""
    return isinstance(thing, getattr(sys.modules.get(module), kind, ()))


def _is_matrix(thing: object) -> bool:
    return (
        _is_from(thing, "numpy", "ndarray")
        or _is_from(thing, "scipy.sparse", "sparray")
        or _is_from(thing, "scipy.sparse", "spmatrix")
        or _is_from(thing, "sympy", "MatrixBase")
    )


def _from_igraph(graph: Any, weight: str | None) -> Graph:
    check_size(graph.vcount(), graph.ecount())
    check_weight_name(weight, graph.es.attributes(), "The graph")
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(labels)) < len(labels):
        raise InputError('Two vertices have the same name. Rename one, or delete graph.vs["name"].')
    weights = graph.es[weight] if weight in graph.es.attributes() else [1] * graph.ecount()
    edges = (
        (labels[u], labels[v], 1 if w is None else w)  # igraph's mark of an attribute never set
        for (u, v), w in zip(graph.get_edgelist(), weights, strict=True)
    )
    name = str(graph["name"]) if "name" in graph.attributes() else "graph"
    return Graph.from_edges(edges, vertices=labels, directed=graph.is_directed(), name=name)
