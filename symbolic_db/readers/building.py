"""The last step of every reader: from the edges that a file lists, to a graph."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..algebra.rational import Rational
from ..process.graph import Graph, Weight, check_size
from ..runtime.errors import InputError, quoted
from .labels import Labels
from .options import Options
from .weights import read_weights


class Edge(NamedTuple):
    """An edge as a file has it. `weight` is empty if it has none; `line` is 0 if unknown."""

    tail: str
    head: str
    weight: str
    line: int
    one_way: bool

    @property
    def place(self) -> str:
        """Where a message says the edge is."""
        if self.line:
            return f"on line {self.line}"
        return f"of the edge from {quoted(self.tail)} to {quoted(self.head)}"


class Link(NamedTuple):
    """An edge with its vertices and weight read."""

    tail: Hashable
    head: Hashable
    weight: Weight | Rational
    line: int
    one_way: bool


def build(edges: Sequence[Edge], labels: Labels, options: Options, *, parallel: bool) -> Graph:
    """Return the graph. `parallel` says that the format has parallel edges, whose weights add."""
    check_size(len(set(labels.values())), len(edges) // 2)
    weights: list[Weight] = [1] * len(edges)
    rounded = False
    if options.weight is not None and any(edge.weight for edge in edges):
        if bare := next((edge for edge in edges if not edge.weight), None):
            options.note(f"A missing weight, such as that {bare.place}, is 1.")
        weights, rounded = read_weights([(e.place, e.weight or "1") for e in edges], options)
    links = [
        Link(labels[edge.tail], labels[edge.head], weight, edge.line, edge.one_way)
        for edge, weight in zip(edges, weights, strict=True)
    ]
    graph = join(links, labels.values(), options, parallel=parallel)
    return replace(graph, rounded=True) if rounded else graph


def join(
    links: list[Link], vertices: Iterable[Hashable], options: Options, *, parallel: bool
) -> Graph:
    """Return the graph, once directions and repeated edges are settled."""
    directed = any(link.one_way for link in links)
    if options.directed and links and not directed:
        raise InputError("It declares an undirected graph, so --directed does not apply.")
    if directed and options.undirected:
        directed = parallel = False  # an edge and its reverse are now one edge, listed twice
    if directed:
        back = (link for link in links if not link.one_way and link.tail != link.head)
        links = links + [link._replace(tail=link.head, head=link.tail) for link in back]
    if options.sum_repeats or (parallel and options.weight is not None):
        if not options.sum_repeats and len({_key(link, directed) for link in links}) < len(links):
            options.note("The weights of parallel edges were added.")
    else:
        links = _each_once(links, directed, options)
    triples = (link[:3] for link in links)
    return Graph.from_edges(triples, vertices=vertices, directed=directed, name=options.name)


def as_asked(graph: Graph, options: Options) -> Graph:
    """Apply the options to a graph that was made without them."""
    drops_weights = options.weight is None and graph.weighted
    if not (drops_weights or options.directed or options.undirected):
        return graph
    links = [Link(u, v, 1 if drops_weights else w, 0, graph.directed) for u, v, w in graph.edges()]
    options = replace(options, name=graph.name, sum_repeats=False)
    return replace(join(links, graph.labels, options, parallel=False), line=graph.line)


def undirected_if_symmetric(graph: Graph, options: Options) -> Graph:
    """Return an undirected graph for one whose every edge has its like in the other direction."""
    if graph.directed and not options.directed and graph.incoming == graph.outgoing:
        return replace(graph, directed=False)
    return graph


def _key(link: Link, directed: bool) -> Hashable:
    return link[:2] if directed else frozenset(link[:2])


def _each_once(links: list[Link], directed: bool, options: Options) -> list[Link]:
    firsts: dict[Hashable, Link] = {}
    repeats = 0
    reversed_once = set()
    for link in links:
        first = firsts.setdefault(key := _key(link, directed), link)
        if first is link:
            continue
        if first.weight != link.weight:
            raise _two_weights(first, link, options)
        if first.tail == link.tail:
            repeats += 1
        else:
            reversed_once.add(key)
    if repeats or reversed_once:
        options.note("An edge listed more than once counts once; --sum-repeats would add them.")
    proper = sum(link.tail != link.head for link in firsts.values())
    if 0 < len(reversed_once) < proper and not options.undirected:
        options.note("Only some edges are listed both ways. If each goes one way, use --directed.")
    return list(firsts.values())


def _two_weights(first: Link, second: Link, options: Options) -> InputError:
    one, other = (
        f"{link.weight} on line {link.line}" if link.line else str(link.weight)
        for link in (first, second)
    )
    advice = "Keep one, or add them with --sum-repeats."
    if first.tail != second.tail and not options.undirected:
        advice = "If each line is one direction, use --directed. To add them, use --sum-repeats."
    return InputError(
        f"The edge between {quoted(second.tail)} and {quoted(second.head)} has two weights: "
        f"{one}, and {other}. {advice}"
    )


def count(text: str, what: str) -> int:
    """Return a count that a file declares."""
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}.")
    return int(text)


def vertex_number(text: str, size: int, line: int) -> str:
    """Return a vertex of a file that numbers them from 1 to `size`."""
    number = count(text, f"A vertex on line {line}")
    if not 1 <= number <= size:
        raise InputError(f"Line {line} has the vertex {number}, but they run from 1 to {size:,}.")
    return str(number)
