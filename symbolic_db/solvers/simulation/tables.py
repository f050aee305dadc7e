"""A process as the arrays of doubles that a kernel reads."""

from collections.abc import Mapping, Sequence
from math import exp
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ...algebra.symbolic import Scalar, substitute
from ...process.fitness import EXPONENTIAL, Fitness
from ...process.graph import Graph
from ...process.process import Process
from ...runtime.errors import InputError
from . import abreast, general, tree

Array = Any
# Products of three numbers in this range stay within doubles.
_SMALLEST, _LARGEST, _LARGEST_EXPONENT = fmpq(1, 10**100), 10**100, 230


class Tables(NamedTuple):
    """A kernel's module, its first three arguments, and its nanoseconds a change."""

    kernel: ModuleType
    model: tuple[Any, ...]
    cost: int


def fitness_at(fitness: Fitness, level: Scalar, point: fmpq) -> fmpq:
    """Return the fitness at a level, to the accuracy of a double."""
    if fitness.form != EXPONENTIAL:
        value = substitute(fitness.function(level), {fitness.variable: point})
        assert isinstance(value, fmpq)
        return value
    exponent = level * point
    assert isinstance(exponent, fmpq)
    if abs(exponent) > _LARGEST_EXPONENT:
        return fmpq(0)
    return fmpq(*exp(float(exponent)).as_integer_ratio())


def tables(process: Process, point: fmpq, listed: Sequence[int]) -> Tables:
    """Return the quickest kernel for a process. `listed` are the mutants of a fixed start."""
    graph, rule, fitness = process.graph, process.rule, process.fitness
    for level in fitness.extreme_levels:
        if not _SMALLEST <= fitness_at(fitness, level, point) <= _LARGEST:
            what = "r" if fitness.is_constant else "every fitness"
            raise InputError(
                f"A simulation works in doubles, so {what} must lie between 1e-100 and 1e100."
            )
    size, arcs = graph.size, sum(map(len, graph.incoming))
    shares = {(name, rule.selection): float(fmpq(share)) for name, share in rule.parts}
    if fitness.is_constant and shares.keys() <= {("dB", "birth"), ("Bd", "birth")}:
        # As measured on rings and complete graphs.
        costs = {abreast: 15 + (size + arcs) // 8, tree: 60 + 2 * arcs**2 // size**2}
        kernel = min(costs, key=costs.__getitem__)
        model = _shares_of_parents(graph, listed), float(point), shares.get(("Bd", "birth"), 0.0)
        return Tables(kernel, model, costs[kernel])
    if not shares.keys() <= general.LOCAL.keys() | general.GLOBAL.keys():
        raise InputError(f"The simulation has no reading of the rule {rule}.")
    local, wide = (
        next((codes[part] for part in shares if part in codes), general.NONE)
        for codes in (general.LOCAL, general.GLOBAL)
    )
    share = sum(share for part, share in shares.items() if part in general.GLOBAL)
    arrays = _weights(graph), (local, wide, float(share)), _game(fitness, point)
    return Tables(general, arrays, 100 + 4 * arcs)


def _shares_of_parents(graph: Graph, listed: Sequence[int]) -> tuple[Array, ...]:
    """Return each vertex's parents with their shares, and the vertices that its change affects.

    One more row holds the vertices that the listed mutants affect.
    """
    rows = graph.incoming
    death_birth = [w / graph.in_weight[v] for v, row in enumerate(rows) for w in row.values()]
    birth_death = [w / graph.out_weight[u] for row in rows for u, w in row.items()]
    if min([*death_birth, *birth_death], default=1) < 1e-100:
        raise InputError("A simulation works in doubles, and these weights are too far apart.")
    children = [sorted({u, *row}) for u, row in enumerate(graph.outgoing)]
    children.append(sorted({v for u in listed for v in children[u]}))
    return (
        np.cumsum([0, *map(len, rows)]).astype(np.uint32),
        np.array([u for row in rows for u in row], np.uint32),
        np.array(death_birth, float),
        np.array(birth_death, float),
        np.cumsum([0, *map(len, children)]).astype(np.uint32),
        np.array([v for row in children for v in row], np.uint32),
    )


def _rows(rows: Sequence[Mapping[int, Any]], unit: int = 1) -> tuple[Array, Array, Array]:
    return (
        np.cumsum([0, *map(len, rows)], dtype=np.int64),
        np.array([u for row in rows for u in row], np.int64),
        np.array([float(w / unit) for row in rows for w in row.values()], float),
    )


def _weights(graph: Graph) -> tuple[Any, ...]:
    weights = (w for row in graph.incoming for w in row.values())
    if any(max(w, graph.scale) > 10**50 * min(w, graph.scale) for w in weights):
        raise InputError("A simulation works in doubles, so weights must lie in 1e-50 to 1e50.")
    rows = [_rows(side, graph.scale) for side in (graph.incoming, graph.outgoing)]
    sides = graph.in_weight, graph.out_weight
    return *rows, *(np.array([total / graph.scale for total in side]) for side in sides)


def _game(fitness: Fitness, point: fmpq) -> tuple[Any, ...]:
    """Return levels that are already the fitness, or else its logarithm."""
    size, exponential = len(fitness.base), fitness.form == EXPONENTIAL
    partners = fitness.partners or [{}] * size
    played_by: list[dict[int, int]] = [{} for _ in range(size)]
    for v, row in enumerate(partners):
        for u in row:
            played_by[u][v] = 1
    base = np.zeros((size, 2))
    for levels, vertices in fitness.classes.items():
        values = (x * point if exponential else fitness_at(fitness, x, point) for x in levels)
        base[vertices] = [float(fmpq(value)) for value in values]
    gain = np.array([float(fmpq(g * point)) for g in fitness.gain])
    return _rows(partners), _rows(played_by), base, gain, exponential
