"""Formulas in one variable: each quantity from the numerators that a chain's solver gives."""

import os
from collections import defaultdict
from concurrent.futures import Executor
from math import lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from ..algebra.rational_function import RationalFunction
from ..process.chain import Chain
from ..process.description import describe_start
from ..process.rates import Odds, to_rates
from ..process.validity import named_formula
from ..runtime.errors import InputError, quoted
from ..runtime.workers import Runner
from ..solvers.equations import Outcome, Sum, Unknown
from .chain_formulas import ChainFormulas
from .engine import Engine
from .query import Arithmetic, Query, Weights, absorbed

# A numerator and a denominator, not yet in lowest terms.
Quotient = tuple[fmpz_poly, fmpz_poly]

METHODS = ("auto", "fraction-free", "modular")

_HEAVIEST_SUM = 256  # heavier ones would force the sweep to use smaller primes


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
        found = [
            query.combine(_Formulas(query.engine, chain, wanted[chain], method, runner))
            for query, chain in zip(queries, chains, strict=True)
        ]
    return [named_formula(f, query.process) for f, query in zip(found, queries, strict=True)]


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
        quotient: RationalFunction = top / bottom
        return quotient

    def chance(self, odds: Odds) -> RationalFunction:
        return to_rates([odds], self._engine.process.fitness)[0].function()

    def conditional(self, unknown: Unknown, weights: Weights) -> RationalFunction:
        if unknown.outcome is not Outcome.FIXATION:
            return super().conditional(unknown, weights)
        theta = self._quotient(unknown, weights)
        return divide_quotients(theta, self._quotient(Unknown.PROBABILITY, weights), unknown.depth)

    def _quotient(self, unknown: Unknown, weights: Weights) -> Quotient:
        engine, chain, method = self._engine, self._chain, self._method
        ended = absorbed(engine, unknown, weights)
        if not chain:
            return fmpz_poly([ended.p]), fmpz_poly([ended.q])
        solver = engine.solution(
            ("formula", chain, method), lambda: ChainFormulas(engine, chain, method)
        )
        numerators, denominator = solver.solve(unknown, self._wanted, self._runner)
        parts = [(numerators[terms], share) for terms, share in to_sums(chain, weights).items()]
        if len(parts) == 1 and parts[0][1] == 1 and not ended:  # spares copies of large polynomials
            return parts[0][0], denominator
        total = sum((fmpq_poly(x) * share for x, share in parts), fmpq_poly(denominator) * ended)
        return total.numer(), denominator * total.denom()


def divide_quotients(theta: Quotient, psi: Quotient, depth: int = 1) -> RationalFunction:
    """Return θ/ψ. The denominator of θ is usually a power of ψ's, which then cancels unseen."""
    (a, b), (c, d) = theta, psi
    root = d // d.content()
    rest = root**depth * b.content()
    if rest * root == b:
        return RationalFunction(a * d.content(), c * rest)
    quotient: RationalFunction = RationalFunction(a, b) / RationalFunction(c, d)
    return quotient


def to_sums(chain: Chain, weights: Weights) -> dict[Sum, fmpq]:
    """Write a mean over the transient states as multiples of sums. Each sum is lifted only once."""
    shares = {i: weight for mask, weight in weights.items() if (i := chain.index[mask]) >= 0}
    common = lcm(*(int(share.q) for share in shares.values()))
    if len(shares) > 1 and common <= _HEAVIEST_SUM:
        return {tuple(sorted((i, int(w * common)) for i, w in shares.items())): fmpq(1, common)}
    return {((i, 1),): share for i, share in shares.items()}
