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
