"""Picks the method for a chain's formulas, and lets the starts on one chain share a solve."""

from collections.abc import Iterable

from flint import fmpz_poly

from ..process.chain import Chain
from ..process.mirror import mirror_states
from ..runtime.limits import check_limit
from ..runtime.progress import forewarn
from ..runtime.workers import Runner
from ..solvers.equations import Outcome, Sum, Unknown
from ..solvers.fraction_free import FractionFree
from ..solvers.modular.pencil import build_pencil, rough_work
from .engine import Engine

# Some sums' numerators, and their common denominator.
Numerators = tuple[dict[Sum, fmpz_poly], fmpz_poly]

# In units of `rough_work`. Loading the kernels takes 0.7 s, as does eliminating the first figure,
# so they load once that much has been asked for. Then both methods take 3 ms at the second.
_WORK_TO_LOAD_KERNELS = 1_000_000
_WORK_TO_USE_KERNELS = 10_000
_WORK_TO_USE_MIRROR = 20_000_000  # below this (ring:18), checking it costs more than it saves
_ELIMINATION_WORK_A_STATE = 200  # how many times the modular method's work elimination takes
_WORK_A_SECOND = 15_000_000_000  # on one core, on graphs of 8 and 9 vertices
_GAIN_FROM_MIRROR = 3  # at ring:64
_QUICKER = "At one point, certified digits are far quicker: value --digits 12, or .enclose."
_MOST_SIBLINGS = 64
_MOST_STATES_FOR_SIBLINGS = 4_000


def choose_method(work: int, earlier_work: int) -> str:
    """Return the quicker method, given the work that the kernels have had, or could have had.

    Both give the same formula. The kernels load once, which a long run of small chains repays.

    >>> choose_method(50_000, 0), choose_method(50_000, 10**7), choose_method(500, 10**7)
    ('fraction-free', 'modular', 'fraction-free')
    """
    if work > _WORK_TO_USE_KERNELS and earlier_work + work > _WORK_TO_LOAD_KERNELS:
        return "modular"
    return "fraction-free"


class ChainFormulas:
    """The formulas of one chain by one method, as numerators over common denominators."""

    _earlier_work = 0  # of this process, as the kernels are

    def __init__(self, engine: Engine, chain: Chain, method: str) -> None:
        self._chain, self._name = chain, engine.graph.name
        self._known: dict[Unknown, Numerators] = {}
        self._advice = advice = engine.advice(len(chain), "formula_states")
        work = rough_work(chain)
        if method == "auto":
            method = choose_method(work, ChainFormulas._earlier_work)
        if work > _WORK_TO_USE_KERNELS:
            ChainFormulas._earlier_work += work
        what = f"The {method} method needs about {{}} billion multiplications for this formula"
        if method == "fraction-free":
            work *= len(chain) * _ELIMINATION_WORK_A_STATE
            advice = "The modular method is far quicker."
            check_limit("formula_work", work // 10**9, what, advice)
            self._forewarn(work / _WORK_A_SECOND, advice)
            self._elimination: FractionFree | None = FractionFree(chain)
            return
        check_limit("formula_work", work // 10**9, what, advice)
        large = work > _WORK_TO_USE_MIRROR
        pencil = build_pencil(
            chain, mirror_states(chain, engine.symmetry, engine.full) if large else None
        )
        self._work = pencil.work
        check_limit("formula_work", self._work // 10**9, what, advice)
        check_limit("memory", pencil.memory >> 20, "This formula needs about {} MiB", advice)
        from ..solvers.modular.solver import Modular

        self._elimination, self._modular = None, Modular(pencil)
        self._seconds = self._work / _WORK_A_SECOND / (_GAIN_FROM_MIRROR if pencil.mirror else 1)
        self._most_solves = 0

    def solve(self, unknown: Unknown, sums: Iterable[Sum], runner: Runner) -> Numerators:
        """Return numerators for at least the given sums, and their denominator."""
        wanted = set(sums)
        if self._elimination:
            x, denominator = self._elimination.solve(unknown)
            return {s: sum((w * x[i] for i, w in s), fmpz_poly()) for s in wanted}, denominator
        if unknown in self._known:
            if wanted <= self._known[unknown][0].keys():
                return self._known[unknown]
            wanted |= self._siblings(wanted)
        self._announce(unknown, runner.jobs)
        order = sorted(wanted)
        numerators, denominator = self._modular.solve(unknown, order, runner)
        self._known[unknown] = dict(zip(order, numerators, strict=True)), denominator
        return self._known[unknown]

    def _announce(self, unknown: Unknown, cores: int) -> None:
        """Refuse or warn of long work. The deepest unknown is asked for first, and costs most."""
        solves = unknown.depth + (unknown.outcome is not Outcome.EITHER)
        if solves <= self._most_solves:
            return
        # With k solves the numerators, half the work, have k times the rows, terms and primes.
        factor = (1 + solves**3) / 2
        if solves > 2:
            what = "This moment needs about {} billion multiplications"
            check_limit("formula_work", self._work * solves**3 // 8 // 10**9, what, self._advice)
        self._most_solves = solves
        self._forewarn(self._seconds * factor / cores, _QUICKER)

    def _forewarn(self, seconds: float, advice: str) -> None:
        forewarn(seconds, f"The formula on {self._name}, with {len(self._chain):,} states,", advice)

    def _siblings(self, sums: set[Sum]) -> set[Sum]:
        """Return the states with as many mutants, if few. A second start suggests a loop."""
        masks = self._chain.states
        counts = {masks[terms[0][0]].bit_count() for terms in sums if len(terms) == 1}
        siblings: set[Sum] = {((i, 1),) for i, m in enumerate(masks) if m.bit_count() in counts}
        few = len(siblings) <= _MOST_SIBLINGS and len(masks) < _MOST_STATES_FOR_SIBLINGS
        return siblings if few else set()
