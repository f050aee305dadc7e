"""GraphML, by its specification. Weights keep the digits that were written."""

import re
from xml.etree.ElementTree import Element

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from .attributes import Described, build_described, without_idle_groups
from .options import Options
from .source import Source
from .xml_trees import parse, required

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class _Keys:
    """The attributes that a file declares for one kind of element."""

    def __init__(self, root: Element, scope: str) -> None:
        keys = [key for key in root.findall("key") if key.get("for", "all") in (scope, "all")]
        self._names = {required(key, "id"): key.get("attr.name", key.attrib["id"]) for key in keys}
        self._defaults = {
            self._names[key.attrib["id"]]: text
            for key in keys
            if (text := key.findtext("default", "").strip())
        }
        self._declared = {key.get("id") for key in root.findall("key")}

    def values(self, element: Element) -> dict[str, str]:
        values = dict(self._defaults)
        for data in element.findall("data"):
            key = required(data, "key")
            if key not in self._declared:
                raise InputError(f"It uses the key {quoted(key)}, and does not declare it.")
            if text := (data.text or "").strip():
                values[self._names.get(key, key)] = text
        return values


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graphs. Each takes in those nested in it, and parallel edges add."""
    root = parse(source.text, "GraphML")
    if root.find(".//hyperedge") is not None:
        raise InputError("It has hyperedges. Replace each by edges between pairs of vertices.")
    keys = _Keys(root, "node"), _Keys(root, "edge")
    return [_graph(graph, *keys, options) for graph in root.findall("graph")]


def _graph(top: Element, node_keys: _Keys, edge_keys: _Keys, options: Options) -> Graph:
    nodes = [node for graph in top.iter("graph") for node in graph.findall("node")]
    ids = [required(node, "id") for node in nodes]
    edges = _edges(top, False, edge_keys)
    groups = {node.attrib["id"] for node in nodes if node.find("graph") is not None}
    names = {}
    if all(re.fullmatch("n[0-9]+", key) for key in ids):  # igraph keeps the names apart
        values = {node.attrib["id"]: node_keys.values(node) for node in nodes}
        names = {key: data["name"] for key, data in values.items() if "name" in data}
    return build_described(without_idle_groups(ids, groups, edges, options), names, edges, options)


def _edges(graph: Element, directed: bool, keys: _Keys) -> list[Described]:
    if (default := graph.get("edgedefault")) is not None:
        if default not in ("directed", "undirected"):
            raise InputError(f"Its edgedefault is {quoted(default)}, not directed or undirected.")
        directed = default == "directed"
    edges = []
    for child in graph:
        if child.tag == "edge":
            one_way = _TRUTHS.get(child.get("directed", str(directed)).lower())
            if one_way is None:
                raise InputError("An edge's attribute directed must be true or false.")
            ends = required(child, "source"), required(child, "target")
            edges.append(Described(*ends, one_way, keys.values(child)))
        for nested in child.findall("graph"):
            edges += _edges(nested, directed, keys)
    return edges
