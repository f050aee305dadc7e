"""Approximate solves of the pairs' equations, in doubles. They only guide, and settle nothing."""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import log2
from time import monotonic
from typing import Any

import numpy as np

from ....runtime.progress import forewarn, progress
from .iterating import Iteration, Operator
from .panels import Array
from .threads import Threads
from .walk import Walk

# The norm in which a residual is to be made small.
Norm = Callable[[Array], float]
# guess(right, norm, goal, threads) may overwrite `right`.
Guess = Callable[[Array, Norm, float, Threads], Array]

# The scaling that makes A symmetric weighs the pairs by π. Past this range it hides some of them.
_WIDEST_LAW = 10**8
# Doubles gain no more than this in one solve.
_LEAST_REDUCTION = 2.0**-52
# An iteration may go so many steps without halving its residual, and more on a larger graph.
_PATIENCE, _PATIENCE_PER_VERTEX = 1000, 10
# An iteration that has run so long is slower than the graph's length foretold, and shows its pace.
_STEPS_TO_JUDGE, _SECONDS_TO_JUDGE = 200, 3
# A factorisation is dense on about N × (the widest layer) pairs. This many take seconds and 1 GiB.
_MOST_DENSE_PAIRS = 8000
# On a graph as thin as a cycle, iteration takes N steps or more, and a factorisation is quicker.
_THIN, _LONGEST_FACTORISED = 2, 1500
# The residual first grows, for about as many steps as later gain these bits.
_BITS_OF_A_SLOW_START = 3
# Measured on one core, for one step of conjugate gradients.
_SECONDS_PER_PAIR, _SECONDS_PER_PRODUCT = 8e-9, 1e-10


def estimate_seconds(walk: Walk, bits: int) -> float:
    """Estimate the time on one core. The steps grow with the graph's length."""
    size, arcs = walk.size, sum(map(len, walk.rates))
    step = size * (size / 2 * _SECONDS_PER_PAIR + arcs * _SECONDS_PER_PRODUCT)
    if is_thin(walk):
        return step * (1000 + 2 * bits)
    return step * (bits + 10) * (0.5 + len(walk.layers) / 8) * (1 if walk.balanced_weights else 2)


def is_thin(walk: Walk) -> bool:
    """Whether the pairs' equations are best factorised."""
    return max(walk.layers) <= _THIN and walk.size <= _LONGEST_FACTORISED


class Notice:
    """Says once that the solves on a graph will be long, as soon as that is known."""

    def __init__(self, walk: Walk, name: str) -> None:
        self._walk, self._name = walk, name
        self._bits, self._given = 0, False

    def expect(self, bits: int) -> None:
        """Hear that the solution is wanted to so many bits."""
        if bits > self._bits:
            self._give(estimate_seconds(self._walk, bits - self._bits))
            self._bits = bits

    def revise(self, seconds: float, bits: int) -> None:
        """Hear how long some bits have taken."""
        self._give(seconds * self._bits / bits)

    def _give(self, seconds: float) -> None:
        if not self._given:
            advice = "Fewer digits are quicker, and so is an estimate (simulate)."
            self._given = forewarn(seconds, f"A certified slope on {self._name}", advice)


class Guesser:
    """Solves with A, or with Aᵀ if `transposed`."""

    def __init__(self, walk: Walk, transposed: bool, notice: Notice) -> None:
        self._notice = notice
        self._walk, self._transposed, size = walk, transposed, walk.size
        rows = np.repeat(np.arange(size), [len(row) for row in walk.rates])
        columns = np.array([u for row in walk.rates for u in row], np.int64)
        rates = np.array([float(rate) for row in walk.rates for rate in row.values()])
        self._totals = np.bincount(rows, rates, size)
        if transposed:
            rows, columns = columns, rows
        self._rows, self._columns = (np.append(x, np.arange(size)) for x in (rows, columns))
        self._values = np.append(-rates, self._totals)
        self.methods: list[Guess] = [self._iterate]
        if size * max(walk.layers) <= _MOST_DENSE_PAIRS and size <= _LONGEST_FACTORISED:
            self.methods.insert(0 if is_thin(walk) else 1, self._factorise)

    @cached_property
    def _symmetriser(self) -> Array | None:
        """Factors g for which g_i·L_ij/g_j is symmetric, if there are any of a moderate range."""
        weights = self._walk.balanced_weights
        if weights is None or (largest := max(weights)) > _WIDEST_LAW * min(weights):
            return None
        roots = np.sqrt([float(weight / largest) for weight in weights])
        return 1 / roots if self._transposed else roots

    @cached_property
    def _operator(self) -> Operator:
        rows, columns, values = self._rows, self._columns, self._values
        if (factors := self._symmetriser) is not None:
            values = values * factors[rows] / factors[columns]
        return Operator.of(rows, columns, values, self._totals)

    def _iterate(self, right: Array, norm: Norm, goal: float, threads: Threads) -> Array:
        symmetric, size = self._symmetriser is not None, norm(right)
        factors = self._symmetriser if symmetric else np.ones(self._walk.size)
        iteration = Iteration(self._operator, right, factors / np.sqrt(size), threads)
        steps = iteration.conjugate_gradients() if symmetric else iteration.bicgstab()
        with np.errstate(all="ignore"):
            reduction = max(goal / size, _LEAST_REDUCTION)
            self._follow(steps, reduction, lambda: norm(iteration.residual()) / goal)
        return iteration.solution()

    def _follow(
        self, steps: Iterator[float], reduction: float, shortfall: Callable[[], float]
    ) -> None:
        """Take steps until the residual is small enough, or stops shrinking.

        The steps report a norm of their own, so the one that counts is looked at now and then.
        """
        first = best = next(steps)
        look_at, gained_at, shown = first * reduction, 0, 0
        patience = _PATIENCE + _PATIENCE_PER_VERTEX * self._walk.size
        total, began = int(-log2(reduction)) + 1, monotonic()
        with progress("Pairs of lineages (bits)", total) as advance:
            for count, size in enumerate(steps):
                if size <= look_at:
                    if size <= first * _LEAST_REDUCTION or (excess := shortfall()) <= 1:
                        break
                    look_at = max(size / excess / 1.5, first * _LEAST_REDUCTION)
                if size <= best / 2:
                    best, gained_at = size, count
                    done = min(int(log2(first / best)), total)
                    advance(done - shown)
                    shown = done
                elif count > 3 * gained_at + patience:
                    break
                elapsed = monotonic() - began
                if count > _STEPS_TO_JUDGE and elapsed > _SECONDS_TO_JUDGE:
                    self._notice.revise(elapsed, max(shown, _BITS_OF_A_SLOW_START))
            advance(total - shown)

    def _factorise(self, right: Array, norm: Norm, goal: float, threads: Threads) -> Array:
        solve, diagonal = self._factors
        return solve(right / diagonal, 0)

    @cached_property
    def _factors(self) -> tuple[Any, Array]:
        from scipy import sparse

        from ...floating import by_factorisation

        size, arcs = self._walk.size, slice(-self._walk.size)
        moves = -self._values[arcs], (self._rows[arcs], self._columns[arcs])
        both = sparse.kron(sparse.csr_array(moves, (size, size)), sparse.eye_array(size), "csr")
        i, j = np.tril_indices(size, -1)
        places = np.append(i * size + j, j * size + i), np.tile(np.arange(len(i)), 2)
        unfolding = sparse.csr_array((np.ones(2 * len(i)), places), (size * size, len(i)))
        diagonal = self._totals[i] + self._totals[j]
        jumps = sparse.diags_array(1 / diagonal) @ unfolding.T @ both @ unfolding
        return by_factorisation(jumps), diagonal
