"""The Chinese remainder theorem across batches. A large lift is a matrix product, run on threads.

With M = Π p and y = x · (M/p)⁻¹ mod p, the lift nearest zero is Σ y · M/p − round(Σ y/p) · M.
"""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from flint import fmpz, fmpz_poly

from ...algebra.reconstruction import chinese_remainder
from ...runtime.workers import Runner
from . import kernels
from .proof import are_congruent
from .residues import Digits, Doubles, Residues, to_moduli

# Up to this many bytes of residues an output, FLINT takes a few milliseconds, and so is as quick.
_MOST_BYTES_FOR_FLINT = 200_000
# So many products of 24 bits by 16 still add up exactly in a double.
_MOST_PRIMES = 8_000
_TERMS_A_PIECE = 128


def total_modulus(parts: Sequence[Residues]) -> fmpz:
    """Return the product of all the lucky primes."""
    return fmpz(prod((part.modulus for part in parts), start=fmpz(1)))


def is_small(parts: Sequence[Residues], outputs: int) -> bool:
    """Tell whether a lift is left to FLINT. It is then congruent to its parts by construction."""
    return sum(len(part.data) for part in parts) <= _MOST_BYTES_FOR_FLINT * outputs


class Remainders:
    """The integers that some batches determine."""

    def __init__(self, parts: Sequence[Residues], outputs: int, jobs: int) -> None:
        self._parts, self._outputs, self._jobs = parts, outputs, jobs
        self.modulus = total_modulus(parts)
        primes = [p for part in parts for p in part.primes]
        self._by_flint = is_small(parts, outputs) or len(primes) > _MOST_PRIMES
        if self._by_flint:
            return
        modulus = int(self.modulus)
        cofactors = [0 if modulus % p else modulus // p for p in primes]
        pairs = zip(primes, cofactors, strict=True)
        self._weights = {p: pow(c % p, -1, p) if c else 0 for p, c in pairs}
        self._reciprocals = 1 / np.array(primes, float)
        width = modulus.bit_length() // 16 + 2
        data = b"".join([c.to_bytes(2 * width, "little") for c in [*cofactors, modulus]])
        self._cofactors = np.frombuffer(data, "<u2").reshape(-1, width).astype(float)

    def coefficients(self, output: int = 0) -> Iterator[fmpz]:
        """Yield integers congruent to the coefficients of one output, from the constant term up."""
        parts, outputs = self._parts, self._outputs
        if self._by_flint:
            pairs = [(part.polynomial(output, outputs), part.modulus) for part in parts]
            yield from chinese_remainder(pairs)[0].coeffs()
            return
        terms = range(max(part.terms for part in parts))
        pieces = {str(k): (output, terms[k : k + _TERMS_A_PIECE]) for k in terms[::_TERMS_A_PIECE]}
        # Always on this machine: sending the residues anywhere would cost more than lifting them.
        lifted = Runner(self._jobs).map(self._lift, pieces, label="Remainders", threads=True)
        lifted.reverse()
        while lifted:
            yield from (fmpz(int.from_bytes(row, "little", signed=True)) for row in lifted.pop())

    def _lift(self, output: int, terms: range) -> list[bytes]:
        y = np.hstack([self._weighted(part, output, terms) for part in self._parts])
        y = np.column_stack([y, -np.rint(y @ self._reciprocals)])
        high = np.rint(y / 2**24)
        sums = np.vstack([y - high * 2**24, high]) @ self._cofactors
        digits = kernels.carry_digits(sums[: len(y)], sums[len(y) :])
        return [row.tobytes() for row in digits.astype("<u2", copy=False)]

    def _weighted(self, part: Residues, output: int, terms: range) -> Doubles:
        return part.lanes(output, self._outputs, terms, [self._weights[p] for p in part.primes])


def agrees_with_parts(
    numerators: Sequence[fmpz_poly], multiple: int, parts: Sequence[Residues], jobs: int
) -> bool:
    """Tell whether each numerator is congruent to `multiple` times its output, in every part."""
    for output, numerator in enumerate(numerators):
        terms = max(1, len(numerator), *(part.terms for part in parts))
        digits = Digits.of(numerator, terms)
        pieces = {
            str(k): (digits, multiple, part, output, len(numerators))
            for k, part in enumerate(parts)
        }
        if not all(Runner(jobs).map(_agrees, pieces, label="Checking", threads=True)):
            return False
    return True


def _agrees(digits: Digits, multiple: int, part: Residues, output: int, outputs: int) -> bool:
    primes = part.primes
    swept = part.lanes(output, outputs, range(len(digits.signs)), [multiple % p for p in primes])
    lucky_primes = [1 if part.modulus % p else p for p in primes]
    return are_congruent(digits.modulo(to_moduli(primes)), swept, lucky_primes)
