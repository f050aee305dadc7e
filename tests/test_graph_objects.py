"""Graphs given as objects of other libraries."""

from fractions import Fraction as F

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import sympy

import symbolic_db as sdb
from symbolic_db.readers.objects import as_graph

ROWS = [[0, 0.1, 2], [0.1, 0, 0], [2, 0, 1]]
EDGES = {(0, 1, F(1, 10)), (0, 2, 2), (2, 2, 1)}


def edges(thing, **options):
    return set(as_graph(thing, **options).edges())


@pytest.mark.parametrize(
    "make",
    [
        np.array,
        lambda rows: np.array(rows, np.float32),
        lambda rows: np.ma.masked_equal(np.where(rows, rows, 9), 9),
        scipy.sparse.csr_array,
        scipy.sparse.lil_matrix,
        lambda rows: sympy.Matrix(rows).applyfunc(sympy.nsimplify),
        lambda rows: igraph.Graph.Weighted_Adjacency(rows, "undirected"),
    ],
)
def test_matrices_and_igraph(make):
    assert edges(make(ROWS)) == EDGES
    assert edges(make(ROWS), weight=None) == {(u, v, 1) for u, v, _ in EDGES}
    with pytest.raises(sdb.InputError, match="wieght"):
        as_graph(make(ROWS), "wieght")


def test_a_row_replaces_a_column():
    graph = as_graph(np.array([[False, True], [False, False]]))
    assert graph.directed and list(graph.edges()) == [(0, 1, 1)]


def test_igraph_keeps_names_and_directions():
    graph = igraph.Graph.TupleList([("a", "b", 2), ("c", "a", 3)], True, edge_attrs="flow")
    assert edges(graph, weight="flow") == {("a", "b", 2), ("c", "a", 3)}


def test_a_named_weight_is_never_ignored(tmp_path):
    (path := tmp_path / "edges.txt").write_text("0 1 5\n1 2 7\n")
    for thing in (nx.Graph([(0, 1, {"weight": 5}), (1, 2)]), path, str(path), as_graph(path)):
        assert as_graph(thing).weighted
        assert edges(thing, weight=None) == {(0, 1, 1), (1, 2, 1)}
        with pytest.raises(sdb.InputError, match="wieght"):
            as_graph(thing, "wieght")


@pytest.mark.parametrize(
    ("thing", "words"),
    [
        (np.ones((4, 2)), "square"),
        (np.array([[0, np.nan], [1, 0]]), "nan"),
        (np.array([[0, -1], [1, 0]]), "negative"),
        (np.eye(2) * 1j, "real"),
        ([[0, 1], [1, 0]], "not a graph"),
    ],
)
def test_what_is_not_a_graph(thing, words):
    with pytest.raises(sdb.InputError, match=words):
        as_graph(thing)
