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

_CHANGES_A_CALL = 1_000_000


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
    weights, listed = np.zeros(graph.size), np.zeros(graph.size, np.int8)
    for mask, chance in chances.items():
        if isinstance(start, str):
            weights[mask.bit_length() - 1] = float(chance)
        else:
            listed[:] = [mask >> v & 1 for v in range(graph.size)]
    cumulative = np.cumsum(weights) if isinstance(start, str) else np.zeros(0)

    def run() -> Any:
        # Batches depend on the number of runs alone, so cores do not change the result.
        size = max(2048, runs // 512)
        model = _arrays(graph), float(r), float(engine.rule.birth_death)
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


def _arrays(graph: Graph) -> tuple[Any, ...]:
    """Return each vertex's parents with their shares, and the vertices that its change affects."""
    rows, totals = graph.incoming, [sum(row.values()) for row in graph.incoming]
    death_birth = [w / totals[v] for v, row in enumerate(rows) for w in row.values()]
    birth_death = [w / graph.out_weight[u] for row in rows for u, w in row.items()]
    if min([*death_birth, *birth_death], default=1) < 1e-100:
        raise InputError("A simulation works in doubles, and these weights are too far apart.")
    children = [sorted({u, *row}) for u, row in enumerate(graph.outgoing)]
    return (
        np.cumsum([0, *map(len, rows)]).astype(np.uint32),
        np.array([u for row in rows for u in row], np.uint32),
        np.array(death_birth, float),
        np.array(birth_death, float),
        np.cumsum([0, *map(len, children)]),
        np.array([v for row in children for v in row], np.int64),
    )


def _run_batch(model: Any, start: Any, runs: int, seed: tuple[int, int]) -> Any:
    from ..solvers.simulation import run_events

    size = len(start[0])
    random = np.random.SeedSequence(seed[0], spawn_key=seed[1:]).generate_state(1, np.uint64)
    sums = np.zeros((size if len(start[1]) else 1, 2, 3))
    budget = _CHANGES_A_CALL * size // (len(model[0][1]) ** 2 // size + size) + 1
    for first in range(0, runs, 65536):
        outcomes = np.zeros((min(65536, runs - first), 3))
        tree = np.zeros((2, 2 << (size - 1).bit_length()))
        work = np.zeros(size, np.int8), tree, np.array([0, -1]), np.zeros(1)
        while not run_events(*model, start, random, work, outcomes, budget):
            check_cancelled()
        vertex, fixed, steps = outcomes.T
        moments = np.stack([np.ones_like(steps), steps, steps**2], axis=1)
        np.add.at(sums, (vertex.astype(int), fixed.astype(int)), moments)
    return sums
