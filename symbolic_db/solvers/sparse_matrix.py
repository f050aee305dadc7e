"""A sparse M-matrix of integers of any size, with exact products."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..process.chain import FIXED, Chain

# A NumPy array of Python or FLINT integers.
Integers = Any

_ROWS_AT_ONCE = 2048


def integers(values: Sequence[Any]) -> Integers:
    """Return integers of any size as an array."""
    return np.fromiter(values, object, len(values))


def bit_lengths(values: Integers) -> Any:
    """Return the bit length of each integer."""
    return np.array([value.bit_length() for value in values], np.int64)


@dataclass(frozen=True, eq=False)
class SparseMatrix:
    """diag(diagonal) − (the entries `values` at `rows`, `columns`). Rows ascend; repeats add."""

    diagonal: Integers
    rows: Any
    columns: Any
    values: Integers

    def __len__(self) -> int:
        return len(self.diagonal)

    def __matmul__(self, x: Integers) -> Integers:
        result = self.diagonal * x
        cuts = np.searchsorted(self.rows, np.arange(0, len(self) + _ROWS_AT_ONCE, _ROWS_AT_ONCE))
        for span in map(slice, cuts, cuts[1:]):
            _subtract_by_row(result, self.rows[span], self.values[span] * x[self.columns[span]])
        return result


def chain_equations(
    chain: Chain, rates: Integers, end: int = FIXED
) -> tuple[SparseMatrix, Integers]:
    """Return A and the rates into one absorbing state, given an integer rate for each step."""
    targets = np.asarray(chain.targets)
    rows = np.repeat(np.arange(len(chain), dtype=np.int32), np.diff(chain.offsets))
    totals = np.zeros((2, len(chain)), object)
    _subtract_by_row(totals[0], rows, rates)
    _subtract_by_row(totals[1], rows[targets == end], rates[targets == end])
    inside = targets >= 0
    return SparseMatrix(-totals[0], rows[inside], targets[inside], rates[inside]), -totals[1]


def _subtract_by_row(result: Integers, rows: Any, terms: Integers) -> None:
    if len(rows):
        starts = np.flatnonzero(np.diff(rows, prepend=-1))
        result[rows[starts]] -= np.add.reduceat(terms, starts)
