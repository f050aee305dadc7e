"""Runs a kernel over the parts of a range, on threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from math import isqrt
from typing import Any, Self, TypeVar

from ....runtime.workers import Runner, check_cancelled

Result = TypeVar("Result")

# So many pairs take about 0.2 ms, which is worth handing to a thread.
_PAIRS_IN_A_PART = 1 << 18
_MOST_PARTS = 64


class Threads:
    """Threads for arrays of N × N. The parts depend only on N, so any cores give the same sums."""

    def __init__(self, size: int) -> None:
        self._parts = min(size * size // 2 // _PAIRS_IN_A_PART + 1, _MOST_PARTS)
        jobs = min(Runner().jobs, self._parts)
        self._pool = ThreadPoolExecutor(jobs) if jobs > 1 else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def evenly(self, kernel: Callable[..., Result], count: int, *arguments: Any) -> list[Result]:
        """Return kernel(*arguments, first, last) for equal parts of range(count)."""
        cuts = [count * k // self._parts for k in range(self._parts + 1)]
        return self._run(kernel, cuts, arguments)

    def by_triangle(
        self, kernel: Callable[..., Result], count: int, *arguments: Any
    ) -> list[Result]:
        """As `evenly`, for the rows of a triangle, in parts of equal area."""
        cuts = [isqrt(count**2 * k // self._parts) for k in range(self._parts + 1)]
        return self._run(kernel, cuts, arguments)

    def _run(
        self, kernel: Callable[..., Result], cuts: list[int], arguments: Sequence[Any]
    ) -> list[Result]:
        check_cancelled()
        each = self._pool.map if self._pool else map
        return list(each(lambda span: kernel(*arguments, *span), pairwise(cuts)))
