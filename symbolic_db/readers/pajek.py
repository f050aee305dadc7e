"""Pajek's networks (.net) and projects (.paj)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..process.graph import Graph, check_size
from ..runtime.errors import InputError, quoted
from .building import Edge, build, count, undirected_if_symmetric, vertex_number
from .labels import declared_labels, numbered_labels
from .options import Options, is_number
from .source import Source

_WORD = re.compile(r'"([^"]*)"|(\S+)')
# In a project, these have a line *Vertices of their own, and no edges.
_OTHER_DATA = "partition", "vector", "permutation", "cluster", "hierarchy"


class _Section(NamedTuple):
    kind: str
    arguments: list[str]
    lines: list[tuple[int, list[str]]]


def read(source: Source, options: Options) -> list[Graph]:
    """Return each network. Its vertices take their labels if these are distinct."""
    options.refuse_named_weight("A Pajek network")
    networks: list[list[_Section]] = []
    previous = ""
    for section in _sections(source):
        if section.kind == "vertices" and previous not in _OTHER_DATA:
            networks.append([section])
        elif section.kind not in ("vertices", "network", *_OTHER_DATA):
            if not networks:
                raise InputError(f"It has *{section.kind[:20]} before *Vertices.")
            networks[-1].append(section)
        previous = section.kind
    return [_network(first, rest, options) for first, *rest in networks]


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for k, line in source.lines(("%", "#", "/*")):
        words = [within or bare for within, bare in _WORD.findall(line)]
        if line.startswith("*"):
            sections.append(_Section(words[0][1:].lower(), words[1:], []))
        elif sections:
            sections[-1].lines.append((k, words))
        else:
            raise InputError(f"Line {k} stands before *Vertices.")
    return sections


def _network(vertices: _Section, sections: list[_Section], options: Options) -> Graph:
    size, *sides = (count(word, "The number of vertices") for word in vertices.arguments or [""])
    check_size(size, 0)
    names = {key: key for key in numbered_labels(size)}
    for k, words in vertices.lines:
        if len(words) > 1:
            names[vertex_number(words[0], size, k)] = words[1]
    relations = {word for s in sections if s.lines for word in s.arguments[:1] if word[:1] == ":"}
    if len(relations) > 1:
        raise InputError(f"It has {len(relations)} relations. Save the one that you want alone.")
    keys = {name: key for key, name in names.items() if not name.isdigit()}
    edges: list[Edge] = []
    for section in sections:
        if section.kind == "matrix":
            edges += _matrix(section, size, sides[0] if sides else 0)
        else:
            edges += _edges(section, size, keys, options)
    graph = build(edges, declared_labels(names, names), options, parallel=True)
    return undirected_if_symmetric(graph, options)


def _edges(section: _Section, size: int, keys: dict[str, str], options: Options) -> Iterator[Edge]:
    if section.kind not in ("arcs", "edges", "arcslist", "edgeslist"):
        raise InputError(f"Its section {quoted('*' + section.kind)} is not read. Remove it.")
    one_way, is_list = section.kind.startswith("arcs"), section.kind.endswith("list")
    for k, words in section.lines:
        ends = words if is_list else words[:2]
        tail, *heads = (keys.get(word) or vertex_number(word, size, k) for word in ends)
        if not heads and not is_list:
            raise InputError(f"Line {k} needs two vertices.")
        weight = "" if is_list or len(words) < 3 else words[2]
        # In its place may stand a way to draw the edge, such as "c Blue".
        if weight.isalpha() and len(words) > 3 and not options.is_weight(weight):
            weight = ""
        if not is_list and words[-1].startswith("[") and not is_number(weight):
            weight = ""
        yield from (Edge(tail, head, weight, k, one_way) for head in heads)


def _matrix(section: _Section, size: int, left: int) -> Iterator[Edge]:
    """Yield the entries. Of a network of two modes, rows are the first and columns the second."""
    entries = [(k, word) for k, words in section.lines for word in words]
    height, width = left or size, size - left
    if len(entries) != height * width:
        raise InputError(f"Its matrix needs {height * width:,} entries, not {len(entries):,}.")
    for place, (k, word) in enumerate(entries):
        if word.strip("0."):
            row, column = divmod(place, width)
            yield Edge(str(row + 1), str(left + column + 1), word, k, not left)
