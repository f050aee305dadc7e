"""What several test files need."""

import random
import shutil
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from naive import Naive, by_game, by_site

import symbolic_db as sdb

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "symbolic_db"]
QUANTITIES = "probability", "time", "absorption-time"
TIMES = "time", "absorption-time", "extinction-time"
RULES = {"dB": 0, "Bd": 1, "mix:1/3": Fraction(1, 3)}

posix_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux signals and limits")
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def ring_question(size, distance, quantity="probability", rule="dB"):
    return sdb.Model(sdb.ring(size), rule).question(quantity, sdb.pair(distance))


def random_digraph(seed, largest=5):
    """Return a weighted digraph, perhaps with self-loops, that vertex 0 can take over."""
    rng = random.Random(seed)
    size = rng.randint(2, largest)
    arcs = {(rng.randrange(v), v) for v in range(1, size)}
    arcs |= {(u, v) for u in range(size) for v in range(size) if rng.random() < 0.45}
    graph = nx.DiGraph()
    graph.add_nodes_from(range(size))
    choices = [1, 1, 2, 3, Fraction(1, 2), Fraction(7, 10)]
    graph.add_weighted_edges_from((u, v, rng.choice(choices)) for u, v in sorted(arcs))
    return graph


def weights_of(graph):
    return {(u, v): w for u, v, w in graph.to_directed().edges(data="weight", default=1)}


def shuffled(graph, seed):
    """Return a copy with other labels in another order, and the map to them."""
    rng = random.Random(seed)
    names = dict(
        zip(graph, (f"v{k}" for k in rng.sample(range(len(graph)), len(graph))), strict=True)
    )
    edges = [(names[u], names[v], data) for u, v, data in graph.edges(data=True)]
    rng.shuffle(edges)
    return type(graph)(edges), names


def run(*arguments, **options):
    """Run a command in a process of its own."""
    line = [*COMMAND, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=240, **options)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def compile_tex(path, folder):
    """Compile a document, and fail if anything runs off the page."""
    line = ["pdflatex", "-interaction=nonstopmode", f"-output-directory={folder}", path.name]
    done = subprocess.run(line, cwd=path.parent, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    return Path(folder, path.stem + ".pdf")


# The rule's name, where selection acts, and the rule as the naive solver takes it.
EVERY_RULE = {
    **{name: (name, "birth", share) for name, share in RULES.items()},
    **{f"{name} on death": (name, "death", share) for name, share in RULES.items()},
    **{name: (name, "birth", name) for name in ("link", "imitation", "pairwise")},
}
EVERY_FITNESS = "constant", "sites", "game", "game total", "game exponential", "game elsewhere"


def model_and_naive(graph, rule, kind, order=0, neutral=False, at=None):
    """Return a model on a graph of vertices 0 to N − 1, and the naive solver of the same process.

    The solver's point is `naive.at`. With `neutral`, all have the same fitness there.
    """
    name, selection, share = EVERY_RULE[rule]
    ours = theirs = None
    point = 1 if neutral else Fraction(3, 2)
    if kind == "sites" and neutral:
        ours = sdb.sites({0: "2r - 1", 1: "r^2"}, {1: "(3 - r)/2"})
        theirs = by_site({0: [-1, 2], 1: [0, 0, 1]}, {1: [Fraction(3, 2), Fraction(-1, 2)]})
    elif kind == "sites":
        ours = sdb.sites({0: "2r", 1: 3}, {0: "1/2", 1: "r^2 + 1"})
        theirs = by_site({0: [0, 2], 1: [3]}, {0: [Fraction(1, 2)], 1: [1, 0, 1]})
    elif kind != "constant":
        matrix, played = [[3, -1], [5, 1]], None
        if kind == "game elsewhere":
            played = nx.DiGraph([(0, 1, {"weight": 2}), (0, 0), (1, 0), (1, len(graph) - 1)])
        payoff = "total" if kind in ("game total", "game exponential") else "average"
        form = "exponential" if kind == "game exponential" else "linear"
        ours = sdb.game(matrix, payoff, form, interaction=played)
        theirs = by_game(matrix, payoff, form, played and weights_of(played))
        point = 0 if neutral or form == "exponential" else Fraction(1, 20)
    point = point if at is None else at
    naive = Naive(len(graph), weights_of(graph), share, point, order, selection, theirs)
    return sdb.Model(graph, name, selection=selection, fitness=ours), naive
