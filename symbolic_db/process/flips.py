"""The odds that a step changes a vertex, read from the draws and remembered."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from ..algebra.symbolic import Scalar
from .fitness import Fitness
from .graph import Weight, mask_of, members
from .rates import Contest, Odds
from .rules import Draw

# Vertices of equal weight, as (weight, mask). Counting bits then replaces a sum over vertices.
Groups = list[tuple[Weight, int]]
# For each vertex, by the number of a draw, the other vertices whose arcs reach it, with the weights.
Arriving = list[dict[int, list[tuple[int, Weight]]]]


class _Lottery(NamedTuple):
    """A draw with its entries in groups. `support` is all their vertices."""

    draw: Draw
    entries: Groups
    support: int


class Flips:
    """Numbers the distinct odds as it meets them. One walk of the states owns it."""

    def __init__(self, draws: Sequence[Draw], arriving: Arriving, fitness: Fitness) -> None:
        self.odds: list[Odds] = []
        self._draws, self._fitness = draws, fitness
        self._arriving = arriving
        self._lotteries: dict[int, _Lottery] = {}
        self._plans: dict[int, tuple[int, list[tuple[_Lottery, Groups]]]] = {}
        self._levels: list[Scalar] = []
        self._level_numbers: dict[Hashable, int] = {}
        self._classes = [
            (self._number(resident), self._number(mutant), mask_of(vertices))
            for (resident, mutant), vertices in fitness.classes.items()
        ]
        # A draw among all the vertices depends only on how many mutants some groups hold.
        wide = [self._lottery(k) for k, draw in enumerate(draws) if self._is_wide(draw)]
        groups = {mask for lottery in wide for _, mask in lottery.entries}
        self._counted = [mask & same for mask in groups for _, _, same in self._classes]
        self._whole_state_counts = bool(wide and fitness.partners)
        self._payoffs: dict[tuple[int, int], int] = {}
        self._played: dict[int, int] = {}
        self._contests: dict[Hashable, Contest] = {}
        self._kinds: dict[Hashable, int] = {}
        self._known: dict[Hashable, list[int]] = {}
        self._enter(0)

    def _is_wide(self, draw: Draw) -> bool:
        size = len(self._arriving)
        if len(draw.arcs) + len(draw.idle) < size:
            return False
        return len({vertex for vertex, _ in draw.entries()}) == size

    def _enter(self, mutants: int) -> None:
        self._mutants = mutants
        self._totals: dict[int, tuple[list[tuple[int, Weight]], Hashable]] = {}

    def changes(
        self, mutants: int, vertices: Iterable[tuple[int, int]]
    ) -> list[tuple[int, list[int]]]:
        """Return those of the (vertex, count) that can change, each with the numbers of its odds.

        The odds sum to `count` times the chance that one step changes the vertex.
        """
        self._enter(mutants)
        summary: Hashable = mutants
        if not self._whole_state_counts:
            summary = tuple([(mutants & mask).bit_count() for mask in self._counted])
        result = []
        for vertex, count in vertices:
            surroundings, plan = self._plans.get(vertex) or self._plan(vertex)
            near = mutants & surroundings
            key = vertex, near, near.bit_length(), count, summary  # the length spreads the hashes
            found = self._known.get(key)
            if found is None:
                found = self._known[key] = self._find(vertex, count, plan)
            if found:
                result.append((vertex, found))
        return result

    def replacements(self) -> list[list[Odds]]:
        """Return for each vertex odds that sum to the chance that it is replaced among residents."""
        self._enter(0)
        found: list[list[Odds]] = [[] for _ in self._arriving]
        for k, draw in enumerate(self._draws):
            for u, v, weight in draw.arcs:
                [(level, _)] = self._partition(1 << (v if draw.on_death else u))
                found[v].append(Odds(draw.chance * weight, self._contest(self._lottery(k), level)))
        return found

    def _find(self, vertex: int, count: int, plan: list[tuple[_Lottery, Groups]]) -> list[int]:
        unlike = ~self._mutants if self._mutants >> vertex & 1 else self._mutants
        factors: dict[Contest, Scalar] = {}
        for lottery, parents in plan:
            if lottery.draw.on_death:
                [(level, _)] = self._partition(1 << vertex)
                weights = [(level, _weigh(parents, unlike))]
            else:
                by_level = self._partition(lottery.support & unlike)
                weights = [(level, _weigh(parents, mask)) for level, mask in by_level]
            for level, weight in weights:
                if weight:
                    contest = self._contest(lottery, level)
                    factor = lottery.draw.chance * (weight * count)
                    factors[contest] = factors[contest] + factor if contest in factors else factor
        found = []
        for contest, factor in factors.items():
            found.append(self._kinds.setdefault((_key(factor), contest), len(self.odds)))
            if found[-1] == len(self.odds):
                self.odds.append(Odds(factor, contest))
        return found

    def _contest(self, lottery: _Lottery, level: int) -> Contest:
        if id(lottery) not in self._totals:
            by_level = self._partition(lottery.support)
            totals = [(x, _weigh(lottery.entries, mask)) for x, mask in by_level]
            weights = sorted([(x, _key(weight)) for x, weight in totals])
            self._totals[id(lottery)] = totals, (lottery.draw.on_death, *weights)
        totals, name = self._totals[id(lottery)]
        if (level, name) not in self._contests:
            entries = tuple((self._levels[x], weight) for x, weight in totals)
            contest = Contest(self._levels[level], entries, lottery.draw.on_death)
            self._contests[level, name] = contest
        return self._contests[level, name]

    def _partition(self, vertices: int) -> Iterable[tuple[int, int]]:
        """Split some vertices by their level in this state, as (its number, a mask)."""
        mutants, parts = self._mutants, dict[int, int]()
        if self._fitness.partners:
            for v in members(vertices):
                key = v, mutants & self._partners(v)
                if key not in self._payoffs:
                    self._payoffs[key] = self._number(self._fitness.level(v, mutants))
                parts[self._payoffs[key]] = parts.get(self._payoffs[key], 0) | 1 << v
            return parts.items()
        for resident, mutant, same in self._classes:
            if mask := vertices & same & ~mutants:
                parts[resident] = parts.get(resident, 0) | mask
            if mask := vertices & same & mutants:
                parts[mutant] = parts.get(mutant, 0) | mask
        return parts.items()

    def _number(self, level: Scalar) -> int:
        number = self._level_numbers.setdefault(_key(level), len(self._levels))
        if number == len(self._levels):
            self._levels.append(level)
        return number

    def _partners(self, vertex: int) -> int:
        """Return the vertices on whose types a vertex's payoff depends."""
        if vertex not in self._played:
            self._played[vertex] = mask_of([vertex, *self._fitness.partners[vertex]])
        return self._played[vertex]

    def _lottery(self, k: int) -> _Lottery:
        if k not in self._lotteries:
            entries = _group(self._draws[k].entries())
            self._lotteries[k] = _Lottery(self._draws[k], entries, sum(m for _, m in entries))
        return self._lotteries[k]

    def _plan(self, vertex: int) -> tuple[int, list[tuple[_Lottery, Groups]]]:
        """Return the vertices that matter beside the summary, and the draws that reach a vertex."""
        plan = [(self._lottery(k), _group(arcs)) for k, arcs in self._arriving[vertex].items()]
        surroundings = 1 << vertex
        for lottery, parents in plan:
            surroundings |= sum(mask for _, mask in parents)
            if lottery.support.bit_count() < len(self._arriving):
                surroundings |= lottery.support
        if self._fitness.partners:
            for v in members(surroundings):
                surroundings |= self._partners(v)
        self._plans[vertex] = surroundings, plan
        return surroundings, plan


def _key(weight: Weight) -> Hashable:
    """FLINT's own hash of a rational is slow."""
    return (int(weight.p), int(weight.q)) if isinstance(weight, fmpq) else weight


def _group(entries: Iterable[tuple[int, Weight]]) -> Groups:
    totals: dict[int, Weight] = {}
    for vertex, weight in entries:
        totals[vertex] = totals[vertex] + weight if vertex in totals else weight
    groups: dict[Hashable, tuple[Weight, list[int]]] = {}
    for vertex, weight in totals.items():
        if isinstance(weight, fmpq) and weight.q == 1:
            weight = int(weight)
        groups.setdefault(_key(weight), (weight, []))[1].append(vertex)
    return [(weight, mask_of(vertices)) for weight, vertices in groups.values()]


def _weigh(groups: Groups, vertices: int) -> Weight:
    total: Weight = 0
    for weight, mask in groups:
        if count := (mask & vertices).bit_count():
            total += weight * count
    return total
