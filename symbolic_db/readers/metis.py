"""METIS, as in the tenth DIMACS challenge: "N M FORMAT", then each vertex's neighbours."""

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError
from .building import Edge, count, vertex_number
from .labels import numbered_labels
from .neighbours import join_lists
from .options import Options
from .source import Source


def fits(source: Source) -> bool:
    """Whether the first line counts the rest, as other formats share the ending .graph."""
    try:
        _edges(source)
    except InputError:
        return False
    return True


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph. The sizes and weights of vertices are ignored."""
    options.refuse_named_weight("A METIS file")
    size, edges = _edges(source)
    return [join_lists(edges, list(numbered_labels(size)), options)]


def _edges(source: Source) -> tuple[int, list[Edge]]:
    lines = source.lines("%")
    numbers = [count(word, "A size") for word in lines[0][1].split()] if lines else []
    if not 2 <= len(numbers) <= 4 or len(lines) - 1 != numbers[0]:
        raise InputError("Its first line must count the vertices, and each needs its neighbours.")
    size, declared, code, constraints = *numbers, *[0, 1][len(numbers) - 2 :]
    check_size(size, declared)
    has_sizes, has_loads, has_weights = (digit == "1" for digit in f"{code:03}"[-3:])
    skipped = int(has_sizes) + (constraints if has_loads else 0)
    edges = []
    for u, (k, line) in enumerate(lines[1:], 1):
        words = line.split()[skipped:]
        if has_weights and len(words) % 2:
            raise InputError(f"Line {k} needs a weight after each neighbour.")
        heads, weights = (words[::2], words[1::2]) if has_weights else (words, [""] * len(words))
        for head, weight in zip(heads, weights, strict=True):
            edges.append(Edge(str(u), vertex_number(head, size, k), weight, k, True))
    if len(edges) != 2 * declared:
        raise InputError(f"It declares {declared:,} edges, but lists {len(edges):,} neighbours.")
    return size, edges
