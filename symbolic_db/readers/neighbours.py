"""Lists of neighbours: a row for each vertex, which names it first, or only by its place."""

import re

from ..process.graph import Graph
from ..runtime.errors import InputError
from .building import Edge, build, undirected_if_symmetric
from .cells import Row
from .edge_lists import attribute
from .labels import table_labels, whole_number
from .options import Options
from .source import Source

_HEADED = re.compile(r"([^\s:]+)\s*:(.*)")


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graphs of lines such as "1: 2 3". A blank line and a first vertex start anew."""
    groups: list[list[Row]] = []
    for k, line in source.lines(("#", "%")):
        if not (match := _HEADED.fullmatch(line)):
            raise InputError(f'Line {k} must have a vertex, a colon and neighbours, as "1: 2 3".')
        cells = [match[1], *re.findall(r"[^\s,;\[\]{}]+", match[2])]
        if not groups or (cells[0] == groups[-1][0].cells[0] and k > groups[-1][-1].line + 1):
            groups.append([])
        groups[-1].append(Row(k, cells))
    return [read_adjacency(rows, options) for rows in groups]


def read_adjacency(rows: list[Row], options: Options) -> Graph:
    """Return the graph of rows that have a vertex, and then its neighbours."""
    if any(row.cells[-1].startswith("{") for row in rows):
        return _read_multiline(rows, options)
    options.refuse_named_weight("A list of neighbours")
    edges = [Edge(cells[0], v, "", k, True) for k, cells in rows for v in cells[1:] if v]
    return join_lists(edges, [row.cells[0] for row in rows], options)


def join_lists(edges: list[Edge], vertices: list[str], options: Options) -> Graph:
    """Return the graph of lists that name each edge from both its ends, or each from only one."""
    labels = table_labels([*vertices, *(edge.head for edge in edges)])
    arcs = {(labels[edge.tail], labels[edge.head]) for edge in edges}
    mutual = {(v, u) in arcs for u, v in arcs if u != v}
    if not options.directed and not options.undirected:
        if mutual == {True, False}:
            raise InputError(
                "Some neighbours list each other, and some do not. Say whether an edge goes one "
                "way: --directed or --undirected."
            )
        if mutual == {False}:
            options.note("Each edge is listed once, and goes both ways; see --directed.")
            edges = [edge._replace(one_way=False) for edge in edges]
    return undirected_if_symmetric(build(edges, labels, options, parallel=False), options)


def _read_multiline(rows: list[Row], options: Options) -> Graph:
    """Read networkx's longer form: a vertex and its degree, then a line for each neighbour."""
    vertices, edges = list[str](), []
    for k, cells in rows:
        if not cells[-1].startswith("{"):
            vertices.append(cells[0])
        elif vertices and len(cells) == 2:
            edges.append(Edge(vertices[-1], cells[0], attribute(cells[1], options), k, True))
        else:
            raise InputError(f"Line {k} is not a neighbour and its attributes, below a vertex.")
    if not any(edge.weight for edge in edges):
        options.refuse_named_weight("It")
    return join_lists(edges, vertices, options)


def is_multiline(rows: list[Row]) -> bool:
    """Whether the rows are networkx's multiline adjacency list."""
    return (
        len(rows) > 1
        and len(rows[1].cells) == 2
        and rows[1].cells[1].startswith("{")
        and (rows[0].cell(1).isdigit() and all(len(row.cells) == 2 for row in rows))
    )


def with_vertices(rows: list[Row]) -> list[Row]:
    """Put each row's number before it. They count from 1, unless 0 is a neighbour."""
    first = 0 if any("0" in row.cells for row in rows) else 1
    return [Row(k, [str(v), *cells]) for v, (k, cells) in enumerate(rows, first)]


def read_neighbours(rows: list[Row], options: Options) -> Graph:
    """Return the graph in which row k lists the neighbours of vertex k."""
    headed = with_vertices(rows)
    vertices = {row.cells[0] for row in headed}
    for k, cells in rows:
        if not all(str(whole_number(cell)) in vertices for cell in cells):
            raise InputError(f"Line {k} must list numbers of the {len(rows):,} rows.")
    return read_adjacency(headed, options)


def is_closed(rows: list[Row]) -> bool:
    """Whether each vertex heads one row, and is listed at most once in each other row."""
    heads = {row.cells[0] for row in rows}
    return len(heads) == len(rows) and all(
        len(set(cells)) == len(cells) and heads.issuperset(cells) for _, cells in rows
    )


def is_mutual(rows: list[Row]) -> bool:
    """Whether the rows are closed, and every vertex is listed by those that it lists."""
    if not is_closed(rows):
        return False
    arcs = {(cells[0], v) for _, cells in rows for v in cells[1:]}
    return bool(arcs) and all((v, u) in arcs for u, v in arcs)
