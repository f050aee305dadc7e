"""Where a process is defined, and so where its formulas hold."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import combinations

from flint import fmpq

from ..algebra.domain import Condition, Domain
from ..algebra.rational_function import RationalFunction
from ..algebra.symbolic import Scalar, Symbolic
from ..runtime.errors import InputError
from .connectivity import source_vertices
from .fitness import EXPONENTIAL, PLAIN
from .graph import Graph
from .process import Process

_UNFIT = "some fitness is zero or negative"
_CUT = (
    "a weight vanishes, and leaves a vertex without edges or the graph in pieces. The formula has "
    "only a limit there, which expansion(0, at, symbol) gives"
)
# Each subset of so many different weights is tried; of more, none may vanish.
_MOST_WEIGHTS_TRIED = 5


def named_formula(f: RationalFunction, process: Process) -> RationalFunction:
    """Return a formula of a process without symbols, with its variable and its domain."""
    return f.named(process.fitness.variable, domain_of(process))


def domain_of(process: Process) -> Domain:
    """Return the conditions on the variable and the symbols."""
    if process.fitness.is_constant and not process.symbols:
        return Domain()
    fitness, share = process.fitness, process.rule.share
    domain = Domain.between(fitness.variable, *fitness.domain, _UNFIT)
    conditions = list(_weight_conditions(process.graph))
    if fitness.interaction is not None:
        conditions += _weight_conditions(fitness.interaction)
    if isinstance(share, Symbolic):
        conditions += _at_least_zero([share, 1 - share], False, "the share is no probability")
    if fitness.form == PLAIN or (fitness.symbols and fitness.form != EXPONENTIAL):
        conditions += _at_least_zero(map(fitness.function, fitness.extreme_levels), True, _UNFIT)
    return domain & Domain.where(conditions)


def _at_least_zero(values: Iterable[Scalar], strict: bool, otherwise: str) -> list[Condition]:
    return [Condition(x, strict, otherwise) for x in values if isinstance(x, Symbolic)]


def _weight_conditions(graph: Graph) -> Iterator[Condition]:
    """No weight is negative, and no set of them vanishes if the process would then jump."""
    if not graph.symbols:
        return
    weights = sorted({w for _, _, w in graph.arcs() if isinstance(w, Symbolic)}, key=str)
    yield from _at_least_zero((w / graph.scale for w in weights), False, "a weight is negative")
    cuts = [{w} for w in weights]
    if len(weights) <= _MOST_WEIGHTS_TRIED:
        cuts = []
        for size in range(1, len(weights) + 1):
            for gone in map(set, combinations(weights, size)):
                if not any(cut <= gone for cut in cuts) and not _survives(graph, gone):
                    cuts.append(gone)
    yield from _at_least_zero((sum(cut, fmpq()) / graph.scale for cut in cuts), True, _CUT)


def _survives(graph: Graph, gone: Collection[Symbolic]) -> bool:
    """Whether every rate and answer is continuous as some weights go to zero."""
    rows = tuple({u: w for u, w in row.items() if w not in gone} for row in graph.incoming)
    rest = replace(graph, incoming=rows)
    before, after = graph.incoming + graph.outgoing, rest.incoming + rest.outgoing
    if any(old and not new for old, new in zip(before, after, strict=True)):
        return False
    try:
        return source_vertices(rest) == source_vertices(graph)
    except InputError:
        return False
