"""Every rule, with every kind of fitness, against the solver over all 2^N states."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from naive import Naive, multiply
from support import EVERY_FITNESS, EVERY_RULE, TIMES, model_and_naive, random_digraph, weights_of

import symbolic_db as sdb

CASES = [(rule, kind) for rule in EVERY_RULE for kind in EVERY_FITNESS]
PAW = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])


def questions(model, naive, start):
    """Yield each question from a start, with its right series."""
    yield model.fixation_probability(start), naive.answer("probability", start)
    for quantity, average in [*((q, "pooled") for q in TIMES), ("extinction-time", "plain")]:
        mean, second = (naive.answer(quantity, start, average, k) for k in (1, 2))
        if mean is None:
            with pytest.raises(sdb.InputError, match="impossible"):
                model.question(quantity, start, average)
            continue
        question = model.question(quantity, start, average)
        yield question, mean
        if average == "pooled":
            square = multiply(mean, mean)
            yield question.variance(), [a - b for a, b in zip(second, square, strict=True)]


@pytest.mark.parametrize(("rule", "kind"), CASES)
def test_every_kind_of_answer(rule, kind):
    seed = CASES.index((rule, kind))
    graph = random_digraph(seed, 3 if kind.startswith("game") else 4)
    model, naive = model_and_naive(graph, rule, kind, order=1)
    start = ["uniform", "temperature", [0]][seed // 2 % 3]
    for question, expected in questions(model, naive, start):
        assert question.taylor(1, naive.at, "chain") == expected
        assert expected[0] in question.enclose(naive.at, 12)
        if "exponential" not in kind:
            formula = question.formula("fraction-free")
            assert formula.taylor(1, naive.at) == expected


@pytest.mark.parametrize(("rule", "kind"), CASES)
def test_lineages(rule, kind):
    seed = CASES.index((rule, kind))
    graph = random_digraph(100 + seed, 4) if seed % 2 else nx.cycle_graph(4)
    model, naive = model_and_naive(graph, rule, kind, order=3, neutral=True)
    for start in ("uniform", "temperature", range(len(graph) - 1)):
        found = model.fixation_probability(start).taylor(3, method="lineages")
        assert found == naive.answer("probability", start)


@pytest.mark.parametrize(("rule", "kind"), CASES)
def test_symmetry_respects_the_fitness(rule, kind):
    graphs = nx.cycle_graph(5), nx.star_graph(4), nx.complete_graph(4)
    model, naive = model_and_naive(graphs[CASES.index((rule, kind)) % 3], rule, kind)
    for start in ([1], [0, 2], "temperature"):
        assert [model.absorption_time(start).exact(naive.at)] == naive.answer(TIMES[1], start)


@pytest.mark.parametrize(("rule", "kind"), CASES)
def test_simulation(rule, kind):
    seed = CASES.index((rule, kind))
    at = Fraction(1, 5) if "exponential" in kind else None
    model, naive = model_and_naive(random_digraph(200 + seed, 4), rule, kind, at=at)
    for question, [expected] in questions(model, naive, ["temperature", [0]][seed % 2]):
        found = question.simulate(naive.at, 20_000, seed)
        assert abs(found.estimate - expected) <= 4.5 * found.stderr + 1e-9, question


@pytest.mark.parametrize("quantity", TIMES)
def test_higher_moments(quantity):
    graph = random_digraph(random.Random(quantity).randrange(99), 4)
    naive, question = Naive(len(graph), weights_of(graph), 1, 2), sdb.Model(graph, "Bd").question
    for k in (1, 2, 3, 4):
        [expected], moment = (
            naive.answer(quantity, "uniform", moment=k),
            question(quantity).moment(k),
        )
        assert moment.exact(2) == moment.formula()(2) == expected


@pytest.mark.parametrize(
    ("rule", "selection", "star", "paw"),
    [
        ("dB", None, "55/216", "253999/660836"),
        ("Bd", None, "1320352/2180787", "24466/45043"),
        ("dB", "death", "54880/169917", "3057960/6237017"),
        ("Bd", "death", "784/1917", "4805046109/11180057740"),
        ("link", None, "32/63", "8/15"),
        ("imitation", None, "48716800/114381559", "171359407685/324915470436"),
        ("pairwise", None, "54880/169917", "3057960/6237017"),
    ],
)
def test_reference_values_of_each_rule(rule, selection, star, paw):
    for graph, expected in ((sdb.star(6), star), (PAW, paw)):
        question = sdb.Model(graph, rule, selection=selection).fixation_probability()
        assert str(question.exact(2)) == str(question.formula()(2)) == expected


def test_reference_values_of_fitness_by_site():
    one_site = sdb.sites(mutant={0: 3, 1: 1, 2: 1, 3: 1})
    psi = sdb.Model(PAW, "Bd", fitness=one_site).fixation_probability()
    assert str(psi.exact(5)) == str(psi.formula()(1)) == "4726175177/13088739926"
    mutant, resident = ({v: x[v % 2] for v in range(8)} for x in ((2, 1.3), (0.7, 1.1)))
    model = sdb.Model(sdb.ring(8), "Bd", fitness=sdb.sites(mutant, resident))
    assert model.fixation_probability().exact(1).decimal(14) == "0.45933056306191"


def test_reference_values_of_games():
    ring = sdb.Model(sdb.ring(6), fitness=sdb.donation(5, 1)).fixation_probability()
    assert str(ring.exact(delta="1/10")) == "428170746384/2485586800181"
    (a, b, c, d), n = (3, -1, 7, 2), 9
    psi = sdb.Model(
        sdb.complete(n), "Bd", fitness=sdb.game([[a, b], [c, d]])
    ).fixation_probability()
    slope = Fraction((n - 2) * a + (2 * n - 1) * b - (n + 1) * c - (2 * n - 4) * d, 6 * n)
    assert psi.derivative(1, method="lineages") == psi.derivative(1, method="chain") == slope


def test_reference_values_of_the_variance():
    model = sdb.Model(sdb.ring(6))
    found = [str(model.fixation_time(sdb.pair(d)).variance().exact(1)) for d in range(3)]
    assert found == ["512", "85742/169", "341915/676"]
    assert str(model.fixation_time(sdb.pair(0)).variance().formula()(2)) == "95013708/305809"
