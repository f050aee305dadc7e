"""A computed float of any library never reaches a verdict, and a typed one means what was typed."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy

import symbolic_db as sdb
from symbolic_db.algebra.floats import prints_a_float
from symbolic_db.algebra.rational import to_exact
from symbolic_db.algebra.rounding import is_rounded

psi = sdb.Model(sdb.ring(3)).fixation_probability()
f = psi.formula()  # 1/3 at r = 1
tenth = sdb.Rational(1, 10)

with mpmath.workdps(50):
    LONG_THIRD, LONG_TENTH = mpmath.mpf(1) / 3, mpmath.mpf("0.1")
NUMPY = np.float16, np.float32, np.float64, np.longdouble
THIRDS = [
    *(kind(1) / kind(3) for kind in (float, *NUMPY, mpmath.mpf, sympy.Float, Decimal)),
    *(LONG_THIRD, Decimal(1 / 3), sympy.Rational(1, 3).evalf(30), sdb.Rational(1 / 3)),
]
TENTHS = [kind("0.1") for kind in (float, *NUMPY, mpmath.mpf, sympy.Float, Decimal)] + [LONG_TENTH]


def on_weight(weight):
    graph = sdb.Model(nx.Graph([(0, 1, {"weight": weight}), (1, 2)])).graph.to_networkx()
    return sdb.Model(graph).fixation_probability()


@pytest.mark.parametrize("third", THIRDS, ids=repr)
def test_no_route_takes_a_computed_float_to_a_check(third):
    for route in [
        lambda: sdb.check(psi, ">", third, r=1),
        lambda: sdb.check(f - sdb.RationalFunction([third]), ">", 0, r=1),
        lambda: sdb.check(f, ">", 0, r=third),
        lambda: sdb.check(f, ">", 0, on=(third, None)),
        lambda: sdb.check(f, ">", 0, on=(0, third)),
        lambda: sdb.check(f(third), ">", 0),
        lambda: sdb.check(psi.exact(third), ">", 0),
        lambda: sdb.check(psi.enclose(third), ">", 0),
        lambda: sdb.check(psi.derivative(at=third), ">", 0),
        lambda: sdb.check(on_weight(third), ">", 0),
        lambda: sdb.check(on_weight(third).taylor(1)[1], ">", 0),
        lambda: sdb.guess(lambda n: f(third) * n),
    ]:
        with pytest.raises(sdb.InputError, match="rounded float"):
            route()
    assert abs(f(third) - f("1/3")) < 0.001


@pytest.mark.parametrize("typed", TENTHS, ids=repr)
def test_a_typed_float_is_the_decimal(typed):
    assert sdb.check(tenth, "==", typed)
    assert sdb.verify(lambda n: tenth == typed and not tenth < typed, [1])


def test_the_mark_survives_each_operation():
    g, x = f - 1 / 3, f(1 / 3)
    interval = sdb.Enclosure.between(to_exact(1), to_exact(2), 3)
    for result in [
        *(-g, g**2, 1 / g, f * g, f + x, x + f, g.diff(), g(2), g.taylor(1)[1], g.factors()[0]),
        *(f.taylor(1, at=1 / 3)[0], g.signs().samples[0], (-g * g - 1).maximum().height),
        *(-x, abs(x), x**2, F(1, 2) + x, tenth / x, 2 - x, sdb.Rational(x), copy.deepcopy(x)),
        *(f(1) - 1 / 3, (f(1) - 1 / 3) * 2, interval - x, (interval * x).low, -(interval + 1 / 3)),
        *pickle.loads(pickle.dumps([g, x])),
    ]:
        assert is_rounded(result)
    assert not is_rounded([f - 0.25, f(1.1), tenth + F(1, 3), interval - 0.5, f.taylor(2)])


@pytest.mark.parametrize(
    "claim",
    [
        lambda n: f(1) > 1 / 3,
        lambda n: 1 / 3 < f(1),  # noqa: SIM300
        lambda n: f(1) == 1 / 3,
        lambda n: f(1) > np.float32(1 / 3),
        lambda n: mpmath.mpf(1) / 3 < f(1),
        lambda n: f(1) - 1 / 3 == 0,
        lambda n: float(f(1)) == 1 / 3,
        lambda n: f.mpmath(1) * 3 == 1,
        lambda n: sdb.check(float(f(1)) - 1 / 3, "==", 0),
        lambda n: sdb.check(F((f - 1 / 3)(1)), ">", 0),
        lambda n: f - 1 / 3 != f - F(1, 3),
        lambda n: (f - 1 / 3).signs(1).signs == (1,),
        lambda n: psi.simulate(2, runs=10).estimate > 0,
        lambda n: on_weight(1 / 3).exact(1) > 0,
        lambda n: psi.enclose(1).value > 0.3,
        lambda n: psi.enclose(1, 30) > 1 / 3,
    ],
)
def test_no_route_takes_a_computed_float_to_a_verdict(claim):
    [result] = sdb.verify(claim, [3]).results
    assert result.verdict == "undecided" and "rounded float" in result.reason


def test_a_claim_may_print_floats_beside_its_checks():
    assert sdb.verify(lambda n: print(float(f(1))) or sdb.check(f(1), "==", "1/3"), [3])
    assert sdb.verify(lambda n: print(f"{f(1):.3f}") or f(1) > 0.3, [3])


def test_an_mpmath_number_keeps_every_digit():
    assert abs(to_exact(LONG_THIRD) - to_exact("1/3")) < to_exact("1e-50")
    assert f("1/3") in psi.enclose(LONG_THIRD, 45)
    for digits in (5, 40):
        for r in (1, 2, "1/3"):
            enclosure = psi.enclose(r, digits)
            assert enclosure.value in enclosure
    with mpmath.workdps(200):
        exact = sdb.Enclosure.between(to_exact("0.4"), to_exact("0.4"), 5)
        assert exact.value in exact


def test_a_file_shows_a_computed_float_by_its_digits():
    assert all(map(prints_a_float, [str(1 / 3), str(1 / 7e9), f"{1 / 6:.18e}", f"{2 / 3:.15g}"]))
    assert not any(map(prints_a_float, ["0.25", f"{0.25:.18e}", "1/3", "1" * 17, "0." + "3" * 30]))
