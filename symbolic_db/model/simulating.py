"""Runs the simulation in seeded batches, and turns the outcomes into estimates."""

from math import sqrt
from typing import Any, Protocol

import numpy as np
from flint import fmpq

from ..process.graph import Graph
from ..process.starts import Start, distribution
from ..runtime.errors import InputError
from ..runtime.workers import Runner, check_cancelled
from .engine import Engine
from .estimate import Estimate

_NANOSECONDS_A_CALL = 10_000_000  # so that Ctrl-C is heard


class _Asked(Protocol):
    @property
    def quantity(self) -> str: ...
    @property
    def start(self) -> Start: ...
    @property
    def average(self) -> str: ...


def simulate(
    question: _Asked, engine: Engine, r: fmpq, runs: int, seed: int, jobs: int | None
) -> Estimate:
    """Answer a question by simulation. The quantities from one start share their runs."""
    if not fmpq(1, 10**100) <= r <= 10**100:
        raise InputError("A simulation works in doubles, so r must lie between 1e-100 and 1e100.")
    graph, start = engine.graph, question.start
    chances = distribution(graph, engine.rule, start)
    weights, listed = np.zeros(graph.size), np.zeros(graph.size, np.uint8)
    for mask, chance in chances.items():
        if isinstance(start, str):
            weights[mask.bit_length() - 1] = float(chance)
        else:
            listed[:] = [mask >> v & 1 for v in range(graph.size)]
    cumulative = np.cumsum(weights) if isinstance(start, str) else np.zeros(0)

    def run() -> Any:
        # Batches depend on the number of runs alone, so cores do not change the result.
        size = max(2048, runs // 128)
        model = _arrays(graph, np.flatnonzero(listed)), float(r), float(engine.rule.birth_death)
        begin = listed, cumulative / cumulative[-1:]
        pieces = {
            str(first): (model, begin, min(size, runs - first), (seed, first))
            for first in range(0, runs, size)
        }
        with Runner(jobs) as runner:
            return sum(runner.map(_run_batch, pieces, label="Simulating", threads=True))

    # For each starting vertex: [lost, fixed] × [count, Σ steps, Σ steps²].
    sums = engine.solution(("simulation", start, r, runs, seed), run)
    fixed = int(sums[:, 1, 0].sum())
    if question.quantity == "probability":
        return Estimate(*_mean(runs, fixed, fixed), runs, fixed)
    if question.quantity == "absorption-time":
        return Estimate(*_mean(*sums.sum(axis=(0, 1))), runs, fixed)
    if question.average == "pooled" or not isinstance(start, str):
        return Estimate(*_mean(*sums[:, 1].sum(axis=0)), runs, fixed)
    parts = [(float(w), *_mean(*sums[v, 1])) for v, w in enumerate(weights) if w]
    means = [w * mean for w, mean, _ in parts if mean is not None]
    variances = [(w * error) ** 2 for w, _, error in parts if error is not None]
    mean = sum(means) if len(means) == len(parts) else None
    return Estimate(
        mean, sqrt(sum(variances)) if len(variances) == len(parts) else None, runs, fixed
    )


def _mean(count: float, total: float, squares: float) -> tuple[float | None, float | None]:
    if count < 2:
        return float(total) if count else None, None
    mean = float(total / count)
    return mean, sqrt(max(squares / count - mean**2, 0) / (count - 1))


def _arrays(graph: Graph, listed: Any) -> tuple[Any, ...]:
    """Return each vertex's parents with their shares, and the vertices that its change affects.

    One more row holds the vertices that the listed mutants affect.
    """
    rows, totals = graph.incoming, [sum(row.values()) for row in graph.incoming]
    death_birth = [w / totals[v] for v, row in enumerate(rows) for w in row.values()]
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


def _run_batch(model: Any, start: Any, runs: int, seed: tuple[int, int]) -> Any:
    from ..solvers.simulation import abreast, tree

    size, arcs = len(start[0]), len(model[0][1])
    # Nanoseconds a change, as measured on rings and complete graphs.
    costs = {abreast: 15 + (size + arcs) // 8, tree: 60 + 2 * arcs**2 // size**2}
    method = min(costs, key=costs.__getitem__)
    budget = _NANOSECONDS_A_CALL // (costs[method] + size) + 1
    random = np.random.SeedSequence(seed[0], spawn_key=seed[1:]).generate_state(1, np.uint64)
    sums = np.zeros((size if len(start[1]) else 1, 2, 3))
    for first in range(0, runs, 65536):
        outcomes = np.zeros((min(65536, runs - first), 3))
        work = method.new_work(size)
        while not method.run_events(*model, start, random, work, outcomes, budget):
            check_cancelled()
        vertex, fixed, steps = outcomes.T
        cells = (2 * vertex + fixed).astype(int)
        for power in range(3):
            sums[:, :, power] += np.bincount(cells, steps**power, 2 * len(sums)).reshape(-1, 2)
    return sums
