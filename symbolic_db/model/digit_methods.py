"""The choice between the two methods of certified digits: a stored chain, or no matrix at all."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Protocol

from flint import fmpq

from ..algebra.balls import Ball
from ..process.chain import Chain
from ..runtime.errors import LimitError
from ..runtime.limits import check_limit, current_limits
from ..runtime.progress import forewarn
from ..solvers.certified import Certified
from ..solvers.certified_series import CertifiedSeries
from ..solvers.cube.plan import MOST_DIGITS, MOST_VERTICES, Plan, UnsuitedError, best_plan
from ..solvers.equations import Outcome, Unknown
from .engine import Engine
from .query import Query, Weights
from .series import chain_is_cheaper

if TYPE_CHECKING:
    from ..solvers.cube.solver import Cube
    from ..solvers.cube.states import States

# Seconds for each stored state: to try one vertex, and for each hundred bits of each solve.
_TO_FLIP, _TO_SOLVE = 2e-6, 15e-6
_SLOWER_IN_A_GAME = 10  # as few states then share their rates
# A chain of so many states is solved in the time that the kernels take to load.
_FEW_STATES = 4000
# The stored chain works to three spare digits, which cost it little. Here they cost a round, and
# only one is kept. The errors of a time's several solves add up.
_SPARE_BITS_OF_A_PROBABILITY, _SPARE_BITS_OF_A_TIME = 12, 7
_MOST_BITS_IN_PAIRS = 86
_QUICKER = "An estimate (simulate) is quicker."


class Solver(Protocol):
    """The unknowns of some transient states."""

    def mean(self, unknown: Unknown, weights: Weights) -> Ball:
        """Return Σ weight · unknown."""


class Methods:
    """What one engine has found out about its methods. It keeps one cube, as each is large."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._states: States | None = None
        self._cube: tuple[fmpq, Cube] | None = None
        self._announced: set[Hashable] = set()

    def cube(self, query: Query, point: fmpq, bits: int) -> Solver | None:
        """Return the solver with no matrix, if it is the quicker. It may raise `UnsuitedError`."""
        is_time = query.quantity != "probability"
        bits -= _SPARE_BITS_OF_A_TIME if is_time else _SPARE_BITS_OF_A_PROBABILITY
        engine, limits = self._engine, current_limits()
        plan = best_plan(engine.process, engine.symmetry, limits.memory)
        if plan is None:
            return None
        even = _FEW_STATES + int(plan.seconds * _solves(query) / _seconds_a_state(query, bits))
        if self._states is None and _chain_is_within(query, even):
            return None
        if bits > _MOST_BITS_IN_PAIRS:
            raise UnsuitedError(f"more than about {MOST_DIGITS} digits are asked for")
        memory, name = plan.mebibytes(_solves(query)), engine.graph.name
        if memory > limits.memory and _chain_is_within(query, limits.digits_states):
            return None
        what = f"Certified digits on the {plan.states:,} states of {name}"
        check_limit("memory", memory, what + " need about {} MiB", self._advice())
        self._announce((point, query.outcome, _solves(query)), plan.seconds * _solves(query), what)
        return self._cube_at(plan, point, bits)

    def stored(self, query: Query, point: fmpq, bits: int, terms: int, why: str = "") -> Solver:
        """Return a solver on the stored chain. `why` says why the other method will not do."""
        engine = self._engine
        try:
            chain = self._chain(query, point, bits, terms)
        except LimitError as error:
            if terms > 1 and engine.graph.size <= MOST_VERTICES:
                why = "a series is asked for, and not one value"
            if not why:
                raise
            raise LimitError(f"The chain must be stored here, since {why}. {error}") from None
        key = "digits", chain, point, bits, terms
        if terms > 1:
            return engine.solution(key, lambda: CertifiedSeries(chain, point, terms, bits))
        return engine.solution(key, lambda: Certified(chain, point, bits, engine.sources))

    def _cube_at(self, plan: Plan, point: fmpq, bits: int) -> "Cube":
        if self._cube and self._cube[0] == point and self._cube[1].bits >= bits:
            return self._cube[1]
        from ..solvers.cube.solver import Cube
        from ..solvers.cube.states import orbits, whole_cube
        from ..solvers.cube.tables import Tables

        engine, self._cube = self._engine, None
        tables, size = Tables(engine.process, point), engine.graph.size
        if self._states is None:
            lumped = plan.lumped
            self._states = orbits(size, engine.symmetry.generators) if lumped else whole_cube(size)
        self._cube = point, Cube(self._states, tables, engine.sources, bits)
        return self._cube[1]

    def _chain(self, query: Query, point: fmpq, bits: int, terms: int) -> Chain:
        engine, depth = self._engine, 0
        if engine.process.fitness.is_constant:
            # A disadvantage of r costs about one factor of r for each vertex to be won.
            odds = point if query.outcome is Outcome.EXTINCTION else 1 / point
            depth = engine.graph.size * int(odds.floor()).bit_length()
        each = _seconds_a_state(query, terms * (bits + depth))

        def watch(states: int) -> None:
            if states <= current_limits().digits_states:  # or else the chain gives better advice
                what, advice = "These digits need about {} MiB", "Ask for fewer digits."
                check_limit("memory", states * (bits + depth) >> 20, what, advice)
                what = f"Certified digits on {engine.graph.name}"
                self._announce((point, each), states * each, what)

        return engine.chain(query.shares, "digits_states", watch)

    def _announce(self, key: Hashable, seconds: float, what: str) -> None:
        """Warn once of each piece of long work, however many starts share it."""
        if key not in self._announced and forewarn(seconds, what, _QUICKER):
            self._announced.add(key)

    def _advice(self) -> str:
        return self._engine.advice(current_limits().digits_states + 1, "digits_states")


def _solves(query: Query) -> int:
    """Return the number of vectors that a query needs."""
    if query.quantity == "probability":
        return 1
    depth = 2 if query.variance else query.power
    return depth if query.outcome is Outcome.EITHER else depth + 1


def _seconds_a_state(query: Query, bits: int) -> float:
    """Estimate the time that the stored chain takes, for so many bits of each vector."""
    flips = len(list(query.engine.symmetry.frontier(next(iter(query.shares)))))
    seconds = _TO_FLIP * flips + _TO_SOLVE * _solves(query) * bits / 100
    if query.process.fitness.partners and not query.process.is_ring:
        return seconds * _SLOWER_IN_A_GAME
    return seconds


def _chain_is_within(query: Query, ceiling: int) -> bool:
    return chain_is_cheaper(query, 0, ceiling, "digits_states")
