"""Guesses what a table holds, where the file does not say: edges, a matrix or neighbours.

A reading other than the edge list needs evidence that an edge list would give only by accident.
"""

from collections.abc import Callable
from itertools import pairwise

from ..process.graph import Graph
from ..runtime.errors import InputError
from .cells import Row, Table, split_table
from .edge_lists import read_edge_list
from .labels import whole_number
from .matrices import Grid, find_grid, read_grid
from .names import find_ends, named_ends
from .neighbours import (
    is_closed,
    is_multiline,
    is_mutual,
    read_adjacency,
    read_neighbours,
    with_vertices,
)
from .options import Options
from .source import Source

TITLES = {
    "edges": "an edge list",
    "matrix": "an adjacency matrix",
    "adjacency": "an adjacency list",
    "neighbours": "lists of neighbours",
}
_LEANINGS = dict.fromkeys((".edges", ".edgelist", ".el", ".ncol"), "edges") | {
    ".adjlist": "adjacency"
}


def read_text(source: Source, options: Options) -> tuple[str, Graph]:
    """Return what a text's table was read as, and its graph."""
    table = split_table(source.text, options)._replace(leaning=_LEANINGS.get(source.ending))
    return read_table(table, options)


def read_table(table: Table, options: Options) -> tuple[str, Graph]:
    """Return what a table was read as, and its graph."""
    if not table.rows:
        raise InputError("It holds no graph.")
    layout = options.layout if options.layout in TITLES else None
    if options.columns:
        if layout not in (None, "edges"):
            raise InputError(f"--columns applies to an edge list, not to {TITLES[layout]}.")
        layout = "edges"
    if layout is None and _says_adjacency(table):
        layout = "adjacency"
    if layout in (None, "matrix"):
        grid = find_grid(table.rows, options)
        if grid and (layout or _is_matrix(grid, table, options)):
            return TITLES["matrix"], read_grid(grid, options)
        if layout:
            raise InputError("It is not a square matrix of numbers.")
    rows = table.rows[1:] if options.header else table.rows
    if layout is None and options.named_weight is None and table.leaning != "edges":
        layout, rows = _find_lists(rows, options)
    if layout in _LISTS:
        return TITLES[layout], _LISTS[layout](rows, options)
    return TITLES["edges"], read_edge_list(table, options)


_LISTS: dict[str, Callable[[list[Row], Options], Graph]] = {
    "adjacency": read_adjacency,
    "neighbours": read_neighbours,
}


def _says_adjacency(table: Table) -> bool:
    # networkx starts an adjacency list with three comments, of which the second is the time.
    dated = any(k == 2 and " ".join(cells).startswith("# GMT ") for k, cells in table.comments[:2])
    return table.leaning == "adjacency" or dated or is_multiline(table.rows)


def _find_lists(rows: list[Row], options: Options) -> tuple[str | None, list[Row]]:
    """Return the layout of rows that list neighbours, and the rows without a line of counts."""
    if len(rows) < 3:
        return None, rows
    counted = len(rows[0].cells) <= 2 and whole_number(rows[0].cells[0]) == len(rows) - 1
    for body in (rows, rows[1:]) if counted and options.header is None else (rows,):
        if layout := _lists_layout(body):
            widths = {len(row.cells) for row in body}
            # These few rows are as likely to be edges, which give a ring too.
            if (widths == {3} and len(body) == 3) or (widths == {2} and len(body) % 2):
                options.note(f"If it holds {TITLES[layout]}, use --layout {layout}.")
                break
            if widths <= {2, 3, 4}:
                options.note("If each row is an edge, use --layout edges.")
            return layout, body
    return None, rows


def _lists_layout(rows: list[Row]) -> str | None:
    widths = {len(row.cells) for row in rows}
    if widths != {2} and is_mutual(rows):
        return "adjacency"
    if all(cell.isdigit() for cell in rows[-1].cells) and is_mutual(with_vertices(rows)):
        return "neighbours"
    # With each edge listed once, some vertex has nobody left to list.
    if any(len(row.cells) == 1 for row in rows[1:]) and is_closed(rows):
        return "adjacency"
    return None


def _is_matrix(grid: Grid, table: Table, options: Options) -> bool:
    """Decide for a square table. One of two to four columns may as well be a list of edges."""
    size = len(grid.rows)
    if not grid.named_twice and named_ends(grid.column_labels or []):
        return False
    if size > 4 or grid.named_twice or (size > 2 and grid.row_labels):
        return True
    if grid.row_labels:
        return False
    ends = [row.cells[:2] for row in grid.rows]
    if any(whole_number(cell) is None for pair in ends for cell in pair):
        return True
    # Self-loops are rare, so a reading that needs none is preferred to one that needs some.
    both_ways = size == 2 and ends[0] == ends[1][::-1]
    as_edges = all(u != v for u, v in ends) or both_ways
    if size == 4:
        return _is_matrix_of_four(grid, as_edges, table.leaning, options)
    if grid.column_labels is not None:
        return grid.has_empty_diagonal and (grid.is_symmetric or not as_edges) and not both_ways
    if as_edges != grid.has_empty_diagonal or both_ways:
        return not as_edges
    if as_edges and table.leaning is not None:
        other = "edges" if table.leaning == "matrix" else "matrix"
        options.note(f"If it is {TITLES[other]}, use --layout {other}.")
        return table.leaning == "matrix"
    raise _ambiguous(size)


def _is_matrix_of_four(grid: Grid, as_edges: bool, leaning: str | None, options: Options) -> bool:
    """Tell a matrix from four edges that each have a weight and a time."""
    if not as_edges or grid.is_symmetric or grid.has_empty_diagonal:
        return True
    if leaning == "edges" or find_ends(grid.column_labels or []):
        options.note("If it is an adjacency matrix, use --layout matrix.")
        return False
    times = [whole_number(row.cells[3]) for row in grid.rows]
    if all(a is not None and b is not None and a <= b for a, b in pairwise(times)):
        raise _ambiguous(4)
    options.note("If each row is an edge with a weight and a time, use --layout edges.")
    return True


def _ambiguous(size: int) -> InputError:
    return InputError(
        f"Its {size} rows of {size} numbers may be an edge list or an adjacency matrix. "
        "Say which with --layout edges or --layout matrix."
    )
