"""A process at one point, as arrays for the kernels. No number in them is negative.

So a rate is made by sums, products and reciprocals alone, and keeps its relative accuracy.
"""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...process.evaluating import fitness_at
from ...process.fitness import EXPONENTIAL, Fitness
from ...process.process import Process
from .plan import UnsuitedError

Floats = NDArray[np.float64]
Words = NDArray[np.uint32]

LANES = 32  # states in a row. With fewer, reading the tables takes longer than the arithmetic.
LOW_VERTICES = LANES.bit_length()  # those whose types vary within a row
# With every weight and fitness within this factor of 1, no rate comes near underflow.
_RANGE = fmpq(2) ** 100
_FITNESS_BITS = 110  # more than a pair of doubles holds


class Draws(NamedTuple):
    """The fitness and the draws, with their numbers given by place in a list that begins with 0.

    Row i of a table spans the rows of the next from its own `first` to that of row i + 1.
    """

    vertices: Words  # first partner, least fitness as a resident, and then as a mutant
    partners: Words  # vertex, and the first of 4 gains, by own type and then the partner's
    draws: Words  # first entry, first group
    entries: Words  # vertex, weight
    groups: Words  # first arc, the place that its arcs reach
    arcs: Words  # parent, the vertex whose fitness counts, chance × weight
    gains_multiply: bool
    on_death: bool


class Sums(NamedTuple):
    """Where fitness depends on own type alone, each sum over vertices as a sum of three parts.

    There is a sum for each draw, and then two for each group: its place is a resident, or a mutant.
    """

    low: Floats  # by the type of vertex 0 in the row's first state, sum, and lane
    middle: Floats  # by the lower bits of the row's number, and sum
    high: Floats  # by its other bits, and sum
    middle_bits: int


class Tables:
    """`draws` and its numbers: as `pairs` of doubles, and rounded to `doubles`."""

    def __init__(self, process: Process, point: fmpq) -> None:
        self._numbers = [fmpq()]
        fitness = process.fitness
        self.draws = Draws(
            *self._read_fitness(fitness, point),
            *self._read_draws(process),
            fitness.form == EXPONENTIAL,
            process.rule.selection == "death",
        )
        self.pairs = np.array([_to_pair(number) for number in self._numbers])
        self.doubles = self.pairs[:, 0].copy()

    @property
    def roundings(self) -> int:
        """A bound on the number of roundings that bear on any term of a residual.

        A fitness has two for each partner and two more, and enters a rate twice. The sums over
        entries, arcs, groups and vertices have at most N + 1 terms each. Nine others remain.
        """
        vertices, _, draws, _, groups, _, _, _ = self.draws
        partners, entries, arcs = (int(np.diff(t[:, 0]).max()) for t in (vertices, draws, groups))
        arriving = int(np.bincount(groups[:-1, 1]).max())
        return 2 * (2 * partners + 2) + entries + arcs + arriving + len(vertices) + 9

    def sums(self, low_states: Words) -> Sums:
        """Return the sums, given the two rows of states that the low vertices can have."""
        vertices, _, draws, entries, groups, arcs, _, on_death = self.draws
        size, count = len(vertices) - 1, len(draws) - 1
        fitness = self.doubles[vertices[:-1, 1:]] ** (-1 if on_death else 1)
        terms = np.zeros((size, 2, count + 2 * len(groups) - 2))  # by vertex, its type, and sum
        for k in range(count):
            for v, weight in entries[draws[k, 0] : draws[k + 1, 0]].tolist():
                terms[v, :, k] += self.doubles[weight] * fitness[v]
        for g, (first, place) in enumerate(groups[:-1].tolist()):
            for parent, _, weight in arcs[first : groups[g + 1, 0]].tolist():
                for own in (0, 1):
                    counted = fitness[place, own] if on_death else fitness[parent, 1 - own]
                    terms[parent, 1 - own, count + 2 * g + own] += self.doubles[weight] * counted
        cut = (size + LOW_VERTICES) // 2
        low, middle, high = map(_all_sums, np.split(terms, [LOW_VERTICES, cut]))
        return Sums(low[low_states].transpose(0, 2, 1).copy(), middle, high, cut - LOW_VERTICES)

    def _add(self, numbers: Iterable[fmpq]) -> int:
        first = len(self._numbers)
        self._numbers += numbers
        return first

    def _read_fitness(self, fitness: Fitness, point: fmpq) -> tuple[Words, Words]:
        """Start from each vertex's least fitness, so that each partner can only add to it."""
        vertices, partners = [], list[tuple[int, int]]()
        multiply = fitness.form == EXPONENTIAL
        for v, base in enumerate(fitness.base):
            row = dict(fitness.partners[v]) if fitness.partners else {}
            levels = [base[0], base[1] + fitness.gain[1] * row.pop(v, 0)]
            first, gains = len(partners), list[list[fmpq]]()
            for u, weight in row.items():
                gains.append([])
                for own in (0, 1):
                    change = cast(fmpq, fitness.gain[own] * weight)
                    if change * point < 0:
                        levels[own] += change
                    for step in (max(-change * point, fmpq()), max(change * point, fmpq())):
                        if multiply:
                            step = fitness_at(fitness, step, fmpq(1), _FITNESS_BITS)
                        gains[-1].append(step)
                partners.append((u, self._add(gains[-1])))
            least = [fitness_at(fitness, level, point, _FITNESS_BITS) for level in levels]
            for own, value in enumerate(least):
                most = [max(gain[2 * own : 2 * own + 2]) for gain in gains]
                _require_range(value, value * prod(most) if multiply else value + sum(most))
            vertices.append((first, self._add(least[:1]), self._add(least[1:])))
        return _table([*vertices, (len(partners), 0, 0)], 3), _table(partners, 2)

    def _read_draws(self, process: Process) -> tuple[Words, Words, Words, Words]:
        draws, entries, groups, arcs = (list[tuple[int, ...]]() for _ in range(4))
        for k, draw in enumerate(process.draws):
            draws.append((len(entries), len(groups)))
            weights: dict[int, fmpq] = {}
            for v, weight in draw.entries():
                weights[v] = weights.get(v, fmpq()) + cast(fmpq, weight)
            total = sum(weights.values(), fmpq())
            entries += [(v, self._add_share(weight / total)) for v, weight in weights.items()]
            for place, arriving in enumerate(process.arriving):
                if k in arriving:
                    groups.append((len(arcs), place))
                    for parent, weight in arriving[k]:
                        share = self._add_share(cast(fmpq, draw.chance * weight / total))
                        arcs.append((parent, place if draw.on_death else parent, share))
        draws.append((len(entries), len(groups)))
        groups.append((len(arcs), 0))
        return _table(draws, 2), _table(entries, 2), _table(groups, 2), _table(arcs, 3)

    def _add_share(self, share: fmpq) -> int:
        _require_range(share)
        return self._add([share])


def _require_range(*numbers: fmpq) -> None:
    if not all(1 / _RANGE <= number <= _RANGE for number in numbers):
        raise UnsuitedError("its weights or fitnesses are too far apart")


def _table(rows: Iterable[tuple[int, ...]], columns: int) -> Words:
    return np.array(rows, np.uint32).reshape(-1, columns)


def to_fraction(value: float) -> fmpq:
    """Return a double exactly."""
    return fmpq(*float(value).as_integer_ratio())


def _to_pair(number: fmpq) -> tuple[float, float]:
    """Python rounds a quotient of integers correctly."""
    high = int(number.p) / int(number.q)
    rest = number - to_fraction(high)
    return high, int(rest.p) / int(rest.q)


def _all_sums(terms: Floats) -> Floats:
    """Return the sums over some vertices, for each mask of their types."""
    sums = np.zeros((1, terms.shape[2]))
    for resident, mutant in terms:
        sums = np.concatenate([sums + resident, sums + mutant])
    return sums
