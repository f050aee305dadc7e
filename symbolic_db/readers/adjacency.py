"""Adjacency matrices, with or without labels. The entry in row u and column v is u → v."""

from typing import NamedTuple

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .cells import Row, is_number, read_weights
from .options import Options, typed_labels

_MOST_TITLES = 5


class Grid(NamedTuple):
    """A square of cells, and the labels of its rows and columns if the file has them."""

    rows: list[Row]
    row_labels: list[str] | None
    column_labels: list[str] | None

    @property
    def named_twice(self) -> bool:
        """Whether both rows and columns have labels, which no edge list would."""
        return bool(self.row_labels and self.column_labels)

    @property
    def has_empty_diagonal(self) -> bool:
        """Whether no vertex has a self-loop."""
        return all(not row.cells[k].strip("0.,e+") for k, row in enumerate(self.rows))


def find_grid(rows: list[Row]) -> Grid | None:
    """Return the rows as a matrix, below any title, if they have the shape of one."""
    for skipped in range(min(_MOST_TITLES, len(rows))):
        if (grid := _grid(rows[skipped:])) and len(grid.rows) > 1:
            return grid
        cells = rows[skipped].cells
        has_numbers = len(cells) > 1 and all(map(is_number, cells[-2:]))
        if has_numbers or 1 < len(cells) == len(rows[-1].cells) <= 3:  # it may be an edge
            break
    return None


def _grid(rows: list[Row]) -> Grid | None:
    grid = _headed_grid(rows[0], rows[1:]) if len(rows) > 2 else None
    if grid or _square(rows):
        return grid or Grid(rows, None, None)
    labels, rest = [row.cells[0] for row in rows], [Row(k, cells[1:]) for k, cells in rows]
    if _square(rest) and len(set(labels)) == len(rows) and not any(map(is_number, labels)):
        return Grid(rest, labels, None)
    return None


def _headed_grid(head: Row, body: list[Row]) -> Grid | None:
    size, names = len(body), head.cells[-len(body) :]
    if len(head.cells) - size not in (0, 1) or len(set(names)) != size:
        return None
    if _square(body) and len(head.cells) == size:
        counts = [str(k) for k in range(size + 1)]
        is_header = not _numeric([head]) or names in (counts[:-1], counts[1:])
        return Grid(body, None, names) if is_header else None
    firsts = [row.cells[0] for row in body]
    if max(len(row.cells) for row in body) != size + 1:
        return None
    if size == 2 and len(head.cells) == 3 and head.cells[0] and _numeric([Row(0, head.cells[2:])]):
        return None  # three weighted edges
    cells = [Row(k, (row + [""] * size)[1 : size + 1]) for k, row in body]
    if sorted(firsts) == sorted(names) and (not _numeric([head]) or len(head.cells) == size):
        return Grid(cells, firsts, names)
    # R numbers its rows, and names its columns V1 or X1.
    return Grid(cells, firsts, firsts) if firsts == [name[1:] for name in names] else None


def _numeric(rows: list[Row]) -> bool:
    return all(is_number(cell) for row in rows for cell in row.cells)


def _square(rows: list[Row]) -> bool:
    """Whether the rows are a square of numbers. In a large one a bad cell is reported later."""
    if any(len(row.cells) != len(rows) for row in rows):
        return False
    words = sum(not is_number(cell) for row in rows for cell in row.cells)
    return words == 0 or (len(rows) > 3 and words < len(rows) - 1)


def read_grid(grid: Grid, options: Options) -> Graph:
    """Return the graph of a matrix. It is directed if the matrix is not symmetric."""
    size = len(grid.rows)
    check_size(size, 0)
    tails = grid.row_labels or grid.column_labels or list(map(str, range(size)))
    heads = grid.column_labels or tails
    pairs, cells = [], []
    for u, (line, row) in zip(tails, grid.rows, strict=True):
        for v, cell in zip(heads, row, strict=True):
            if not cell and u != v:
                raise InputError(f"Line {line} has no entry for {quoted(v)}. Write 0 for no edge.")
            if cell not in ("0", "", "-" if u == v else ""):
                pairs.append((u, v))
                cells.append((line, cell))
    weights = {p: w for p, w in zip(pairs, read_weights(cells, options), strict=True) if w}
    if options.weight is None:
        weights = dict.fromkeys(weights, 1)
    directed = options.directed or any(weights.get((v, u)) != w for (u, v), w in weights.items())
    if directed:
        options.note("In the matrix, a row's vertex replaces a column's.")
    label = typed_labels(tails)
    edges = ((label[u], label[v], w) for (u, v), w in weights.items() if directed or u <= v)
    return Graph.from_edges(edges, vertices=label.values(), directed=directed, name=options.name)
