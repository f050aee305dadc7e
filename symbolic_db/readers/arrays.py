"""Adjacency matrices held as arrays, dense or sparse. Row u, column v is the edge u → v."""

from collections.abc import Hashable, Sequence
from typing import Any

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted

Entries = dict[tuple[int, int], Any]


def from_array(
    array: Any, weighted: bool, name: str = "graph", labels: Sequence[Hashable] | None = None
) -> Graph:
    """Return the graph of a matrix. It is directed if the matrix is not symmetric."""
    if len(array.shape) != 2 or array.shape[0] != array.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, and this has the shape {quoted(array.shape)}. "
            "Give a list of edges as a pandas table or a networkx graph."
        )
    check_size(array.shape[0], 0)
    entries = _sparse_entries(array) if hasattr(array, "tocoo") else _dense_entries(array)
    labels = labels or range(array.shape[0])
    for (u, v), entry in entries.items():
        if entry != entry:
            raise InputError(
                f"The entry in row {quoted(labels[u])} and column {quoted(labels[v])} is nan. "
                "Write 0 for no edge. Even --unweighted, or weight=None, cannot tell if it is one."
            )
    if not weighted or array_is_boolean(array):
        entries = dict.fromkeys(entries, 1)
    directed = any(entries.get((v, u)) != entry for (u, v), entry in entries.items())
    edges = ((labels[u], labels[v], w) for (u, v), w in entries.items() if directed or u <= v)
    return Graph.from_edges(edges, vertices=labels, directed=directed, name=name)


def array_is_boolean(array: Any) -> bool:
    """Whether the entries are true and false."""
    return bool(getattr(array, "dtype", None) == "bool")


def _dense_entries(array: Any) -> Entries:
    import numpy as np

    dense = np.asarray(np.ma.filled(array, 0))
    if dense.dtype.kind not in "biufO":
        raise InputError(f"A matrix of weights must hold real numbers, not {dense.dtype}.")
    present = dense != 0
    check_size(0, int(present.sum()) // 2)
    rows, columns = present.nonzero()
    # The entries stay NumPy's own scalars, so that a float32 keeps its short decimal.
    return dict(zip(zip(rows.tolist(), columns.tolist(), strict=True), dense[present], strict=True))


def _sparse_entries(array: Any) -> Entries:
    check_size(0, array.nnz // 2)
    sparse = array.tocoo(copy=True)
    sparse.sum_duplicates()
    sparse.eliminate_zeros()
    places = zip(sparse.row.tolist(), sparse.col.tolist(), strict=True)
    return dict(zip(places, sparse.data, strict=True))
