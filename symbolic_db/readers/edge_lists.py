"""Edge lists: two vertices a row and perhaps a weight, below any title and header."""

import re
from collections.abc import Sequence
from unicodedata import normalize

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from .building import Edge, build, undirected_if_symmetric
from .cells import Row, Table
from .columns import Columns, choose_columns, has_row_names
from .headings import split_heading
from .labels import table_labels
from .options import Options

_MISSING = re.compile(r"n/?a|nan|null|none|inf(inity)?|#.*[!?]|#n/a", re.I)
_ATTRIBUTE = r"""["']{}["']\s*:\s*(?:[\w.]+\()?["']?([^,'"()}}]*)(?:, ([0-9]+)\))?"""
# What may stand between two vertices, and whether it gives the edge a direction.
_ARROWS = {"-": False, "--": False, "<->": False, "↔": False, "->": True, "-->": True, "→": True}
# SNAP's comment.
_SAYS_DIRECTED = re.compile(r"[#%]\s*directed\b", re.I)


def read_edge_list(table: Table, options: Options) -> Graph:
    """Return the graph of an edge list."""
    header, rows = split_heading(table, options)
    arrows = [row.cell(1) for row in rows]
    if not options.columns and all(arrow in _ARROWS for arrow in arrows):
        header, rows = [], [Row(k, cells[:1] + cells[2:]) for k, cells in rows]
    if has_row_names(header, rows, table.quoted_numbers, options):
        header = ["", *header]
    columns = choose_columns(header, rows, options)
    says_directed = any(_SAYS_DIRECTED.match(" ".join(row.cells)) for row in table.comments)
    edges = []
    for row, arrow in zip(rows, arrows, strict=True):
        one_way = goes_one_way(row.cell(columns.kind), options) or says_directed
        if arrow != row.cell(1):
            one_way = one_way or _ARROWS[arrow]
        edges.append(_edge(row, columns, one_way, options))
    _check_weights(edges, rows, columns, table, options)
    _check_labels(edges, options)
    labels = table_labels(v for edge in edges for v in edge[:2])
    graph = build(edges, labels, options, parallel=False)
    if says_directed and not options.directed:
        graph = undirected_if_symmetric(graph, options)
        if graph.directed:
            options.note("Its comment says that edges go one way; --undirected would overrule it.")
    return graph


def goes_one_way(kind: str, options: Options) -> bool:
    """Whether an edge has a direction, given its cell in Gephi's column Type."""
    return options.directed or kind.lower() == "directed"


def _edge(row: Row, columns: Columns, one_way: bool, options: Options) -> Edge:
    if columns.width and len(row.cells) > columns.width:
        raise InputError(
            f"Line {row.line} has {len(row.cells)} cells, but an edge has two vertices and a "
            "weight. If labels hold spaces, use commas; if this is a matrix, it must be square. "
            "For more columns, use --weight NUMBER or --unweighted; for lists of neighbours, "
            "--layout adjacency."
        )
    u, v, weight = map(row.cell, columns[:3])
    if not u or not v:
        raise InputError(f"Line {row.line} needs two vertices, but has {quoted(u or v)}.")
    if weight.startswith("{"):
        weight = attribute(weight, options) or "1"
    return Edge(u, v, weight, row.line, one_way)


def attribute(cell: str, options: Options) -> str:
    """Return the weight in a dictionary as networkx writes it. The text is never evaluated."""
    match = re.search(_ATTRIBUTE.format(re.escape(options.weight or "")), cell)
    if not match:
        return ""
    return f"{match[1].strip()}/{match[2]}" if match[2] else match[1].strip()


def _check_weights(
    edges: Sequence[Edge], rows: list[Row], columns: Columns, table: Table, options: Options
) -> None:
    missing = [edge.line for edge in edges if not edge.weight]
    if table.separator is not None and 0 < len(missing) < len(edges):
        raise InputError(
            f"Line {missing[0]} has no weight, but others do. Fill it in, or use --unweighted."
        )
    if table.separator is None and len({len(row.cells) for row in rows}) > 1:
        if len({row.cells[0] for row in rows}) == len(rows):
            options.note("If each row lists a vertex and its neighbours, use --layout adjacency.")
        elif columns.width is None:
            options.note("Its rows differ in length. If labels hold spaces, use commas.")
    dictionaries = [cell for row in rows if (cell := row.cell(columns.weight)).startswith("{")]
    if dictionaries and not any(attribute(cell, options) for cell in dictionaries):
        options.refuse_named_weight("It")
        if any(cell != "{}" for cell in dictionaries):
            options.note("The edges' attributes were ignored; --weight NAME uses one.")


def _check_labels(edges: Sequence[Edge], options: Options) -> None:
    """Point out labels that are nearly the same, or a word among numbers: often a damaged cell."""
    lines = {v: edge.line for edge in edges for v in edge[:2]}
    words = [v for v in lines if not (v.isascii() and v.removesuffix(".0").isdigit())]
    seen: dict[str, str] = {}
    for v in words:
        if (other := seen.setdefault(normalize("NFKC", v).casefold().rstrip("."), v)) != v:
            options.note(f"{quoted(other)} and {quoted(v)} (line {lines[v]}) are two vertices.")
            break
    if len(words) == 1 and len(lines) > 3:
        what = f"Line {lines[words[0]]} has the vertex {quoted(words[0])}, and the rest are numbers"
        if _MISSING.fullmatch(words[0]):
            raise InputError(f"{what}. It looks like a missing value: fill it in.")
        options.note(f"{what}.")
