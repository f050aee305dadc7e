"""Certified digits on graphs with little symmetry, against T and against SciPy in doubles."""

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import bicgstab

from .measuring import (
    Report,
    Target,
    baseline,
    best_time,
    command,
    rigid_graph,
    seconds,
)

_ASKED = "--r 11/10 --digits 10"
_JOBS = [  # the graph, the rule, the most T, and the most MiB
    ("RIGID20", "dB", 3, 1024),
    ("RIGID20", "Bd", 3, 1024),
    ("RIGID24", "dB", 60, 4096),
    ("RIGID24", "Bd", 60, 4096),
    ("torus:5,5", "dB", 15, 2048),
    ("lattice:5,5", "dB", 150, 8192),
    ("star:19000", "dB", 3, 1024),
]


def run(write: bool) -> Report:
    for warm_up in ("lattice:4,5", "-"):  # so that no job compiles a kernel
        command(f"value {warm_up} {_ASKED}", rigid_graph(16))
    for graph, rule, most, memory in _JOBS:
        edges = rigid_graph(int(graph[5:])) if graph.startswith("RIGID") else ""
        line = f"value {graph} --rule {rule} {_ASKED}"
        done = command(line.replace(graph, "-") if edges else line, edges, 3 if most == 3 else 1)
        job = f"`{line}`", seconds(done.seconds)
        yield Target(*job, done.seconds / baseline(), most, " T")
        yield Target(*job, done.mebibytes, memory, " MiB")
        if graph == "RIGID20":
            assembled = best_time(lambda e=edges, rule=rule: assembled_bicgstab(e, rule), 1)
            yield Target(*job, done.seconds / assembled, 0.2, " × SciPy's BiCGSTAB")


def assembled_bicgstab(edges: str, rule: str, r: float = 1.1) -> float:
    """Assemble I − P on all the states with NumPy, and solve for Ψ in doubles, with no proof."""
    graph = nx.parse_edgelist(edges.splitlines(), nodetype=int)
    size, states = len(graph), np.arange(1 << len(graph), dtype=np.int32)
    types = [(states >> v & 1).astype(bool) for v in range(size)]
    fitness = [np.where(mutant, r, 1.0) for mutant in types]
    rates = np.empty((size, len(states)))
    for v in range(size):
        unlike = {u: fitness[u] * (types[u] != types[v]) for u in graph[v]}
        if rule == "dB":
            rates[v] = sum(unlike.values()) / sum(fitness[u] for u in graph[v])
        else:  # the total fitness cancels in P
            rates[v] = sum(part / graph.degree[u] for u, part in unlike.items())
    rates[:, 1:-1] /= rates[:, 1:-1].sum(axis=0)
    columns = states[:, None] ^ 1 << np.arange(size, dtype=np.int32)
    offsets = np.arange(0, rates.size + 1, size, dtype=np.int32)
    steps = sparse.csr_array((rates.T.ravel(), columns.ravel(), offsets))
    matrix = sparse.eye_array(len(states), format="csr") - steps
    # From a guess of zero the residual has one entry, and BiCGSTAB breaks down.
    psi, failed = bicgstab(matrix, 1.0 * (states == states[-1]), sum(types) / size, rtol=1e-12)
    if failed:
        raise RuntimeError("SciPy's BiCGSTAB did not converge")
    return float(psi[1 << np.arange(size)].mean())
