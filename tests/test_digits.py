"""Certified digits from the stored chain, and the checks that prove them."""

import random
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import pytest
from flint import fmpq, fmpq_poly
from support import EVERY_FITNESS, EVERY_RULE, TIMES, model_and_naive, random_digraph

import symbolic_db as sdb
from symbolic_db.algebra.balls import Ball, ImpreciseError, compound, exponential
from symbolic_db.model.digits import missing_bits, to_enclosure
from symbolic_db.solvers.certified import proved_bits, relative_error
from symbolic_db.solvers.certified_series import Size, equation_error, inverse_norm
from symbolic_db.solvers.sparse_matrix import SparseMatrix, integers

# Seven vertices with no symmetry: too many states for the dense solver.
RIGID = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (2, 6), (3, 6)])
MATRIX = SparseMatrix(integers([3, 4]), np.array([0, 1]), np.array([1, 0]), integers([1, 2]))


def assert_encloses(ball, exact, digits):
    assert exact in ball
    assert ball.error <= abs(exact) / 10**digits


@pytest.mark.parametrize("rule", EVERY_RULE)
def test_every_quantity_and_series_holds_the_naive_value(rule):
    rng = random.Random(rule)
    for kind in EVERY_FITNESS:
        graph = random_digraph(rng.random(), 4)
        graph.add_edges_from((v, 0) for v in range(1, len(graph)))
        model, naive = model_and_naive(graph, rule, kind, order=2)
        start = rng.choice(["uniform", "temperature", [0]])
        for quantity in ("probability", *TIMES):
            average, moment = rng.choice(["pooled", "plain"]), rng.choice([1, 3])
            question = model.question(quantity, start, average)
            question = question.moment(moment) if quantity in TIMES else question
            expected = naive.answer(quantity, start, average, moment if quantity in TIMES else 1)
            assert_encloses(question.enclose(naive.at, 25), expected[0], 25)
            found = question.taylor(2, naive.at, "chain", digits=20)
            for ball, exact in zip(found, expected, strict=True):
                assert_encloses(ball, exact, 20)


@pytest.mark.parametrize("r", ["11/10", "1e-9", "1e9"])
def test_lifted_values_and_series_keep_their_relative_digits(r):
    model = sdb.Model(RIGID, "Bd")
    for question in (
        model.fixation_probability([0]),
        model.extinction_time([0, 1, 2, 3, 4, 5]),
        model.fixation_time().variance(),
    ):
        exact = question.taylor(1, r)
        assert_encloses(question.enclose(r, 30), exact[0], 30)
        assert_encloses(question.taylor(1, r, digits=12)[1], exact[1], 12)


@pytest.mark.parametrize("delta", ["1/3", "-2", "40"])
def test_exponential_fitness_agrees_with_its_closed_form(delta):
    # If payoffs do not depend on the partner, the game is constant fitness r = exp(δ).
    game = sdb.game([[1, 1], [0, 0]], form="exponential")
    question = sdb.Model(nx.complete_graph(70), "Bd", fitness=game).fixation_probability()
    with mpmath.workdps(90):
        at = mpmath.mpmathify(Fraction(delta))
        expected = mpmath.taylor(lambda x: mpmath.expm1(-x) / mpmath.expm1(-70 * x), at, 2)
        found = [question.enclose(delta, 30), *question.taylor(2, delta, digits=30)[1:]]
        for ball, exact in zip(found, expected, strict=True):
            assert abs(ball.value - exact) <= ball.radius <= abs(exact) / 10**30


def test_a_coefficient_that_is_zero_ends():
    pair = sdb.Model(nx.path_graph(2), "dB")
    assert pair.absorption_time().variance().enclose(2).error == 0
    assert [c.error for c in pair.fixation_probability().taylor(2, 2, digits=9)] == [0, 0, 0]
    level = sdb.game([[1, 1], [1, 1]], form="exponential")
    question = sdb.Model(RIGID, fitness=level).fixation_probability()
    value, slope = question.taylor(1, "1/2", digits=10)
    assert Fraction(1, 7) in value
    assert (slope.centre, slope.digits) == (0, 0)
    assert slope.error < Fraction(1, 10**20)


def test_the_proof_of_a_solve_rejects_wrong_candidates():
    x, witness, every = integers([1 << 60, 3 << 60]), integers([1, 1]), np.array([True, True])
    right = MATRIX @ x
    assert proved_bits(MATRIX, x, right, witness, every) >= 58
    for place in range(61):
        for entry in (0, 1):
            spoiled = x.copy()
            spoiled[entry] += (1 << place + 1) - 1
            bits = proved_bits(MATRIX, spoiled, right, witness, every)
            assert bits + place >= 55
            assert (spoiled[entry] - x[entry]) * Fraction(2) ** bits <= spoiled[entry]
    assert proved_bits(MATRIX, x, right, integers([1, 3]), every) is None
    assert proved_bits(MATRIX, -x, -right, witness, every) is None


def test_the_error_terms_are_those_of_the_proof():
    assert compound(fmpq(1, 3)) == fmpq(1, 2)
    assert relative_error(5, 2, fmpq(1, 1000), fmpq(1, 50)) == fmpq(9, 91)
    assert inverse_norm(MATRIX, fmpq(1, 2), integers([4, 5])) == fmpq(10, 9)
    matrices = [Size(fmpq(2), fmpq(3)), Size(fmpq(5), fmpq(7))]
    vectors = [Size(fmpq(11), fmpq(13)), Size(fmpq(17), fmpq(19))]
    assert equation_error(fmpq(1), matrices, vectors) == 1 + 3 * 17 + 7 * 11 + 12 * 13
    for vague in (lambda: compound(fmpq(1)), lambda: inverse_norm(MATRIX, 2, integers([1, 1]))):
        with pytest.raises(ImpreciseError):
            vague()


def test_a_wide_ball_claims_no_digits():
    assert missing_bits(fmpq(-1), fmpq(1, 1000), 2) == 0
    assert missing_bits(fmpq(-1), fmpq(1, 999), 2) > 0
    assert missing_bits(fmpq(0), fmpq(1, 10**99), 2) > 0
    for radius, digits in ((fmpq(1, 1000), 2), (fmpq(1, 10), 0)):
        enclosure = to_enclosure(Ball.around(fmpq(1), radius), 0, 2)
        assert enclosure.digits == digits
        assert 1 - radius in enclosure
        assert 1 + radius in enclosure


def test_balls_hold_the_results_of_their_corners():
    rng = random.Random(0)

    def sample():
        middle = [fmpq(rng.choice([-1, 1]) * rng.randint(3, 9)) for _ in range(3)]
        radius = [fmpq(rng.randint(0, 2)) for _ in range(3)]
        corner = [m + rng.choice([-1, 1]) * r for m, r in zip(middle, radius, strict=True)]
        return Ball(fmpq_poly(middle), fmpq_poly(radius), 3), Ball.exact(fmpq_poly(corner), 3)

    for _ in range(200):
        (a, x), (b, y) = sample(), sample()
        for ball, exact in ((a - b, x - y), (a * b, x * y), (a / b, x / y), (a * -2, x * -2)):
            assert all((ball - exact).holds_zero(k) for k in range(3))
    with pytest.raises(ImpreciseError):
        1 / Ball.around(fmpq(1), fmpq(1))


@pytest.mark.parametrize("x", [fmpq(1, 10**30), fmpq(-7, 3), fmpq(1, 2), fmpq(5000)])
def test_the_exponential_has_its_bits(x):
    for bits in (1, 53, 700):
        value = exponential(x, bits)
        with mpmath.workprec(900):
            ratio = mpmath.exp(mpmath.mpf(int(x.p)) / int(x.q)) * int(value.q) / int(value.p)
            assert abs(ratio - 1) < mpmath.mpf(2) ** -bits
