"""GEXF, Gephi's format. Weights keep the digits that were written."""

from xml.etree.ElementTree import Element

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from .attributes import Described, build_described, without_idle_groups
from .options import Options
from .source import Source
from .xml_trees import parse, required

_ONE_WAY = {"directed": True, "undirected": False, "mutual": False}


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph. Its vertices take their labels if these are distinct."""
    return [_graph(graph, options) for graph in parse(source.text, "GEXF").findall("graph")]


def _graph(graph: Element, options: Options) -> Graph:
    if graph.get("mode") == "dynamic":
        options.note("It changes over time; the edges of all times were taken together.")
    declared = graph.findall("attributes[@class='edge']/attribute")
    titles = {required(key, "id"): key.get("title", key.attrib["id"]) for key in declared}
    defaults = {
        titles[key.attrib["id"]]: text
        for key in declared
        if (text := key.findtext("default", "").strip())
    }
    edges = []
    for edge in graph.iter("edge"):
        kind = edge.get("type", graph.get("defaultedgetype", "undirected")).lower()
        if kind not in _ONE_WAY:
            raise InputError(f"An edge's type is {quoted(kind)}, not directed or undirected.")
        ends = required(edge, "source"), required(edge, "target")
        edges.append(Described(*ends, _ONE_WAY[kind], defaults | _values(edge, titles, options)))
    nodes = list(graph.iter("node"))
    ids = [required(node, "id") for node in nodes]
    names = {node.attrib["id"]: node.attrib["label"] for node in nodes if "label" in node.attrib}
    groups = {node.attrib["id"] for node in nodes if node.find("nodes/node") is not None}
    groups |= {node.attrib["pid"] for node in nodes if "pid" in node.attrib}
    return build_described(without_idle_groups(ids, groups, edges, options), names, edges, options)


def _values(edge: Element, titles: dict[str, str], options: Options) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in edge.findall("attvalues/attvalue"):
        key, value = item.get("for", item.get("id", "")), required(item, "value")
        title = titles.get(key, key)
        is_weight = title.lower() == (options.weight or "").lower()
        if values.setdefault(title, value) != value and is_weight:
            raise InputError("Its weights change over time. Export one time, or use --unweighted.")
    if "weight" in edge.attrib and "weight" not in map(str.lower, values):
        values["weight"] = edge.attrib["weight"]
    return values
