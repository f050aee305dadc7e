"""The Trivial Graph Format: vertices and their labels, a line "#", then edges and theirs."""

from ..process.graph import Graph
from ..runtime.errors import InputError
from .building import Edge, build
from .labels import declared_labels
from .options import Options
from .source import Source


def fits(source: Source) -> bool:
    """Whether the edges join declared vertices, as "#" may be an empty comment in an edge list."""
    try:
        names, _ = _parse(source, source.options)
    except InputError:
        return source.ending == ".tgf"
    ids_as_labels = all(name.partition(" ")[0] in names for name in names.values())
    return source.ending == ".tgf" or not ids_as_labels or all(k == v for k, v in names.items())


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph. If the edges' labels are all numbers, they are the weights."""
    options.refuse_named_weight("A TGF file")
    names, edges = _parse(source, options)
    if not all(options.is_weight(edge.weight) for edge in edges if edge.weight):
        options.note("The labels of its edges are not all numbers, and were ignored.")
        edges = [edge._replace(weight="") for edge in edges]
    if not options.directed:
        options.note("TGF does not say whether edges go one way; see --directed.")
    return [build(edges, declared_labels(names, names), options, parallel=False)]


def _parse(source: Source, options: Options) -> tuple[dict[str, str], list[Edge]]:
    lines = source.lines()
    middle = next((k for k, (_, line) in enumerate(lines) if line == "#"), None)
    if middle is None:
        raise InputError('A TGF file has a line "#" between its vertices and its edges.')
    names = {words[0]: words[-1] for words in (line.split(None, 1) for _, line in lines[:middle])}
    if len(names) < middle:
        raise InputError("It declares a vertex twice.")
    edges = []
    for k, line in lines[middle + 1 :]:
        u, v, label, *_ = *line.split(None, 2), "", ""
        if u not in names or v not in names:
            raise InputError(f"Line {k} must join two of the vertices above the line #.")
        edges.append(Edge(u, v, label, k, options.directed))
    return names, edges
