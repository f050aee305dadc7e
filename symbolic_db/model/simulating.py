"""Runs the simulation in seeded batches, and turns the outcomes into estimates."""

from functools import partial, reduce
from math import isfinite, sqrt
from typing import NamedTuple, cast

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ..process.evaluating import fitness_at
from ..process.starts import distribution
from ..runtime.errors import InputError
from ..runtime.limits import check_limit
from ..runtime.workers import Runner, check_cancelled
from ..solvers.equations import Outcome
from ..solvers.simulation.tables import DOUBLE_BITS, Tables, tables
from .estimate import Estimate
from .query import Query

Doubles = NDArray[np.float64]
# Which vertices are listed mutants, and the running sum of the chances of a random one.
_Start = tuple[NDArray[np.uint8], Doubles]

_NANOSECONDS_A_CALL = 10_000_000  # so that Ctrl-C is heard
_RUNS_AT_ONCE = 65536
_LEAST_BATCH, _BATCHES = 2048, 128  # enough pieces for any cores, each worth handing out
_BYTES_A_SAMPLE = 48  # three doubles, and their copy when the batches are joined
_POWERS_FOR_VARIANCE = 4
_ENDINGS = {Outcome.EXTINCTION: [0], Outcome.FIXATION: [1], Outcome.EITHER: [0, 1]}


class _Runs(NamedTuple):
    """`sums[v, fixed, k]` is Σ steps^k over the runs from v. `rows`, if kept, has each run's."""

    sums: Doubles
    rows: Doubles


def simulate(
    query: Query, point: fmpq, runs: int, seed: int, jobs: int | None, samples: bool
) -> Estimate:
    """Answer a question by simulation. The quantities from one start share their runs."""
    query.process.require_numbers("A simulation")
    is_random = isinstance(query.start, str)
    if samples:
        check_limit("memory", _BYTES_A_SAMPLE * runs >> 20, "These samples need about {} MiB")
        if query.is_plain and is_random:
            raise InputError("Samples are pooled over the starts, so ask for the pooled average.")
    size, first = query.process.graph.size, next(iter(distribution(query.process, query.start)))
    listed = np.array([0 if is_random else first >> v & 1 for v in range(size)], np.uint8)
    kernel = tables(query.process, point, np.flatnonzero(listed).tolist())
    weights = _start_weights(query, point) if is_random else np.zeros(0)
    highest = max(2 * query.power, _POWERS_FOR_VARIANCE if query.variance else 0)

    def run() -> _Runs:
        # Batches depend on the number of runs alone, so cores do not change the result.
        batch, cumulative = max(_LEAST_BATCH, runs // _BATCHES), np.cumsum(weights)
        start = listed, cumulative / cumulative[-1:]
        pieces = {
            str(done): (kernel, start, min(batch, runs - done), (seed, done), highest, samples)
            for done in range(0, runs, batch)
        }
        with Runner(jobs) as runner:
            parts = runner.map(_run_batch, pieces, label="Simulating", threads=True)
        return _Runs(
            reduce(np.add, (x.sums for x in parts)), np.concatenate([x.rows for x in parts])
        )

    key = "simulation", query.start, point, runs, seed, highest, samples
    sums, rows = query.engine.solution(key, run)
    fixed, endings = int(sums[:, 1, 0].sum()), _ENDINGS[query.outcome]
    if query.quantity == "probability":
        estimate = _estimate([(1.0, np.array([runs, fixed, fixed], float))], 1, False)
        return Estimate(*estimate, runs, fixed, rows[:, 1] == 1 if samples else None)
    by_start = sums[:, endings].sum(axis=1)
    parts = [(1.0, by_start.sum(axis=0))]
    if query.is_plain and is_random:
        parts = [(float(weight), by_start[v]) for v, weight in enumerate(weights) if weight]
    times = rows[np.isin(rows[:, 1], endings), 2] if samples else None
    return Estimate(*_estimate(parts, query.power, query.variance), runs, fixed, times)


def _start_weights(query: Query, point: fmpq) -> Doubles:
    """Return the chance that the one mutant starts on each vertex."""
    fitness = partial(fitness_at, query.process.fitness, point=point, bits=DOUBLE_BITS)
    shares = {}
    for mask, share in distribution(query.process, query.start).items():
        if isinstance(share, list):
            share = cast(fmpq, sum(factor * contest.chance(fitness) for factor, contest in share))
        shares[mask.bit_length() - 1] = share
    total = sum(shares.values())
    return np.array([float(shares.get(v, 0) / total) for v in range(query.process.graph.size)])


def _estimate(
    parts: list[tuple[float, Doubles]], power: int, variance: bool
) -> tuple[float | None, float | None]:
    """Return an estimate and its standard error, from (share, sums of powers) for each sample."""
    if any(sums[0] == 0 for _, sums in parts):
        return None, None
    moments = [(share, sums[0], sums / sums[0]) for share, sums in parts]
    first = sum(share * m[1] for share, _, m in moments)
    # To first order the estimate varies as the mean of Σ c · T^k.
    terms = {2: 1.0, 1: -2 * first} if variance else {power: 1.0}
    estimate = sum(share * m[2 if variance else power] for share, _, m in moments)
    if variance:
        estimate = max(estimate - first**2, 0)
    if any(count < 2 for _, count, _ in moments):
        return float(estimate), None
    error = 0.0
    for share, count, m in moments:
        pairs = (
            (c * d, m[j + k] - m[j] * m[k]) for j, c in terms.items() for k, d in terms.items()
        )
        error += share**2 * max(sum(c * covariance for c, covariance in pairs), 0) / (count - 1)
    if not isfinite(error):
        raise InputError("A simulation works in doubles, and this moment is too large for them.")
    return float(estimate), sqrt(error)


def _run_batch(
    tables: Tables, start: _Start, runs: int, seed: tuple[int, int], highest: int, keep: bool
) -> _Runs:
    size = len(start[0])
    budget = _NANOSECONDS_A_CALL // (tables.cost + size) + 1
    random = np.random.SeedSequence(seed[0], spawn_key=seed[1:]).generate_state(1, np.uint64)
    sums, kept = np.zeros((size if len(start[1]) else 1, 2, highest + 1)), [np.zeros((0, 3))]
    for first in range(0, runs, _RUNS_AT_ONCE):
        outcomes = np.zeros((min(_RUNS_AT_ONCE, runs - first), 3))
        work = tables.kernel.new_work(size)
        while not tables.kernel.run_events(*tables.model, start, random, work, outcomes, budget):
            check_cancelled()
        vertex, fixed, steps = outcomes.T
        cells = (2 * vertex + fixed).astype(int)
        for power in range(highest + 1):
            sums[:, :, power] += np.bincount(cells, steps**power, 2 * len(sums)).reshape(-1, 2)
        if keep:
            kept.append(outcomes)
    return _Runs(sums, np.concatenate(kept))
