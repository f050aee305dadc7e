"""Classes on both sides of r = 1, under each rule, and what a census row says of its graph."""

import networkx as nx
import pytest

import symbolic_db as sdb


@pytest.mark.parametrize(
    ("graph", "rule", "overall"),
    [
        (sdb.ring(6), "dB", "reducer"),
        (sdb.ring(6), "Bd", "isothermal"),
        (sdb.star(6), "Bd", "amplifier"),
        (nx.from_graph6_bytes(b"EUZO"), "Bd", "mixed"),
    ],
)
def test_the_class_below_one_agrees_with_exact_values(graph, rule, overall, tmp_path):
    result = sdb.classify(graph, rule, below=True)
    own, mixed = (
        sdb.Model(g, rule).fixation_probability().exact("99/100") for g in (graph, sdb.complete(6))
    )
    words = {-1: "lower", 0: "equal", 1: "higher"}
    assert result.below.endswith(words[(own > mixed) - (own < mixed)])
    assert (result.overall, result.kind) == (overall, sdb.classify(graph, rule).kind)
    sdb.save(result, tmp_path / "class.json")
    assert sdb.load(tmp_path / "class.json")[0] == result


def test_the_command_reports_below_one(cli):
    lines = cli("classify ring:6 --rule dB --below").out.splitlines()
    assert lines[-1].split() == ["ring:6", "reducer", "lower", "suppressor"]


def test_unnamed_graphs_are_told_apart():
    graphs = [nx.path_graph(4), nx.star_graph(3), nx.cycle_graph(4)]
    for graph, result in zip(graphs, sdb.census(graphs), strict=True):
        assert result.graph == nx.to_graph6_bytes(graph, header=False).decode().strip()
        assert result == sdb.classify(graph)
