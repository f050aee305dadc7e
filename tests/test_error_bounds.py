"""The bounds behind certified digits, at the edges where a slip of one bit or one sign shows."""

import random
from itertools import product

import mpmath
import numpy as np
import pytest
from flint import fmpq, fmpq_poly

from symbolic_db.algebra.balls import Ball, binary_place, exponential
from symbolic_db.algebra.series import divide_series
from symbolic_db.model.digits import to_enclosure
from symbolic_db.solvers.certified import proved_bits
from symbolic_db.solvers.certified_series import inverse_norm
from symbolic_db.solvers.cube.proof import proved_error
from symbolic_db.solvers.sparse_matrix import SparseMatrix, integers


def one_by_one(entry):
    return SparseMatrix(integers([entry]), np.array([], int), np.array([], int), integers([]))


def bits_of(entry, x, right, witness):
    vectors = (integers([value]) for value in (x, right, witness))
    return proved_bits(one_by_one(entry), *vectors, np.array([True]))


def test_the_bits_of_a_solve_are_never_too_many():
    """With one unknown the true error is the residual over the entry, and the bound is near it."""
    spare = []
    for entry, x, residual, witness in product((1, 3, 4), (1, 64, 127), (-7, 1, 4), (1, 4, 7)):
        error = fmpq(abs(residual), entry * x)
        spare.append(fmpq(2) ** -bits_of(entry, x, entry * x + residual, witness) / error)
    assert 1 <= min(spare) < 2
    assert bits_of(1, 0, 1, 1) is None and bits_of(1, 1, 1, 0) is None


def test_a_small_witness_bounds_the_inverse():
    assert inverse_norm(one_by_one(1), fmpq(1, 2), integers([1])) == 2


@pytest.mark.parametrize("middle", [fmpq(-3), fmpq(0), fmpq(3)])
@pytest.mark.parametrize("radius", [fmpq(1, 10**40), fmpq(1, 2), fmpq(5)])
def test_an_enclosure_holds_its_ball_and_has_its_digits(middle, radius):
    enclosure = to_enclosure(Ball.around(middle, radius), 0, 10)
    assert middle - radius in enclosure and middle + radius in enclosure
    assert not enclosure.digits or enclosure.error * 10**10 <= abs(enclosure.centre)


def test_balls_hold_the_results_of_plain_series():
    rng = random.Random(0)

    def sample(spread):
        middle = [fmpq(rng.choice([-1, 1]) * rng.randint(9, 30), 7) for _ in range(3)]
        radius = [spread * rng.randint(1, 5) for _ in range(3)]
        corner = [m + rng.choice([-1, 1]) * r for m, r in zip(middle, radius, strict=True)]
        return Ball(fmpq_poly(middle), fmpq_poly(radius), 3), fmpq_poly(corner)

    for spread in [fmpq(0), fmpq(1, 10**9), fmpq(1, 9)] * 20:
        (a, x), (b, y) = sample(spread), sample(spread)
        for ball, series in [
            *((-a, -x), (a + b, x + y), (5 - a, 5 - x), (a * b, x * y), (a * -3, x * -3)),
            *((a / b, divide_series(x, y, 3)), (2 / b, divide_series(fmpq_poly([2]), y, 3))),
        ]:
            assert ball.terms == 3 and ball.bounds() == ball.bounds(0)
            for k in range(3):
                low, high = ball.bounds(k)
                assert low <= series[k] <= high <= low + 10**6 * spread
    assert Ball.exact(fmpq_poly([0, 1]), 2).holds_zero() and Ball.exact(1).terms == 1


def test_binary_places():
    for value in (fmpq(1), fmpq(-7, 8), fmpq(8, 7), fmpq(1, 1023), fmpq(1023)):
        assert fmpq(1, 2) < abs(value) / fmpq(2) ** binary_place(value) < 2


@pytest.mark.parametrize("x", [0, 1, fmpq(15, 2), -127])
def test_the_exponential_at_whole_and_awkward_points(x):
    for bits in (1, 8, 200):
        value, point = exponential(fmpq(x), bits), fmpq(x)
        with mpmath.workprec(400):
            ratio = (
                mpmath.exp(mpmath.mpf(int(point.p)) / int(point.q)) * int(value.q) / int(value.p)
            )
            assert abs(ratio - 1) < mpmath.mpf(2) ** -bits


@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_a_zero_proves_nothing_without_the_matrix(zero):
    def error(x, below):
        vectors = (np.array([value]) for value in (x, 2.0**-10, 1.0, below, True))
        return proved_error(*vectors)

    assert 2**-8 < error(0.5, 0.5) < 2**-7
    assert error(zero, 0.5) == error(0.5, zero) == np.inf
