"""What a user's claim may take and give, and what a checkpoint may do for it."""

import functools
import shutil
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction as F
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest
from support import ROOT, ring_question

import symbolic_db as sdb

ATLAS = map(nx.graph_atlas, range(4, 19))
SMALL = [nx.Graph(g.edges) for g in ATLAS if nx.is_connected(g)]  # with no names


def verdicts(report):
    return [result.verdict for result in report.results]


@pytest.mark.parametrize(
    ("returned", "verdict"),
    [
        (sdb.check(1, ">", 2), "refuted"),
        (False, "refuted"),
        ([True, np.False_], "refuted"),
        ("done", "undecided"),
        (np.True_, "proved"),
        (None, "proved"),
    ],
)
def test_what_a_generator_returns_counts(returned, verdict):
    def claim(n):
        yield sdb.check(1, "<", 2)
        return returned

    assert sdb.verify(claim, [3]).verdict == verdict


@pytest.mark.parametrize("on", [(1,), (0, 1, 2), 1, "01", (2, 1), (-1, 1), ("x", 1)])
def test_a_bad_interval_gets_one_message(on):
    with pytest.raises(sdb.InputError, match=r"interval|lower end"):
        sdb.check(sdb.RationalFunction([0, 1]), ">", 0, on=on)


def test_a_point_beside_an_interval_is_not_passed_over():
    with pytest.warns(UserWarning, match="on has no effect"):
        assert sdb.check(sdb.RationalFunction([0, 1]), ">", 1, on=(0, None), r=2)


def test_a_claim_under_a_game_keeps_to_the_valid_range(tmp_path):
    psi = sdb.Model(sdb.ring(4), fitness=sdb.donation(5, 1)).fixation_probability()
    assert sdb.check(psi, ">", 0).method == "signs of the formula for -1/5 < delta < 1"
    report = sdb.verify(lambda n: sdb.check(psi, "<=", "1/4"), [4])
    example = report.counterexample
    assert f"delta = {example.r}" in str(example) and example.r < 0
    assert psi.exact(example.r) == example.left > F(1, 4)
    assert sdb.check(psi, "<", "1/4", on=(0, None)) and sdb.check(psi, "==", "1/4", delta=0)
    assert "delta = 0" in str(sdb.check(psi, "<", "1/4", r=0).counterexample)
    sdb.save(report, tmp_path / "report.json")
    assert tuple(sdb.load(tmp_path / "report.json")) == report.results
    for bad in [{"on": (0, 2)}, {"delta": 2}, {"r": 0, "delta": 0}]:
        with pytest.raises(sdb.InputError, match="delta"):
            sdb.check(psi, ">", 0, **bad)


def test_a_critical_ratio_stands_for_its_number():
    ring = sdb.ring(6)
    assert sdb.check(sdb.critical_ratio(ring), "==", 4)
    assert sdb.check(sdb.critical_ratio(ring, digits=6), ">", 3)
    assert sdb.RationalFunction([0, 1])(sdb.critical_ratio(ring)) == 4
    guess = sdb.guess(lambda n: sdb.critical_ratio(sdb.ring(n)), range(5, 12))
    assert guess.sympy().subs("N", 20) == F(9, 4)


def test_a_resumed_claim_is_judged_afresh(tmp_path):
    graph, bound = nx.star_graph(3), [F(1, 2)]

    def claim(n):
        return sdb.check(sdb.Model(graph, "Bd").fixation_probability([0]), "<", bound[0], r=2)

    def resume():
        return sdb.verify(functools.cache(claim), [4], checkpoint=tmp_path / "work.ckpt").verdict

    assert resume() == "proved"
    bound[0] = F(1, 9)
    assert resume() == "refuted"
    bound[0] = F(1, 2)
    assert resume() == "proved"
    graph.add_edge(0, 0, weight=1000)
    graph.add_edges_from([(1, 2), (2, 3), (3, 1)], weight=10**6)
    assert resume() == sdb.verify(claim, [4]).verdict == "refuted"


@pytest.mark.parametrize("where", ["here", "processes"])
def test_a_checkpoint_supplies_each_kind_of_answer(where, tmp_path, monkeypatch):
    def answers(n):
        tau = ring_question(n, 1, "time")
        game = sdb.Model(sdb.ring(n), fitness=sdb.donation(5, 1)).fixation_probability()
        series = game.taylor(1)
        found = [tau.formula(), tau.taylor(2, at=2), tau.exact(3), tau.enclose(2), game.formula()]
        return sdb.check(1, "==", 1, method=repr([*found, series, series.variable, series.at]))

    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        executor = pool if where == "processes" else None
        first = sdb.verify(answers, [4, 5], executor=executor, checkpoint=tmp_path / "work.ckpt")
    monkeypatch.delattr("symbolic_db.model.engine.Engine.working")  # so nothing can be computed
    again = sdb.verify(answers, [4, 5, 6], jobs=1, checkpoint=tmp_path / "work.ckpt")
    assert first and again.results[:2] == first.results
    assert again.results[2].verdict == "undecided"


def test_a_verdict_in_a_checkpoint_of_format_1_is_not_taken(tmp_path):
    def small(n):
        return n < 7

    path = shutil.copy(ROOT / "tests/data/format1-claim.ckpt", tmp_path)  # both sizes proved
    assert verdicts(sdb.verify(small, [6, 7], checkpoint=path)) == ["proved", "refuted"]


def test_a_conjecture_over_graphs_names_its_counterexample(tmp_path):
    def no_amplifier(graph):
        psi = sdb.Model(graph, "Bd").fixation_probability()
        return sdb.check(psi, "<=", F(2 ** (len(graph) - 1), 2 ** len(graph) - 1), r=2)

    report = sdb.verify(no_amplifier, SMALL)
    example = report.counterexample
    assert len({result.case for result in report.results}) == len(SMALL)
    assert example.given is SMALL[0] and example.size == 3
    assert nx.utils.graphs_equal(nx.from_graph6_bytes(example.case.encode()), example.given)
    assert str(example).startswith(f"{example.case}, uniform, r = 2")
    assert "Of 8 cases" in repr(report)
    sdb.save(report, tmp_path / "report.json")
    assert tuple(sdb.load(tmp_path / "report.json")) == report.results
    assert all(example.case in sdb.render(report, format) for format in ("text", "csv", "latex"))


def test_graphs_that_share_a_name_or_cannot_be_read_keep_their_place():
    graphs = [nx.Graph([(0, 1)], name="G"), nx.Graph([(0, 1, {"weight": -1})], name="G")]
    graphs += [nx.Graph([(0, 1, {"weight": w}), (1, 2)]) for w in (2, 3)]
    report = sdb.verify(lambda graph: sdb.Model(graph).graph.size > 1, graphs)
    assert verdicts(report) == ["proved", "undecided", "proved", "proved"]
    names = [result.case for result in report.results]
    assert names[:2] == ["G #1", "G #2"] and len(set(names)) == 4
    assert [result.graph for result in sdb.census(graphs)] == names


def test_tuples_of_parameters(tmp_path):
    def spread(n, d):
        return sdb.check(ring_question(n, d).enclose(2), ">", ring_question(n, 0).enclose(3))

    cases = [(6, 1), (7, 2)]
    for claim in (spread, lambda case: spread(*case)):
        report = sdb.verify(claim, cases)
        assert (report.counterexample.case, report.counterexample.given) == ("(6, 1)", (6, 1))
    sdb.save(report, tmp_path / "report.json")
    assert tuple(sdb.load(tmp_path / "report.json")) == report.results
    assert verdicts(sdb.verify(lambda x: x < 1, [(0.5,), (1 / 3,)])) == ["proved", "undecided"]
    for claim, bad in [(spread, [6, (6, 1)]), (spread, [1.5]), ("slope", cases)]:
        with pytest.raises(sdb.InputError):
            sdb.verify(claim, bad)


@pytest.mark.parametrize(
    ("line", "points"),
    [
        *((claim, True) for claim in ("slope", "amplifier", "spread", "curvature")),
        *((line, False) for line in ("time-order", "slope --expect 1/2", "spread --rule Bd")),
    ],
)
def test_a_claim_that_is_a_theorem_points_to_its_proof(cli, line, points):
    assert ("symbolic-db prove" in cli(f"verify {line} --sizes 6").out) == points


def test_a_named_claim_under_another_rule():
    assert sdb.verify("neutral", [5, 6], rule="Bd")
    assert "on death" in sdb.verify("neutral", [5], selection="death").statement
    assert sdb.verify("slope", [6], selection="death").verdict == "refuted"
    report = sdb.verify("amplifier", [6], rule="Bd")
    assert report.verdict == "refuted" and "Bd" in report.statement
    with pytest.raises(sdb.InputError, match="only to the claims that have names"):
        sdb.verify(lambda n: True, [6], rule="Bd")
