"""The public `read_graph` and `read_graphs`: they tell the kind of file, and call its reader."""

import logging
import re
from pathlib import Path

from ..process.graph import Graph, Unreadable, to_graph
from ..runtime.errors import Error, InputError
from ..runtime.files import PathLike, read_bytes
from . import graph6
from .adjacency import Grid, find_grid, read_grid
from .cells import split_rows
from .decoding import decode
from .edge_lists import names_ends, read_edge_list
from .markup import read_gml, read_graphml
from .options import Options, typed_labels

_ENDINGS = {".g6": "graph6", ".d6": "graph6", ".s6": "graph6", ".graphml": "graphml", ".gml": "gml"}
_log = logging.getLogger("symbolic_db")


def read_graphs(
    path: PathLike,
    *,
    layout: str | None = None,
    directed: bool = False,
    weight: str | None = "weight",
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Graph | Unreadable]:
    """Return every graph in a file, or in standard input for "-". docs/graphs.md has the options.

    A bad line among many graphs gives an entry with its `line` and `error`. What was read, and
    what had to be assumed, is logged at the level INFO to the logger "symbolic_db".
    """
    data = read_bytes(path, "file_bytes")
    name = "standard input" if path == "-" else Path(path).name
    options = Options(name, layout, directed, weight, header, decimal)
    try:
        text = decode(data, encoding, options)
        kind, graphs = _read(text, layout or _find_layout(text, name), options)
        if not graphs:
            raise InputError("It holds no graph.")
    except Error as error:
        raise type(error)(f"Cannot read {name}. {error}") from None
    _log.info("Read %s as %s: %s.", name, kind, _describe(graphs))
    for note in options.notes:
        _log.info("%s", note)
    return graphs


def read_graph(
    path: PathLike,
    *,
    layout: str | None = None,
    directed: bool = False,
    weight: str | None = "weight",
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Graph:
    """Return the one graph in a file: an edge list, a matrix, graph6, GraphML or GML."""
    first, *others = read_graphs(
        path, layout=layout, directed=directed, weight=weight, header=header, decimal=decimal,
        encoding=encoding,
    )  # fmt: skip
    if others:
        raise InputError(f"{path} holds {len(others) + 1:,} graphs. Use read_graphs for them all.")
    return to_graph(first)


def _find_layout(text: str, name: str) -> str | None:
    """Return the layout, or None for a table, which may be an edge list or a matrix."""
    head = text[:100_000].lstrip()
    lines = head.split("\n")[:200]
    if re.match(r"<(\?xml|graphml|!--|!DOCTYPE)", head):
        return "graphml"
    if re.search(r"(?m)^[ \t]*graph\s*\[(\s|$|[a-z]+\s)", head):
        return "gml"
    coded = sum(bool(graph6.LINE.fullmatch(line.strip())) for line in lines)
    barred = all("|" in line for line in lines if line.strip()) and len(lines) > 2  # a|b is an edge
    if head.startswith(">>") or (2 * coded > sum(map(bool, lines)) and not barred):
        return "graph6"
    return _ENDINGS.get(Path(name).suffix.lower())


def _read(text: str, layout: str | None, options: Options) -> tuple[str, list[Graph | Unreadable]]:
    if layout == "graph6":
        return "graph6", graph6.read_lines(text)
    if layout == "graphml":
        return "GraphML", [*read_graphml(text, options)]
    if layout == "gml":
        return "GML", [*read_gml(text, options)]
    rows, spaced = split_rows(text)
    if not rows:
        return "", []
    grid = None if layout == "edges" else find_grid(rows)
    if layout == "matrix" and grid is None:
        raise InputError("It is not a square matrix of numbers.")
    if grid and (layout == "matrix" or _is_matrix(grid)):
        return "an adjacency matrix", [read_grid(grid, options)]
    return "an edge list", [read_edge_list(rows, spaced, options)]


def _is_matrix(grid: Grid) -> bool:
    """Decide for a square table. One of two or three columns may as well be a list of edges."""
    size = len(grid.rows)
    if not grid.named_twice and names_ends(grid.column_labels or []):
        return False
    if size > 3 or grid.named_twice or (size == 3 and grid.row_labels):
        return True
    if size == 1 or grid.row_labels:
        return False
    ends = [row.cells[:2] for row in grid.rows]
    labels = typed_labels(cell for pair in ends for cell in pair).values()
    if not all(isinstance(label, int) for label in labels):
        return True
    # Self-loops are rare, so a reading that needs none is preferred to one that needs some.
    as_edges = all(u != v for u, v in ends) or (size == 2 and ends[0] == ends[1][::-1])
    headed = grid.column_labels is not None
    if headed and not (grid.has_empty_diagonal and not as_edges):
        return False
    if as_edges != grid.has_empty_diagonal or (size == 2 and ends[0] == ends[1][::-1]):
        return not as_edges
    raise InputError(
        f"Its {size} rows of {size} numbers may be an edge list or an adjacency matrix. "
        "Say which with --layout edges or --layout matrix."
    )


def _describe(graphs: list[Graph | Unreadable]) -> str:
    good = [graph for graph in graphs if isinstance(graph, Graph)]
    if len(graphs) > 1 or not good:
        sizes = sorted({graph.size for graph in good}) or [0]
        span = f"{sizes[0]}" + f" to {sizes[-1]}" * (len(sizes) > 1)
        return f"{len(good):,} graphs of {span} vertices"
    graph = good[0]
    edges = sum(graph.directed or u <= v for v, row in enumerate(graph.incoming) for u in row)
    kinds = f"{'un' * (not graph.weighted)}weighted, {'un' * (not graph.directed)}directed"
    return f"{graph.size:,} vertices, {edges:,} edge{'s' * (edges != 1)}, {kinds}"
