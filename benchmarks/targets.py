"""The targets set against T, against an import, and against a plain Python simulation."""

import random

import networkx as nx

import symbolic_db as sdb

from .measuring import (
    Report,
    Target,
    baseline,
    best_time,
    command,
    edge_list,
    python,
    rigid_graph,
    seconds,
)

_FORMULAS_ALONE = """
import symbolic_db as sdb
def claim(n):
    model = sdb.Model(sdb.ring(n))
    return bool(sdb.formulas([model.question({!r}, sdb.pair(d)) for d in range({}, n // 2)]))
assert sdb.verify(claim, range(6, {}))
"""


def run(write: bool) -> Report:
    for part in (against, start_up, claims, simulation):
        yield from part()


def against() -> Report:
    sevens = [g for g in nx.graph_atlas_g() if len(g) == 7 and nx.is_connected(g)]
    census = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in sevens).decode()
    inputs = {
        "RIGID10": rigid_graph(10),
        "RIGID18": rigid_graph(18),
        "RIGID100": rigid_graph(100),
        "KARATE": edge_list(nx.karate_club_graph()),
        "SEVENS": census,
    }
    digits = "--distance all --quantity time --r 11/10 --digits 30"
    jobs = [  # the command, the most T, and the most MiB
        ("taylor ring:100 --distance all --order 2", 1, None),
        ("taylor ring:300 --distance all --order 2", 15, None),
        ("verify slope --sizes 6..1000", 15, None),
        (f"value ring:100 {digits}", 5, 2048),
        (f"value ring:200 {digits}", None, 8192),
        ("taylor ring:40 --distance all --quantity time --order 2", 15, None),
        ("formula RIGID10 --rule Bd", 5, None),
        ("classify SEVENS --rule Bd", 15, None),
        ("taylor RIGID100 --order 1", 15, None),
        ("taylor KARATE --order 2", 15, None),
        ("value RIGID18 --r 11/10 --digits 12", None, 4096),
    ]
    for line, most, memory in jobs:
        graph = line.split()[1]
        piped = line.replace(graph, "-") if graph in inputs else line
        done = command(piped, inputs.get(graph, ""), repeats=3 if most == 1 else 1)
        if most:
            yield Target(f"`{line}`", seconds(done.seconds), done.seconds / baseline(), most, " T")
        if memory:
            yield Target(f"`{line}`", seconds(done.seconds), done.mebibytes, memory, " MiB")


def start_up() -> Report:
    sympy = min(python(["-c", "import sympy"]).seconds for _ in range(7))
    for line in ("formula ring:6 --distance 1", "--help"):
        elapsed = command(line, repeats=7).seconds
        yield Target(f"`{line}`", seconds(elapsed), elapsed / sympy, 1, " × importing SymPy")


def claims() -> Report:
    for claim, quantity, first, last in (
        ("spread", "probability", 1, 30),
        ("time-order", "time", 0, 25),
    ):
        script = _FORMULAS_ALONE.format(quantity, first, last + 1)
        alone = python(["-c", script]).seconds
        elapsed = command(line := f"verify {claim} --sizes 6..{last}").seconds
        yield Target(f"`{line}`", seconds(elapsed), elapsed / alone, 3, " × its formulas")


def plain_runs(runs: int, size: int = 25, r: float = 1.1) -> int:
    """Simulate two mutants on a ring in plain Python, and count the runs that fix."""
    fixed, uniform = 0, random.Random(1).random
    for _ in range(runs):
        ring, mutants = [v in (0, 2) for v in range(size)], 2
        while 0 < mutants < size:
            v = int(uniform() * size)
            left, right = ring[v - 1], ring[(v + 1) % size]
            child = left if left == right else uniform() < r / (1 + r)
            mutants += child - ring[v]
            ring[v] = child
        fixed += mutants == size
    return fixed


def simulation() -> Report:
    def compiled() -> None:
        sdb.Model(sdb.ring(25)).fixation_probability(sdb.pair(1)).simulate("1.1", 10**6, seed=1)

    ours, plain = 10**6 / best_time(compiled), 3000 / best_time(lambda: plain_runs(3000))
    yield Target(
        "simulating ring:25 at r = 1.1",
        f"{ours:,.0f} runs/s",
        ours / plain,
        100,
        " × plain Python",
        False,
    )
