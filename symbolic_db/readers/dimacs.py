"""DIMACS: "p edge N M" and lines "e u v", or "p sp N M" and lines "a u v w"."""

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .building import Edge, build, count, undirected_if_symmetric, vertex_number
from .labels import numbered_labels
from .options import Options
from .source import Source

_NOT_EDGES = "n", "d", "v", "x"  # what the problem says of vertices and their geometry


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph. An edge that is listed both ways counts once."""
    options.refuse_named_weight("A DIMACS file")
    lines = source.lines("c")
    problem = lines[0][1].split() if lines else []
    if len(problem) < 4 or problem[0] != "p":
        raise InputError('A DIMACS file starts with a line such as "p edge 5 4".')
    if problem[1] in ("cnf", "wcnf", "sat"):
        raise InputError("It is a logical formula in DIMACS, not a graph.")
    size, declared = (count(word, "A size in the line p") for word in problem[2:4])
    check_size(size, 0)
    edges = []
    for k, line in lines[1:]:
        words = line.split()
        if words[0] in _NOT_EDGES:
            options.note("Its lines about vertices were ignored.")
            continue
        kind, *cells = ["e", *words] if words[0].isdigit() else words  # PACE leaves the e out
        if kind not in ("e", "a") or len(cells) < 2:
            raise InputError(f"Line {k} is {quoted(line)}, not an edge such as 'e 1 2'.")
        if len(cells) > 3 and options.weight is not None:
            raise InputError(f"Line {k} has several numbers for its edge. Use --unweighted.")
        u, v = (vertex_number(word, size, k) for word in cells[:2])
        edges.append(Edge(u, v, "".join(cells[2:3]), k, kind == "a"))
    # The archives count an undirected edge once or twice, however often they list it.
    if len(edges) < declared != 2 * len(edges):
        raise InputError(f"It declares {declared:,} edges, but has only {len(edges):,}.")
    graph = build(edges, numbered_labels(size), options, parallel=False)
    return [undirected_if_symmetric(graph, options)]
