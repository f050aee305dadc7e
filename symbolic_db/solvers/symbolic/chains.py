"""A chain's equations as a `System`: whole, or term by term in the distance from a point."""

from collections.abc import Mapping, Sequence
from itertools import islice

from flint import fmpq, fmpq_mpoly

from ...algebra.symbolic import Scalar, Symbolic, over_one_denominator, polynomial_terms, symbols_of
from ...process.chain import FIXED, Chain
from ..equations import Unknown
from .system import Output, Row, Stage, System


def chain_system(
    chain: Chain,
    rates: Sequence[Scalar],
    unknown: Unknown,
    means: Sequence[Mapping[int, fmpq]],
    variable: str,
    point: fmpq,
    order: int,
) -> System:
    """Return a system whose outputs are the terms of an unknown, for each of some means in turn.

    `rates` has one for each of the chain's odds. At order 0 they are taken as they are, and
    otherwise they are expanded in the variable.
    """
    names = tuple(sorted(symbols_of(*rates) | {variable}))
    zero: Scalar = fmpq()

    def expand(polynomial: fmpq_mpoly) -> list[Scalar]:
        if order == 0:
            return [Symbolic.of_coprime(polynomial, polynomial**0)]
        return list(islice(polynomial_terms(polynomial, names.index(variable), point), order + 1))

    # Each equation is multiplied by its rates' denominators, so that its series soon ends.
    known: dict[tuple[int, ...], list[list[Scalar]]] = {}
    matrices: list[list[Row]] = [[{} for _ in chain.states] for _ in range(order + 1)]
    scales: list[Row] = [{} for _ in matrices]
    into_fixed: list[Row] = [{} for _ in matrices]
    for i in range(len(chain)):
        targets, kinds = zip(*chain.steps(i), strict=True)
        if kinds not in known:
            tops, bottom = over_one_denominator([rates[kind] for kind in kinds], names)
            known[kinds] = list(map(expand, [bottom, sum(tops[1:], tops[0]), *tops]))
        for j, (scale, total, *steps) in enumerate(zip(*known[kinds], strict=True)):
            row = {i: total}
            for target, rate in zip(targets, steps, strict=True):
                row[target] = row.get(target, zero) - rate
            scales[j][i], into_fixed[j][i] = scale, -row.get(FIXED, zero)
            matrices[j][i] = {target: x for target, x in row.items() if target >= 0 and x}
    stages = _stages(
        unknown, matrices, *([_sparse(v) for v in rows] for rows in (scales, into_fixed))
    )
    last = range(len(stages) - order - 1, len(stages))
    return System(matrices[0], stages, [Output(s, weights) for weights in means for s in last])


def _sparse(row: Row) -> Row:
    return {i: entry for i, entry in row.items() if entry}


def _stages(
    unknown: Unknown, matrices: list[list[Row]], scales: list[Row], into_fixed: list[Row]
) -> list[Stage]:
    """Return a stage for each term of each unknown, up to the one that is wanted."""
    size, terms = len(matrices[0]), len(matrices)
    unknowns = [unknown]
    while source := unknowns[0].source:
        unknowns.insert(0, source)
    negated = {
        j: [{target: -x for target, x in row.items()} for row in matrix]
        for j, matrix in enumerate(matrices)
        if j and any(matrix)
    }
    diagonals = {
        j: [{i: scale[i]} if i in scale else {} for i in range(size)]
        for j, scale in enumerate(scales)
        if scale
    }
    stages: list[Stage] = []
    for current in unknowns:
        for j in range(terms):
            here = len(stages)
            links = {here - k: link for k, link in negated.items() if k <= j}
            if current.source:
                links |= {here - terms - k: link for k, link in diagonals.items() if k <= j}
                stages.append(Stage({}, links))
            else:
                stages.append(Stage((scales if current.depth else into_fixed)[j], links))
    return stages
