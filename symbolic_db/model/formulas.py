"""Picks the method for a formula, and lets the starts on one chain share a solve."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import Executor
from math import lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from ..algebra.rational_function import RationalFunction
from ..process.chain import Chain
from ..process.description import describe_start
from ..process.mirror import mirror_states
from ..process.rates import Odds, to_rates
from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from ..runtime.workers import Runner
from ..solvers.equations import Sum, Unknown
from ..solvers.fraction_free import FractionFree
from ..solvers.modular.pencil import build_pencil, is_linear, rough_work
from .engine import Engine
from .query import Arithmetic, Query, Weights, absorbed

# A numerator and a denominator, not yet in lowest terms.
Quotient = tuple[fmpz_poly, fmpz_poly]

METHODS = ("auto", "fraction-free", "modular")

# In units of `rough_work`. Loading the kernels takes 0.7 s, as does eliminating the first figure,
# so they load once that much has been asked for. Then both methods take 3 ms at the second.
_WORK_TO_LOAD_KERNELS = 1_000_000
_WORK_TO_USE_KERNELS = 10_000
_WORK_TO_USE_MIRROR = 20_000_000  # below this (ring:18), checking it costs more than it saves
_work_eliminated = 0
_MOST_SIBLINGS = 64
_HEAVIEST_SUM = 256  # heavier ones would force the sweep to use smaller primes


def _choose_method(work: int) -> str:
    global _work_eliminated
    if work <= _WORK_TO_USE_KERNELS:
        return "fraction-free"
    _work_eliminated += work
    loaded = "symbolic_db.solvers.modular.solver" in sys.modules
    return "modular" if loaded or _work_eliminated > _WORK_TO_LOAD_KERNELS else "fraction-free"


def check_method(method: str) -> None:
    """Refuse a method that does not exist."""
    if method not in METHODS:
        raise InputError(f"There is no method {quoted(method)}. Use {', '.join(METHODS)}.")


def find_formulas(
    queries: list[Query],
    method: str,
    jobs: int | None,
    executor: Executor | None,
    checkpoint: str | os.PathLike[str] | None,
) -> list[RationalFunction]:
    """Return the formulas of several queries. Starts on one chain share one solve."""
    for query in queries:
        query.process.fitness.require_rational()
        query.process.require_numbers("A formula in one variable")
    # The last start is usually the largest, and a refusal should come before any work.
    chains = [q.engine.chain(q.shares, "formula_states") for q in reversed(queries)][::-1]
    wanted: dict[Chain, set[Sum]] = defaultdict(set)
    for query, chain in zip(queries, chains, strict=True):
        for weights in query.means:
            wanted[chain].update(to_sums(chain, weights))

    def identity() -> dict[str, Any]:
        return {"command": "formula", "questions": list(map(_checkpoint_name, queries))}

    with Runner(jobs, executor, checkpoint, identity) as runner:
        return [
            query.combine(_Formulas(query.engine, chain, wanted[chain], method, runner))
            for query, chain in zip(queries, chains, strict=True)
        ]


def _checkpoint_name(query: Query) -> str:
    """Checkpoints hold this text, so it must not change. Their pieces are named by content."""
    process = query.process
    asked = (
        f"{query.quantity} on {process.graph.name}, {process.rule}, {describe_start(query.start)}"
    )
    return f"<{asked}> {query.average} {process.fingerprint}"


class _Formulas(Arithmetic[RationalFunction]):
    def __init__(
        self, engine: Engine, chain: Chain, wanted: set[Sum], method: str, runner: Runner
    ) -> None:
        self._engine, self._chain, self._wanted = engine, chain, wanted
        self._method, self._runner = method, runner

    def solve(self, unknown: Unknown, weights: Weights) -> RationalFunction:
        return RationalFunction(*self._quotient(unknown, weights))

    def divide(self, top: RationalFunction, bottom: RationalFunction) -> RationalFunction:
        return top / bottom

    def chance(self, odds: Odds) -> RationalFunction:
        return to_rates([odds], self._engine.process.fitness)[0].function()

    def conditional(self, unknown: Unknown, weights: Weights) -> RationalFunction:
        if unknown != Unknown.WEIGHTED_TIME:
            return super().conditional(unknown, weights)
        theta = self._quotient(unknown, weights)
        return divide_quotients(theta, self._quotient(Unknown.PROBABILITY, weights))

    def _quotient(self, unknown: Unknown, weights: Weights) -> Quotient:
        engine, chain, method = self._engine, self._chain, self._method
        ended = absorbed(engine, unknown, weights)
        if not chain:
            return fmpz_poly([ended.p]), fmpz_poly([ended.q])
        if unknown.source not in (None, Unknown.PROBABILITY):
            method = "fraction-free"
        solver = engine.solution(
            ("formula", chain, method), lambda: ChainFormulas(engine, chain, method)
        )
        numerators, denominator = solver.solve(unknown, self._wanted, self._runner)
        total = fmpq_poly(denominator) * ended
        for terms, multiple in to_sums(chain, weights).items():
            total += fmpq_poly(numerators[terms]) * multiple
        return total.numer(), denominator * total.denom()


def divide_quotients(theta: Quotient, psi: Quotient) -> RationalFunction:
    """Return θ/ψ. The denominator of θ is usually the square of ψ's, which then cancels unseen."""
    (a, b), (c, d) = theta, psi
    root = d // d.content()
    if root * root * b.content() == b:
        return RationalFunction(a * d.content(), c * root * b.content())
    return RationalFunction(a, b) / RationalFunction(c, d)


def to_sums(chain: Chain, weights: Weights) -> dict[Sum, fmpq]:
    """Write a mean over the transient states as multiples of sums. Each sum is lifted only once."""
    shares = {i: weight for mask, weight in weights.items() if (i := chain.index[mask]) >= 0}
    common = lcm(*(int(share.q) for share in shares.values()))
    if len(shares) > 1 and common <= _HEAVIEST_SUM:
        return {tuple(sorted((i, int(w * common)) for i, w in shares.items())): fmpq(1, common)}
    return {((i, 1),): share for i, share in shares.items()}


class ChainFormulas:
    """The formulas of one chain by one method, as numerators over common denominators."""

    def __init__(self, engine: Engine, chain: Chain, method: str) -> None:
        self._chain = chain
        self._known: dict[Unknown, tuple[dict[Sum, fmpz_poly], fmpz_poly]] = {}
        if not is_linear(chain) and method == "modular":
            raise InputError("The modular method cannot take these rates. Use fraction-free.")
        work, advice = (
            rough_work(chain) if is_linear(chain) else 0,
            engine.advice(len(chain), "formula_states"),
        )
        method = _choose_method(work) if method == "auto" else method
        what = f"The {method} method needs about {{}} billion multiplications for this formula"
        if method == "fraction-free":
            advice = "The modular method is far quicker."
            check_limit("formula_work", work * len(chain) * 200 // 10**9, what, advice)
            self._elimination: FractionFree | None = FractionFree(chain)
            return
        check_limit("formula_work", work // 10**9, what, advice)
        large = work > _WORK_TO_USE_MIRROR
        pencil = build_pencil(
            chain, mirror_states(chain, engine.symmetry, engine.full) if large else None
        )
        check_limit("formula_work", pencil.work // 10**9, what, advice)
        memory = sum(len(block) ** 3 for block in pencil.blocks) * pencil.bits // len(chain) >> 20
        check_limit("memory", memory, "This formula needs about {} MiB", advice)
        from ..solvers.modular.solver import Modular

        self._elimination, self._modular = None, Modular(pencil)

    def solve(
        self, unknown: Unknown, sums: Iterable[Sum], runner: Runner
    ) -> tuple[dict[Sum, fmpz_poly], fmpz_poly]:
        """Return numerators for at least the given sums, and their denominator."""
        wanted = set(sums)
        if self._elimination:
            x, denominator = self._elimination.solve(unknown)
            return {s: sum((w * x[i] for i, w in s), fmpz_poly()) for s in wanted}, denominator
        if unknown in self._known:
            if wanted <= self._known[unknown][0].keys():
                return self._known[unknown]
            wanted |= self._siblings(wanted)
        order = sorted(wanted)
        numerators, denominator = self._modular.solve(unknown, order, runner)
        self._known[unknown] = dict(zip(order, numerators, strict=True)), denominator
        return self._known[unknown]

    def _siblings(self, sums: set[Sum]) -> set[Sum]:
        """Return the states with as many mutants, if few. A second start suggests a loop."""
        masks = self._chain.states
        counts = {masks[terms[0][0]].bit_count() for terms in sums if len(terms) == 1}
        siblings: set[Sum] = {((i, 1),) for i, m in enumerate(masks) if m.bit_count() in counts}
        return siblings if len(siblings) <= _MOST_SIBLINGS and len(masks) < 4000 else set()
