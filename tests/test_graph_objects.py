"""Graphs given as objects of other libraries."""

from fractions import Fraction as F

import igraph
import networkx as nx
import numpy as np
import pandas as pd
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


NAMED = pd.DataFrame(ROWS, index=[0, 1, 2], columns=["0", "1", "2"])
LISTED = pd.DataFrame({"source": [0, 0, 2], "target": [1.0, 2.0, 2.0], "weight": [0.1, 2, 1]})


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(ROWS),
        NAMED[["2", "0", "1"]],
        NAMED.reset_index(),
        LISTED,
        LISTED.astype({"weight": "float32"}).assign(year=2020),
        LISTED.rename(columns={"weight": "flow"})[["flow", "target", "source"]],
        pd.DataFrame([(0, 1, F(1, 10)), (0, 2, 2), (2, 2, 1), (1, 0, F(1, 10))]),
    ],
)
def test_pandas_tables(table):
    assert edges(table) == EDGES and not as_graph(table).rounded
    assert edges(table, weight=None) == {(u, v, 1) for u, v, _ in EDGES}
    with pytest.raises(sdb.InputError, match="wieght"):
        as_graph(table, "wieght")


def test_a_pandas_table_takes_the_options_of_a_file():
    table = pd.DataFrame({"a": ["x", "y"], "b": ["y", "x"], "n": [1 / 3, 2]})
    with pytest.raises(sdb.InputError, match="directed=True"):
        sdb.Model(table)
    graph = sdb.read_graph(table, directed=True)
    assert graph.rounded and [edge[:2] for edge in graph.edges()] == [("x", "y"), ("y", "x")]


def test_a_small_square_table_without_names_is_not_guessed_at():
    with pytest.raises(sdb.InputError, match="layout"):
        as_graph(pd.DataFrame([(0, 1, 5), (1, 2, 6), (2, 0, 7)]))


def test_computed_floats_of_an_array_mark_the_graph():
    assert as_graph(np.ones((3, 3), np.float32) / 3).rounded
    assert not as_graph(np.array(ROWS, np.float32)).rounded
