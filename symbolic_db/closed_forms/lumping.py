"""The rates of a step on a graph of any size, read from the rule's own draws.

A rule holds one draw in all, or one for each vertex, or one for each arc, and its weights depend
only on degrees. So it is enough to run it on a small sample of the graph, in which each vertex
stands for a symbolic number of its like, and to count how many real draws and entries each of the
sample's stands for. Nothing is interpolated from concrete sizes.
"""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from ..algebra.symbolic import Scalar, Symbolic
from ..process.families import directed_ring, ring
from ..process.graph import Graph
from ..process.rules import DEFINITIONS, Draw, Rule

R = Symbolic.named("r")
# With fewer members of each group, all the arcs of the whole graph could share a vertex.
_MEMBERS = 3


class Group(NamedTuple):
    """So many vertices of one side of the graph, and of one type."""

    side: int
    is_mutant: bool
    number: Scalar


class Sample(ABC):
    """A small graph whose vertex v belongs to `groups[v]`."""

    graph: Graph
    groups: list[Group]

    @abstractmethod
    def copies(self, vertices: Sequence[int], given: Sequence[int] = ()) -> Scalar:
        """Count the real vertices or arcs that one stands for, once those `given` are chosen."""


@dataclass(frozen=True, eq=False, repr=False)
class _WithDegrees(Graph):
    """An undirected graph that reports the degrees of a larger one."""

    degrees: tuple[Scalar, ...] = ()

    @property
    def in_weight(self) -> tuple[Scalar, ...]:  # type: ignore[override]
        return self.degrees

    out_weight = in_weight  # type: ignore[assignment]


class Twins(Sample):
    """A complete graph if there is one side, and a complete bipartite graph if there are two."""

    def __init__(self, sizes: Sequence[Scalar], mutants: Sequence[Scalar]) -> None:
        self.groups = [
            Group(side, is_mutant, number)
            for side, (size, count) in enumerate(zip(sizes, mutants, strict=True))
            for is_mutant, number in ((True, count), (False, size - count))
            if number != 0
            for _ in range(_MEMBERS)
        ]
        sides, is_complete = [group.side for group in self.groups], len(sizes) == 1
        incoming = tuple(
            {u: 1 for u, other in enumerate(sides) if u != v and (is_complete or other != side)}
            for v, side in enumerate(sides)
        )
        degrees = tuple(sizes[0] - 1 if is_complete else sizes[1 - side] for side in sides)
        self.graph = _WithDegrees(tuple(range(len(sides))), incoming, degrees=degrees)

    def copies(self, vertices: Sequence[int], given: Sequence[int] = ()) -> Scalar:
        taken = Counter(self.groups[v] for v in given)
        count: Scalar = fmpq(1)
        for v in set(vertices) - set(given):
            group = self.groups[v]
            count *= (group.number - taken[group]) / (_MEMBERS - taken[group])
            taken[group] += 1
        return count


class Block(Sample):
    """A ring with one block of mutants. A run's middle vertex stands for all but its two ends."""

    def __init__(self, size: Scalar, mutants: Scalar, directed: bool) -> None:
        one = fmpq(1)
        self.groups = [
            Group(0, is_mutant, number)
            for is_mutant, run in ((True, mutants), (False, size - mutants))
            for number in ([one] if run == 1 else [one, run - 2, one])
        ]
        self.graph = (directed_ring if directed else ring)(len(self.groups))

    def copies(self, vertices: Sequence[int], given: Sequence[int] = ()) -> Scalar:
        # Every vertex has its true neighbours, so arcs are counted by the place where they end.
        return fmpq(1) if given else self.groups[vertices[-1]].number


def changes(sample: Sample, rule: Rule) -> dict[tuple[int, int], Scalar]:
    """Return the probability that a step changes a side's mutants, by the side and by ±1."""
    rates: dict[tuple[int, int], Scalar] = defaultdict(fmpq)
    for parent, place, chance in _replacements(sample, rule):
        if parent.is_mutant != place.is_mutant:
            rates[place.side, 1 if parent.is_mutant else -1] += chance
    return {change: rate for change, rate in rates.items() if rate}


def temperatures(sizes: Sequence[Scalar], rule: Rule) -> list[Scalar]:
    """Return the probability that a step replaces a vertex of each side, among residents only."""
    heat: list[Scalar] = [fmpq() for _ in sizes]
    for _, place, chance in _replacements(Twins(sizes, [fmpq()] * len(sizes)), rule):
        heat[place.side] += chance
    return heat


def _replacements(sample: Sample, rule: Rule) -> Iterator[tuple[Group, Group, Scalar]]:
    """Yield parents and places, with the probability of all the real arcs that they stand for."""
    for name, share in rule.parts:
        draws = list(DEFINITIONS[name, rule.selection](sample.graph))
        chances = [draw.chance * _copies(sample, draw) for draw in draws]
        # The rule divided by the size of the sample. On the real graph one draw is always held.
        unit = share / sum(chances, fmpq())
        for draw, chance in zip(draws, chances, strict=True):
            if chance:
                yield from _winners(sample, draw, unit * chance)


def _owners(draw: Draw) -> list[int]:
    """Return the vertex or the arc for which a draw is held, or nothing if it is the only one."""
    return [v for v in draw.arcs[0][:2] if all(v in arc[:2] for arc in draw.arcs)]


def _copies(sample: Sample, draw: Draw) -> Scalar:
    owners = _owners(draw)
    return sample.copies(owners) if owners else fmpq(1)


def _winners(sample: Sample, draw: Draw, chance: Scalar) -> Iterator[tuple[Group, Group, Scalar]]:
    owners, groups = _owners(draw), sample.groups
    mutant_fitness = 1 / R if draw.on_death else R
    entries = [arc[:2] for arc in draw.arcs] + [(v, v) for v, _ in draw.idle]
    weights: dict[tuple[Group, Group], Scalar] = defaultdict(fmpq)
    for (u, v), (competitor, weight) in zip(entries, draw.entries(), strict=True):
        fitness = mutant_fitness if groups[competitor].is_mutant else 1
        weights[groups[u], groups[v]] += sample.copies((u, v), owners) * weight * fitness
    unit = chance / sum(weights.values(), fmpq())
    for parent, place in dict.fromkeys((groups[u], groups[v]) for u, v, _ in draw.arcs):
        yield parent, place, unit * weights[parent, place]
