"""A process as the arrays of doubles that a kernel reads."""

from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...algebra.symbolic import Scalar, Symbolic
from ...process.evaluating import fitness_at
from ...process.fitness import EXPONENTIAL, Fitness
from ...process.graph import Graph, Weight
from ...process.process import Process
from ...runtime.errors import InputError
from . import abreast, general, tree

Array = NDArray[np.float64 | np.int64 | np.uint32]
# What a kernel takes as one argument: numbers and arrays, nested as it unpacks them.
Packed = tuple[object, ...]

DOUBLE_BITS = 53
# Products of three numbers in this range stay within doubles.
_SMALLEST, _LARGEST, _LARGEST_EXPONENT = fmpq(1, 10**100), 10**100, 230
# A share is a quotient of weights, and must stay in that range.
_FARTHEST_WEIGHT = 10**50


class Tables(NamedTuple):
    """A kernel's module, its first three arguments, and its nanoseconds a change."""

    kernel: ModuleType
    model: Packed
    cost: int


def _to_float(number: Scalar | float) -> float:
    """Return a number of the process. A simulation has made sure that it holds no symbol."""
    assert not isinstance(number, Symbolic)
    return float(number)


def _fits_doubles(fitness: Fitness, level: Scalar, point: fmpq) -> bool:
    if fitness.form == EXPONENTIAL:
        return abs(cast(fmpq, level) * point) <= _LARGEST_EXPONENT
    return _SMALLEST <= fitness_at(fitness, level, point, DOUBLE_BITS) <= _LARGEST


def tables(process: Process, point: fmpq, listed: Sequence[int]) -> Tables:
    """Return the quickest kernel for a process. `listed` are the mutants of a fixed start."""
    graph, rule, fitness = process.graph, process.rule, process.fitness
    for level in fitness.extreme_levels:
        if not _fits_doubles(fitness, level, point):
            what = "r" if fitness.is_constant else "every fitness"
            raise InputError(
                f"A simulation works in doubles, so {what} must lie between 1e-100 and 1e100."
            )
    size, arcs = graph.size, sum(map(len, graph.incoming))
    shares = {(name, rule.selection): _to_float(share) for name, share in rule.parts}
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
    if min([*death_birth, *birth_death], default=1) < float(_SMALLEST):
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


def _rows(rows: Sequence[Mapping[int, Weight]], unit: int = 1) -> tuple[Array, Array, Array]:
    return (
        np.cumsum([0, *map(len, rows)], dtype=np.int64),
        np.array([u for row in rows for u in row], np.int64),
        np.array([_to_float(w / unit) for row in rows for w in row.values()], float),
    )


def _weights(graph: Graph) -> Packed:
    weights = (w for row in graph.incoming for w in row.values())
    if any(max(w, graph.scale) > _FARTHEST_WEIGHT * min(w, graph.scale) for w in weights):
        raise InputError("A simulation works in doubles, so weights must lie in 1e-50 to 1e50.")
    rows = [_rows(side, graph.scale) for side in (graph.incoming, graph.outgoing)]
    sides = graph.in_weight, graph.out_weight
    return *rows, *(np.array([total / graph.scale for total in side]) for side in sides)


def _game(fitness: Fitness, point: fmpq) -> Packed:
    """Return levels that are already the fitness, or else its logarithm."""
    size, exponential = len(fitness.base), fitness.form == EXPONENTIAL
    partners = fitness.partners or [{}] * size
    played_by: list[dict[int, int]] = [{} for _ in range(size)]
    for v, row in enumerate(partners):
        for u in row:
            played_by[u][v] = 1
    base = np.zeros((size, 2))
    for levels, vertices in fitness.classes.items():
        values = (
            x * point if exponential else fitness_at(fitness, x, point, DOUBLE_BITS) for x in levels
        )
        base[vertices] = [_to_float(value) for value in values]
    gain = np.array([_to_float(g * point) for g in fitness.gain])
    return _rows(partners), _rows(played_by), base, gain, exponential
