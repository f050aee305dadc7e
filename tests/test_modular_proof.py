"""Each check behind a proved formula says no to a wrong candidate."""

from math import prod
from random import Random

import numpy as np
import pytest
from flint import fmpz_poly
from support import ring_question

from symbolic_db.solvers.modular import numerators, proof, remainders
from symbolic_db.solvers.modular.primes import prime_batch
from symbolic_db.solvers.modular.proof import Bounds
from symbolic_db.solvers.modular.residues import Digits, combine, to_moduli


def norm(polynomial):
    return sum(map(abs, polynomial.coeffs()))


def test_a_congruent_but_wrong_candidate_is_never_proved():
    """P/Δ against N/(c·D), with the largest modulus that cannot tell them apart."""
    random, tight = Random(1), 0
    for _ in range(3000):
        delta, p, d, n = (
            fmpz_poly([random.randint(-16, 16) for _ in range(random.choice([1, 1, 3]))])
            for _ in range(4)
        )
        multiple = random.choice([-5, 1, 2, 9])
        modulus = (delta * n - multiple * d * p).content()
        if modulus:
            bounds = Bounds(*[(norm(f) - 1).bit_length() for f in (delta, p, d)])
            assert not proof.is_proved(bounds, [fmpz_poly(), n], multiple, modulus)
            tight += proof.is_proved(bounds, [n], multiple, modulus * 9 // 8)
    assert tight


def test_the_modulus_must_exceed_both_sides():
    bounds, candidate = Bounds(10, 7, 5), [fmpz_poly([1]), fmpz_poly([3, -15])]
    assert not proof.is_proved(bounds, candidate, 3, 2**14 + 3 * 2**12)
    assert proof.is_proved(bounds, candidate, 3, 2**14 + 3 * 2**12 + 1)
    assert not proof.is_proved(bounds, candidate, 0, 2**99)
    assert not proof.is_proved(bounds, candidate, 3, 7)
    assert not proof.is_proved(bounds, candidate, -4, 2**15)
    assert proof.is_proved(bounds, candidate, -4, 2**15 + 1)


def test_norms_are_bounded():
    full = fmpz_poly([-255, 255] * 7 + [255])
    assert 2**11 < norm(full) <= 2 ** proof.norm_bits(full) == 2**12
    assert proof.norm_bits(fmpz_poly([7, 7, 7])) == 5


@pytest.mark.parametrize("degree", [3, 7, 15, 31])
def test_a_cofactor_may_be_larger_than_its_multiple(degree):
    delta = fmpz_poly([1] + [0] * (degree - 1) + [1])
    for factor, _ in delta.factor()[1]:
        assert norm(delta // factor) <= 2 ** proof.cofactor_bits(1, degree, factor)
    assert proof.cofactor_bits(100, 7, fmpz_poly([5, 0, 0, 0, 0, 10])) == 103
    assert proof.cofactor_bits(100, 9, fmpz_poly([5, 0, 10])) == 125
    assert proof.cofactor_bits(103, 9, fmpz_poly([5, 0, 10])) == 128


def test_palindromes():
    for coefficients in ([4], [1, 1], [1, 5, 1], [1, 5, 5, 1]):
        assert proof.is_palindrome(fmpz_poly(coefficients))
    for coefficients in ([0, 1], [2, 5, 1], [1, 5, 6, 1], [1, 2, 3, 4, 2, 1], [0, 1, 1]):
        assert not proof.is_palindrome(fmpz_poly(coefficients))


@pytest.mark.parametrize(
    ("degree", "overlap", "shared"), [(6, 1, [3]), (7, 1, [3, 4]), (6, 2, [2, 3, 4])]
)
def test_halves_must_agree_on_every_shared_term_and_prime(degree, overlap, shared):
    primes, series = (7, 11), np.arange(48.0).reshape(8, 3, 2)
    middle = {k: (series[k].copy(), series[degree - k] - primes * series[k]) for k in shared}
    assert proof.halves_agree(middle, degree, overlap, primes)
    for term in shared:
        fewer = {k: pair for k, pair in middle.items() if k != term}
        assert not proof.halves_agree(fewer, degree, overlap, primes)
        for place in np.ndindex(3, 2):
            wrong = series[term].copy()
            wrong[place] += primes[1 - place[1]]
            spoilt = {**middle, term: (wrong, middle[term][1])}
            assert not proof.halves_agree(spoilt, degree, overlap, primes)


def test_tables_of_different_shapes_are_not_congruent():
    assert not proof.are_congruent(np.zeros((1, 2)), np.zeros((3, 2)), (7, 11))
    assert not proof.are_congruent(np.zeros((3, 2)), np.zeros((1, 2)), (7, 11))


def test_a_lift_is_checked_against_every_lucky_prime():
    true, batches = [-(3**200), 0, 5**100], [prime_batch(49, k) for k in range(2)]
    lucky = [False] + [True] * 15
    parts = [combine(Digits.of(true).modulo(to_moduli(b)), 1, b, lucky) for b in batches]
    assert remainders.agrees_with_parts([6 * fmpz_poly(true)], 6, parts, 1)
    all_but_one = prod(batches[0]) * prod(batches[1][:-1])
    for wrong in ([*true[:2], true[2] + all_but_one], true[:2], [*true, 1], [-x for x in true]):
        assert not remainders.agrees_with_parts([fmpz_poly(wrong)], 1, parts, 1)


@pytest.mark.parametrize("most_for_flint", [0, 10**9])
@pytest.mark.usefixtures("with_and_without_mirror")
def test_the_solver_heeds_the_checks(most_for_flint, monkeypatch):
    """The first lift is off by its own modulus, so it is right modulo the primes that it used."""
    lift, lifts = numerators._lift_outputs, []

    def spoilt(known, outputs):
        found, multiple = lift(known, outputs)
        lifts.append(known.modulus)
        return [found[0] + known.modulus * (len(lifts) == 1)], multiple

    monkeypatch.setattr(remainders, "_MOST_BYTES_FOR_FLINT", most_for_flint)
    monkeypatch.setattr(numerators, "_lift_outputs", spoilt)
    assert ring_question(20, 1).formula("modular")("7/5") == ring_question(20, 1).exact("7/5")
    assert len(lifts) > 1
