"""Classes on both sides of r = 1, under each rule, and what a census row says of its graph."""

from fractions import Fraction as F

import networkx as nx
import pytest
from support import EVERY_RULE, model_and_naive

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


@pytest.mark.parametrize("rule", EVERY_RULE)
def test_each_rule_agrees_with_the_naive_solver(rule, cli):
    name, selection, _ = EVERY_RULE[rule]
    [result] = cli(f"classify star:4 --rule {name} --selection {selection} --format json").results
    own, mixed = (
        sum(
            model_and_naive(g, rule, "constant", at=F(101, 100))[1].answer("probability", [v])[0]
            for v in g
        )
        for g in (nx.star_graph(3), nx.complete_graph(4))
    )
    words = {-1: "suppressor", 0: "isothermal", 1: "amplifier"}
    assert result["class"].startswith(words[(own > mixed) - (own < mixed)])


def test_a_class_that_rests_on_a_rounded_float_carries_a_warning():
    def doubly_stochastic(one):
        weights = [[one / 2, one / 3, one / 6], [one / 2, one / 6, one / 3], [0, one / 2, one / 2]]
        return nx.DiGraph((u, v, {"weight": weights[u][v]}) for u in range(3) for v in range(3))

    exact = sdb.classify(doubly_stochastic(F(1)))
    assert (exact.kind, exact.warning) == ("isothermal", "")
    with pytest.warns(UserWarning, match="rounded float"):
        results = sdb.census([doubly_stochastic(F(1)), doubly_stochastic(1.0)])
    assert [bool(result.warning) for result in results] == [False, True]
    for format in ("text", "csv", "json", "latex"):
        assert "rounded float" in sdb.render(results, format)


def test_a_rounded_float_in_a_file_or_a_rule_is_noticed(cli, tmp_path):
    (path := tmp_path / "graph.edges").write_text(f"0 1 {1 / 3}\n1 2 1\n")
    for outcome in (cli("classify", path), cli(f"classify star:3 --rule mix:{1 / 3}")):
        assert "rounded float" in outcome.out and outcome.err.count("Warning: ") == 1


def test_a_class_needs_numbers():
    with pytest.raises(sdb.InputError, match="symbols p"):
        sdb.classify(sdb.star(4), "mix:p")
