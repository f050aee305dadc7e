"""The public `read_graph` and `read_graphs`."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict, Unpack

from ..algebra.symbolic import to_names
from ..process.graph import Graph, Unreadable
from ..runtime.errors import Error, InputError, quoted
from ..runtime.files import PathLike, read_bytes
from . import layouts
from .objects import is_frame
from .options import Options
from .source import Source, file_name

_log = logging.getLogger("symbolic_db")


class FileOptions(TypedDict, total=False):
    """What a user can say about a file. docs/graphs.md explains each."""

    layout: str | None
    directed: bool
    undirected: bool
    weight: str | int | None
    columns: str | Sequence[str | int]
    sum_repeats: bool
    header: bool | None
    comments: bool | None
    decimal: str | None
    encoding: str | None
    part: str | None
    symbols: str | Iterable[object]


def read_graphs(path: PathLike, **given: Unpack[FileOptions]) -> list[Graph | Unreadable]:
    """Return every graph in a file, or in standard input for "-". docs/graphs.md has the options.

    A bad line among many graphs gives an entry with its `line` and `error`. What was read, and
    what had to be assumed, is logged at the level INFO to the logger "symbolic_db". A pandas table
    may stand in place of the path.
    """
    stored = None if is_frame(path) else read_bytes(path, "file_bytes")
    name = "the table" if stored is None else file_name(path)
    options = _options("graph" if stored is None else name, given)
    try:
        if stored is None:
            from .frames import read_frame

            kind, graphs = read_frame(path, options)
        else:
            kind, graphs = layouts.read(Source(stored, given.get("encoding"), options), options)
        if not graphs:
            raise InputError("It holds no graph.")
    except Error as error:
        raise type(error)(f"Cannot read {name}. {error}") from None
    _log.info("Read %s as %s: %s.", name, kind, _describe(graphs))
    for note in options.notes:
        _log.info("%s", note)
    return graphs


def read_graph(path: PathLike, **given: Unpack[FileOptions]) -> Graph:
    """Return the one graph in a file. docs/graphs.md lists the formats and the options."""
    first, *others = read_graphs(path, **given)
    if others:
        raise InputError(f"{path} holds {len(others) + 1:,} graphs. Use read_graphs for them all.")
    if isinstance(first, Unreadable):
        raise first.error
    return first


def _options(name: str, given: FileOptions) -> Options:
    known = FileOptions.__annotations__
    if unknown := given.keys() - known:
        raise TypeError(f"There is no option {quoted(min(unknown))}. Use {', '.join(known)}.")
    fields: dict[str, Any] = {key: value for key, value in given.items() if key != "encoding"}
    columns = given.get("columns") or ()
    columns = columns.split(",") if isinstance(columns, str) else columns
    fields["columns"] = tuple(str(column).strip() for column in columns)
    fields["symbols"] = to_names(given.get("symbols") or ())
    if fields.get("weight") is not None:
        fields["weight"] = str(fields["weight"])
    return Options(name, **fields)


def _describe(graphs: list[Graph | Unreadable]) -> str:
    good = [graph for graph in graphs if isinstance(graph, Graph)]
    if len(graphs) > 1 or not good:
        sizes = sorted({graph.size for graph in good}) or [0]
        span = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else str(sizes[0])
        return f"{len(good):,} graphs of {span} vertices"
    graph = good[0]
    edges = sum(graph.directed or u <= v for v, row in enumerate(graph.incoming) for u in row)
    return (
        f"{graph.size:,} vertices, {edges:,} {'edge' if edges == 1 else 'edges'}, "
        f"{'weighted' if graph.weighted else 'unweighted'}, "
        f"{'directed' if graph.directed else 'undirected'}"
    )
