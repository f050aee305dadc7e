"""The named families, against networkx and their definitions."""

from fractions import Fraction as F

import networkx as nx
import pytest

import symbolic_db as sdb
from symbolic_db.process.families import FAMILIES, fan, member, superstar


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph, ordering="sorted")


@pytest.mark.parametrize(
    ("name", "sizes", "expected"),
    [
        ("cycle", [5], nx.cycle_graph(5)),
        ("directed-ring", [5], nx.cycle_graph(5, nx.DiGraph)),
        ("wheel", [4], nx.wheel_graph(4)),
        ("wheel", [7], nx.wheel_graph(7)),
        ("lattice", [3, 4], numbered(nx.grid_2d_graph(3, 4))),
        ("lattice", [4, 1], nx.path_graph(4)),
        ("lattice", [2, 2], numbered(nx.grid_2d_graph(2, 2))),
        ("torus", [3, 5], numbered(nx.grid_2d_graph(3, 5, periodic=True))),
        ("hypercube", [4], numbered(nx.hypercube_graph(4))),
        ("fan", [2], nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 4)])),
        ("superstar", [2, 2, 2], nx.star_graph(4).to_directed()),
    ],
)
def test_members_and_their_numbering(name, sizes, expected):
    graph = member(name, *sizes)
    assert graph.is_family and not graph.weighted and graph.directed == expected.is_directed()
    assert set(graph.to_networkx().to_directed().edges) == set(expected.to_directed().edges)


def test_a_superstar_has_reservoirs_and_chains():
    leaf = {(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 0)}
    other = {(u and u + 4, v and v + 4) for u, v in leaf}
    assert {(u, v) for u, v, _ in superstar(2, 2, 4).edges()} == leaf | other


def test_a_fan_with_a_spoke_weight_is_saved_with_its_edges():
    graph = fan(2, "1/3")
    assert not graph.is_family
    assert {(u == 0, w) for u, _, w in graph.edges()} == {(True, F(1, 3)), (False, 1)}


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_is_on_the_command_line(name, cli):
    text = f"{name}:{','.join(map(str, FAMILIES[name].example))}"
    assert cli("taylor --order 0 --format json", text).status == 0
    assert f"Write {text}" in cli("taylor --order 0", text + ",3").err


@pytest.mark.parametrize(("name", "sizes"), [("hypercube", [10**9]), ("torus", [10**5, 10**5])])
def test_a_huge_member_is_refused_at_once(name, sizes):
    with pytest.raises(sdb.LimitError):
        member(name, *sizes)
