"""The checks that make a formula proved. Nothing here guesses, retries or keeps any state.

By Cramer's rule an unknown is x = P/Δ^k, where Δ is the determinant and k the number of solves.
A candidate is N/(c · D^k), for a constant c. The sweeps show that Δ^k · N ≡ c · D^k · P modulo M.
If M exceeds the coefficients of the difference, the two sides are equal in Z[r].

‖f‖ is the sum of the sizes of f's coefficients, so that ‖f·g‖ ≤ ‖f‖ · ‖g‖.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_poly
from numpy.typing import NDArray

# A row for each value, with its residue modulo each prime of a batch.
Lanes = NDArray[np.float64]


class Bounds(NamedTuple):
    """‖Δ^k‖, ‖P‖ and ‖D^k‖ are at most 2 to these powers.

    A primitive factor of both Δ and D cancels from the congruence, so it may be left out of both.
    """

    determinant: int
    numerator: int
    guess: int


def largest_difference(bounds: Bounds, height_bits: int, multiple: int) -> fmpz:
    """Bound the coefficients of Δ^k · N − c · D^k · P, if those of N are below 2^height_bits."""
    left = fmpz(1) << bounds.determinant + height_bits
    right = fmpz(abs(multiple)) << bounds.guess + bounds.numerator
    return left + right


def is_proved(
    bounds: Bounds, numerators: Sequence[fmpz_poly], multiple: int, modulus: int | fmpz
) -> bool:
    """Tell whether numerators that are right modulo M, for the constant c, are right in Z[r]."""
    height_bits = max(numerator.height_bits() for numerator in numerators)
    return multiple != 0 and modulus > largest_difference(bounds, height_bits, multiple)


def norm_bits(polynomial: fmpz_poly) -> int:
    """Return b with ‖f‖ ≤ 2^b."""
    return int(polynomial.height_bits()) + len(polynomial).bit_length()


def cofactor_bits(determinant_bits: int, degree: int, factor: fmpz_poly) -> int:
    """Return b with ‖Δ/F‖ ≤ 2^b, for a factor F of a Δ that has no negative coefficient.

    If Δ has degree at most m, it has no root α within an angle π/m of the positive axis. Hence
    1 + |α| ≤ m · |1 − α|, and E = Δ/F has ‖E‖ ≤ m^deg E · |E(1)|.
    """
    growth = (degree - factor.degree()) * degree.bit_length()
    return int(determinant_bits - factor(1).bit_length() + 1 + growth)


def are_congruent(left: Lanes, right: Lanes, primes: Sequence[int]) -> bool:
    """Tell whether two tables of residues agree, each column modulo its own prime."""
    if left.shape != right.shape:
        return False
    return not ((left - right).astype(np.int64) % np.array(primes, np.int64)).any()


def is_palindrome(polynomial: fmpz_poly) -> bool:
    """Tell whether r^d · f(1/r) = f(r), as a denominator must for its mirror image to be used."""
    degree = polynomial.degree()
    return all(polynomial[k] == polynomial[degree - k] for k in range(degree // 2 + 1))


def halves_agree(
    middle: Mapping[int, tuple[Lanes, Lanes]], degree: int, overlap: int, primes: Sequence[int]
) -> bool:
    """Tell whether half a series and its mirror image join into a polynomial of some degree.

    `middle[k]` has term k of every variable, and of every variable's image with the mirror's sign.
    `overlap` bounds the degree of an equation. If the halves agree on the terms that both have, the
    whole solves the equations: their low terms by the sweep, and their high terms by symmetry.
    """
    last = (degree + overlap) // 2
    shared = range(degree - last, last + 1)
    if any(term not in middle for term in shared):
        return False
    return all(are_congruent(middle[k][0], middle[degree - k][1], primes) for k in shared)
