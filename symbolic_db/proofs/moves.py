"""The moves of a state with two groups, on a ring of any size, derived from the local rates.

The state (a, x, b, y) lists the lengths of a group, a gap, a group and a gap, in order round the
ring. Its moves depend only on its shape: which of these four runs are lone sites.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ..algebra.rational_function import RationalFunction
from .rates import Rates
from .steps import ZERO

A, X, B, Y = RUNS = range(4)
DEATH, CLOSING = "a group dies", "a gap closes"

Shape = tuple[bool, ...]
Shift = tuple[int, ...]

SHAPES: tuple[Shape, ...] = tuple(product((False, True), repeat=4))
STAY: Shift = 0, 0, 0, 0


class Move(NamedTuple):
    """A site of one `run` changes type.

    `target` is the change in (a, x, b, y), or DEATH or CLOSING if only one group is left.
    """

    run: int
    target: Shift | str
    rate: RationalFunction

    @property
    def gain(self) -> int:
        """The change in the number of mutants."""
        return -1 if self.run in (A, B) else 1


def moves(rates: Rates, shape: Shape) -> Iterator[Move]:
    """Yield the changes at the ends of the runs. The proof checks that no other site changes."""
    for run in RUNS:
        own, other = (1, 0) if run in (A, B) else (0, 1)
        if shape[run]:
            yield Move(run, DEATH if own else CLOSING, rates[other, own, other])
        else:
            yield Move(run, transfer(run, (run - 1) % 4), rates[other, own, own])
            yield Move(run, transfer(run, (run + 1) % 4), rates[own, own, other])


def transfer(source: int, target: int) -> Shift:
    """Return the change in (a, x, b, y) when one run gives a site to another."""
    return tuple((run == target) - (run == source) for run in RUNS)


def total_rate(rates: Rates, shape: Shape) -> RationalFunction:
    """Return the rate at which a state changes."""
    return sum((move.rate for move in moves(rates, shape)), ZERO)


def rate_to(rates: Rates, shape: Shape, target: Shift | str) -> RationalFunction:
    """Return the rate of the moves that have one target."""
    return sum((move.rate for move in moves(rates, shape) if move.target == target), ZERO)
