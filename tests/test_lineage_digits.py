"""Certified series by lineages, against the naive solver and against exact values."""

from fractions import Fraction

import networkx as nx
import pytest
from flint import fmpq
from naive import Naive, by_game
from support import EVERY_FITNESS, EVERY_RULE, model_and_naive, random_digraph, weights_of

import symbolic_db as sdb
from symbolic_db.model import lineage_digits
from symbolic_db.model.lineage_digits import enclose_by_lineages, slope_bounds
from symbolic_db.solvers.lineages.exact import Lineages
from symbolic_db.solvers.lineages.pairs import solving, threads

STARTS = "uniform", "temperature", [0], [1], [0, 2]


@pytest.fixture
def never_exact(monkeypatch):
    """Make small graphs take the paths of large ones."""
    monkeypatch.setattr(lineage_digits, "_FEW_SETS", -1)
    monkeypatch.setattr(lineage_digits, "_SETS_TO_SETTLE_ZERO", -1)


def certified(model, start, order, digits=10):
    query = model.fixation_probability(start)._query
    return enclose_by_lineages(query, query.process.fitness.neutral, order, digits, "lineages")


def assert_encloses(found, exact, digits=10):
    for enclosure, value in zip(found, exact, strict=True):
        assert value in enclosure
        if value:
            assert enclosure.digits == digits
            assert enclosure.error * 10**digits <= abs(value)
        else:
            assert enclosure.error < Fraction(1, 10 ** (2 * digits))


def digraph(seed):
    return next(g for k in range(99) if len(g := random_digraph(99 * seed + k, 4)) == 4)


@pytest.mark.parametrize("rule", EVERY_RULE)
@pytest.mark.parametrize("kind", EVERY_FITNESS)
def test_every_rule_and_fitness(never_exact, rule, kind):
    seed = list(EVERY_RULE).index(rule) * 6 + EVERY_FITNESS.index(kind)
    model, naive = model_and_naive(digraph(seed), rule, kind, order=2, neutral=True)
    for start in STARTS:
        exact = naive.answer("probability", start)
        for order in 1, 2:
            assert_encloses(certified(model, start, order), exact[: order + 1])


@pytest.mark.parametrize("rule", EVERY_RULE)
@pytest.mark.parametrize("payoff", ["average", "total"])
def test_games_with_equal_gains_take_pairs(never_exact, monkeypatch, rule, payoff):
    monkeypatch.delattr(lineage_digits, "_BySets")
    name, selection, share = EVERY_RULE[rule]
    matrix = [[3, -1], [6, 2]]
    undirected = nx.Graph([(0, 1, {"weight": 3}), (1, 2), (2, 0), (2, 3), (3, 3)])
    for graph in undirected, digraph(list(EVERY_RULE).index(rule)):
        model = sdb.Model(graph, name, selection=selection, fitness=sdb.game(matrix, payoff))
        naive = Naive(4, weights_of(graph), share, 0, 1, selection, by_game(matrix, payoff))
        for start in STARTS:
            assert_encloses(certified(model, start, 1), naive.answer("probability", start))


@pytest.mark.parametrize("rule", ["dB", "Bd", "pairwise", "mix:1/3"])
@pytest.mark.parametrize("start", ["uniform", "temperature", [1], [0, 2]])
def test_one_solve_bounds_several_games(rule, start):
    graph = digraph(3) if rule == "Bd" else nx.krackhardt_kite_graph()
    games = [sdb.donation(1, 0), sdb.donation(0, 1), sdb.donation(5, 1, "total")]
    questions = [sdb.Model(graph, rule, fitness=g).fixation_probability(start) for g in games]
    fitnesses = [question._query.process.fitness for question in questions]
    for bits in 30, 120:
        found = slope_bounds(questions[0]._query, fitnesses, bits)
        for question, (low, high) in zip(questions, found, strict=True):
            assert low <= question.derivative().flint() <= high < low + fmpq(256, 2**bits)


def network(directed=False, size=35):
    """Three panels of lanes, the last of them partly filled."""
    graph = nx.barabasi_albert_graph(size, 2, seed=2)
    if directed:
        graph = graph.to_directed()
        graph.remove_edges_from([(u, v) for u, v in graph.edges if u > v > 12])
    return graph


@pytest.mark.parametrize(
    "rule, directed, size", [("dB", False, 35), ("Bd", False, 32), ("mix:1/2", True, 18)]
)
def test_a_network_agrees_with_its_exact_slope(never_exact, monkeypatch, rule, directed, size):
    monkeypatch.setattr(threads, "_PAIRS_IN_A_PART", 200)
    model = sdb.Model(network(directed, size), rule)
    for start, digits in ("uniform", 10), ([3], 40), (range(0, size, 2), 10), ("temperature", 200):
        question = model.fixation_probability(start)
        assert_encloses(question.taylor(1, digits=digits), question.taylor(1), digits)


def test_more_digits_than_pairs_can_hold():
    question = sdb.Model(nx.barabasi_albert_graph(26, 2, seed=1)).fixation_probability()
    assert_encloses(question.taylor(1, digits=300), question.taylor(1), 300)


@pytest.mark.parametrize("graph", [nx.frucht_graph(), nx.grid_2d_graph(3, 4)])
def test_higher_orders_with_and_without_symmetry(never_exact, graph):
    model = sdb.Model(graph, "mix:1/2")
    assert_encloses(certified(model, "uniform", 3, 30), model.fixation_probability().taylor(3), 30)


def test_known_slopes():
    karate = sdb.Model(nx.karate_club_graph(), weight=None).fixation_probability()
    assert format(karate.derivative(digits=11), ".11f") == "0.25531005073"
    ring = sdb.Model(sdb.ring(5000)).fixation_probability(sdb.pair(1))
    assert Fraction(2 * 4998 - 2, 10_000) in ring.derivative(digits=10)


def test_every_start_shares_the_solve(monkeypatch):
    model = sdb.Model(network())
    model.fixation_probability([0]).taylor(1, digits=14)
    monkeypatch.delattr(solving, "find_residual")
    for start in "uniform", "temperature", range(20), *([v] for v in range(35)):
        assert model.fixation_probability(start).derivative(digits=10).digits == 10


def test_tiny_slopes_keep_their_digits(never_exact):
    graph = nx.path_graph(14).to_directed()
    graph.add_weighted_edges_from((v, v + 1, 10**4) for v in range(13))
    graph.add_edge(0, 2)
    model = sdb.Model(graph)
    exact = model.fixation_probability([13]).taylor(2)
    assert 0 < exact[1] < Fraction(1, 10**40)
    for order in 1, 2:
        assert_encloses(certified(model, [13], order), exact[: order + 1])


def test_a_slope_of_zero(monkeypatch):
    """On a cubic graph of N vertices the critical ratio is (N − 2)/(N/3 − 2)."""
    graph = nx.random_regular_graph(3, 30, seed=1)
    question = sdb.Model(graph, fitness=sdb.donation(28, 8)).fixation_probability()
    assert question.derivative(digits=10).error == 0
    monkeypatch.setattr(lineage_digits, "_SETS_TO_SETTLE_ZERO", 0)
    slope = question.derivative(digits=10)
    assert (slope.centre, slope.digits) == (0, 0)
    assert 0 < slope.error < Fraction(1, 10**30)


def test_slopes_that_are_plainly_zero(never_exact):
    graph = network(directed=True)
    cases = (None, [34]), (None, []), (None, range(35)), (sdb.game([[0, 0], [0, 0]]), [0])
    for fitness, start in cases:
        slope = sdb.Model(graph, fitness=fitness).fixation_probability(start).derivative(digits=9)
        assert slope.centre == slope.error == 0


def test_rates_too_far_apart_fall_back_on_the_exact_series(never_exact):
    graph = nx.barbell_graph(3, 0)
    graph[2][3]["weight"] = Fraction(1, 10**40)
    model = sdb.Model(graph)
    assert_encloses(certified(model, [0], 1), model.fixation_probability([0]).taylor(1))
    with sdb.limits(lineage_sets=1), pytest.raises(sdb.LimitError, match="too far apart"):
        certified(sdb.Model(graph), [0], 1)


def test_an_exact_value_on_a_lattice_of_16_points_to_digits(monkeypatch, caplog):
    monkeypatch.setattr("symbolic_db.solvers.chain_series.ChainSeries", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        sdb.Model(nx.grid_2d_graph(4, 4)).fixation_probability().exact(2)
    assert "may take about" in caplog.text and "--digits" in caplog.text


def test_refusals_and_long_waits_name_a_quicker_answer(monkeypatch, caplog):
    large = sdb.Model(nx.barabasi_albert_graph(400, 3, seed=1)).fixation_probability()
    with pytest.raises(sdb.LimitError, match="--digits"):
        large.taylor(1)
    with pytest.raises(sdb.LimitError, match=r"MiB.*simulate"):
        large.taylor(3, digits=10)
    monkeypatch.setattr(Lineages, "coefficients", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        sdb.Model(nx.barabasi_albert_graph(200, 3, seed=1)).fixation_probability().taylor(1)
    assert "may take about" in caplog.text and "--digits" in caplog.text
