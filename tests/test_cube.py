"""Certified digits with no stored matrix, and the check that proves them."""

import logging
import random
from fractions import Fraction
from math import inf

import networkx as nx
import numpy as np
import pytest
from flint import fmpq
from support import EVERY_FITNESS, EVERY_RULE, TIMES, model_and_naive

import symbolic_db as sdb
from symbolic_db.model import digit_methods
from symbolic_db.solvers.cube import action, plan, proof
from symbolic_db.solvers.cube.action import Pair, operating
from symbolic_db.solvers.cube.solver import Cube
from symbolic_db.solvers.cube.states import orbits, whole_cube
from symbolic_db.solvers.cube.tables import Tables
from symbolic_db.solvers.equations import Unknown

RIGID = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (2, 6), (3, 6), (5, 7), (7, 8)])


def digraph(seed, size=6):
    """Return a weighted digraph with a loop, whose last vertex can replace no other."""
    rng = random.Random(seed)
    arcs = {(v, (v + 1) % (size - 1)) for v in range(size - 1)} | {(1, 1), (2, size - 1)}
    arcs |= {(rng.randrange(size - 1), rng.randrange(size)) for _ in range(size)}
    graph = nx.DiGraph()
    graph.add_nodes_from(range(size))
    graph.add_weighted_edges_from((u, v, Fraction(rng.randint(1, 9), 7)) for u, v in sorted(arcs))
    return graph


def model_of(graph, rule, kind):
    """Return the model alone, as the naive solver takes seconds on seven vertices."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("support.Naive", lambda *_: None)
        return model_and_naive(graph, rule, kind)[0]


def with_no_matrix(answer, lumped=False):
    """Return an answer from the cube, however small the chain is."""

    def refuse(*arguments):
        raise AssertionError(f"The stored chain was used: {arguments[-1]}")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(digit_methods, "_chain_is_within", lambda *_: False)
        patch.setattr(digit_methods, "best_plan", lambda *_: plan.Plan(lumped, 0, 0, 0))
        patch.setattr(digit_methods.Methods, "stored", refuse)
        return answer()


def assert_encloses(question, point, exact, digits, lumped=False):
    ball = with_no_matrix(lambda: question.enclose(point, digits), lumped)
    assert ball.overlaps(exact)
    assert 0 < ball.error <= ball.low / 10**digits


@pytest.mark.parametrize(("rule", "kind"), [("dB", "game"), ("Bd on death", "sites")])
def test_the_naive_value_is_enclosed(rule, kind):
    model, naive = model_and_naive(digraph(rule), rule, kind)
    exact = naive.answer("probability", "temperature")[0]
    assert_encloses(model.fixation_probability("temperature"), naive.at, exact, 20)


@pytest.mark.parametrize("kind", EVERY_FITNESS)
def test_every_quantity_agrees_with_the_stored_chain(kind):
    rng = random.Random(kind)
    for rule in EVERY_RULE:
        point = rng.choice(["-1/200", "1/50"] if "game" in kind else ["2/3", "7"])
        quantity, moment = rng.choice(TIMES), rng.choice([1, 2, None])
        questions = []
        for _ in range(2):
            time = model_of(digraph(rule, 7), rule, kind).question(quantity, [0, 6])
            questions.append(time.moment(moment) if moment else time.variance())
        assert_encloses(questions[0], point, questions[1].enclose(point, 30), 18)


@pytest.mark.parametrize("rule", ["dB", "Bd"])
@pytest.mark.parametrize("r", ["1e-20", "1/50", "1", "1e20"])
def test_tiny_probabilities_keep_their_digits(rule, r):
    for quantity, start in (("probability", [0]), ("extinction-time", range(8))):
        question, other = (sdb.Model(RIGID, rule).question(quantity, start) for _ in range(2))
        assert_encloses(question, r, other.enclose(r, 30), 15)


@pytest.mark.parametrize(
    "graph",
    [nx.petersen_graph(), nx.cycle_graph(10), nx.star_graph(9), nx.windmill_graph(4, 3)],
    ids=["Petersen", "ring", "twins", "teams"],
)
def test_orbits_give_the_exact_value(graph):
    question = sdb.Model(graph, "mix:1/3").fixation_time([0, 2, 5])
    assert_encloses(question, "3/2", question.exact("3/2"), 20, lumped=True)


def test_the_orbits_are_those_of_the_whole_group():
    symmetry = sdb.Model(nx.grid_2d_graph(4, 4, periodic=True))._engine.symmetry
    assert len(np.unique(orbits(16, symmetry.generators).masks)) == 402  # as on the 4-cube


def test_the_method_is_chosen_and_every_start_shares_the_solve(monkeypatch):
    monkeypatch.setattr(action, "_LEAST_ROWS_FOR_A_THREAD", 16)
    made, begin = [], Cube.__init__
    monkeypatch.setattr(Cube, "__init__", lambda *parts: made.append(begin(*parts)))
    # Where every vertex has the same degree, Bd gives Moran's probability.
    graph = nx.DiGraph(nx.random_regular_graph(3, 16, seed=1))
    model, r = sdb.Model(graph, "Bd"), Fraction(1, 3)
    for question in model.each_vertex().values():
        assert (1 - 1 / r) / (1 - r**-16) in question.enclose(r)
    assert len(made) == 1
    assert not model._engine._chains


def test_what_doubles_cannot_do_goes_to_the_stored_chain(monkeypatch):
    monkeypatch.setattr(digit_methods, "_FEW_STATES", 0)
    for r, digits, why in (("1e-40", 9, "far apart"), ("1e-29", 9, "small"), (2, 40, "22 digits")):
        graph = nx.disjoint_union(RIGID, nx.path_graph(3))
        graph.add_edge(8, 9)
        with sdb.limits(digits_states=100), pytest.raises(sdb.LimitError, match=why):
            sdb.Model(graph, "Bd").fixation_probability().enclose(r, digits)
    question = sdb.Model(RIGID).fixation_probability()
    assert question.enclose(2, 40).overlaps(question.enclose(2, 10))


def test_long_work_is_announced_once_and_too_much_is_refused(monkeypatch, caplog):
    monkeypatch.setattr(plan, "_PASSES", 10**8)
    with caplog.at_level(logging.WARNING), sdb.limits(digits_states=10):
        for question in sdb.Model(RIGID).each_vertex().values():
            question.enclose(2)
    assert ["simulate" in record.message for record in caplog.records] == [True]
    with pytest.raises(sdb.LimitError, match=r"MiB.*simulate"):
        sdb.Model(nx.random_regular_graph(3, 30, seed=1)).fixation_probability().enclose(2)


@pytest.mark.parametrize("kind", ["sites", "game"])
def test_the_residual_is_within_its_rounding_bound(kind):
    model = model_of(digraph(0), "mix:1/3 on death", kind)
    process, point = model._engine.process, fmpq(1, 20)
    states, rng = whole_cube(6), np.random.default_rng(0)
    high = rng.random(states.masks.shape)
    x = Pair(high, high * rng.random(high.shape) * 2.0**-54)
    at = {s: sum(Fraction(part[states.find(s)]) for part in x) for s in range(64)}
    right, exact = Pair(np.zeros_like(high), np.zeros_like(high)), {}
    highs, roughly = {s: Fraction(high[states.find(s)]) for s in range(64)}, {}
    for s in range(1, 63):  # a right side that cancels all but the last bits
        rates = [Fraction(process.flip_chance(s, v)("1/20")) for v in range(6)]
        image = sum(rate * (at[s] - at[s ^ 1 << v]) for v, rate in enumerate(rates))
        right.high[states.find(s)] = first = float(image)
        right.low[states.find(s)] = second = float(image - Fraction(first))
        drops = [rate * (highs[s] - highs[s ^ 1 << v]) for v, rate in enumerate(rates)]
        roughly[s] = (Fraction(first) + Fraction(second) - sum(drops)) / sum(rates)
        exact[s] = (Fraction(first) + Fraction(second) - image) / sum(rates)
    with operating(states, Tables(process, point)) as operator:
        residual = operator.residual_in_pairs(right, x)
        rough = operator.residual(right.high, high)
    for s, value in exact.items():
        place = states.find(s)
        assert abs(residual.values[place] - value) < residual.sizes[place] * proof.ROUNDING_OF_PAIRS
        assert abs(value) <= proof.size_above(residual)[place] < 1e-26
        assert abs(rough.values[place] - roughly[s]) < rough.sizes[place] * rough.error < 1e-13


@pytest.mark.parametrize(
    ("r", "digits", "checks"), [("11/10", 10, 1), (1000, 10, 2), ("11/10", 20, 4)]
)
def test_each_way_to_a_proof_encloses_the_exact_value(monkeypatch, r, digits, checks):
    """The entropy is tried as a witness, then a solved one, and then pairs of doubles."""
    seen, question = [], sdb.Model(RIGID, "Bd").fixation_probability([3])
    monkeypatch.setattr(
        "symbolic_db.solvers.cube.solver.proved_error",
        lambda *parts: seen.append(parts) or proof.proved_error(*parts),
    )
    assert_encloses(question, r, question.exact(r), digits)
    assert len(seen) == checks


@pytest.mark.parametrize("bits", [30, 70])
def test_the_check_rejects_a_spoiled_solution(monkeypatch, bits):
    engine, seen = sdb.Model(RIGID)._engine, []
    states, tables = whole_cube(9), Tables(engine.process, fmpq(1, 2))
    monkeypatch.setattr(
        "symbolic_db.solvers.cube.solver.proved_error",
        lambda *parts: seen.append(parts) or proof.proved_error(*parts),
    )
    x, error = Cube(states, tables, engine.sources, bits)._solution(Unknown.PROBABILITY)
    assert error < 2.0**-bits
    zero, (_, _, *rest) = np.zeros_like(x.high), seen[-1]
    for state, change in ((1, 1e-15), (77, -1e-9), (510, 1e-4)):
        spoiled = Pair(x.high.copy(), x.low)
        spoiled.high[states.find(state)] *= 1 + change
        with operating(states, tables) as operator:
            rough = operator.residual(zero, spoiled.high)
            fine = operator.residual_in_pairs(Pair(zero, zero), spoiled)
        for residual in (rough, fine):
            assert abs(change) < proof.proved_error(spoiled.high, proof.size_above(residual), *rest)


def test_the_check_has_every_term_of_the_proof():
    sums = proof.Rounded(np.array([-2.0, 2, 7]), np.array([0.0, 0, 2]), 3)
    above, below = proof.size_above(sums), proof.value_below(sums)
    assert above == pytest.approx([2, 2, 13])
    assert below == pytest.approx([-2, 2, 1])
    assert (above > [2, 2, 13]).all()
    assert (below[1:] < [2, 1]).all()
    good = {
        "x": [8.0, 2, 0],
        "above": [1.0, 1, 9],
        "witness": [1.0, 1, 0],
        "below": [4.0, 8, 0],
        "unknown": [True, True, False],
    }

    def error(**changes):
        return proof.proved_error(**{k: np.array(v) for k, v in (good | changes).items()})

    assert 1 / 8 < error() < 1 / 7.99
    assert error(x=[8.0, -2, 0]) == error(below=[4.0, -8, 0]) == error(witness=[1.0, 1, -1]) == inf
    assert error(above=[np.nan, 1, 0]) == error(above=[9.0, 1, 0]) == inf
