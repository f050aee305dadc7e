"""Turns the text of options into graphs, starts, sizes and limits."""

import os
import re
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

from ..algebra.rational import to_exact
from ..process import families
from ..process.graph import Graph, Unreadable
from ..process.starts import StartLike, distances, pair
from ..runtime.errors import InputError, quoted

_FAMILIES: dict[str, Callable[..., Graph]] = {
    name: getattr(families, name) for name in ("ring", "path", "star", "complete", "bipartite")
}
_FILE_OPTIONS = "layout", "directed", "weight", "header", "decimal", "encoding"


def whole(text: str, what: str) -> int:
    """Return a whole number."""
    number = (
        to_exact(text, what) if re.fullmatch(r"\s*[-−+]?[0-9]+([eE][0-9]+)?\s*", text) else None
    )
    if number is None:
        raise InputError(f"{what} must be a whole number, not {quoted(text)}.")
    return int(number)


def family(text: str) -> Graph | None:
    """Return the graph that a text such as ring:6 names, or None if it names no family."""
    name, colon, sizes = text.partition(":")
    if not colon or (name := name.lower()) not in _FAMILIES:
        return None
    numbers = [whole(size, f"The size in {quoted(text)}") for size in sizes.split(",")]
    if len(numbers) != 1 + (name == "bipartite"):
        raise InputError(f"Write {name}:{'2,3' if name == 'bipartite' else 6}, not {quoted(text)}.")
    return _FAMILIES[name](*numbers)


def graphs(text: str, options: Namespace) -> list[Graph | Unreadable]:
    """Return the graphs that an argument gives."""
    graph = family(text)
    if graph is None and text.lower().startswith("g6:"):
        from ..formats.graphs.graph6 import decode_graph6

        graph = decode_graph6(text[3:])
    if graph is not None:
        if options.directed and not graph.directed:
            raise InputError(f"{graph.name} is undirected; --directed applies only to a file.")
        return [graph]
    if text != "-" and not os.path.lexists(text):
        raise InputError(
            f"There is no file {quoted(text, 200)}. A graph is a file, or one such as ring:25, "
            "path:4, star:10, complete:5, bipartite:2,3 or g6:TEXT."
        )
    from ..formats.graphs.reading import read_graphs

    return read_graphs(text, **{name: getattr(options, name) for name in _FILE_OPTIONS})


def starts(graph: Graph, options: Namespace, default: Any = "uniform") -> list[StartLike]:
    """Return the starts that the options give on a graph."""
    if options.distance is not None:
        if options.distance.lower() == "all":
            return list(map(pair, distances(graph)))
        chosen = {whole(d, "The distance") for d in options.distance.split(",")}
        return list(map(pair, sorted(chosen)))
    if options.mutants is None:
        return [options.start or default]
    labels = {str(label): label for label in graph.labels}
    return [[labels.get(name, name) for name in _names(text, labels)] for text in options.mutants]


def _names(text: str, labels: dict[str, Any]) -> Iterator[str]:
    """Split at commas, except those inside a label of the graph."""
    pieces = unicodedata.normalize("NFC", text).split(",") if text.strip() else []
    most = 1 + max(label.count(",") for label in labels)
    while pieces:
        joined = (",".join(pieces[:k]).strip() for k in range(1, most + 1))
        name = next((name for name in joined if name in labels), pieces[0].strip())
        del pieces[: name.count(",") + 1]
        yield name


def sizes(text: str) -> Iterator[int]:
    """Yield the sizes in a text such as 6..30, or 6,25,100."""
    for part in text.split(","):
        first, dots, last = part.partition("..")
        low = whole(first, "A size (as in 6..30)")
        high = whole(last, "A size (as in 6..30)") if dots else low
        if high < low:
            raise InputError(f"The range {quoted(part)} is empty, so there is nothing to test.")
        yield from range(low, high + 1)


def changed_limits(texts: list[str]) -> dict[str, int]:
    """Return the limits in texts such as formula_states=30000."""
    pairs = (text.partition("=") for text in texts)
    return {
        name.replace("-", "_"): whole(value.replace(",", ""), f"N in --limit {name}=N")
        for name, _, value in pairs
    }
