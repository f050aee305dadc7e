"""GraphML and GML, through networkx, after checks that the file cannot exhaust the machine."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..process.graph import Graph, check_size
from ..runtime.errors import Error, InputError, quoted
from .options import Options, typed_labels

_DEEPEST = 100


def read_graphml(text: str, options: Options) -> list[Graph]:
    """Return the graphs of a GraphML file. Weights keep the digits that were written."""
    from defusedxml import DefusedXmlException, ElementTree

    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    check_size(text.count("<node "), text.count("<edge "))
    with _explained("GraphML"):
        depth = 0
        try:
            for event, _ in ElementTree.iterparse(io.StringIO(text), ("start", "end")):
                _check_depth(depth := depth + (1 if event == "start" else -1))
        except DefusedXmlException:
            raise InputError("It declares XML entities, which are refused as unsafe.") from None
        from networkx.readwrite.graphml import GraphMLReader

        if "graphdrawing.org/xmlns" not in text:
            text = text.replace(
                "<graphml", '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"', 1
            )
        reader = GraphMLReader(force_multigraph=True)
        reader.python_type.update(dict.fromkeys(("float", "double"), str))
        graphs = list(reader(string=text))
    return [_convert(graph, options) for graph in graphs]


def read_gml(text: str, options: Options) -> list[Graph]:
    """Return the graph of a GML file. Vertices take their labels if these are distinct."""
    depth, bare = 0, re.sub(r'"[^"]*"', "", text)
    for bracket in re.finditer(r"[][]", bare):
        _check_depth(depth := depth + (1 if bracket[0] == "[" else -1))
    check_size(*(len(re.findall(rf"\b{word}\s*\[", bare)) for word in ("node", "edge")))
    import networkx

    # As text, a weight keeps its digits, and 1e-3 is not taken for 1 followed by a key.
    decimal = r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+\.?(?=[eE]))(?:[eE][-+]?[0-9]+)?"
    number = rf'("[^"]*")|\b([a-zA-Z]\w*\s+)({decimal})(?=[\s\]])'
    with _explained("GML"):
        graph = networkx.parse_gml(re.sub(number, lambda m: m[1] or f'{m[2]}"{m[3]}"', text), None)
        labels = {v: str(data["label"]) for v, data in graph.nodes(data=True) if "label" in data}
        if len(set(labels.values())) == len(graph):
            graph = networkx.relabel_nodes(graph, labels)
    return [_convert(graph, options)]


def _check_depth(depth: int) -> None:
    if depth > _DEEPEST:
        raise InputError(f"It is nested more than {_DEEPEST} deep, which no graph needs.")


@contextmanager
def _explained(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Error:
        raise
    except Exception as error:  # networkx lets errors of many types out of a damaged file
        raise InputError(f"It is not valid {kind}: {str(error)[:200].rstrip('.')}.") from None


def _convert(graph: Any, options: Options) -> Graph:
    defaults = graph.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    edges = [(str(u), str(v), {**defaults, **data}) for u, v, data in graph.edges(data=True)]
    keys = sorted({str(key) for _, _, data in edges for key in data} - {"id"})
    key = next((k for k in keys if options.weight and k.lower() == options.weight.lower()), None)
    if key is None and options.weight not in (None, "weight"):
        raise InputError(
            f"Its edges have no attribute {quoted(options.weight)}, only {quoted(keys)}."
        )
    if key is None and keys and options.weight:
        options.note(f"Edge attributes {quoted(keys)} were ignored; --weight NAME uses one.")
    if len({(u, v) for u, v, _ in edges}) < len(edges):
        options.note("The weights of parallel edges were added.")
    label = typed_labels(map(str, graph))
    return Graph.from_edges(
        ((label[u], label[v], data.get(key, 1)) for u, v, data in edges),
        vertices=label.values(),
        directed=_direction(graph, options),
        name=options.name,
    )


def _direction(graph: Any, options: Options) -> bool:
    if options.directed and not graph.is_directed():
        raise InputError("It declares an undirected graph, so --directed does not apply.")
    return bool(graph.is_directed())
