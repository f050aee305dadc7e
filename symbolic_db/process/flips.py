"""The odds that a step changes a vertex, read from the draws and remembered."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from math import lcm

from flint import fmpq

from ..algebra.symbolic import Scalar
from .fitness import Fitness
from .graph import Weight, mask_of, members
from .rates import Contest, Odds
from .rules import Draw

# Vertices of equal weight, as (weight, mask). Counting bits then replaces a sum over vertices.
Groups = list[tuple[Weight, int]]
# For each vertex, by the number of a draw, the other vertices whose arcs reach it, with weights.
Arriving = list[dict[int, list[tuple[int, Weight]]]]


@dataclass(eq=False)
class _Lottery:
    """A draw with its entries in groups. `support` is all their vertices.

    `contests` holds those of a draw among all the vertices, by level and by the state's summary.
    """

    draw: Draw
    entries: Groups
    support: int
    is_wide: bool
    contests: dict[Hashable, Contest] = field(default_factory=dict)


# The draws that reach a vertex. Each has the parents that it offers, with whole weights where they
# are numbers; the draw's chance times the unit of those weights; and that product's key.
_Plan = list[tuple[_Lottery, Groups, Scalar, Hashable]]


class Flips:
    """Numbers the distinct odds as it meets them. One walk of the states owns it."""

    def __init__(self, draws: Sequence[Draw], arriving: Arriving, fitness: Fitness) -> None:
        self.odds: list[Odds] = []
        self._draws, self._fitness = draws, fitness
        self._arriving = arriving
        self._lotteries: dict[int, _Lottery] = {}
        self._plans: dict[int, tuple[int, _Plan]] = {}
        self._levels: list[Scalar] = []
        self._level_numbers: dict[Hashable, int] = {}
        self._classes = [
            (self._number(resident), self._number(mutant), mask_of(vertices))
            for (resident, mutant), vertices in fitness.classes.items()
        ]
        # A draw among all the vertices depends only on how many mutants some groups hold.
        large = (k for k, x in enumerate(draws) if len(x.arcs) + len(x.idle) >= len(arriving))
        wide = [lottery for lottery in map(self._lottery, large) if lottery.is_wide]
        groups = {mask for lottery in wide for _, mask in lottery.entries}
        self._counted = [mask & same for mask in groups for _, _, same in self._classes]
        self._whole_state_counts = bool(wide and fitness.partners)
        self._payoffs: dict[tuple[int, int], int] = {}
        self._played: dict[int, int] = {}
        self._contests: dict[Hashable, Contest] = {}
        self._kinds: dict[Hashable, int] = {}
        self._known: dict[Hashable, list[int]] = {}

    def _enter(self, mutants: int) -> None:
        self._mutants = mutants
        self._summary: Hashable = mutants
        if not self._whole_state_counts:
            self._summary = tuple([(mutants & mask).bit_count() for mask in self._counted])

    def changes(
        self, mutants: int, vertices: Iterable[tuple[int, int]]
    ) -> list[tuple[int, list[int]]]:
        """Return those of the (vertex, count) that can change, each with the numbers of its odds.

        The odds sum to `count` times the chance that one step changes the vertex.
        """
        self._enter(mutants)
        summary, result = self._summary, []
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
        """For each vertex, list odds that sum to the chance that it is replaced among residents."""
        self._enter(0)
        found: list[list[Odds]] = [[] for _ in self._arriving]
        for k, draw in enumerate(self._draws):
            for u, v, weight in draw.arcs:
                [(level, _)] = self._partition(1 << (v if draw.on_death else u))
                found[v].append(Odds(draw.chance * weight, self._contest(self._lottery(k), level)))
        return found

    def _find(self, vertex: int, count: int, plan: _Plan) -> list[int]:
        unlike = ~self._mutants if self._mutants >> vertex & 1 else self._mutants
        found = []
        for lottery, parents, unit, unit_key in plan:
            on_death = lottery.draw.on_death
            for level, mask in self._partition(
                1 << vertex if on_death else lottery.support & unlike
            ):
                if weight := _weigh(parents, unlike if on_death else mask):
                    contest = self._contest(lottery, level)
                    key = unit_key, weight * count, contest
                    if key not in self._kinds:
                        self._kinds[key] = len(self.odds)
                        self.odds.append(Odds(unit * (weight * count), contest))
                    found.append(self._kinds[key])
        return self._merged(found) if len(found) > 1 else found

    def _merged(self, kinds: list[int]) -> list[int]:
        """Return fewer odds with the same sum: one for each contest."""
        factors: dict[Contest, Scalar] = {}
        for factor, contest in map(self.odds.__getitem__, kinds):
            factors[contest] = factors[contest] + factor if contest in factors else factor
        merged = []
        for contest, factor in factors.items():
            merged.append(self._kinds.setdefault((_key(factor), contest), len(self.odds)))
            if merged[-1] == len(self.odds):
                self.odds.append(Odds(factor, contest))
        return merged

    def _contest(self, lottery: _Lottery, level: int) -> Contest:
        if lottery.is_wide and (contest := lottery.contests.get((level, self._summary))):
            return contest
        totals = [
            (x, _weigh(lottery.entries, mask)) for x, mask in self._partition(lottery.support)
        ]
        name = level, lottery.draw.on_death, *totals
        if name not in self._contests:
            entries = tuple([(self._levels[x], weight) for x, weight in totals])
            self._contests[name] = Contest(self._levels[level], entries, lottery.draw.on_death)
        if lottery.is_wide:
            lottery.contests[level, self._summary] = self._contests[name]
        return self._contests[name]

    def _partition(self, vertices: int) -> Iterable[tuple[int, int]]:
        """Split some vertices by their level in this state, as (its number, a mask)."""
        mutants = self._mutants
        if len(self._classes) == 1 and not self._fitness.partners:
            [(resident, mutant, _)], held = self._classes, vertices & mutants
            if held and held != vertices and mutant != resident:
                return (resident, vertices ^ held), (mutant, held)
            return ((mutant if held else resident, vertices),) if vertices else ()
        parts: dict[int, int] = {}
        if self._fitness.partners:
            for v in members(vertices):
                key = v, mutants & self._partners(v)
                if key not in self._payoffs:
                    self._payoffs[key] = self._number(self._fitness.level(v, mutants))
                parts[self._payoffs[key]] = parts.get(self._payoffs[key], 0) | 1 << v
            return sorted(parts.items())
        for resident, mutant, same in self._classes:
            if mask := vertices & same & ~mutants:
                parts[resident] = parts.get(resident, 0) | mask
            if mask := vertices & same & mutants:
                parts[mutant] = parts.get(mutant, 0) | mask
        return sorted(parts.items())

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
            draw = self._draws[k]
            entries = _group(draw.entries())
            support = sum([mask for _, mask in entries])
            is_wide = support.bit_count() == len(self._arriving)
            self._lotteries[k] = _Lottery(draw, entries, support, is_wide)
        return self._lotteries[k]

    def _plan(self, vertex: int) -> tuple[int, _Plan]:
        """Return the vertices that matter beside the summary, and the draws that reach a vertex."""
        plan: _Plan = []
        surroundings = 1 << vertex
        for k, arcs in self._arriving[vertex].items():
            lottery = self._lottery(k)
            scale = lcm(*{int(weight.q) for _, weight in arcs if type(weight) is fmpq})
            parents = _group([(parent, weight * scale) for parent, weight in arcs])
            unit = lottery.draw.chance / scale
            plan.append((lottery, parents, unit, _key(unit)))
            surroundings |= sum([mask for _, mask in parents])
            if not lottery.is_wide:
                surroundings |= lottery.support
        if self._fitness.partners:
            for v in members(surroundings):
                surroundings |= self._partners(v)
        self._plans[vertex] = surroundings, plan
        return surroundings, plan


def _key(weight: Weight) -> Hashable:
    """FLINT's own hash of a rational is slow."""
    return (int(weight.p), int(weight.q)) if type(weight) is fmpq else weight


def _group(entries: Iterable[tuple[int, Weight]]) -> Groups:
    totals: dict[int, Weight] = {}
    for vertex, weight in entries:
        totals[vertex] = totals[vertex] + weight if vertex in totals else weight
    masks: dict[Weight, int] = {}
    for vertex, weight in totals.items():
        if type(weight) is fmpq and weight.q == 1:
            weight = int(weight.p)
        masks[weight] = masks.get(weight, 0) | 1 << vertex
    return list(masks.items())


def _weigh(groups: Groups, vertices: int) -> Weight:
    total: Weight = 0
    for weight, mask in groups:
        if count := (mask & vertices).bit_count():
            total += weight * count
    return total
