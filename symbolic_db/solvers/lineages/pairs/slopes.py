"""Slopes within proved radii: of one fitness from every start, or of several from one start."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import fmpq

from ....algebra.balls import Ball
from ....process.fitness import Fitness
from ....process.graph import members
from ....process.process import Process
from ..exact import Sum
from .fixed import Fixed, Sparse, fold, to_fixed, unfold, unit
from .forcing import Forcing, Selection, find_forcings
from .guessing import Notice
from .solving import LOWEST_PLACE, Equations, Solution, longest_meeting_time, place_for
from .threads import Threads
from .walk import Walk

# A start: single mutants with their probabilities, or one set with any weight, by mask.
Weights = dict[int, fmpq]


class _Slopes:
    """What both ways of solving need."""

    def __init__(
        self, process: Process, sources: int, point: fmpq, fitnesses: Sequence[Fitness]
    ) -> None:
        self._process, self._walk = process, Walk(process, sources)
        self._selections = [Selection.of(fitness, point) for fitness in fitnesses]
        self._notice = Notice(self._walk, process.graph.name)
        self._equations = Equations(self._walk, transposed=False, notice=self._notice)
        self._forcings: list[Forcing] = []

    @cached_property
    def _meeting_time(self) -> fmpq:
        with Threads(self._walk.size) as threads:
            return longest_meeting_time(self._equations, threads)

    def _forcings_to(self, lowest: int) -> list[Forcing]:
        if not self._forcings or self._forcings[0].pairs.lowest > lowest:
            self._forcings = []  # to free them first
            with Threads(self._walk.size) as threads:
                arguments = self._process, self._walk, self._selections, lowest, threads
                self._forcings = find_forcings(*arguments)
        return self._forcings


class EveryStart(_Slopes):
    """One fitness. Solves Aᵀz = c, so that a start costs only a sum over its mutants."""

    def __init__(self, process: Process, sources: int, point: fmpq) -> None:
        super().__init__(process, sources, point, [process.fitness])
        self._solution = Solution(
            Equations(self._walk, transposed=True, notice=self._notice), self._right
        )
        self._summed: tuple[Fixed, list[int]] | None = None

    def value(self, weights: Weights, bits: int) -> Ball:
        """Return ψ at neutrality, to within 2^−bits."""
        return _mean(self._walk.law(bits), weights)

    def slope(self, weights: Weights, bits: int) -> Ball:
        """Return the slope, to within about 2^−bits of the scale of the fitness."""
        scale = self._selections[0].scale
        if not scale:
            return Ball.exact(0)
        self._notice.expect(bits)
        reach = _largest_pair(weights) * self._meeting_time
        with Threads(self._walk.size) as threads:
            residual = self._solution.refine(fmpq(1, 1 << bits) / reach, threads)
            z, rows = self._solution.values, self._row_sums(threads)
        total = fmpq()
        for mask, weight in weights.items():
            mutants = np.array(list(members(mask))[::-1], np.int64)
            inside = sum(
                z.limbs[:, i * (i - 1) // 2 + mutants[:k]].sum(axis=1, dtype=np.int64)
                for k, i in enumerate(mutants)
            )
            total += weight * (sum(rows[i] for i in mutants) - 2 * z.join(inside))
        slope = Ball.around(total * unit(z.lowest), reach * residual)
        return (slope + _mean(self._forcings[0].linear, weights)) * scale

    def _right(self, lowest: int) -> Fixed:
        return self._forcings_to(lowest)[0].pairs

    def _row_sums(self, threads: Threads) -> list[int]:
        z, size = self._solution.values, self._walk.size
        if self._summed is None or self._summed[0] is not z:
            square = unfold(z, size, threads).limbs.reshape(-1, size, size)
            self._summed = z, list(z.join(square.sum(axis=2, dtype=np.int64)))
        return self._summed[1]


class EveryFitness(_Slopes):
    """One start. Solves A·η = y, so that a fitness costs only its forcing."""

    def __init__(
        self, process: Process, sources: int, fitnesses: Sequence[Fitness], weights: Weights
    ) -> None:
        super().__init__(process, sources, fitnesses[0].neutral, fitnesses)
        self._weights, self._solution = weights, Solution(self._equations, self._right)

    def slopes(self, bits: int) -> list[Ball]:
        """Return each slope, to within about 2^−bits of the scale of its fitness."""
        self._notice.expect(bits)
        time, count, goal = self._meeting_time, self._equations.count, fmpq(1, 1 << bits)
        longest = time * _largest_pair(self._weights)  # no entry of η is larger
        forcings = self._forcings_to(max(place_for(goal / longest / count), LOWEST_PLACE))
        sizes = [forcing.pairs.total_size() for forcing in forcings]
        with Threads(self._walk.size) as threads:
            error = time * self._solution.refine(goal / time / (max(sizes) or 1), threads)
            middles = [forcing.pairs.dot(self._solution.values, threads) for forcing in forcings]
        slopes = []
        for k, forcing in enumerate(forcings):
            slope = Ball.around(
                middles[k], sizes[k] * error + count * forcing.pairs.radius * longest
            )
            slopes.append(
                (slope + _mean(forcing.linear, self._weights)) * self._selections[k].scale
            )
        return slopes

    def _right(self, lowest: int) -> Fixed:
        """Return the mean of y_ij = x_i·(1 − x_j) + x_j·(1 − x_i) at the start."""
        size, weights = self._walk.size, self._weights
        chances = {v: to_fixed(w, lowest) for mask, w in weights.items() for v in members(mask)}
        mutants = [{0: chances[v]} if v in chances else {} for v in range(size)]
        # With one mutant at random, x_i·x_j is 0.
        others = {v: 1 for v in range(size) if len(weights) > 1 or v not in chances}
        with Threads(size) as threads:
            column, row = Sparse.of(mutants, lowest, unit(lowest)), Sparse.of([others], 0, fmpq())
            return fold(column.times(row, size, lowest, threads), size, threads)


def _largest_pair(weights: Weights) -> fmpq:
    """Bound the chance that two given vertices differ at the start."""
    return sum(sorted(weights.values())[-2:], fmpq())


def _mean(linear: Sum | None, weights: Weights) -> Ball:
    """Return the mean of Σ linear_v·x_v."""
    if linear is None:
        return Ball.exact(0)
    terms, denominator, radius = linear
    total = sum((w * sum(terms.get(v, 0) for v in members(m)) for m, w in weights.items()), fmpq())
    return Ball.around(total / denominator, radius * max(weights.values()) / denominator)
