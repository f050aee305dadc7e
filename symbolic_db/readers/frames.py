"""pandas tables, of edges or of adjacencies. Labels and weights stay the objects that they are."""

from collections.abc import Hashable
from dataclasses import replace
from numbers import Number
from typing import Any

from ..process.graph import Graph, Unreadable, check_size
from ..runtime.errors import InputError, quoted
from .arrays import Matrix, from_array
from .building import Link, join
from .cells import Row
from .columns import choose_columns
from .edge_lists import goes_one_way
from .options import Options
from .tables import TITLES

# A pandas DataFrame. pandas is optional, and has no annotations.
Frame = Any


def read_frame(frame: Frame, options: Options) -> tuple[str, list[Graph | Unreadable]]:
    """Return what a table was read as, and its graph."""
    if options.layout not in (None, "edges", "matrix"):
        raise InputError("The layout of a pandas table is edges or matrix.")
    matrix = None if options.layout == "edges" or options.columns else _as_matrix(frame, options)
    if matrix is not None:
        labels, array = matrix
        return TITLES["matrix"], [from_array(array, options, labels)]
    if options.layout == "matrix":
        raise InputError("Its rows and columns do not have the same labels.")
    return TITLES["edges"], [_read_edges(frame, options)]


def _as_matrix(frame: Frame, options: Options) -> tuple[list[Hashable], Matrix] | None:
    """Return the labels and entries, if rows and columns are the same vertices."""
    size, names = len(frame), [str(name) for name in frame.columns]
    if len(names) == size + 1 and sorted(map(str, frame.iloc[:, 0])) == sorted(names[1:]):
        frame, names = frame.set_index(frame.columns[0]), names[1:]  # read_csv without index_col
    if len(names) != size or len(set(names)) != size or not size:
        return None
    rows = [str(label) for label in frame.index]
    numbered = rows == [str(k) for k in range(size)]
    if set(rows) == set(names):
        place = {name: k for k, name in enumerate(names)}
        labels, array = frame.index.tolist(), frame.iloc[:, [place[row] for row in rows]].to_numpy()
    elif numbered and (options.layout or (size > 2 and _is_symmetric(frame.to_numpy()))):
        return frame.columns.tolist(), frame.to_numpy()
    else:
        return None
    if numbered and size <= 3 and options.layout is None:
        if not all(isinstance(cell, Number) for cell in array[:, :2].flat):
            return None
        whole = all(cell % 1 == 0 for cell in array[:, :2].flat)
        if whole and any(array.diagonal()) and not _is_symmetric(array):
            raise InputError(
                f"Its {size} rows of {size} numbers may be edges or an adjacency matrix. Say "
                'which: sdb.read_graph(table, layout="edges"), or layout="matrix".'
            )
    return labels, array


def _is_symmetric(array: Matrix) -> bool:
    return bool((array == array.T).all())


def _read_edges(frame: Frame, options: Options) -> Graph:
    if frame.empty or len(frame.columns) < 2:
        raise InputError("It needs a row for each edge, and two columns of vertices.")
    check_size(0, len(frame))
    values = [frame.iloc[:, k].array for k in range(len(frame.columns))]
    texts = zip(*(map(str, column) for column in values), strict=True)
    rows = [Row(0, list(cells)) for cells in texts]
    unnamed = frame.columns.tolist() == list(range(len(values)))
    if unnamed:  # the user's numbers are pandas' own, from 0
        shift = {str(k): str(k + 1) for k in range(len(values))}
        columns = tuple(shift.get(name, name) for name in options.columns)
        options = replace(
            options, columns=columns, weight=shift.get(options.weight or "", options.weight)
        )
    header = [] if unnamed else [str(name) for name in frame.columns]
    source, target, weight, kind, width = choose_columns(header, rows, options)
    if width and len(values) > width:
        raise InputError("It is not square, and its columns have no names. Give columns=(u, v).")
    for k in (source, target):
        if frame.iloc[:, k].isna().any():
            raise InputError(f"A vertex is missing in the column {quoted(frame.columns[k])}.")
    tails, heads = (map(_label, frame.iloc[:, k].tolist()) for k in (source, target))
    weights = [1] * len(rows) if weight is None or weight >= len(values) else values[weight]
    if weight is not None and weight < len(values) and frame.iloc[:, weight].isna().any():
        raise InputError("A weight is nan. Fill it in, or give weight=None (--unweighted).")
    links = [
        Link(
            u,
            v,
            int(w) if str(w) in ("True", "False") else w,
            0,
            goes_one_way(row.cell(kind), options),
        )
        for u, v, w, row in zip(tails, heads, weights, rows, strict=True)
    ]
    try:
        return join(links, (), options, parallel=False)
    except InputError as error:
        if "--" not in str(error):
            raise
        advice = "In Python, sdb.read_graph(table, directed=True, sum_repeats=True) takes either."
        raise InputError(f"{error} {advice}") from None


def _label(value: object) -> Hashable:
    if not isinstance(value, Hashable):
        raise InputError(f"{quoted(value)} cannot be a vertex.")
    return int(value) if isinstance(value, float) and value.is_integer() else value
