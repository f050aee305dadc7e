"""`check` on formulas in several symbols."""

import random
from fractions import Fraction
from itertools import product

import pytest
import sympy
from flint import fmpq

import symbolic_db as sdb
from symbolic_db.algebra.positivity import possible_signs
from symbolic_db.algebra.roots import sign
from symbolic_db.algebra.symbolic import ring_of
from symbolic_db.conjectures.outcomes import UndecidedError

R, W = sdb.RationalFunction([0, 1]), sdb.RationalFunction([0, 1], variable="w")
POSITIVE = {"w": (0, None)}


@pytest.fixture(scope="module")
def fan():
    return sdb.Model(sdb.fan(2, sympy.Symbol("w"))).fixation_probability()


def test_equalities(fan):
    assert sdb.check((R + W) ** 2, "==", R**2 + 2 * R * W + W**2)
    assert sdb.check(fan, "==", "1/5", r=1)
    assert not sdb.check(fan, "==", "1/5")
    assert not sdb.check(R * W, "<", W * R)


def test_certificates(fan):
    assert sdb.check(fan, "<", 1) and sdb.check(fan, ">", "1/5", on=(1, None))
    assert sdb.check(fan.formula().diff(), ">", 0)
    assert sdb.check(R**2 + W**2, ">=", 2 * R * W)
    assert sdb.check(R**2 + W**2 + 1, ">", R * W + R, on={"w": (-3, 3)})
    assert "0 < r < 1, 0 < w" in sdb.check(fan, "<", "1/5", on={"r": (0, 1)}).method


def test_counterexamples_are_exact(fan):
    example = sdb.check(fan, ">", "1/5").counterexample
    assert fan.formula()(**example.point) == example.left <= example.right
    assert sdb.check(R**2 + W**2, ">", 2 * R * W).counterexample.point == {"r": 1, "w": 1}
    thin = sdb.check((R - 1000 * W) ** 2, ">", Fraction(1, 10**9), on=POSITIVE)
    assert ", w = " in str(thin.counterexample)
    assert not sdb.check(1 / (R - W) ** 2 - 1 / (R - W) ** 4, ">", 0)


def test_what_has_no_certificate_is_undecided():
    def claim(size):
        return sdb.check((R**2 - 2) ** 2 + (W**2 - 3) ** 2, ">", 0)  # false at one irrational point

    with pytest.raises(UndecidedError):
        claim(3)
    assert sdb.verify(claim, [3], jobs=1).verdict == "undecided"


def test_a_counterexample_is_saved_whole(tmp_path):
    report = sdb.verify(lambda size: sdb.check(R * W, "<", size), [3], jobs=1)
    sdb.save(report, tmp_path / "report.json")
    assert "w = " in sdb.render(report, "csv")
    assert sdb.render(sdb.load(tmp_path / "report.json")) == sdb.render(report)


def test_intervals_are_never_ignored(fan):
    for on, words in (({"x": (0, 1)}, "not on 'x'"), ({"w": (-1, 1)}, "valid range is 0 < w")):
        with pytest.raises(sdb.InputError, match=words):
            sdb.check(fan, "<", 1, on=on)
    assert sdb.check(fan.derivative(), "<", "1/2", on={"w": (1, None)})


def test_no_certificate_for_a_sign_that_changes_in_a_small_part_of_the_box():
    x, y = ring_of(("x", "y")).gens()
    square, left = [(fmpq(0), fmpq(1))] * 2, [(None, fmpq(0))] * 2
    assert possible_signs(x * y + 1, left) == {1}
    assert possible_signs((3 * x - 1) ** 2 + (3 * y - 1) ** 2 + 1, square) == {1}
    for polynomial in (3 * x - 1) ** 2 + (3 * y - 1) ** 2, 99 * x + 99 * y - 1, 9 * x * y - 8:
        assert possible_signs(polynomial, square) == {-1, 0, 1}


@pytest.mark.parametrize("seed", range(40))
def test_a_certificate_allows_every_sign_that_occurs(seed):
    rng, ring = random.Random(seed), ring_of(("x", "y"))
    terms = {e: rng.randint(-2, 6) for e in product(range(3), repeat=2) if rng.random() < 0.6}
    polynomial = ring.from_dict(terms) * (ring.gen(0) - ring.gen(1)) ** (2 * (seed % 2))
    ends = [(fmpq(0), None), (None, fmpq(1)), (fmpq(-1), fmpq(2)), (None, None), (fmpq(1), fmpq(3))]
    box, grid = rng.choices(ends, k=2), [fmpq(k, 4) for k in range(-20, 21)]
    axes = [[x for x in grid if (a is None or a < x) and (b is None or x < b)] for a, b in box]
    assert {sign(polynomial(*point)) for point in product(*axes)} <= possible_signs(polynomial, box)
