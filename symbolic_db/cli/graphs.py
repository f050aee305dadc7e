"""The GRAPH argument: a family, a graph6 text or a file."""

import argparse
import os
from argparse import ArgumentParser, Namespace

from ..process.families import FAMILIES, member
from ..process.graph import Graph, Unreadable
from ..runtime.errors import InputError, quoted
from .arguments import whole

_EXAMPLES = ", ".join(
    f"{name}:{','.join(map(str, family.example))}" for name, family in FAMILIES.items()
)
_GRAPH = f"{_EXAMPLES}, g6:TEXT, a file, or - for standard input"
_FILE_OPTIONS = (
    "layout", "directed", "undirected", "weight", "columns", "sum_repeats", "header", "comments",
    "decimal", "encoding", "part",
)  # fmt: skip


def add_graph(parser: ArgumentParser, count: str | None = None) -> None:
    """Add the argument GRAPH, and the options of graph files."""
    parser.add_argument("graph", metavar="GRAPH", nargs=count, help=_GRAPH)
    add = parser.add_argument_group("graph files").add_argument
    either = argparse.BooleanOptionalAction
    add("--directed", action="store_true", help="each edge goes one way, from parent to place")
    add("--undirected", action="store_true", help="each edge goes both ways")
    add("--layout", type=str.lower, help="edges, matrix, adjacency, ... (default: found)")
    add("--columns", metavar="U,V", help="the two columns of vertices, by name or number from 1")
    add("--weight", default="weight", metavar="NAME", help="the column or attribute of weights")
    add("--unweighted", dest="weight", action="store_const", const=None, help="every weight is 1")
    add("--sum-repeats", action="store_true", help="add the weights of an edge's repeated rows")
    add("--header", action=either, help="whether an edge list has a header")
    add("--comments", action=either, help="whether a row that starts with # or %% is a comment")
    add("--decimal", metavar="MARK", help="the decimal mark: comma or point")
    add("--encoding", metavar="NAME", help="the file's encoding, such as cp1251")
    add("--part", metavar="NAME", help="the sheet of a workbook, or the array of a .mat or .npz")


def family(text: str) -> Graph | None:
    """Return the graph that a text such as ring:6 names, or None if it names no family."""
    name, colon, sizes = text.partition(":")
    if not colon or (name := name.lower().replace("_", "-")) not in FAMILIES:
        return None
    return member(name, *(whole(size, f"The size in {quoted(text)}") for size in sizes.split(",")))


def graphs(text: str, options: Namespace) -> list[Graph | Unreadable]:
    """Return the graphs that an argument gives."""
    graph = family(text)
    if graph is None and text.lower().startswith("g6:"):
        from ..readers.graph6 import decode_graph6

        graph = decode_graph6(text[3:])
    if graph is not None:
        if options.directed and not graph.directed:
            raise InputError(f"{graph.name} is undirected; --directed applies only to a file.")
        _refuse_file_options(graph, options)
        return [graph]
    if text != "-" and not os.path.lexists(text):
        raise InputError(
            f"There is no file {quoted(text, 200)}. A graph is a file, or one such as "
            f"{_EXAMPLES} or g6:TEXT."
        )
    from ..readers.reading import read_graphs

    given = {name: getattr(options, name) for name in _FILE_OPTIONS}
    return read_graphs(text, symbols=getattr(options, "symbols", ()), **given)


def _refuse_file_options(graph: Graph, options: Namespace) -> None:
    """Fail if an option would change a graph that is given by name. Others may be for files."""
    if options.undirected and graph.directed:
        raise InputError(f"{graph.name} is directed; --undirected applies only to a file.")
    alone = isinstance(options.graph, str) or len(options.graph) == 1
    if alone and (options.weight not in (None, "weight") or options.columns or options.part):
        raise InputError(f"{graph.name} is no file, so it has no columns or parts to choose from.")


def one_graph(options: Namespace) -> Graph | Unreadable:
    """Return the graph of a command that takes only one."""
    first, *others = graphs(options.graph, options)
    if others:
        raise InputError(f"{options.command} takes one graph, and there are {len(others) + 1:,}.")
    return first
