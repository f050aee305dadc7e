"""Certified slopes on large networks, set against T and against plain SciPy in doubles."""

import random
import time

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from .measuring import (
    Report,
    Target,
    baseline,
    command,
    edge_list,
    seconds,
)

_SLOPE = "taylor - --order 1 --digits 10"


def run(write: bool) -> Report:
    command(_SLOPE, edge_list(scale_free(300)))  # compiles the kernels
    largest, start = scale_free(4000), time.perf_counter()
    slope_in_doubles(largest)
    plain = time.perf_counter() - start
    by_t, by_scipy = (baseline(), " T"), (plain, f" × SciPy's {seconds(plain)}")
    jobs = [  # the graph, the rule, the yardstick, the most of it, and the most MiB
        ("scale-free, 1,000 vertices", edge_list(scale_free(1000)), "dB", by_t, 2, 1024),
        ("scale-free, 4,000 vertices", edge_list(largest), "dB", by_scipy, 0.5, 2048),
        ("scale-free, 2,000 vertices", edge_list(scale_free(2000)), "Bd", by_t, 15, 2048),
        ("complete, 160 vertices, ten-digit weights", dense_weights(160), "dB", by_t, 1, 1024),
    ]
    for name, edges, rule, (yardstick, unit), most, memory in jobs:
        done = command(f"{_SLOPE} --rule {rule}", edges, repeats=3 if most in (1, 2) else 1)
        what = f"slope, {rule}, {name}"
        yield Target(what, seconds(done.seconds), done.seconds / yardstick, most, unit)
        yield Target(what, seconds(done.seconds), done.mebibytes, memory, " MiB")
    done = command("critical - --digits 8", edge_list(largest))
    job = "critical ratio to 8 digits, dB, scale-free, 4,000 vertices", seconds(done.seconds)
    yield Target(*job, done.seconds / plain, 1, by_scipy[1])
    yield Target(*job, done.mebibytes, 2048, " MiB")


def scale_free(size: int) -> nx.Graph:
    """Return a seeded Barabási–Albert graph of mean degree 6."""
    return nx.barabasi_albert_graph(size, 3, seed=1)


def dense_weights(size: int) -> str:
    """Return, as an edge list, a complete graph whose weights are seeded ten-digit decimals."""
    digits = random.Random(1).randrange
    return "".join(f"{u} {v} 0.{digits(10**9, 10**10)}\n" for u in range(size) for v in range(u))


def meeting_times(graph: nx.Graph, tolerance: float = 1e-11) -> np.ndarray:
    """Return the mean steps for two walks to meet, by SciPy's conjugate gradients on N × N.

    Scaling by the square roots of the degrees makes the equations symmetric.
    """
    edges = nx.to_scipy_sparse_array(graph, dtype=float)
    size, roots = len(graph), np.sqrt(edges.sum(axis=1))
    step = sparse.csr_array(sparse.diags_array(0.5 / roots) @ edges @ sparse.diags_array(1 / roots))

    def apply(flat: np.ndarray) -> np.ndarray:
        x = flat.reshape(size, size)
        moved = step @ x
        result = x - moved
        result -= moved.T
        np.fill_diagonal(result, 0)
        return result.ravel()

    scale = np.outer(roots, roots)
    right = (scale - np.diag(roots**2)).ravel()
    times, failed = cg(
        LinearOperator((size * size,) * 2, apply, dtype=float), right, rtol=tolerance
    )
    if failed:
        raise RuntimeError("SciPy's conjugate gradients did not converge")
    return times.reshape(size, size) / scale


def slope_in_doubles(graph: nx.Graph) -> float:
    """The baseline: dΨ/dr under dB from a uniform start, with no proof."""
    edges = nx.to_scipy_sparse_array(graph, dtype=float)
    degrees = edges.sum(axis=1)
    two_steps = edges @ sparse.diags_array(1 / degrees) @ edges / degrees.sum()
    return float(two_steps.multiply(meeting_times(graph)).sum() / (2 * len(graph)))
