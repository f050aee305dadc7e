"""Adjacency matrices held as arrays, dense or sparse. Row u, column v is the edge u → v."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .cells import Row, Table
from .matrices import join_entries, refuse_nan
from .options import Options
from .source import explained
from .tables import TITLES, read_table

# An array of NumPy, SciPy or SymPy. They share no type, and only NumPy's has annotations.
Matrix = Any
Entries = dict[tuple[int, int], Any]


def choose_array(arrays: dict[str, Matrix], options: Options) -> Matrix:
    """Return the array that the user named, or else a file's only matrix."""
    if options.part is not None:
        if options.part not in arrays:
            raise InputError(f"It has no array {quoted(options.part)}, only {quoted([*arrays])}.")
        return arrays[options.part]
    tables = [name for name, array in arrays.items() if _is_table(array)]
    names = [name for name in tables if len(set(arrays[name].shape)) == 1] or tables
    if len(names) != 1:
        raise InputError(
            f"It must have one matrix, but has the arrays {quoted([*arrays], 200)}. "
            "Name one with --part."
        )
    if len(tables) > 1:
        options.note(f"The array {quoted(names[0])} was read; --part NAME reads another.")
    return arrays[names[0]]


def _is_table(array: Matrix) -> bool:
    shape = getattr(array, "shape", ())
    return len(shape) == 2 and min(shape) > 1 and array.dtype.kind in "biufc"


def read_array(array: Matrix, options: Options) -> Graph:
    """Return the graph of a file's array: a matrix, or rows of two vertices and a weight."""
    if not hasattr(array, "shape"):
        raise InputError("That part of it is not an array.")
    if hasattr(array, "check_format"):
        _check_indices(array)
    is_dense_table = len(array.shape) == 2 and not hasattr(array, "tocoo")
    is_narrow = is_dense_table and array.shape[0] > array.shape[1] and array.shape[1] in (2, 3)
    layout = options.layout if options.layout in TITLES else None
    if layout == "matrix" or not (is_narrow or layout or options.columns):
        return from_array(array, options)
    if not is_dense_table:
        raise InputError("Only a dense array of two dimensions can list edges.")
    check_size(0, array.size // 3)
    rows = [Row(k, list(map(str, row))) for k, row in enumerate(array, 1) if len(row)]
    options.note("The rows of the array were read as a table.")
    as_table = replace(options, layout=layout or "edges", header=bool(options.header))
    return read_table(Table(rows, None), as_table)[1]


def _check_indices(array: Matrix) -> None:
    """Refuse a damaged sparse matrix, whose indices SciPy would follow out of its memory."""
    with explained("as a sparse matrix"):
        array.check_format(full_check=True)
        if (array.indptr[1:] < array.indptr[:-1]).any():  # SciPy skips this if it has no entries
            raise ValueError("its rows or columns are out of order")


def from_array(array: Matrix, options: Options, labels: Sequence[Hashable] | None = None) -> Graph:
    """Return the graph of a matrix. It is directed if the matrix is not symmetric."""
    options.refuse_named_weight("A matrix")
    if len(array.shape) != 2 or array.shape[0] != array.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, and this has the shape {quoted(array.shape)}. "
            "Give a list of edges as a pandas table or a text file."
        )
    check_size(array.shape[0], 0)
    is_sparse = hasattr(array, "tocoo")
    entries = _sparse_entries(array) if is_sparse else _dense_entries(array)
    labels = labels or range(array.shape[0])
    for (u, v), entry in entries.items():
        if entry != entry and (options.weight is not None or not is_sparse):
            place = f"in row {quoted(labels[u])} and column {quoted(labels[v])}"
            if is_sparse:
                raise InputError(f"The entry {place} is nan. --unweighted would make it 1.")
            refuse_nan("nan", place)
    if options.weight is None or getattr(array, "dtype", None) == "bool":
        entries = dict.fromkeys(entries, 1)
    return join_entries(entries, dict(enumerate(labels)), options)


def _dense_entries(array: Matrix) -> Entries:
    import numpy as np

    dense = np.asarray(np.ma.filled(array, 0))
    if dense.dtype.kind not in "biufO":
        raise InputError(f"A matrix of weights must hold real numbers, not {dense.dtype}.")
    with explained("as a matrix"):  # pandas' NA cannot be compared
        present = dense != 0
    check_size(0, int(present.sum()) // 2)
    rows, columns = present.nonzero()
    # The entries stay NumPy's own scalars, so that a float32 keeps its short decimal.
    return dict(zip(zip(rows.tolist(), columns.tolist(), strict=True), dense[present], strict=True))


def _sparse_entries(array: Matrix) -> Entries:
    check_size(0, array.nnz // 2)
    sparse = array.tocoo(copy=True)
    sparse.sum_duplicates()
    sparse.eliminate_zeros()
    places = zip(sparse.row.tolist(), sparse.col.tolist(), strict=True)
    return dict(zip(places, sparse.data, strict=True))
