"""The chain's matrix as something that acts on vectors, with the rows shared among threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ...runtime.workers import Runner
from . import sweeps
from .proof import ROUNDING_OF_DOUBLES, ROUNDING_OF_PAIRS, Rounded
from .states import States
from .tables import LANES, LOW_VERTICES, Floats, Tables

# Waking a thread takes as long as a few hundred rows do.
_LEAST_ROWS_FOR_A_THREAD = 1024
_CACHE_LINE = 64


class Pair(NamedTuple):
    """The vector high + low, where |low| is at most half a unit in the last place of high."""

    high: Floats
    low: Floats


def zeros(*shape: int) -> Floats:
    """Return an array that begins on a cache line, so that no vector straddles two."""
    spare = np.zeros(prod(shape) + _CACHE_LINE // 8)
    first = -spare.ctypes.data % _CACHE_LINE // 8
    return spare[first : first + prod(shape)].reshape(shape)


class Operator:
    """A vector has the shape of the states' masks. A half is the part of one parity."""

    def __init__(self, states: States, tables: Tables, pool: ThreadPoolExecutor, jobs: int) -> None:
        self._states, self._tables, self._pool = states, tables, pool
        self.shape = states.masks.shape
        self._sums = None
        if states.places is None and not len(tables.draws.partners):
            sums = tables.sums(states.masks[:, 0] % (1 << LOW_VERTICES))
            self._sums = sums._replace(low=zeros(*sums.low.shape))
            self._sums.low[:] = sums.low
        rows = self.shape[1]
        jobs = max(min(jobs, rows // _LEAST_ROWS_FOR_A_THREAD), 1)
        self._spans = list(pairwise(rows * k // jobs for k in range(jobs + 1)))
        self._work = [zeros(2 * states.size, LANES) for _ in range(jobs)]
        self._paired_work = [zeros(2 * states.size, 2, LANES) for _ in range(jobs)]

    def jump(self, parity: int, a: float, y: Floats, b: float, x: Floats, result: Floats) -> None:
        """Set the half `result` to a·y + b·P·x, where x is the half of the other parity."""
        states, tables = self._states, self._tables
        masks, terms = states.masks[parity], (a, y, b, x)
        if self._sums is None:
            process = tables.draws, tables.doubles, masks, states.targets[parity]
            self._run(sweeps.jump_by_arcs, self._work, process, terms, result)
        else:
            self._run(
                sweeps.jump_by_sums, self._work, tables.draws, self._sums, masks, terms, result
            )

    def combine(self, x: Floats, a: float, y: Floats, b: float, z: Floats, result: Floats) -> None:
        """Set the half `result` to x + a·y + b·z."""
        self._run(sweeps.combine, self._work, (x, a, y, b, z), result)

    def products(self, weights: Floats, x: Floats, y: Floats) -> Floats:
        """Return the weighted inner products of the half x with itself and with y."""
        found: Floats = np.sum(self._run(sweeps.products, self._work, weights, x, y), axis=0)
        return found

    def step(self, y: Floats, x: Floats) -> Floats:
        """Return the whole vector y + P·x."""
        result = zeros(*self.shape)
        for parity in (0, 1):
            self.jump(parity, 1.0, y[parity], 1.0, x[1 - parity], result[parity])
        return result

    def residual(self, right: Floats, x: Floats) -> Rounded:
        """Return right − A·x. The right side may be rounded once, and x covers absorbing states."""
        found = self._residual(sweeps.residual, self._work, self._tables.doubles, [right], [x])
        return Rounded(*found, self._tables.roundings * ROUNDING_OF_DOUBLES)

    def residual_in_pairs(self, right: Pair, x: Pair) -> Rounded:
        """As `residual`, with twice the digits, in several times as long."""
        kernel, pairs = sweeps.residual_in_pairs, self._tables.pairs
        found = self._residual(kernel, self._paired_work, pairs, right, x)
        return Rounded(*found, self._tables.roundings * ROUNDING_OF_PAIRS)

    def _residual(
        self,
        kernel: Callable[..., None],
        work: list[Floats],
        numbers: Floats,
        right: Sequence[Floats],
        x: Sequence[Floats],
    ) -> tuple[Floats, Floats]:
        states, values, sizes = self._states, zeros(*self.shape), zeros(*self.shape)
        for parity in (0, 1):
            process = self._tables.draws, numbers, states.masks[parity], states.targets[parity]
            halves = (right, parity), (x, parity), (x, 1 - parity)
            vectors = tuple(tuple(part[k] for part in parts) for parts, k in halves)
            self._run(kernel, work, process, vectors, (values[parity], sizes[parity]))
        return values, sizes

    def _run(self, kernel: Callable[..., Any], work: list[Floats], *arguments: Any) -> list[Any]:
        own, *others = [(*span, w, *arguments) for span, w in zip(self._spans, work, strict=True)]
        futures = [self._pool.submit(kernel, *call) for call in others]
        return [kernel(*own), *(future.result() for future in futures)]


@contextmanager
def operating(states: States, tables: Tables) -> Iterator[Operator]:
    """Yield the operator, with a thread for each core. Overflow and the like fail the proof."""
    jobs = Runner().jobs
    with ThreadPoolExecutor(jobs) as pool, np.errstate(all="ignore"):
        yield Operator(states, tables, pool, jobs)
