"""Graphs and starts as words and as plain data, for messages, saved results and checkpoints."""

import json
from collections.abc import Hashable
from hashlib import sha256
from typing import Any

from .graph import Graph, ratio
from .starts import Pair, Start


def label_data(label: Hashable) -> int | str:
    """Return a label as JSON holds it: an ordinary integer, or else text."""
    return label if type(label) is int and abs(label) < 2**53 else str(label)


def graph_data(graph: Graph) -> dict[str, Any]:
    """Return the whole graph as JSON data. The name of a family's member is enough."""
    if graph.is_family:
        return {"name": graph.name}
    labels = list(map(label_data, graph.labels))
    return {
        "name": graph.name,
        "directed": graph.directed,
        "vertices": labels,
        "edges": [
            [labels[u], labels[v], str(ratio(weight, graph.scale))]
            for u, row in enumerate(graph.outgoing)
            for v, weight in row.items()
            if graph.directed or u <= v
        ],
    }


def fingerprint(graph: Graph) -> str:
    """Return a short digest of the graph's labels, edges and weights."""
    data = graph_data(graph) | ({} if graph.is_family else {"name": ""})
    return digest(data)


def digest(data: object) -> str:
    """Return a short digest of some JSON data."""
    return sha256(json.dumps(data).encode()).hexdigest()[:24]


def start_data(start: Start) -> dict[str, Any]:
    """Return a start as JSON data, under the name of the option that gives it."""
    if isinstance(start, Pair):
        return {"distance": start.distance}
    if isinstance(start, str):
        return {"start": start}
    return {"mutants": [label_data(label) for label in start]}


def describe_start(start: Start) -> str:
    """Return a start in words."""
    if isinstance(start, Pair):
        return f"distance {start.distance}"
    if isinstance(start, str):
        return f"{start} start"
    return "mutants " + ", ".join(map(str, start)) if start else "no mutants"
