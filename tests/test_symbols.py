"""Answers in several symbols, against the solver over all 2^N states at numbers."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from flint import fmpq, fmpz_poly
from naive import Naive, by_game, by_site, multiply
from support import EVERY_RULE, random_digraph, weights_of

import symbolic_db as sdb
from symbolic_db.algebra.symbolic import Symbolic
from symbolic_db.runtime.workers import Runner
from symbolic_db.solvers.symbolic import interpolation, solving
from symbolic_db.solvers.symbolic.bounds import clear, degree_bounds, height_bound, is_proved
from symbolic_db.solvers.symbolic.system import Output, Stage, System

a, b, c, r, w = sympy.symbols("a b c r w")
X = fmpz_poly([0, 1])
VALUES = {"a": Fraction(5, 3), "b": Fraction(7, 2), "p": Fraction(2, 7), "w": Fraction(3, 5)}
MOVES = ["probability", "time", "absorption-time", "extinction-time"]


def at_values(f):
    return f(**{name: VALUES[name] for name in f.symbols if name in VALUES})


def with_numbers(graph):
    weights = weights_of(graph).items()
    return {arc: Fraction(str(sympy.sympify(x).subs(VALUES))) for arc, x in weights}


def random_model(seed, order, neutral=False, exponential=False):
    """Return a model with symbols in random places, and the naive solver at their values."""
    rng, graph = random.Random(seed), random_digraph(seed, 3)
    name, selection, share = list(EVERY_RULE.values())[seed % len(EVERY_RULE)]
    if name.startswith("mix"):
        name, share = "mix:p", VALUES["p"]
    for u, v in rng.sample(sorted(graph.edges), 0 if seed % 4 == 1 else min(2, len(graph.edges))):
        graph[u][v]["weight"] = rng.choice([w, 2 * w, w / (w + 1), 1 + w**2])
    ours, theirs, at = None, None, 1 if neutral else Fraction(3, 2)
    if seed % 4 == 1:
        ours = sdb.sites({0: 1 + a * (r - 1)})
        theirs = by_site({0: [1 - VALUES["a"], VALUES["a"]]})
    elif seed % 4 == 2:
        form = "exponential" if exponential else "linear"
        ours = sdb.game([[2, -1], [b, 0]], "total", form)
        theirs = by_game([[2, -1], [VALUES["b"], 0]], "total", form)
        at = 0 if neutral or exponential else Fraction(1, 50)
    naive = Naive(len(graph), with_numbers(graph), share, at, order, selection, theirs)
    return sdb.Model(graph, name, selection=selection, fitness=ours), naive


@pytest.mark.parametrize("seed", [*range(11), 12, 13, 15, 16, 17])
def test_formulas_series_and_values(seed):
    model, naive = random_model(seed, order=1)
    start, quantity = ["uniform", "temperature", [0]][seed % 3], MOVES[seed // 3 % 4]
    if naive.answer(quantity, start) is None:
        quantity = "absorption-time"
    question, expected = model.question(quantity, start), naive.answer(quantity, start)
    formula = question.formula()
    assert at_values(formula).taylor(1, naive.at) == expected
    series = question.taylor(1, naive.at, "chain")
    assert list(map(at_values, series)) == expected
    assert series == formula.taylor(1, naive.at)
    assert question.exact(naive.at) == formula(naive.at)


@pytest.mark.parametrize("seed", range(18, 36))
def test_series_at_neutrality(seed):
    model, naive = random_model(seed, order=2, neutral=True, exponential=seed % 8 == 2)
    start = ["uniform", "temperature", [0]][seed % 3]
    question = model.fixation_probability(start)
    series = question.taylor(2, method="lineages")
    assert list(map(at_values, series)) == naive.answer("probability", start)
    assert series[:2] == question.taylor(1, method="chain")


@pytest.mark.parametrize("quantity", MOVES)
def test_the_methods_agree(quantity):
    question = sdb.Model(nx.path_graph(3), "mix:p").question(quantity)
    assert question.formula("modular") == question.formula("fraction-free")


def test_moments_and_high_orders_by_interpolation(monkeypatch):
    monkeypatch.setattr(solving, "_SHARE_TRIED", 10**12)
    graph = sdb.fan(2, w)
    naive = Naive(5, with_numbers(graph.to_networkx()), 0, 2, order=2)
    mean, second = (naive.answer("time", "uniform", "pooled", k) for k in (1, 2))
    found = sdb.Model(graph).fixation_time().variance().taylor(2, 2)
    expected = [x - y for x, y in zip(second, multiply(mean, mean), strict=True)]
    assert list(map(at_values, found)) == expected


def test_a_ring_under_any_mix(tmp_path):
    def ring(rule):
        return sdb.Model(sdb.ring(8), rule).fixation_probability(sdb.pair(1))

    with ThreadPoolExecutor(2) as pool:
        f = ring("mix:p").formula("modular", executor=pool, checkpoint=tmp_path / "saved")
    assert f == ring("mix:p").formula("modular", checkpoint=tmp_path / "saved")
    for p, rule in ((0, "dB"), (1, "Bd"), ("1/3", "mix:1/3")):
        assert f(p=p) == ring(rule).formula()
    with pytest.raises(sdb.InputError, match="0 < p < 1"):
        f(p=2)


def test_symmetry_tells_symbols_apart():
    graph = nx.star_graph(3)
    nx.set_edge_attributes(graph, {(0, 1): a, (0, 2): b, (0, 3): b}, "weight")
    f = sdb.Model(graph).fixation_probability([1]).formula()
    assert [at_values(f)(2)] == Naive(4, with_numbers(graph), 0, 2).answer("probability", [1])


def test_large_graphs_with_few_orbits():
    slope = sdb.Model(sdb.fan(40, w)).fixation_probability().derivative()
    assert slope(w="1/7") == sdb.Model(sdb.fan(40, "1/7")).fixation_probability().derivative()


def test_symbolic_payoffs_on_a_graph_without_symmetry():
    def slope(*payoffs):
        model = sdb.Model(nx.frucht_graph(), fitness=sdb.donation(*payoffs, form="exponential"))
        return model.fixation_probability().derivative()

    f = slope(b, c)
    assert f(b=5, c=-2) == slope(5, -2)
    assert f(b=5, c=1) == 0  # the critical ratio (N − 2)/(N/k − 2) of a regular graph


def test_a_symbol_that_cancels_may_still_be_given():
    f = sdb.Model(nx.Graph([(0, 1, {"weight": w})]), "Bd").fixation_probability().formula()
    assert f.symbols == ("r", "w") and f(r=2, w=5) == Fraction(2, 3)


def test_a_weight_may_vanish_only_where_the_formula_still_holds():
    graph = nx.Graph([(0, 1, {"weight": a}), (1, 2, {"weight": b}), (0, 2, {"weight": 1})])
    f = sdb.Model(graph).fixation_probability().formula()
    assert f(a=0, b=1) == sdb.Model(nx.path_graph(3)).fixation_probability().formula()
    for values, words in (({"a": 0, "b": 0}, "vanishes"), ({"a": -1}, "negative")):
        with pytest.raises(sdb.InputError, match=words):
            f(**values)
    with pytest.raises(sdb.InputError, match="vanishes"):
        f(a=0)(b=0)


def test_fitness_must_stay_positive():
    f = sdb.Model(sdb.ring(3), fitness=sdb.donation(b, c)).fixation_probability().formula()
    assert f.symbols == ("delta", "b", "c")
    assert f(b=4, c=1).domain == (Fraction(-1, 4), 1)
    with pytest.raises(sdb.InputError, match="fitness is zero or negative"):
        f(delta=1, b=4, c=1)


def test_a_factor_of_fitness_is_positive():
    f = sdb.Model(sdb.star(3), fitness=sdb.sites({0: a * r})).fixation_probability().formula()
    assert f.domain == {"r": (0, None), "a": (0, None)}
    assert sdb.check(f, "<", 1)


def test_a_matrix_in_symbols():
    matrix, plain = (sdb.Model(sdb.fan(2, x)).transition_matrix() for x in (w, 3))
    assert [{j: f(w=3) for j, f in row.items()} for row in matrix.rows] == list(plain.rows)


def test_what_needs_numbers_names_the_symbol():
    question = sdb.Model(sdb.fan(2, w)).fixation_probability()
    for ask in (question.enclose, question.simulate):
        with pytest.raises(sdb.InputError, match="none for w"):
            ask(2)


def test_too_much_is_refused():
    with pytest.raises(sdb.LimitError, match="symbolic_states"):
        sdb.Model(sdb.fan(100, w)).fixation_probability().formula()
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(
        graph, dict(zip(graph.edges, sympy.symbols("w:6"), strict=True)), "weight"
    )
    question = sdb.Model(graph).fixation_probability()
    for limit, size in (("symbolic_work", 10), ("symbols", 5)):
        with sdb.limits(**{limit: size}), pytest.raises(sdb.LimitError, match="limit symbol"):
            question.formula()


def test_the_mark_of_rounding_travels():
    question = sdb.Model(sdb.fan(2, w * (1 / 3))).fixation_probability()
    assert question.formula()(w=1).rounded and question.taylor(1)[1].rounded


@pytest.mark.parametrize("seed", range(30))
def test_cramers_bounds_hold_the_true_polynomials(seed):
    """Each of the matrix, the right side, the link and the weights is the large one in turn."""
    rng, x = random.Random(seed), Symbolic.named("x")

    def entry(part):
        size, degree = (10**6, 5) if seed % 5 == part else (3, 1)
        return rng.randint(1, size) * x ** rng.randint(0, degree) + rng.choice([-5, 5])

    matrix, link = ([{j: entry(part) for j in (0, 1)} for _ in (0, 1)] for part in (0, 1))
    right, weight = {0: entry(2), 1: entry(2)}, -(10**6) if seed % 5 == 3 else 1
    stages = [Stage(right, {}), Stage({}, {0: link})]
    cleared, _ = clear(System(matrix, stages, [Output(1, {0: fmpq(weight)})]))
    known = [sum(c * X**e for (e,), c in terms) for terms in cleared.polynomials]
    (p, q), (s, t) = ([known[row[j]] for j in (0, 1)] for row in cleared.matrix)

    def by_adjugate(u, v):
        return t * u - q * v, p * v - s * u

    first = by_adjugate(*(known[cleared.stages[0][0][i]] for i in (0, 1)))
    linked = (sum(known[row[j]] * first[j] for j in (0, 1)) for row in cleared.links[0])
    for polynomial in p * t - q * s, weight * by_adjugate(*linked)[0]:
        assert polynomial.degree() <= degree_bounds(cleared)[0]
        assert max(map(abs, polynomial.coeffs()), default=0) <= height_bound(cleared)


def test_the_proof_can_say_no(monkeypatch):
    assert is_proved([-10, 10], 10, 21)
    assert not is_proved([0, -11], 10, 100)
    assert not is_proved([3], 10, 20) and not is_proved([11], 10, 100)
    x = Symbolic.named("x")
    matrix = [{0: 1000 * x**2 + 1, 1: -x}, {0: -x, 1: x**3 + 70000}]
    system = System(matrix, [Stage({0: 1 / (x + 2)}, {})], [Output(0, {1: fmpq(1, 3)})])
    expected = x / (x + 2) / 3 / (matrix[0][0] * matrix[1][1] - x * x)
    assert solving.solve(system, "modular", Runner()) == [expected]
    monkeypatch.setattr(interpolation, "degree_bounds", lambda system: [4])
    with pytest.raises(ArithmeticError, match="do not agree"):
        solving.solve(system, "modular", Runner())
