"""Arranges a program's rows for the kernel, which is quickest on long runs of like rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.uint32]

# The kernel has a loop of its own for rows of this length: those of a state with eight steps.
_RUN_ROW_LENGTH = 9
# With fewer rows, arranging them takes longer than it saves.
_FEWEST_ROWS = 500


class Rows(NamedTuple):
    """Row i sets x[written[i]] from its entries, which run from `ends[i − 1]` up to `ends[i]`.

    `divisors` has a place in the program's table for each row, and `coefficients` for each entry.
    """

    written: Indices
    ends: Indices
    divisors: Indices
    columns: Indices
    coefficients: Indices


class Schedule(NamedTuple):
    """Rows in the order of the sweep. The first row of a run has the run's end, and others 0."""

    rows: Rows
    run_ends: Indices


def arrange(rows: Rows, outputs: Indices) -> Schedule:
    """Put off the rows that add up an output, as they would break the runs, and find the runs."""
    if len(rows.written) < _FEWEST_ROWS:
        return Schedule(rows, np.zeros_like(rows.ends))
    # Only an output that is a running sum is written twice, and no other variable's row reads it.
    writes = np.bincount(rows.written)
    order = np.argsort(np.isin(rows.written, outputs[writes[outputs] > 1]), kind="stable")
    lengths = np.diff(rows.ends, prepend=0)[order]
    ends = np.cumsum(lengths)
    entries = np.repeat(rows.ends[order] - ends, lengths) + np.arange(ends[-1])
    rows = Rows(
        rows.written[order],
        ends.astype(np.uint32),
        rows.divisors[order],
        rows.columns[entries],
        rows.coefficients[entries],
    )
    return Schedule(rows, _run_ends(rows))


def _run_ends(rows: Rows) -> Indices:
    chosen = np.flatnonzero(np.diff(rows.ends, prepend=0) == _RUN_ROW_LENGTH)
    entries = rows.coefficients[rows.ends[chosen, None] - np.arange(1, _RUN_ROW_LENGTH + 1)]
    # The last column is constant along consecutive rows.
    keys = np.column_stack([entries, rows.divisors[chosen], chosen - np.arange(len(chosen))])
    starts = np.flatnonzero(np.diff(keys, axis=0, prepend=-1).any(axis=1))
    run_ends = np.zeros_like(rows.ends)
    run_ends[chosen[starts]] = chosen[starts] + np.diff(starts, append=len(chosen))
    return run_ends
