"""Rational functions, their signs and their maxima, against SymPy and known roots."""

import random
from fractions import Fraction as F
from math import prod

import mpmath
import pytest
import sympy
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ring_question

import symbolic_db as sdb
from symbolic_db.algebra.cancelling import cancel
from symbolic_db.algebra.expression import parse

r, x = sdb.RationalFunction([0, 1]), sympy.Symbol("r")
polynomials = st.lists(st.integers(-9, 9), min_size=1, max_size=5)
functions = st.builds(sdb.RationalFunction, polynomials, polynomials.filter(any))


@settings(max_examples=40)
@given(functions, functions)
def test_arithmetic_agrees_with_sympy(f, g):
    a, b = f.sympy(), g.sympy()
    pairs = [
        (f + g, a + b),
        (f - g, a - b),
        (f * g, a * b),
        (f.diff(), a.diff(x)),
        (2 - f**2, 2 - a**2),
    ]
    for ours, theirs in pairs + ([(f / g, a / b)] if g else []):
        assert sympy.cancel(ours.sympy() - theirs) == 0
        assert ours == sdb.RationalFunction(ours.numerator, ours.denominator)
        assert ours.denominator[-1] > 0


@given(functions)
def test_text_and_factors_give_the_function_back(f):
    assert sympy.cancel(sympy.sympify(str(f)) - f.sympy()) == 0
    assert sympy.cancel(parse(f.latex(), "r").sympy() - f.sympy()) == 0
    constant, factors = f.factors()
    assert constant * prod((factor**power for factor, power in factors), start=r**0) == f


def test_evaluation():
    f = (r**2 + 1) / (r - 2)
    assert f("1/2") == F(-5, 6)
    assert f.taylor(2, at=3) == [10, -4, 5]
    with mpmath.workdps(50):
        assert abs(f.mpmath(mpmath.pi + 0) - (mpmath.pi**2 + 1) / (mpmath.pi - 2)) < 1e-48
    with pytest.raises(sdb.InputError, match="pole"):
        f(2)
    assert len({f, f + 0, r / r, 1}) == 2


@pytest.mark.parametrize("shared", [0, 3, 450])
def test_cancelling_large_polynomials_agrees_with_flint(shared):
    rng = random.Random(shared)
    common, a, b = (
        fmpz_poly([rng.randint(-(2**90), 2**90) for _ in range(n + 1)]) for n in (shared, 420, 410)
    )
    for left, right in [(a * common * 6, b * common * 4), (a * common, -a), (a, a)]:
        divisor = left.gcd(right)
        assert cancel(left, right) == (left // divisor, right // divisor, divisor)


@given(
    st.dictionaries(
        st.fractions(-2, 6, max_denominator=9), st.sampled_from([1, 2, 3, -1, -2]), max_size=5
    )
)
def test_known_roots_and_poles_are_found_exactly(orders):
    f = prod(((r - root) ** order for root, order in orders.items()), start=r**2 + 1)
    pattern = f.signs()
    expected = [(root, root, abs(k), k < 0) for root, k in sorted(orders.items()) if root > 0]
    assert [(z.low, z.high, z.multiplicity, z.pole) for z in pattern.roots] == expected
    assert list(pattern.signs) == [1 if f(point) > 0 else -1 for point in pattern.samples]


@settings(max_examples=60)
@given(
    st.lists(st.integers(-20, 20), min_size=2, max_size=9).filter(any),
    st.sampled_from([(0, None), (1, None), (0, 1), (F(1, 3), 4)]),
)
def test_roots_agree_with_sympy(coefficients, interval):
    low, high = interval
    pattern = sdb.RationalFunction(coefficients).signs(low, high)
    roots = set(sympy.Poly(coefficients[::-1], x).real_roots())
    inside = sorted(z for z in roots if z > low and (high is None or z < high))
    assert all(found.low <= z <= found.high for found, z in zip(pattern.roots, inside, strict=True))


def test_a_dip_that_no_grid_would_find():
    f = (r - F(10**30 + 1, 10**30)) ** 2 - F(2, 10**80)
    assert f.signs().signs == (1, -1, 1)
    assert ((r - 10**40) ** 2 - 2).signs().signs == (1, -1, 1)
    assert repr((r - r).signs()) == "zero throughout"


def test_maxima():
    peak = (r / (r**2 + 2)).maximum(digits=60)
    assert peak.place.low**2 < 2 < peak.place.high**2
    assert peak.height.low**2 < F(1, 8) < peak.height.high**2
    assert peak.place.error < F(1, 10**60)
    two_peaks = 5 + r / 10 - (r - 1) ** 2 * (r - 3) ** 2
    assert 3 < two_peaks.maximum().place.centre < F(31, 10)
    assert 1 < two_peaks.maximum(0, 2).place.centre < F(11, 10)
    assert 1 in (-((r - 1) ** 2)).maximum().place


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (r / (r + 1), "no maximum"),
        (r**3 - 6 * r**2 + 9 * r, "no maximum"),
        (1 / (r - 1), "pole"),
        (5 - (r - 1) ** 2 * (r - 3) ** 2, "told apart"),
    ],
)
def test_a_maximum_that_does_not_exist_is_not_made_up(f, words):
    with pytest.raises(sdb.InputError, match=words):
        f.maximum()


def test_the_time_rises_and_then_falls():
    tau = ring_question(10, 1, "time").formula()
    peak = tau.maximum()
    assert tau.diff().signs().signs == (1, -1)
    assert tau.diff()(peak.place.low) > 0 > tau.diff()(peak.place.high)


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("(2N−6)/2N", "(2*N - 6)/(2*N)"),
        ("1 - 3/N", "1 - 3/N"),
        ("1/2*N", "1/2*N"),
        ("2N^2d", "2*N**2*d"),
        ("-N**2", "-N**2"),
        ("2^3^2", "2**(3**2)"),
        ("N^-1", "N**(-1)"),
        ("N²/(N−1)(N+1)", "N**2/((N - 1)*(N + 1))"),
        (r"\frac{2N - 6}{2N}", "(2*N - 6)/(2*N)"),
        ("0.5·N", "(1/2)*N"),
    ],
)
def test_formulas_read_as_papers_print_them(text, read):
    assert str(parse(text, "Nd")) == read
    assert str(parse(text, "Nd")(N=7, d=2)) == str(
        sympy.sympify(read, {"N": sympy.Integer(7), "d": 2})
    )


@pytest.mark.parametrize(
    "text",
    ["", "N +", "2 3", "N2", "x", "(N", "N)", "1/0", "N^0.5", "9^9^9", "N^99999999", "(" * 5000,
     "-" * 5000 + "N", "__import__('os').system('true')", "N.real"],
)  # fmt: skip
def test_bad_formulas_are_refused(text):
    with pytest.raises(sdb.Error):
        parse(text, "Nd")
