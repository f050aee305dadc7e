"""Guesses a common denominator, by Berlekamp–Massey on a random combination of the states.

Nothing here is trusted: a wrong guess fails when its numerators are sought.
"""

from collections.abc import Callable

from flint import fmpz, fmpz_poly

from ...algebra.reconstruction import MARGIN, Fractions, centred, clear_denominators
from ...runtime.workers import Runner
from ..lanes import LANES
from . import kernels
from .batch import find_denominator
from .batches import Batches
from .pencil import Pencil
from .primes import MOST_BITS, prime_batch
from .program import Program
from .remainders import Remainders
from .residues import Digits, Primes, Residues, combine, to_moduli

_FIRST_TERMS = 512
# A series this much longer than twice its recurrence has shown all of it.
_SPARE_TERMS = 16
# With a mirror, neighbouring coefficients share a large factor. Lifting them as fractions then
# takes about 60% of the primes on a ring, which is worth its cost from a few batches on.
_PERCENT_TRIED_FIRST = 56
_FEWEST_BATCHES_TO_SPARE = 6


def guess_denominator(
    pencil: Pencil,
    program: Program,
    attempt: int,
    runner: Runner,
    check_size: Callable[[int, int], None],
) -> fmpz_poly:
    """Return a primitive polynomial. `check_size` hears its likely terms and bits first."""
    batches = Batches(runner, program, find_denominator, "Denominator", first=attempt)
    degree = pencil.degree // 2 + 1 if pencil.mirror else pencil.degree
    most = 2 * degree + 8
    # A checkpoint names its pieces by their terms, which must not depend on the number of cores.
    pilots = 1 if runner.records or batches.is_small(most // 8) else min(runner.jobs, 4)
    parts = _find_degree(batches, pilots, most if attempt else min(most, _FIRST_TERMS), most)
    length = parts[0].terms
    terms = most if attempt else min(most, 2 * length + 4)
    size = pencil.bits
    if pencil.mirror:  # in s the coefficients stay near the constant term
        size = min(size, (3 * program.determinant.bit_length() + size) // 4)
    # A denominator of low degree is usually small too, and is then found as a fraction.
    likely = bits = min(size, 2 * size * length // (degree + 1)) + 2 * MARGIN
    check_size(2 * length if pencil.mirror else length, likely)
    if pencil.mirror and batches.needed(likely, []) >= _FEWEST_BATCHES_TO_SPARE:
        bits = likely * _PERCENT_TRIED_FIRST // 100
    fractions = Fractions()
    while True:
        if missing := batches.needed(bits, parts):
            if bits < likely:  # more may well be needed, so no core is left idle
                missing = min(missing + -missing % runner.jobs, batches.needed(likely, parts))
            parts = _longest([*parts, *batches.run(batches.take(missing), terms)])
            if parts[0].terms > length:
                length, fractions = parts[0].terms, Fractions()
            continue
        remainders = Remainders(parts, 1, runner.jobs)
        residues, modulus = list(remainders.coefficients()), remainders.modulus
        have, lifted = modulus.bit_length(), None
        if have >= likely:
            lifted = clear_denominators(residues, modulus, program.determinant)
        if not lifted and fractions.extend(residues[len(fractions) :], modulus):
            lifted = fractions.over_one_denominator()
        if lifted:
            guess = fmpz_poly(lifted[0])
            guess //= guess.content()
            return unfold(guess, runner.jobs) if pencil.mirror else guess
        if bits > 4 * pencil.bits + 4096:  # the series was too short: let the proof say so
            return fmpz_poly([1])
        bits = min(likely, have * 33 // 32) if have < likely else have * 5 // 4


def _find_degree(batches: Batches, pilots: int, terms: int, most: int) -> list[Residues]:
    """Run the first batches, trying short series first in case the degree is low."""
    numbers = batches.take(1)
    while terms < most:
        parts = batches.run(numbers, terms)
        if 2 * parts[0].terms + _SPARE_TERMS <= terms:
            return parts
        terms = (
            4 * terms if 16 * terms <= most else most
        )  # a try is wasted unless it is far shorter
    return _longest(batches.run(numbers + batches.take(pilots - 1), most))


def _longest(parts: list[Residues]) -> list[Residues]:
    """Drop the batches whose primes were all unlucky, and so gave a shorter recurrence."""
    length = max(part.terms for part in parts)
    return [part for part in parts if part.terms == length]


def unfold(folded: fmpz_poly, jobs: int) -> fmpz_poly:
    """Return (1 + r)^(2h + 1) · C(s), for C of degree h and s = r/(1 + r)².

    A function of s has a pole of even order at r = −1, so one more factor covers an odd order.

    >>> unfold(fmpz_poly([2, 3]), 1).coeffs()
    [2, 9, 9, 2]
    """
    length, digits = len(folded), Digits.of(folded)
    bits = max(folded[k].bit_length() + 2 * (length - k) for k in range(length))
    count = (bits + length.bit_length() + 2) // (LANES * MOST_BITS - 1) + 1
    pieces = {str(k): (digits, prime_batch(MOST_BITS, k)) for k in range(count)}
    small = length < _FIRST_TERMS
    parts = Runner(jobs).map(_unfold_batch, pieces, label="Unfolding", threads=True, small=small)
    remainders = Remainders(parts, 1, jobs)
    half = [centred(c, remainders.modulus) for c in remainders.coefficients()]
    half += [fmpz()] * (length - len(half))
    return fmpz_poly(half + half[::-1])


def _unfold_batch(digits: Digits, primes: Primes) -> Residues:
    moduli = to_moduli(primes)
    values = digits.modulo(moduli)
    kernels.unfold(values, moduli)
    return combine(values, 1, primes, [True] * LANES)
