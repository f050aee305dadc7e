"""Adjacency matrices, with or without labels. The entry in row u and column v is u → v."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ..process.graph import Graph, Weight, check_size
from ..runtime.errors import InputError, quoted
from .building import Link, join
from .cells import Row
from .labels import table_labels
from .options import Options, is_number
from .weights import TRUTHS, read_weights

# What names a row or a column of a matrix.
Place = TypeVar("Place", int, str)

ORIENTATION = "In the matrix, a row's vertex replaces a column's; see also --undirected."
_MOST_TITLES = 5
_TOTAL = re.compile(r"(grand |row |col(umn)? ?)?(totals?|sums?|all|degree):?", re.I)
_BLANK_DIAGONAL = "", "-", "na", "nan"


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
    def is_symmetric(self) -> bool:
        """Whether each entry is written as its mirror image is."""
        cells = [row.cells for row in self.rows]
        return all(cells[u][v] == cells[v][u] for u in range(len(cells)) for v in range(u))

    @property
    def has_empty_diagonal(self) -> bool:
        """Whether no vertex has a self-loop."""
        diagonal = (row.cells[k].lower() for k, row in enumerate(self.rows))
        return all(TRUTHS.get(cell, cell).strip("0.,e+") in _BLANK_DIAGONAL for cell in diagonal)


def find_grid(rows: list[Row], options: Options) -> Grid | None:
    """Return the rows as a matrix, below any title, if they have the shape of one."""
    if len(rows) > max(len(row.cells) for row in rows) + _MOST_TITLES + 1:
        return None
    for skipped in range(min(_MOST_TITLES, len(rows))):
        body = rows[skipped:]
        grid = _grid_without_totals(body, options) or _grid(body, options)
        if grid and len(grid.rows) > 1:
            return grid
        cells = rows[skipped].cells
        has_numbers = len(cells) > 1 and all(map(is_number, cells[-2:]))
        if has_numbers or 1 < len(cells) == len(rows[-1].cells) <= 3:  # it may be an edge
            break
    return None


def _grid_without_totals(rows: list[Row], options: Options) -> Grid | None:
    """Return a labelled matrix without the sums in its last row, its last column or both."""
    head, body = rows[0], rows[1:]
    in_row = bool(body and _TOTAL.fullmatch(body[-1].cells[0]))
    in_column = bool(_TOTAL.fullmatch(head.cells[-1]))
    if in_row:
        body = body[:-1]
    if in_column:
        head = Row(head.line, head.cells[:-1])
        body = [Row(k, cells[: len(body) + 1]) for k, cells in body]
    grid = _headed_grid(head, body, options) if (in_row or in_column) and len(body) > 1 else None
    if not grid or not grid.named_twice:
        return None
    options.note("The totals in the last row or column were left out. If not totals, rename them.")
    return grid


def _grid(rows: list[Row], options: Options) -> Grid | None:
    grid = _headed_grid(rows[0], rows[1:], options) if len(rows) > 2 else None
    if grid or _square(rows, options):
        return grid or Grid(rows, None, None)
    labels, rest = [row.cells[0] for row in rows], [Row(k, cells[1:]) for k, cells in rows]
    if not _square(rest, options) or len(set(labels)) < len(rows):
        return None
    counted = len(rows) > 3 and _counts(labels)
    if not any(map(is_number, labels)) or (counted and Grid(rest, None, None).has_empty_diagonal):
        return Grid(rest, labels, None)
    return None


def _headed_grid(head: Row, body: list[Row], options: Options) -> Grid | None:
    size, names = len(body), head.cells[-len(body) :]
    if len(head.cells) - size not in (0, 1) or len(set(names)) != size:
        return None
    numeric_head = all(_is_entry(cell, options) for cell in head.cells)
    if _square(body, options) and len(head.cells) == size:
        return Grid(body, None, names) if not numeric_head or _counts(names) else None
    firsts = [row.cells[0] for row in body]
    if max(len(row.cells) for row in body) != size + 1:
        return None
    if size == 2 and len(head.cells) == 3 and head.cells[0] and options.is_weight(head.cells[2]):
        return None  # three weighted edges
    cells = [Row(k, (row + [""] * size)[1 : size + 1]) for k, row in body]
    if sorted(firsts) == sorted(names) and (not numeric_head or len(head.cells) == size):
        return Grid(cells, firsts, names)
    # R numbers its rows, and names its columns V1 or X1.
    if firsts == [name[1:] for name in names]:
        return Grid(cells, firsts, firsts)
    # R and pandas number the rows of a matrix whose columns alone have names.
    unnamed = len(head.cells) == size or not head.cells[0]
    if unnamed and size > 3 and _counts(firsts) and _square(cells, options):
        return Grid(cells, None, names)
    return None


def _counts(cells: list[str]) -> bool:
    numbers = [str(k) for k in range(len(cells) + 1)]
    return cells in (numbers[:-1], numbers[1:])


def _is_entry(cell: str, options: Options) -> bool:
    return options.is_weight(cell) or cell.lower() in TRUTHS


def _square(rows: list[Row], options: Options) -> bool:
    """Whether the rows are a square of numbers. In a large one a bad cell is reported later."""
    if any(len(row.cells) != len(rows) for row in rows):
        return False
    words = sum(
        not (_is_entry(cell, options) or (u == v and cell.lower() in _BLANK_DIAGONAL))
        for u, row in enumerate(rows)
        for v, cell in enumerate(row.cells)
    )
    return words == 0 or (len(rows) > 3 and words < len(rows) - 1)


def read_grid(grid: Grid, options: Options) -> Graph:
    """Return the graph of a matrix. It is directed if the matrix is not symmetric."""
    options.refuse_named_weight("A matrix")
    size = len(grid.rows)
    check_size(size, 0)
    tails = grid.row_labels or grid.column_labels or list(map(str, range(size)))
    heads = grid.column_labels or tails
    label = table_labels(tails)
    if len(set(label.values())) < size:
        raise InputError("Two rows of the matrix have the same label.")
    pairs, cells = [], []
    for u, (line, row) in zip(tails, grid.rows, strict=True):
        for v, cell in zip(heads, row, strict=True):
            if cell == "0" or (u == v and cell.lower() in _BLANK_DIAGONAL):
                continue
            if not cell:
                raise InputError(f"Line {line} has no entry for {quoted(v)}. Write 0 for no edge.")
            pairs.append((u, v))
            cells.append((f"on line {line}", cell))
    values, rounded = _read_entries(cells, options)
    weights = {pair: w for pair, w in zip(pairs, values, strict=True) if w != 0}
    graph = join_entries(weights, label, options)
    return replace(graph, rounded=True) if rounded else graph


def join_entries(
    weights: Mapping[tuple[Place, Place], Weight], label: Mapping[Place, Hashable], options: Options
) -> Graph:
    """Return the graph of the entries that are not zero, given each row's vertex."""
    directed = options.directed or any(weights.get((v, u)) != w for (u, v), w in weights.items())
    if directed and not options.undirected:
        options.note(ORIENTATION)
    links = [
        Link(label[u], label[v], w, 0, directed)
        for (u, v), w in weights.items()
        if directed or u <= v
    ]
    return join(links, label.values(), options, parallel=False)


def refuse_nan(cell: str, place: str) -> None:
    """Fail if an entry of a full matrix is missing."""
    if cell.lower() in ("nan", "na"):
        raise InputError(
            f"The entry {place} is {quoted(cell)}. Write 0 for no edge: in a matrix, even "
            "--unweighted cannot tell whether it is one."
        )


def _read_entries(cells: list[tuple[str, str]], options: Options) -> tuple[list[Weight], bool]:
    """Read a full matrix's entries as `read_weights` does. Unweighted, 0 is still no edge."""
    for place, cell in cells:
        refuse_nan(cell, place)
    if options.weight is not None:
        return read_weights(cells, options)
    sizes, _ = read_weights([(place, cell.lstrip("-−") or cell) for place, cell in cells], options)
    return [int(size != 0) for size in sizes], False
