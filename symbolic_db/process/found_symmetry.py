"""The automorphisms of any graph: twins by inspection, and the rest by igraph's BLISS."""

import sys
import threading
from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property
from math import comb, factorial, prod
from operator import mul
from random import Random
from typing import Any

from .graph import Graph, members

# Listing an orbit costs about 2 µs a set and generator, once; BLISS costs 50 µs or more a call.
_LARGEST_LISTED_GROUP = 200
_changing_digit_limit = threading.Lock()


class FoundSymmetry:
    """The full automorphism group, with weights, directions and self-loops respected.

    Twins are vertices that can be swapped on their own, so within a class of twins only the number
    of mutants matters. The rest of the group permutes whole classes.
    """

    def __init__(self, graph: Graph, spread: Graph | None = None) -> None:
        """`spread` is the graph along which mutants spread, if `graph` has other edges too."""
        self._graph, self._spread = graph, spread or graph
        self._classes = _twin_classes(graph)
        self._class_of = {v: c for c, twins in enumerate(self._classes) for v in twins}
        self._masks = [sum(1 << v for v in twins) for twins in self._classes]
        self._twins = [c for c, twins in enumerate(self._classes) if len(twins) > 1]
        self._loners = [(twins[0], 1) for twins in self._classes if len(twins) == 1]
        self._order = 1
        # Importing igraph takes half a second, and most graphs are plainly rigid.
        if _count_distinguishable(graph) < len(self._classes):
            self._quotient, self._colours = self._build_quotient()
            self._order = _group_order(self._quotient, self._colours)
        self._known: dict[int, int] = {}
        self._by_form: dict[Hashable, int] = {}

    def _build_quotient(self) -> tuple[Any, list[int]]:
        """Return a coloured graph whose automorphisms are those that permute the classes.

        BLISS knows only vertex colours, so an edge of unusual weight passes through a vertex.
        """
        import igraph

        graph, class_of = self._graph, self._class_of
        kinds: list[Hashable] = []
        arcs: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for c, twins in enumerate(self._classes):
            row = graph.incoming[twins[0]]
            kinds.append((len(twins), row.get(twins[0]), row.get(twins[-1])))
            for d, weight in {class_of[u]: weight for u, weight in row.items()}.items():
                if d < c or (d > c and graph.directed):
                    arcs[weight].append((d, c))
        usual = max(arcs, key=lambda weight: len(arcs[weight]), default=0)
        edges = arcs.pop(usual, [])
        for weight, pairs in arcs.items():
            for d, c in pairs:
                edges += [(d, len(kinds)), (len(kinds), c)]
                kinds.append(weight)
        return igraph.Graph(len(kinds), edges, directed=graph.directed), _number(kinds)

    @cached_property
    def _generators(self) -> list[list[int]]:
        """Generators that keep twins in order, as the bit that each vertex goes to."""
        result = []
        for permutation in self._quotient.automorphism_group(color=self._colours):
            image = [0] * self._graph.size
            for c, twins in enumerate(self._classes):
                for v, u in zip(twins, self._classes[permutation[c]], strict=True):
                    image[v] = 1 << u
            result.append(image)
        return result

    def _sorted(self, mask: int) -> int:
        """Move the mutants of each class of twins to its first vertices."""
        for c in self._twins:
            if inside := mask & self._masks[c]:
                last = self._classes[c][inside.bit_count() - 1]
                mask ^= inside ^ (self._masks[c] & (2 << last) - 1)
        return mask

    def _marked(self, mask: int) -> list[int]:
        """Return the quotient's colours, refined by the number of mutants in each class."""
        base, colours = len(self._colours), list(self._colours)
        for v in members(mask):
            colours[self._class_of[v]] += base
        return colours

    def canonical(self, mask: int) -> int:
        mask = self._sorted(mask)
        if self._order == 1:
            return mask
        if mask not in self._known:
            if self._order <= _LARGEST_LISTED_GROUP:
                self._list_orbit(mask)
            else:
                self._known[mask] = self._by_form.setdefault(self._form(mask), mask)
        return self._known[mask]

    def _list_orbit(self, mask: int) -> None:
        orbit = {mask: mask}
        queue = [mask]
        for current in queue:
            vertices = list(members(current))
            for image in self._generators:
                moved = sum([image[v] for v in vertices])
                if moved not in orbit:
                    orbit[moved] = mask
                    queue.append(moved)
        self._known.update(orbit)

    def _form(self, mask: int) -> Hashable:
        """Return the marked quotient, relabelled canonically. Equal forms are isomorphic."""
        marked = self._quotient.copy()
        marked.vs["colour"] = colours = self._marked(mask)
        marked = marked.permute_vertices(marked.canonical_permutation(color=colours))
        return repr((marked.vs["colour"], sorted(marked.get_edgelist())))

    def orbit_size(self, mask: int) -> int:
        choices = prod(
            comb(len(self._classes[c]), (mask & self._masks[c]).bit_count()) for c in self._twins
        )
        if self._order == 1:
            return choices
        fixing = _group_order(self._quotient, self._marked(mask))
        return choices * self._order // fixing

    def frontier(self, mask: int) -> list[tuple[int, int]]:
        result = list(self._loners)
        for c in self._twins:
            twins, count = self._classes[c], (mask & self._masks[c]).bit_count()
            if count:
                result.append((twins[count - 1], count))
            if count < len(twins):
                result.append((twins[count], len(twins) - count))
        return result

    def estimate_states(self, mask: int) -> int:
        # Groups of mutants split at a vertex with three neighbours, and then nearly every set is
        # reachable. Paths and directed graphs can have far fewer states.
        graph = self._spread
        if graph.directed or all(len(row.keys() - {v}) < 3 for v, row in enumerate(graph.incoming)):
            return 0
        return max(prod(len(twins) + 1 for twins in self._classes) // self._order - 2, 0)

    def least_states(self, mask: int) -> int:
        # The mutants can spread to fill any subtree of a tree that grows out from them.
        graph, tree = self._spread, dict.fromkeys(members(mask), -1)
        queue = list(tree)
        for u in queue:
            children = graph.outgoing[u].keys() - tree.keys()
            tree.update(dict.fromkeys(children, u))
            queue += children
        counts = dict.fromkeys([-1, *tree], 1)
        for v in reversed(queue):
            counts[tree[v]] *= counts[v] + (tree[v] >= 0)
        # Without directions they can also shrink, and so become a path between any two vertices.
        stretches = 0 if graph.directed else comb(graph.size, 2) - 1
        group = self._order * prod(factorial(len(twins)) for twins in self._classes)
        return max(counts[-1] - 1, stretches) // group

    def estimate_sets(self, size: int) -> int:
        kinds = len(self._classes)
        return min(comb(self._graph.size, size), comb(kinds + size - 1, size)) // self._order + 1


def _group_order(graph: Any, colours: list[int]) -> int:
    """igraph reads the order from decimal text, which Python refuses past 4,300 digits."""
    try:
        return int(graph.count_automorphisms(color=colours))
    except ValueError:
        with _changing_digit_limit:
            limit = sys.get_int_max_str_digits()
            try:
                sys.set_int_max_str_digits(0)
                return int(graph.count_automorphisms(color=colours))
            finally:
                sys.set_int_max_str_digits(limit)


def _number(kinds: list[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(kind, len(numbers)) for kind in kinds]


def _count_distinguishable(graph: Graph) -> int:
    """Return a lower bound on the number of orbits of vertices, by refining colours."""
    colours, count = [0] * graph.size, 1
    for _ in range(6):
        colours = _number(
            [
                (colours[v], *sorted([(colours[u], weight) for u, weight in row.items()]))
                for v, row in enumerate(graph.incoming)
            ]
        )
        previous, count = count, max(colours) + 1
        if count in (previous, graph.size):
            break
    return count


def _twin_classes(graph: Graph) -> list[list[int]]:
    """Return the classes of vertices that a transposition exchanges.

    Twins joined by weight w (0 if they are not joined) have equal rows once each is given w as its
    weight to itself. Random sums find the candidates in linear time; rows are then compared.
    """
    random = Random(0)
    marks = [random.getrandbits(61) for _ in range(graph.size)]
    buckets: dict[Hashable, list[int]] = defaultdict(list)
    for v, (into, out) in enumerate(zip(graph.incoming, graph.outgoing, strict=True)):
        loop = into.get(v, 0)
        sums = [sum(map(mul, map(marks.__getitem__, row), row.values())) for row in (into, out)]
        for weight in {0, *into.values()}:
            added = marks[v] * (weight - loop)
            buckets[loop, weight, sums[0] + added, sums[1] + added].append(v)
    leader = list(range(graph.size))
    for candidates in buckets.values():
        while len(candidates) > 1:  # more than once only if sums collide
            first, *others = candidates
            candidates = []
            for v in others:
                if _are_twins(graph, first, v):
                    leader[v] = leader[first]
                else:
                    candidates.append(v)
    classes: dict[int, list[int]] = defaultdict(list)
    for v, first in enumerate(leader):
        classes[first].append(v)
    return list(classes.values())


def _are_twins(graph: Graph, u: int, v: int) -> bool:
    for rows in (graph.incoming, graph.outgoing):
        swapped = dict(rows[u])
        to_u, to_v = swapped.pop(u, 0), swapped.pop(v, 0)
        swapped.update((w, weight) for w, weight in ((v, to_u), (u, to_v)) if weight)
        if swapped != rows[v]:
            return False
    return True
