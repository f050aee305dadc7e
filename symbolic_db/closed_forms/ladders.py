"""Chains whose states lie on levels 0 to `top`, with one way up and one way down between two.

A complete graph and a block on a ring have one state to a level. A star has two, as its hub is a
resident (phase 0) or a mutant (phase 1), and its level is the number of mutant leaves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from flint import fmpq

from ..algebra.symbolic import Scalar
from ..algebra.telescoping import K
from ..process.rules import Rule
from .lumping import Block, Sample, Twins, changes


class State(NamedTuple):
    """The level is a number, or depends on the size, or is the generic k."""

    phase: int
    level: Scalar

    def above(self, levels: int) -> "State":
        """Return the state so many levels higher, in the same phase."""
        return State(self.phase, self.level + levels)


# The probability of each step that changes the state.
Moves = dict[State, Scalar]
# A value for each state.
Function = Callable[[State], Scalar]


@dataclass(frozen=True)
class Ladder:
    """A chain with one or two phases. Its `moves` are known for a symbolic level and size."""

    phases: int
    top: Scalar
    moves: Callable[[State], Moves]

    @property
    def lost(self) -> State:
        """The state without mutants."""
        return State(0, fmpq())

    @property
    def fixed(self) -> State:
        """The state without residents."""
        return State(self.phases - 1, self.top)

    def span(self, phase: int) -> tuple[State, State]:
        """Return the lowest and the highest state of a phase that are not absorbing."""
        low, high = State(phase, fmpq()), State(phase, self.top)
        return low.above(1) if low == self.lost else low, high.above(
            -1
        ) if high == self.fixed else high

    @property
    def cases(self) -> list[State]:
        """Every transient state: the two ends of each phase, and level k for all in between."""
        return [s for phase in range(self.phases) for s in (*self.span(phase), State(phase, K))]

    def crossings(self, state: State) -> tuple[State, State]:
        """Return where a state leaves its level for, and where the way back arrives."""
        if state.phase == self.phases - 1:
            return state.above(1), State(0, state.level)
        return state.above(-1), State(1, state.level)


def complete_ladder(size: Scalar, rule: Rule) -> Ladder:
    """Return the chain of the number of mutants on a complete graph."""
    return _line(size, lambda level: Twins([size], [level]), rule)


def ring_ladder(size: Scalar, rule: Rule, directed: bool) -> Ladder:
    """Return the chain of the length of one block of mutants on a ring."""
    return _line(size, lambda level: Block(size, level, directed), rule)


def star_ladder(leaves: Scalar, rule: Rule) -> Ladder:
    """Return the chain of the hub's type and the number of mutant leaves."""

    @cache
    def moves(state: State) -> Moves:
        sample = Twins([fmpq(1), leaves], [fmpq(state.phase), state.level])
        return {
            state.above(step) if side else State(state.phase + step, state.level): rate
            for (side, step), rate in changes(sample, rule).items()
        }

    return Ladder(2, leaves, moves)


def _line(size: Scalar, sample: Callable[[Scalar], Sample], rule: Rule) -> Ladder:
    @cache
    def moves(state: State) -> Moves:
        rates = changes(sample(state.level), rule)
        return {state.above(step): rate for (_, step), rate in rates.items()}

    return Ladder(1, size, moves)
