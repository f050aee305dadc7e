"""The public model: starts, matrices, refusals, and what a result can do."""

import pickle
import subprocess
import sys
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from naive import Naive, ring_weights
from support import QUANTITIES, ring_question

import symbolic_db as sdb

r = sdb.RationalFunction([0, 1])
RING = sdb.Model(sdb.ring(6))


def test_the_papers_matrix():
    matrix = RING.transition_matrix()
    assert matrix.states[:6] == (
        "S_{1,1,1}",
        "S_{2,1,1}",
        "S_{1,1,2}",
        "S_{1,1,3}",
        "S_{1,2,2}",
        "F_0",
    )
    assert matrix["S_{1,1,3}", "S_{1,1,3}"] == (1 + 3 * r) / (6 * (1 + r))
    assert all(sum(row) == 1 for row in matrix.block("P"))
    assert [len(matrix.block(q)[0]) for q in ("Q1", "Q2", "Q3")] == [5, 7, 7]
    assert all(entry.degrees[1] == 0 for row in matrix.block("Q2") for entry in row)


@pytest.mark.parametrize(("rule", "share"), [("dB", 0), ("Bd", 1)])
def test_the_matrix_is_the_naive_one_lumped(rule, share):
    size = 7
    matrix = sdb.Model(sdb.ring(size), rule).transition_matrix([0, 2, 4])
    naive = Naive(size, ring_weights(size), share, 3)
    place = {
        frozenset((sign * v + shift) % size for v in mutants): i
        for i, mutants in enumerate(matrix.mutants)
        for sign in (1, -1)
        for shift in range(size)
    }
    for state, steps in naive.steps.items():
        for j in set(range(len(matrix))) - {place[state]}:
            assert matrix[place[state], j](3) == sum(
                p[0] for t, p in steps.items() if place[t] == j
            )


@pytest.mark.parametrize(("size", "count"), [(6, 5), (11, 40), (25, 572)])
def test_numbers_and_triplets_follow_the_matrix(size, count):
    matrix = sdb.Model(sdb.ring(size)).transition_matrix()
    assert matrix.middle == count
    for number, name in enumerate(matrix.states[:count], 1):
        x, a, b = sdb.state_triplet(size, number)
        assert name == f"S_{{{x},{a},{b}}}"
        assert (
            sdb.state_number(size, (x, a, b))
            == sdb.state_number(size, (size - x - a - b, b, a))
            == number
        )
    with pytest.raises(sdb.InputError):
        sdb.state_triplet(size, count + 1)


def test_no_mutants_and_all_mutants():
    for start, psi in (([], 0), (range(6), 1)):
        question = RING.fixation_probability(start)
        assert question.formula() == question.exact(2) == question.enclose(2).centre == psi
        assert question.taylor(2) == [psi, 0, 0]
        assert question.simulate(2, 10).estimate == psi
        time = RING.absorption_time(start)
        assert time.formula() == 0 == time.simulate(2, 10).estimate
    assert RING.fixation_time(range(6)).exact(2) == 0
    with pytest.raises(sdb.InputError, match="no mutants"):
        RING.fixation_time([])


def test_mirror_distances_agree():
    assert ring_question(9, 2).formula() == ring_question(9, 5).formula()


def test_one_source():
    model = sdb.Model(nx.DiGraph([("top", "a"), ("a", "b"), ("b", "a")]))
    assert model.fixation_probability().formula() == Fraction(1, 3)
    assert model.fixation_probability(["a"]).enclose(2).high == 0
    with pytest.raises(sdb.InputError, match="impossible"):
        model.fixation_time(["a"])


def weighted(weight):
    return sdb.Model(nx.Graph([(0, 1, {"weight": weight}), (1, 2)]))


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: sdb.ring(2), "at least 3"),
        (lambda: sdb.ring(6.0), "whole number"),
        (lambda: sdb.pair(-1), "at least 0"),
        (lambda: RING.fixation_probability(sdb.pair(5)), "does not fit"),
        (lambda: RING.fixation_probability([6]), "no vertex 6"),
        (lambda: RING.fixation_probability([1, 1]), "repeated"),
        (lambda: RING.fixation_probability(3), "not a start"),
        (lambda: RING.fixation_probability().exact(0), "positive"),
        (lambda: RING.fixation_probability().exact(float("nan")), "finite"),
        (lambda: RING.fixation_probability().exact("1/0"), "divides by zero"),
        (lambda: RING.fixation_probability().formula("quick"), "no method"),
        (lambda: RING.fixation_time().taylor(1, method="lineages"), "only the probability"),
        (lambda: sdb.Model(sdb.star(5)).fixation_probability(sdb.pair(1)), "needs a ring"),
        (lambda: sdb.Model(sdb.ring(5), "mix:2"), "between 0 and 1"),
        (lambda: sdb.Model([(0, 1)]), "not a graph"),
        (lambda: sdb.Model(nx.Graph([(0, 1), (2, 3)])), r"\{0, 1\} and \{2, 3\}"),
        (lambda: sdb.Model(nx.DiGraph([(0, 2), (1, 2)])), "2 sources"),
        (lambda: weighted(-1), "negative"),
        (lambda: weighted(float("inf")), "finite"),
        (lambda: weighted(0), "disconnected"),
    ],
)
def test_bad_input_names_its_cause(attempt, words):
    with pytest.raises(sdb.InputError, match=words):
        attempt()


def test_a_decimal_means_what_was_typed():
    question = ring_question(6, 1)
    forms = [
        1.1,
        "1.1",
        "11/10",
        np.float64(1.1),
        np.float32(1.1),
        sympy.Rational(11, 10),
        mpmath.mpf("1.1"),
    ]
    assert {question.exact(form) for form in forms} == {question.exact(Fraction(11, 10))}
    assert weighted(0.1).fixation_probability().exact(2) == weighted(
        Fraction(1, 10)
    ).fixation_probability().exact(2)


def test_results_pickle_and_draw_as_mathematics():
    question = ring_question(6, 1)
    results = [question.formula(), question.exact(2), question.taylor(2), question.enclose(2)]
    for result in [*results, RING.transition_matrix(), sdb.closed_form()]:
        assert pickle.loads(pickle.dumps(result)) == result
        assert result._repr_latex_().startswith("$")
    assert pickle.loads(pickle.dumps(question)).exact(2) == results[1]
    assert sympy.sympify(results[1]) == sympy.Rational(results[1].numerator, results[1].denominator)


def test_the_radius_holds_at_any_mpmath_precision():
    question = ring_question(8, 1)
    ball, exact = question.enclose(2, 50), question.exact(2)
    with mpmath.workdps(200):
        assert (
            abs(ball.value - mpmath.mpf(exact.numerator) / exact.denominator) <= ball.radius < 1e-50
        )


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_all_distances_share_one_solve(quantity, monkeypatch):
    from symbolic_db.solvers.modular.solver import Modular

    calls, solve = [], Modular.solve
    monkeypatch.setattr(Modular, "solve", lambda *a: calls.append(a) or solve(*a))
    model = sdb.Model(sdb.ring(12))
    sdb.formulas([model.question(quantity, sdb.pair(d)) for d in range(1, 6)], "modular")
    assert len(calls) == 1 + (quantity == "time")


def test_no_global_setting_changes():
    script = """
import sys, flint, mpmath, matplotlib, matplotlib.figure, numpy, random
def settings():
    return (sys.get_int_max_str_digits(), sys.getrecursionlimit(), str(flint.ctx), mpmath.mp.prec,
            repr(dict.items(matplotlib.rcParams)), numpy.geterr(), random.getstate())
before = settings()
import symbolic_db as sdb
q = sdb.Model(sdb.ring(14)).fixation_time(sdb.pair(1))
q.formula("modular").maximum(), q.taylor(2), q.enclose(2, 40).value, q.simulate(2, 100)
sdb.plot(q, ax=matplotlib.figure.Figure().subplots())
assert settings() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_small_formula_loads_no_heavy_library():
    script = """
import sys
from symbolic_db.cli import main
assert main("formula ring:6 --distance 1".split()) == 0
assert not {"numpy", "numba", "sympy", "networkx", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_exists():
    assert sorted(sdb.__all__) == sorted(
        ["__version__", *(n for x in sdb._HOMES.values() for n in x)]
    )
    assert all(getattr(sdb, name) for name in sdb.__all__)
