"""Timers, the baseline T, and the graphs that the suites share."""

import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import symbolic_db as sdb
from symbolic_db.process.chain import FIXED, Chain

DOCS = Path(__file__).parent.parent / "docs"


class Run(NamedTuple):
    """Wall time, and the peak resident memory of the largest process."""

    seconds: float
    mebibytes: float


# A child starts with its parent's peak memory, so a small process launches it and reports.
_LAUNCHER = """
import os, signal, sys, time
start, null = time.perf_counter(), [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
line = [sys.executable, *sys.argv[2:]]
child = os.posix_spawn(sys.executable, line, os.environ, file_actions=null)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.alarm(int(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
print(status, time.perf_counter() - start, usage.ru_maxrss / 1024)
"""


def python(arguments: Sequence[str], stdin: str = "", timeout: int = 3600) -> Run | None:
    """Time a fresh interpreter. Return None if it is refused or runs out of time."""
    line = [sys.executable, "-c", _LAUNCHER, str(timeout), *arguments]
    done = subprocess.run(line, input=stdin, capture_output=True, text=True, check=True)
    status, elapsed, memory = map(float, done.stdout.split())
    if status and elapsed < timeout and "the limit is" not in done.stderr:
        raise RuntimeError(f"{arguments} failed: {done.stderr}")
    return None if status else Run(elapsed, memory)


def command(line: str, stdin: str = "", repeats: int = 1) -> Run:
    """Time a whole symbolic-db command, and return the best of some repeats."""
    runs = [python(["-m", "symbolic_db", *shlex.split(line)], stdin) for _ in range(repeats)]
    if None in runs:
        raise RuntimeError(f"{line} was refused")
    return min(run for run in runs if run)


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """Return the least time that a call takes."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def ring_chain(size: int) -> Chain:
    """Return the lumped chain of two mutants at distance 1. Its first state is that start."""
    question = sdb.Model(sdb.ring(size)).fixation_probability(sdb.pair(1))
    return question._query.engine.chain(question._query.shares, "digits_states")


@cache
def baseline() -> float:
    """Return T, the time that `solve_in_doubles` takes."""
    return best_time(solve_in_doubles)


def solve_in_doubles() -> float:
    """Build the ring:100 chain, and solve it once with SciPy's sparse LU."""
    import numpy as np
    from flint import fmpq
    from scipy import sparse
    from scipy.sparse.linalg import splu

    chain = ring_chain(100)
    size, targets = len(chain), np.asarray(chain.targets)
    rates = np.array([float(rate.at(fmpq(11, 10))) for rate in chain.rates])[chain.kinds]
    rows, inside = np.repeat(np.arange(size), np.diff(chain.offsets)), targets >= 0
    steps = sparse.csc_array((rates[inside], (rows[inside], targets[inside])), (size, size))
    matrix = sparse.diags_array(np.bincount(rows, rates)).tocsc() - steps
    # The quickest settings, which make T three times shorter than the defaults do.
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return float(factors.solve(np.bincount(rows, rates * (targets == FIXED)))[0])


def rigid_graph(size: int, degree: float = 4) -> str:
    """Return, as an edge list, the first seeded random graph that is connected and asymmetric."""
    import igraph

    for seed in range(10_000):
        graph = nx.gnm_random_graph(size, int(size * degree / 2), seed=seed)
        if nx.is_connected(graph) and igraph.Graph(graph.edges).count_automorphisms() == 1:
            return edge_list(graph)
    raise RuntimeError("no such graph was found")


def edge_list(graph: nx.Graph) -> str:
    """Return a graph's edges as text."""
    return "".join(f"{u} {v}\n" for u, v in graph.edges)


def seconds(value: float | None) -> str:
    """Return a time to three figures."""
    return "" if value is None else f"{value * 1000:.3g} ms" if value < 0.1 else f"{value:.3g} s"


def markdown(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table."""
    lines = [f"| {' | '.join(columns)} |", "|" + "---|" * len(columns)]
    return "\n".join(lines + [f"| {' | '.join(map(str, row))} |" for row in rows])


class Target(NamedTuple):
    """A job's time, and a figure from it that should be at `most` the limit, or else at least."""

    job: str
    measured: str
    value: float
    limit: float
    unit: str
    most: bool = True

    @property
    def figure(self) -> str:
        """The value with its unit."""
        return (f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.2f}") + self.unit

    def __str__(self) -> str:
        met = self.value <= self.limit if self.most else self.value >= self.limit
        goal = f"{'at most' if self.most else 'at least'} {self.limit:,g}"
        return (
            f"{'met' if met else 'MISSED':6}  {self.job}: {self.measured}; {self.figure} ({goal})"
        )


# What a suite yields: targets, and tables or paragraphs as text.
Report = Iterator[Target | str]
