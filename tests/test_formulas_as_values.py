"""Formulas in ordinary Python: variables, domains, arrays, SymPy and expansions."""

import json
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

import symbolic_db as sdb
from symbolic_db import InputError, RationalFunction
from symbolic_db.algebra.expression import parse
from symbolic_db.algebra.float_values import leading_bits
from symbolic_db.algebra.formula_data import formula_data, read_formula
from symbolic_db.algebra.symbolic_function import SymbolicFunction
from symbolic_db.process.validity import named_formula

R, W = RationalFunction([0, 1]), RationalFunction([0, 1], variable="w")
r, w = sympy.symbols("r w")
F = (R**2 * W + 3) / ((R + W) * (2 * R + 1))
EXPRESSION = (r**2 * w + 3) / ((r + w) * (2 * r + 1))


@pytest.fixture(scope="module")
def game():
    question = sdb.Model(sdb.ring(4), fitness=sdb.donation(5, 1)).fixation_probability()
    return named_formula(question.formula(), question._query.process)


def test_a_function_keeps_its_variable():
    f = (W + 1) / (W**2 + 2)
    assert (str(f), f.symbols, f(w=2), f.sympy()) == (
        "(w + 1)/(w^2 + 2)",
        ("w",),
        0.5,
        (w + 1) / (w**2 + 2),
    )
    for g in (-f, f**2, f.diff(), f.diff("w", 2), 1 - f, f.as_rounded(), f.factors()[1][0][0]):
        assert g.variable == pickle.loads(pickle.dumps(g)).variable == "w"
    assert f != (R + 1) / (R**2 + 2)
    assert f.taylor(1).latex() == r"\frac{2}{3} - \frac{1}{9} (w - 1) + O((w - 1)^{2})"
    with pytest.raises(InputError, match="no symbol 'r'"):
        f(r=2)


def test_a_game_keeps_its_domain(game):
    assert game.domain == (2 * game - 1).diff().domain == (Fraction(-1, 5), 1)
    assert game(delta=0) == game.taylor(1)[0] == Fraction(1, 4)
    assert (game - Fraction(1, 4)).signs().signs[:2] == (1, -1)
    for refused in (lambda: game(1), lambda: game(np.array([0, 2.0])), lambda: game.signs(0, 3)):
        with pytest.raises(InputError, match="-1/5 < delta < 1"):
            refused()
    with pytest.raises(InputError, match="not for large delta"):
        game.expansion(1)


def test_arrays_are_rounded_once_at_any_degree():
    f = (R - 1) ** 41 * R**900 / ((R + 3) ** 941 + 1)
    points = np.array([[1e-3, 1 + 2**-9], [50.0, 1e300]])
    assert f(points).tolist() == [[float(f(Fraction(x))) for x in row] for row in points.tolist()]
    assert np.isnan((1 / (R - 1))(np.arange(3))).tolist() == [False, True, False]
    grid = F(r=np.array([[1.0], [2.0]]), w=np.array([1, 2, 3]))
    assert grid.shape == (2, 3) and grid[1, 2] == F(np.array([2.0]), "3")[0] == 0.6
    with pytest.raises(InputError, match="for w too"):
        F(np.ones(2))


@pytest.mark.parametrize("seed", range(20))
def test_leading_bits_hold_the_value(seed):
    rng = random.Random(seed)
    coefficients = [
        rng.getrandbits(rng.choice([1, 40, 900])) * rng.choice([1, -1]) for _ in range(60)
    ]
    x = Fraction(
        rng.getrandbits(rng.choice([3, 70])) * rng.choice([2, -2]) + 1, rng.getrandbits(40) + 1
    )
    value, error, shift = leading_bits(coefficients, sdb.Rational(x).flint())
    exact = sum(c * x**k for k, c in enumerate(coefficients))
    assert abs(exact / Fraction(2) ** shift - value) < error


def test_sympy_goes_in_and_comes_out():
    s = sympy.Symbol("s")
    assert (R / (R + 1))(1 + s) == (1 + s) / (2 + s)
    assert sympy.simplify(F(r=w, w=r) - EXPRESSION.subs({r: w, w: r}, simultaneous=True)) == 0
    assert (
        sympy.cancel(F.sympy() - EXPRESSION)
        == sympy.cancel(sympy.sympify(str(F)) - EXPRESSION)
        == 0
    )
    positive = sympy.Symbol("w", positive=True)
    assert F.sympy(positive).free_symbols == {r, positive}
    assert sympy.latex(R / (R + 1)) == r"\frac{r}{(r + 1)}".replace("(r + 1)", "r + 1")
    assert sympy.latex(F) == r"\frac{r^{2} w + 3}{(2 r + 1) (r + w)}"


def test_several_symbols_behave_as_in_sympy():
    assert isinstance(F, SymbolicFunction) and F.symbols == ("r", "w")
    assert (
        F(2, "1/3") == F({w: "1/3", r: 2}) == F(w="1/3")(2) == F(r=2)(w="1/3") == Fraction(13, 35)
    )
    assert sympy.cancel(F.diff(w, 2).sympy() - EXPRESSION.diff(w, 2)) == 0
    constant, factors = (F * 6).factors()
    assert (constant, len(factors)) == (6, 3)
    assert math.prod(f**k for f, k in factors) == F
    assert F - F == 0 and hash(F * R / F) == hash(R) and F * R / F == R
    assert (F * (1 / 3)).rounded and F(w=1 / 3).rounded and not F(w=0.5).rounded


@pytest.mark.parametrize("f", [F, F / R**2, F * R**2, F(w=2) * R**2, F(w=2) / R**2])
def test_expansions_for_large_and_small_r(f):
    t = sympy.Symbol("t")
    for at, place in ((math.inf, 1 / t), (0, t)):
        expected = sympy.series(sympy.cancel(f.sympy().subs(r, place)), t, 0, 2).removeO()
        assert sympy.cancel(f.expansion(1, at).sympy().subs(r, place) - expected) == 0


@pytest.mark.parametrize("f", [F, W, R, F - F])
def test_formulas_survive_as_data(f, game):
    for g in (f, f * game):
        for copy in (
            read_formula(json.loads(json.dumps(formula_data(g)))),
            pickle.loads(pickle.dumps(g)),
        ):
            assert (copy, copy.symbols, copy.domain) == (g, g.symbols, g.domain)


def test_names_may_have_several_letters():
    assert str(parse("2w_in w + w1^2 ww", ["w", "w1", "w_in"])) == "2*w_in*w + w1**2*w*w"
    for text in ("w2", "wx", "cost"):
        with pytest.raises(InputError, match="not expected"):
            parse(text, ["w", "c"])
