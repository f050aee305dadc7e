"""GML, by its specification: keys whose values are numbers, strings or lists in brackets."""

import html
import re

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .attributes import Described, build_described
from .options import Options
from .source import Source, check_depth

Pairs = list[tuple[str, "str | Pairs"]]

_TOKEN = re.compile(r'"[^"]*"|#.*|[][]|[^][\s"]+|"')


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graphs. Parallel edges add. Vertices take their labels or names if distinct."""
    check_size(0, len(re.findall(r"(?m)^[ \t]*+edge\s*+\[", source.text)))
    return [_graph(graph, options) for graph in _lists(_parse(source.text), "graph")]


def _invalid(cause: str) -> InputError:
    return InputError(f"It is not valid GML: {cause}.")


def _parse(text: str) -> Pairs:
    stack: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise _invalid(f"{quoted(token)} stands where a key should")
            continue
        if token in ("]", '"'):
            raise _invalid(f"the key {quoted(key)} has no value")
        if token == "[":
            inner: Pairs = []
            stack[-1].append((key, inner))
            stack.append(inner)
            check_depth(len(stack))
        else:
            stack[-1].append((key, _unescaped(token[1:-1]) if token[0] == '"' else token))
        key = None
    if key is not None or len(stack) > 1:
        raise _invalid("it ends too soon")
    return stack[0]


def _unescaped(text: str) -> str:
    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)


def _lists(pairs: Pairs, key: str) -> list[Pairs]:
    return [value for name, value in pairs if name == key and isinstance(value, list)]


def _texts(pairs: Pairs) -> dict[str, str]:
    return {name: value for name, value in pairs if isinstance(value, str)}


def _graph(graph: Pairs, options: Options) -> Graph:
    nodes = {node.get("id", ""): node for node in map(_texts, _lists(graph, "node"))}
    if "" in nodes or len(nodes) < len(_lists(graph, "node")):
        raise _invalid("each node needs an id of its own")
    directed = _texts(graph).get("directed", "0")
    if directed not in ("0", "1"):
        raise _invalid(f"directed is {quoted(directed)}, not 0 or 1")
    edges = []
    for edge in map(_texts, _lists(graph, "edge")):
        tail, head = edge.pop("source", ""), edge.pop("target", "")
        if tail not in nodes or head not in nodes:
            raise _invalid(f"an edge joins {quoted(tail)} and {quoted(head)}, not two nodes' ids")
        edges.append(Described(tail, head, directed == "1", edge))
    for attribute in ("label", "name"):
        names = {key: node[attribute] for key, node in nodes.items() if attribute in node}
        if len(set(names.values())) == len(nodes):
            break
    return build_described(nodes, names, edges, options, fallback="value")
