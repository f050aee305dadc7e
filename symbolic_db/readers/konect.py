"""KONECT's out.* files: "% sym positive", then two vertices, a weight and a time a line."""

import re

from ..process.graph import Graph
from ..runtime.errors import InputError
from .building import Edge, build, count
from .labels import table_labels, whole_number
from .options import Options
from .source import Source


def read(source: Source, options: Options) -> list[Graph]:
    """Return the graph. Repeated rows add, unless the file says that it is unweighted."""
    banner = re.match(r"%\s*(sym|asym|bip)\b[ \t,]*([a-z]*)", source.head)
    if not banner:
        raise InputError("A KONECT file starts with % sym, % asym or % bip.")
    structure, kind = banner.groups()
    if kind == "dynamic":
        raise InputError("Its rows add and remove edges over time. Save the graph at one time.")
    column = _weight_column(kind, options)
    edges = []
    for k, line in source.lines(("%", "#")):
        words = line.replace(",", " ").split()
        if len(words) < 2:
            raise InputError(f"Line {k} needs two vertices.")
        weight = words[column] if column is not None and column < len(words) else ""
        if kind == "unweighted" and column is None and words[2:3] not in ([], ["1"]):
            options.note("It says unweighted, so column 3 was ignored; --weight 3 would use it.")
        edges.append(Edge(words[0], words[1], weight, k, structure == "asym"))
    if not any(edge.weight for edge in edges):
        options.refuse_named_weight("It")
    counts = re.match(r".*\n%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+\s*\n", source.head)
    if counts and int(counts[1]) > len(edges):
        options.note(f"It declares {int(counts[1]):,} edges, but has only {len(edges):,} rows.")
    if structure == "bip" and edges:
        edges = _sides_apart(edges, options)
    labels = table_labels(v for edge in edges for v in edge[:2])
    return [build(edges, labels, options, parallel=kind != "unweighted")]


def _weight_column(kind: str, options: Options) -> int | None:
    if options.named_weight is None:
        return None if kind == "unweighted" else 2
    number = whole_number(options.named_weight) or 0
    return number - 1 if number > 2 else None


def _sides_apart(edges: list[Edge], options: Options) -> list[Edge]:
    """Number the right side after the left, as the file numbers each from 1."""
    left = max(count(edge.tail, f"A vertex {edge.place}") for edge in edges)
    right = [count(edge.head, f"A vertex {edge.place}") for edge in edges]
    shift = left + 1 if 0 in right else left
    options.note(f"It is bipartite: vertex k of the second column is called k + {shift}.")
    return [edge._replace(head=str(v + shift)) for edge, v in zip(edges, right, strict=True)]
