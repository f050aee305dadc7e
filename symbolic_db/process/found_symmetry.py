"""The automorphisms of any graph: twins by inspection, and the rest by igraph's BLISS."""

import sys
import threading
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import groupby
from math import comb, factorial, perm, prod
from typing import TYPE_CHECKING, Any

from .graph import Graph, members
from .twins import quotient, twin_classes

if TYPE_CHECKING:
    from .listed_group import ListedGroup

# Listing an orbit costs about 2 µs a set and generator, once; BLISS costs 50 µs or more a call.
_LARGEST_LISTED_ORBIT = 200
# Between these orders it is quicker still to apply the whole group in NumPy, at about 4 µs a call.
_SMALLEST_LISTED_GROUP, _LARGEST_LISTED_GROUP = 16, 2000
_MOST_VERTICES_IN_A_WORD = 64
_changing_digit_limit = threading.Lock()


class FoundSymmetry:
    """The full automorphism group, with weights, directions and self-loops respected.

    Twins are vertices that can be swapped on their own, so within a class of twins only the number
    of mutants matters. The rest of the group permutes whole classes. Often, as with the blades of a
    fan, it only swaps classes that are twins in their turn, in teams, and then BLISS is not needed.
    """

    def __init__(self, graph: Graph, spread: Graph | None = None) -> None:
        """`spread` is the graph along which mutants spread, if `graph` has other edges too."""
        self._graph, self._spread = graph, spread or graph
        self._classes = twin_classes(graph)
        self._class_of = {v: c for c, twins in enumerate(self._classes) for v in twins}
        self._masks = [sum(1 << v for v in twins) for twins in self._classes]
        self._twins = [c for c, twins in enumerate(self._classes) if len(twins) > 1]
        self._loners = [(twins[0], 1) for twins in self._classes if len(twins) == 1]
        self._order = 1
        self._teams: list[list[int]] = []
        # Importing igraph takes half a second, and most graphs are plainly rigid.
        orbits = self._vertex_orbits = _count_distinguishable(graph)
        if orbits < len(self._classes):
            teams = twin_classes(quotient(graph, self._classes))
            if len(teams) == orbits:
                self._teams = teams
                self._order = prod(factorial(len(team)) for team in teams)
            else:
                self._order = _group_order(self._quotient, self._colours)
        self._team_of = {c: t for t, team in enumerate(self._teams) for c in team}
        self._known: dict[int, int] = {}
        self._by_form: dict[Hashable, int] = {}

    @property
    def _quotient(self) -> Any:
        return self._coloured_quotient[0]

    @property
    def _colours(self) -> list[int]:
        return self._coloured_quotient[1]

    @cached_property
    def _coloured_quotient(self) -> tuple[Any, list[int]]:
        """A coloured graph whose automorphisms are those that permute the classes.

        BLISS knows only vertex colours, so an edge of unusual weight passes through a vertex.
        """
        import igraph

        graph = quotient(self._graph, self._classes)
        kinds: list[Hashable] = [(row[c],) for c, row in enumerate(graph.incoming)]
        arcs: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for c, row in enumerate(graph.incoming):
            for d, weight in row.items():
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

    @property
    def generators(self) -> list[list[int]]:
        result = list(self._generators) if self._order > 1 else []
        for twins in (self._classes[c] for c in self._twins):
            for cycle in {tuple(twins[:2]), tuple(twins)}:
                moved = dict(zip(cycle, cycle[1:] + cycle[:1], strict=True))
                result.append([1 << moved.get(v, v) for v in range(self._graph.size)])
        return result

    @property
    def orbits(self) -> int:
        if self._teams:
            sizes = ((len(team), len(self._classes[team[0]])) for team in self._teams)
            return prod(comb(classes + size, size) for classes, size in sizes)
        return prod(len(twins) + 1 for twins in self._classes) // self._order

    @cached_property
    def _group(self) -> "ListedGroup":
        from .listed_group import ListedGroup

        return ListedGroup(self._generators)

    def _sorted(self, mask: int) -> int:
        """Move the mutants of each class of twins to its first vertices."""
        for c in self._twins:
            if inside := mask & self._masks[c]:
                last = self._classes[c][inside.bit_count() - 1]
                mask ^= inside ^ (self._masks[c] & (2 << last) - 1)
        return mask

    def _counts_in_teams(self, mask: int) -> dict[int, list[int]]:
        """Return for each team the numbers of mutants in those of its classes that have any."""
        counts = defaultdict(list)
        for c, count in Counter(map(self._class_of.__getitem__, members(mask))).items():
            counts[self._team_of[c]].append(count)
        return counts

    def _sorted_in_teams(self, mask: int) -> int:
        """Move the mutants of each team to its first classes, the fullest first."""
        result = 0
        for t, counts in self._counts_in_teams(mask).items():
            for c, count in zip(self._teams[t], sorted(counts, reverse=True), strict=False):
                result |= self._masks[c] & (2 << self._classes[c][count - 1]) - 1
        return result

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
        if self._teams:
            return self._sorted_in_teams(mask)
        if mask not in self._known:
            listed = self._order <= _LARGEST_LISTED_GROUP
            in_a_word = self._graph.size <= _MOST_VERTICES_IN_A_WORD
            if listed and in_a_word and self._order >= _SMALLEST_LISTED_GROUP:
                self._known[mask] = self._by_form.setdefault(self._group.least_image(mask), mask)
            elif listed and self._order <= _LARGEST_LISTED_ORBIT:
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
        if self._teams:
            for t, counts in self._counts_in_teams(mask).items():
                choices *= perm(len(self._teams[t]), len(counts))
                choices //= prod(map(factorial, Counter(counts).values()))
            return choices
        fixing = _group_order(self._quotient, self._marked(mask))
        return choices * self._order // fixing

    def frontier(self, mask: int) -> list[tuple[int, int]]:
        result = list(self._loners)
        for c, alike in self._unlike_classes(mask):
            twins, count = self._classes[c], (mask & self._masks[c]).bit_count()
            if count:
                result.append((twins[count - 1], count * alike))
            if count < len(twins):
                result.append((twins[count], (len(twins) - count) * alike))
        return result

    def _unlike_classes(self, mask: int) -> Iterator[tuple[int, int]]:
        """Yield classes of twins, each with the number in its team that it stands for."""
        if not self._teams:
            yield from ((c, 1) for c in self._twins)
        for team in self._teams:
            if len(self._classes[team[0]]) > 1:
                for _, same in groupby(team, lambda c: (mask & self._masks[c]).bit_count()):
                    alike = list(same)
                    yield alike[0], len(alike)

    def estimate_states(self, mask: int) -> int:
        # Groups of mutants split at a vertex with three neighbours, and then nearly every set is
        # reachable. Paths and directed graphs can have far fewer states.
        graph = self._spread
        if graph.directed or all(len(row.keys() - {v}) < 3 for v, row in enumerate(graph.incoming)):
            return 0
        return max(self.orbits - 2, 0)

    def least_states(self, mask: int) -> int:
        # The mutants can spread to fill any subtree of a tree that grows out from them.
        graph, tree = self._spread, dict.fromkeys(members(mask), -1)
        queue = list(tree)
        for u in queue:
            children = [v for v in graph.outgoing[u] if v not in tree]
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
        even = min(comb(self._graph.size, size), comb(kinds + size - 1, size)) // self._order + 1
        # A large group may move only a few vertices, as in a tree.
        return max(even, comb(self._vertex_orbits, size))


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
