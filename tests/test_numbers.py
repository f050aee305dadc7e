"""The numbers that the package returns format, convert and compare as Python's do, or better."""

import operator
from collections import Counter
from fractions import Fraction as F
from itertools import pairwise
from math import inf, prod

import networkx as nx
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import symbolic_db as sdb
from symbolic_db.algebra.extrema import maximum
from symbolic_db.algebra.rational import to_exact
from symbolic_db.algebra.signs import sign_pattern

r = sdb.RationalFunction([0, 1])
SPECS = (
    ".4f",
    ".0f",
    "f",
    "e",
    ".0e",
    ".3E",
    "g",
    ".3g",
    "#.3g",
    ".1%",
    "+012.2f",
    "*^14,.1f",
    "z.1f",
)
FRACTIONS = st.fractions(-9, 9, max_denominator=50)


def between(low, high, digits=6):
    return sdb.Enclosure.between(to_exact(low), to_exact(high), digits)


@given(st.floats(allow_nan=False, allow_infinity=False).filter(bool), st.sampled_from(SPECS))
def test_a_rational_formats_as_the_same_float_does(number, spec):
    if "%" in spec:  # a float is rounded when it is multiplied by 100
        number = int(number) % 1000 / 8
    assert format(sdb.Rational(F(number)), spec) == format(number, spec)


def test_numbers_of_any_size_format_and_convert():
    near_one, huge = sdb.Rational(7**9000 + 1, 7**9000), sdb.Rational(10**5000)
    assert (f"{near_one:.4f}", float(near_one), f"{near_one}") == ("1.0000", 1, str(near_one))
    assert (f"{huge:.1e}", f"{huge:>9}", float(huge)) == ("1.0e+5000", str(huge), float("inf"))
    coefficient = (r * huge).numerator[1]
    assert f"{coefficient}" == f"{coefficient:d}" == str(huge)
    assert f"{sdb.Rational(999_996, 1000):.4e}" == "1.0000e+03"


@pytest.mark.parametrize("show", [sympy.latex, sympy.sstr, sympy.pretty, sympy.srepr, sympy.pycode])
def test_sympy_prints_our_numbers_as_its_own(show):
    assert show(sdb.Rational(-1, 3)) == show(sympy.Rational(-1, 3))
    assert show((7 * r).numerator[1]) == show(sympy.Integer(7))


def test_roots_enclosures_and_crossings_format_and_convert():
    [root], [crossing] = (
        (r**2 - 2).signs().roots,
        sdb.classify(nx.from_graph6_bytes(b"EUZO")).crossings,
    )
    for number, text in [(root, "1.4142"), (between("1/3", "1/3"), "0.3333"), (crossing, "4.5689")]:
        assert f"{number:.4f}" == f"{float(number):.4f}" == text
        assert f"{number:>30}" == str(number).rjust(30)
    assert str(crossing) == "4.56890343" and crossing == (crossing.low, crossing.high)


@given(st.lists(FRACTIONS, min_size=6, max_size=6))
def test_arithmetic_encloses_the_true_result(numbers):
    (a, x, b), (c, y, d) = sorted(numbers[:3]), sorted(numbers[3:])
    left, right = between(a, b), between(c, d)
    assert -x in -left and abs(x) in abs(left)
    assert all(x**k in left**k for k in (0, 1, 2, 3))
    assert 0 in left**2 or x**-2 in left**-2
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        if operation is operator.truediv and 0 in right:
            with pytest.raises(sdb.InputError, match="may be zero"):
                left / right
            continue
        for operands in [(left, right), (x, right), (left, y)]:
            assert operation(x, y) in operation(*operands)


def test_a_difference_claims_only_the_digits_that_are_left():
    psi = sdb.Model(sdb.ring(5)).fixation_probability()
    difference = psi.enclose("2.000001", 12) - psi.enclose(2, 12)
    assert psi.exact("2.000001") - psi.exact(2) in difference
    assert 3 <= difference.digits <= 8
    assert difference.error * 10**difference.digits < difference.centre


def test_a_comparison_answers_only_if_it_is_sure():
    low, middle, high = between(1, 2), between("3/2", 4), between(3, 5)
    assert low < high and high >= low and not low > high and F(1, 2) < low <= 2
    assert low.overlaps(middle) and not low.overlaps(high)
    assert sdb.check(low, "<", high) and not sdb.check(low, "==", high)
    for doubtful in [
        lambda: low < middle,
        lambda: middle >= 2,
        lambda: low < 2,
        lambda: low <= low,
        lambda: sdb.check(low, "==", low),
        lambda: sdb.check(middle, ">", 2),
    ]:
        with pytest.raises(sdb.InputError, match="overlap"):
            doubtful()
    assert low == between(1, 2) != middle
    assert "overlap" in sdb.verify(lambda n: low == between(1, 2), [1]).results[0].reason


def test_a_multiple_keeps_its_digits():
    enclosure = sdb.Model(sdb.ring(5)).fixation_probability().enclose(2, 12)
    assert {(enclosure * k).digits for k in (1, 2, 6, 24, 120, 720)} == {12}


@given(
    st.lists(st.integers(-3, 3), max_size=4),
    st.integers(0, 5),
    st.sampled_from([None, -4, -2, F(-1, 2), 0]),
    st.sampled_from([None, -1, 0, 1, 3]),
)
def test_signs_on_either_side_of_zero(zeros, square, low, high):
    assume(None in (low, high) or low < high)
    f = prod((r - zero for zero in zeros), start=r**2 - square)
    pattern = sign_pattern(*f.flint(), low, high)
    roots = Counter([*zeros, -(square**0.5), square**0.5])
    inside = sorted(x for x in roots if (low is None or low < x) and (high is None or x < high))
    assert [float(root) for root in pattern.roots] == pytest.approx(inside)
    assert [root.multiplicity for root in pattern.roots] == [roots[x] for x in inside]
    ends = [-inf if low is None else low, *inside, inf if high is None else high]
    for (a, b), x, sign in zip(pairwise(ends), pattern.samples, pattern.signs, strict=True):
        assert a < x < b and f(x) * sign > 0


def test_a_maximum_below_zero():
    best = maximum(*(-r / (r**2 + 2)).flint(), None, None, 10)
    assert best.place < 0 and 2 in best.place * best.place and F(1, 8) in best.height * best.height
    with pytest.raises(sdb.InputError, match="at an end"):
        maximum(*(r - r**3).flint(), None, None, 10)
