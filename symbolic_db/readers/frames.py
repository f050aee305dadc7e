"""pandas tables, of edges or of adjacencies."""

from typing import Any

from ..process.graph import Graph
from .arrays import from_array
from .cells import Row
from .edge_lists import read_edge_list
from .options import Options


def read_frame(frame: Any, weight: str | None) -> Graph:
    """Return the graph of a table: a matrix if its rows and columns have the same labels."""
    if len(frame.index) == len(frame.columns) and set(frame.index) == set(frame.columns):
        labels = frame.index.tolist()
        return from_array(frame[labels].to_numpy(), weight is not None, labels=labels)
    table = [frame.columns, *frame.itertuples(index=False)]
    rows = [Row(k, list(map(str, cells))) for k, cells in enumerate(table, 1)]
    return read_edge_list(rows, False, Options("graph", "edges", False, weight, True, "point"))
