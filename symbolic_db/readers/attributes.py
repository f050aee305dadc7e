"""What GraphML, GEXF and GML share: declared vertices, and edges with named attributes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..process.graph import Graph
from ..runtime.errors import InputError, quoted
from .building import Edge, build
from .labels import declared_labels
from .options import Options, is_number


class Described(NamedTuple):
    """An edge and its attributes, as text."""

    tail: str
    head: str
    one_way: bool
    attributes: Mapping[str, str]


def build_described(
    ids: Iterable[str],
    names: Mapping[str, str],
    described: list[Described],
    options: Options,
    fallback: str | None = None,
) -> Graph:
    """Return the graph. `fallback` is the attribute of the weights if none is called weight."""
    key = _weight_key(described, options, fallback)
    edges = [Edge(u, v, data.get(key, ""), 0, one_way) for u, v, one_way, data in described]
    labels = declared_labels([*ids, *(v for edge in edges for v in edge[:2])], names)
    return build(edges, labels, options, parallel=True)


def without_idle_groups(
    ids: list[str], groups: set[str], described: list[Described], options: Options
) -> list[str]:
    """Return the vertices of nested graphs as one. A node that only holds others is no vertex."""
    if not groups:
        return ids
    options.note("Its nested graphs were merged. A node that holds one counts if it has an edge.")
    idle = groups - {v for edge in described for v in edge[:2]}
    return [key for key in ids if key not in idle]


def _weight_key(described: list[Described], options: Options, fallback: str | None) -> str:
    if options.weight is None:
        return ""
    keys = sorted({key for edge in described for key in edge.attributes} - {"id"})
    if options.weight in keys:
        return options.weight
    if alike := [key for key in keys if key.lower() == options.weight.lower()]:
        return alike[0]
    if options.named_weight is not None:
        raise InputError(
            f"Its edges have no attribute {quoted(options.weight)}, only {quoted(keys)}."
        )
    if fallback in keys and all(is_number(e.attributes.get(fallback, "1")) for e in described):
        options.note(f"The attribute {quoted(fallback)} gave the weights; see --unweighted.")
        return fallback
    if keys:
        options.note(f"Edge attributes {quoted(keys)} were ignored; --weight NAME uses one.")
    return ""
