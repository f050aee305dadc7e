"""Refines a solution of the pairs' equations until its proved residual is small enough."""

from collections.abc import Callable
from functools import cache

import numpy as np
from flint import fmpq

from ....algebra.balls import binary_place
from ..refining import StalledError
from .checking import bound_meeting_time, find_residual, generator, largest_size, sum_of_sizes
from .fixed import LIMB_BITS, Fixed
from .guessing import Guesser, Notice
from .threads import Threads
from .walk import Walk

# Doubles hold the residual, so they set the lowest place of limbs.
LOWEST_PLACE = -34
# A first guess at the bits that the sums in a product lose.
_BITS_LOST = 12


class Equations:
    """The equations of A, or of Aᵀ if `transposed`."""

    def __init__(self, walk: Walk, transposed: bool, notice: Notice) -> None:
        self.count, self.transposed = walk.size * (walk.size - 1) // 2, transposed
        self.guesser = Guesser(walk, transposed, notice)
        self.matrix = cache(lambda lowest: generator(walk, transposed, lowest))


class Solution:
    """A guess, with a proved bound on its residual: on the total for Aᵀ, and the largest for A.

    `right(lowest)` returns the right side, down to that place of limbs.
    """

    def __init__(self, equations: Equations, right: Callable[[int], Fixed]) -> None:
        self._equations, self._right = equations, right
        self.values = Fixed(np.zeros((1, equations.count), np.int32), -1, fmpq())
        self.residual: fmpq | None = None
        self._lowest = -1

    def refine(self, goal: fmpq, threads: Threads) -> fmpq:
        """Bring the bound on the residual down to the goal, and return it."""
        if self.residual is not None and self.residual <= goal:
            return self.residual
        equations, total = self._equations, self._equations.transposed
        norm, methods = sum_of_sizes if total else largest_size, equations.guesser.methods
        self._lowest = min(self._lowest, place_for(goal / equations.count if total else goal))
        values, before = self.values, None
        while True:
            if self._lowest < LOWEST_PLACE:
                raise StalledError("Pairs of lineages give at most about 250 digits.")
            matrix, right = equations.matrix(self._lowest - 1), self._right(self._lowest)
            residual = find_residual(matrix, right, values, threads)
            bound = residual.bound(total)
            if bound > goal and 4 * residual.noise(total) > goal:
                self._lowest -= 1
                continue
            if bound > goal and before is not None and 2 * bound > before:
                methods, values, before = methods[1:], self.values, None
                if not methods:
                    raise StalledError
                equations.guesser.methods = methods
                continue
            self.values, self.residual, before = values, bound, bound
            if bound <= goal:
                return bound
            change = methods[0](residual.values, norm, float(goal) / 2, threads)
            del residual
            if largest_size(change) < 2.0**500:  # or else the guess failed, and gains nothing
                values = values.plus(change, self._lowest, threads)


def place_for(error: fmpq) -> int:
    """Guess the lowest place of limbs that keeps the rounding of a product below an error."""
    return min((binary_place(error) - _BITS_LOST) // LIMB_BITS, -1)


def longest_meeting_time(equations: Equations, threads: Threads) -> fmpq:
    """Return a proved bound on T, from a rough solve with A."""

    def ones(lowest: int) -> Fixed:
        limbs = np.zeros((1 - lowest, equations.count), np.int32)
        limbs[-1] = 1
        return Fixed(limbs, lowest, fmpq())

    times = Solution(equations, ones)
    residual = times.refine(fmpq(3, 4), threads)
    bound = bound_meeting_time(times.values, residual)
    if bound is None:
        raise StalledError
    return bound
