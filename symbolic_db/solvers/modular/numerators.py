"""Finds the numerators over a guessed denominator, with more primes until `proof` accepts them.

Sweeping with the denominator as the source gives its product with the unknown. That series must
end, at every state and modulo every prime, or else the guess is wrong.
"""

from collections.abc import Callable, Sequence

from flint import fmpz_poly

from ...algebra.reconstruction import MARGIN, clear_denominators
from ...runtime.workers import Runner
from .batch import find_numerators, reflect_numerators
from .batches import Batches
from .program import Program
from .proof import Bounds, is_palindrome, is_proved, largest_difference
from .remainders import Remainders, agrees_with_parts, is_small, total_modulus
from .residues import Digits, Residues

# Integer numerators, and the constant by which the denominator was multiplied to make them so.
Candidate = tuple[list[fmpz_poly], int]

# Numerators are seldom much larger than their denominator, so the first lift allows this many bits.
_LIKELY_EXCESS = 400


def prove_numerators(
    program: Program, denominator: fmpz_poly, growth: int, bounds: Bounds, runner: Runner
) -> Candidate | None:
    """Return the proved numerators of the outputs, or None if the denominator is wrong.

    `growth` bounds the amount by which a numerator's degree exceeds the denominator's.
    """
    find: Callable[..., Residues]
    if program.reflection:
        if not is_palindrome(denominator):
            return None
        find, outputs, terms = reflect_numerators, len(program.outputs) // 2, denominator.degree()
        length = min(len(denominator), (terms + program.reflection.degree) // 2 + 1)
    else:
        find, outputs, length = find_numerators, len(program.outputs), len(denominator)
        terms = length + growth + 4
    source = Digits.of(denominator, length)
    batches = Batches(runner, program, find, "Numerators", source)
    height = denominator.height_bits()
    bits = largest_difference(bounds, height, 1).bit_length() + 2 * MARGIN - 2
    parts: list[Residues] = []
    while True:
        while missing := batches.needed(bits, parts):
            parts += batches.run(batches.take(missing), terms)
            if any(part.modulus == 1 for part in parts):
                return None
        candidate = _lift(parts, outputs, height + _LIKELY_EXCESS, runner.jobs)
        if candidate is None:
            bits += bits // 4
            continue
        numerators, multiple = candidate
        if is_proved(bounds, numerators, multiple, total_modulus(parts)):
            return candidate
        height = max(numerator.height_bits() for numerator in numerators)
        bits = largest_difference(bounds, height, multiple).bit_length() + 1


def _lift(parts: Sequence[Residues], outputs: int, bits: int, jobs: int) -> Candidate | None:
    """Return a candidate that is congruent to every part.

    The proof takes about twice the primes that the numerators fill. So a large lift starts from
    enough parts for so many bits, and is then checked against all of them.
    """
    if is_small(parts, outputs):
        return _lift_outputs(Remainders(parts, outputs, jobs), outputs)
    used = bits // parts[0].modulus.bit_length() + 1
    while True:
        candidate = _lift_outputs(Remainders(parts[:used], outputs, jobs), outputs)
        if candidate and agrees_with_parts(*candidate, parts, jobs):
            return candidate
        if used >= len(parts):
            return None
        used += used // 3 + 1


def _lift_outputs(remainders: Remainders, outputs: int) -> Candidate | None:
    numerators: list[fmpz_poly] = []
    multiple = 1
    for output in range(outputs):
        lifted = clear_denominators(remainders.coefficients(output), remainders.modulus, multiple)
        if lifted is None:
            return None
        if lifted[1] != multiple:
            numerators = [numerator * (lifted[1] // multiple) for numerator in numerators]
        numerators.append(fmpz_poly(lifted[0]))
        multiple = lifted[1]
    return numerators, multiple
