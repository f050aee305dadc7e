"""Whether to work on all the states or on their orbits, and at what cost. This loads no kernels."""

from typing import NamedTuple

from ...process.process import Process
from ...process.symmetry import Symmetry

FEWEST_VERTICES, MOST_VERTICES = 6, 32  # a row must be full, and a mask is one word
MOST_DIGITS = 22  # what pairs of doubles leave, after the rounding bound

# Measured on 20 to 25 vertices. The times are in seconds of one core, for each state.
_PASSES = 110
_LOOK_UP, _ARC, _GATHER = 0.25e-9, 0.2e-9, 1e-9
_LISTING = 30e-9
_CORES = 2
_BYTES_A_STATE, _BYTES_A_KEPT_SOLUTION = 120, 16


class UnsuitedError(ArithmeticError):
    """Doubles cannot do this problem. The message is a clause that says why."""


class Plan(NamedTuple):
    """A layout of the states, with the time of one solve on it."""

    lumped: bool
    states: int
    seconds: float
    layout_bytes: int

    def mebibytes(self, solves: int) -> int:
        """Return the memory needed."""
        working = self.states * (_BYTES_A_STATE + _BYTES_A_KEPT_SOLUTION * (solves - 1))
        return self.layout_bytes + working >> 20


def best_plan(process: Process, symmetry: Symmetry, mebibytes: int) -> Plan | None:
    """Return the quickest plan within some memory, or else the smallest; None if there is none."""
    size = process.graph.size
    if not FEWEST_VERTICES <= size <= MOST_VERTICES:
        return None
    draws, groups = len(process.draws), sum(map(len, process.arriving))
    partners = sum(map(len, process.fitness.partners))
    by_arcs = _ARC * 2 * (sum(len(draw.arcs) for draw in process.draws) + partners)
    by_sums = by_arcs if partners else _LOOK_UP * (draws + groups)
    every, orbits = 1 << size, symmetry.orbits
    lumped = every * _LISTING + orbits * _PASSES * (by_arcs + size * _GATHER) / _CORES
    plans = (
        Plan(False, every, every * _PASSES * by_sums / _CORES, 0),
        Plan(True, orbits, lumped, 4 * (every + orbits * size)),
    )
    return min(plans, key=lambda plan: (max(plan.mebibytes(1), mebibytes), plan.seconds))
