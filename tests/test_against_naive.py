"""Every method against the solver over all 2^N states."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from naive import Naive, ring_weights
from support import QUANTITIES, RULES, random_digraph, ring_question, shuffled, weights_of

import symbolic_db as sdb
from symbolic_db.process import found_symmetry
from symbolic_db.solvers import floating, sparse_exact


def assert_every_method_agrees(model, naive, at, starts):
    for start in starts:
        for quantity, average in [*((q, "pooled") for q in QUANTITIES), ("time", "plain")]:
            expected = naive.answer(quantity, start, average)
            if expected is None:
                with pytest.raises(sdb.InputError, match="impossible"):
                    model.question(quantity, start, average)
                continue
            question, order = model.question(quantity, start, average), len(expected) - 1
            formula = question.formula("fraction-free")
            assert question.formula("modular") == formula
            assert formula.taylor(order, at) == expected
            assert question.taylor(order, at, "chain") == expected
            assert expected[0] in question.enclose(at, 20)
            if quantity == "probability" and at == 1:
                assert question.taylor(order, method="lineages") == expected


@pytest.mark.parametrize("seed", range(36))
@pytest.mark.usefixtures("with_and_without_mirror")
def test_random_weighted_digraphs(seed):
    graph, rng = random_digraph(seed), random.Random(seed)
    rule, at = list(RULES)[seed % 3], [1, Fraction(3, 2), 1, Fraction(1, 7)][seed % 4]
    naive = Naive(len(graph), weights_of(graph), RULES[rule], at, order=2)
    listed = rng.sample(range(len(graph)), rng.randint(1, len(graph) - 1))
    assert_every_method_agrees(
        sdb.Model(graph, rule), naive, at, ["uniform", "temperature", listed]
    )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("size", range(3, 8))
@pytest.mark.usefixtures("with_and_without_mirror")
def test_every_start_on_small_rings(size, rule):
    naive = Naive(size, ring_weights(size), RULES[rule], 2)
    model = sdb.Model(sdb.ring(size), rule)
    for mutants in naive.states:
        for quantity in QUANTITIES:
            assert [model.question(quantity, mutants).exact(2)] == naive.answer(quantity, mutants)
    assert_every_method_agrees(model, naive, 2, [[0], [0, 2], range(0, size - 1, 2)])


SYMMETRIC = {
    "star": nx.star_graph(5),
    "prism": nx.circular_ladder_graph(3),
    "bipartite": nx.complete_bipartite_graph(2, 4),
    "spider": nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]),
    "directed cycle": nx.cycle_graph(6, nx.DiGraph),
    "weighted cycle": nx.Graph([(v, (v + 1) % 6, {"weight": 1 + v % 2}) for v in range(6)]),
    "loops": nx.Graph([(0, 0), (0, 1), (1, 2), (2, 3), (3, 0), (2, 2)]),
}


@pytest.mark.parametrize("listed_group", [1, 200], ids=["canonical forms", "listed orbits"])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_lumping_by_found_symmetry(name, listed_group, monkeypatch):
    monkeypatch.setattr(found_symmetry, "_LARGEST_LISTED_GROUP", listed_group)
    graph = SYMMETRIC[name]
    naive = Naive(len(graph), weights_of(graph), Fraction(1, 3), 1, order=2)
    model = sdb.Model(graph, "mix:1/3")
    assert_every_method_agrees(model, naive, 1, ["uniform", [0, 2]])
    assert len(model.transition_matrix("uniform")) < 2 ** len(graph)


@pytest.mark.parametrize("iterate", [False, True], ids=["factorised", "iterated"])
@pytest.mark.parametrize("seed", range(6))
def test_lifting_from_doubles(seed, iterate, monkeypatch):
    """Small systems go to FLINT's dense solver, so here they are forced down the fast path."""
    monkeypatch.setattr(sparse_exact, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(sparse_exact, "_LARGEST_DENSE", 0)
    if iterate:
        monkeypatch.setattr(floating, "_WIDEST_FOR_LU", 0)
    graph, rule = random_digraph(100 + seed), list(RULES)[seed % 3]
    at = [1, Fraction(11, 10), Fraction(1, 1000)][seed // 2]
    naive = Naive(len(graph), weights_of(graph), RULES[rule], at, order=1)
    assert_every_method_agrees(sdb.Model(graph, rule), naive, at, ["uniform"])


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_behind_a_quick_refusal_is_a_lower_bound(seed):
    graph = (
        random_digraph(seed, 7) if seed % 2 else nx.random_labeled_tree(2 + seed // 2, seed=seed)
    )
    model = sdb.Model(graph)
    assert (
        model._engine.symmetry.least_states(1) <= model.transition_matrix([0]).middle
        or model.graph.is_ring
    )


def test_weights_too_large_for_the_narrow_kernel():
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [(0, 1, 10**12 + 1), (1, 2, 3), (0, 2, Fraction(1, 10**9)), (2, 3, 7)]
    )
    for rule, share in RULES.items():
        naive = Naive(4, weights_of(graph), share, 2)
        assert_every_method_agrees(sdb.Model(graph, rule), naive, 2, ["uniform"])


@pytest.mark.parametrize("seed", range(12))
def test_relabelling_changes_nothing(seed):
    graph = random_digraph(seed, 6) if seed % 2 else list(SYMMETRIC.values())[seed // 2]
    other, names = shuffled(graph, seed)
    first, second = (sdb.Model(g, list(RULES)[seed % 3]) for g in (graph, other))
    assert first.fixation_time().formula() == second.fixation_time().formula()
    assert first.fixation_probability([0]).taylor(2) == second.fixation_probability(
        [names[0]]
    ).taylor(2)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("size", [3, 4, 5, 6, 9, 12])
def test_lineages_and_the_chain_agree_to_order_four(size, rule):
    for distance in range(size // 2):
        question = ring_question(size, distance, rule=rule)
        assert question.taylor(4, method="lineages") == question.taylor(4, method="chain")


@pytest.mark.parametrize("seed", range(10))
def test_enclosures_hold_the_exact_value_to_the_digits_asked(seed):
    rng = random.Random(seed)
    question = ring_question(rng.randint(12, 16), rng.randint(0, 4), QUANTITIES[seed % 3])
    r = rng.choice(
        [Fraction(1, 10**6), 1 + Fraction(1, 10**40), Fraction(10**9), Fraction(9, 10), 1]
    )
    digits = rng.choice([1, 12, 60])
    exact, ball = question.exact(r), question.enclose(r, digits)
    assert exact in ball
    assert 0 < ball.error < exact / 10**digits
