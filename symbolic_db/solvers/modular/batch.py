"""One piece of work: a program swept modulo one batch of primes."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_poly

from ...runtime.workers import Codec, check_cancelled
from ..lanes import LANES
from . import kernels
from .primes import prime_batch
from .program import Program

# Entries swept between two looks at whether the work was cancelled: about a tenth of a second.
_ENTRIES_A_CALL = 30_000_000


class Residues(NamedTuple):
    """Polynomials modulo a product of primes: `terms` coefficients of each output, as bytes."""

    modulus: int
    terms: int
    data: bytes

    def polynomial(self, output: int, outputs: int) -> fmpz_poly:
        """Return one of the outputs."""
        if not self.terms:
            return fmpz_poly()
        data, width = self.data, len(self.data) // (self.terms * outputs)
        places = range(output * width, len(data), outputs * width)
        return fmpz_poly([int.from_bytes(data[k : k + width], "little") for k in places])


# The result of a batch that says nothing: all its primes were unlucky, or the series never ended.
_NOTHING = Residues(1, 0, b"")
CODEC = Codec[Residues](
    lambda part: [hex(part.modulus), part.terms, b64encode(part.data).decode()],
    lambda data: Residues(int(data[0], 16), data[1], b64decode(data[2])),
)


def to_digits(numbers: Sequence[Any]) -> Any:
    """Return integers as rows of signed base-2^32 digits, the highest first."""
    values = [int(number) for number in numbers]
    width = max(value.bit_length() for value in values) // 32 + 1
    data = b"".join([abs(value).to_bytes(4 * width, "big") for value in values])
    signs = np.array([[-1.0 if value < 0 else 1.0] for value in values])
    return np.frombuffer(data, ">u4").reshape(-1, width) * signs


def find_denominator(program: Program, number: int, terms: int) -> Residues:
    """Return the recurrence that the first terms of the program's output obey.

    An output that is the same at r and 1/r has half the degree in s = r/(1 + r)², so half the terms
    will do. The recurrence returned is then the one in s.
    """
    batch = _Batch(program, number, terms)
    batch.sweep(np.ones((1, LANES)), terms)
    if program.reflection:
        kernels.fold(batch.series, batch.moduli)
    exponents = np.array(batch.primes) - 2
    bits = (exponents >> np.arange(program.prime_bits - 1, -1, -1)[:, None] & 1).astype(float)
    found = kernels.berlekamp_massey(batch.series, batch.moduli, bits, batch.lucky)
    if program.reflection and len(found) > 1 and not found[-1, batch.lucky].any():
        found = found[:-1]
    return batch.combine(found, 1)


def find_numerators(program: Program, number: int, source: Any, terms: int) -> Residues:
    """Return the outputs for a polynomial source, if they are polynomials within so many terms."""
    batch, outputs = _Batch(program, number, terms), len(program.outputs)
    length = batch.sweep(batch.reduce(source), terms)
    return batch.combine(batch.series[: length * outputs], outputs) if length >= 0 else _NOTHING


def reflect_numerators(program: Program, number: int, source: Any, degree: int) -> Residues:
    """Return the outputs for a palindrome of some degree, given only the source's first half.

    The images' first terms, reversed, are the outputs' last. If the two halves agree where they
    overlap, for every state, then the whole solves the equations: their low terms hold by the
    sweep, and their high terms by symmetry.
    """
    assert program.reflection is not None
    originals, images, sign, overlap = program.reflection
    last = (degree + overlap) // 2
    batch = _Batch(program, number, last + 1)
    polynomial, middle = batch.reduce(source), []
    for term in range(degree - last, last + 1):
        batch.sweep(polynomial, term + 1)
        middle.append(batch.x.copy())
    for low, high in zip(middle, reversed(middle), strict=True):
        if np.fmod(low[originals] - sign * high[images], batch.moduli[0]).any():
            return _NOTHING
    halves = batch.series.reshape(last + 1, 2, -1, LANES)[: degree + 1]
    whole = np.concatenate([halves[:, 0], sign * halves[: degree + 1 - len(halves), 1][::-1]])
    return batch.combine(whole.reshape(-1, LANES), halves.shape[2])


class _Batch:
    """A sweep in progress. `x` has every variable's latest term, and `series` all the outputs'."""

    def __init__(self, program: Program, number: int, terms: int) -> None:
        self._program, self._terms_done = program, 0
        self.x = kernels.aligned_zeros(program.variables)
        self.series = kernels.aligned_zeros(terms * len(program.outputs))
        self.primes = primes = prime_batch(program.prime_bits, number)
        self.moduli = np.array([primes, [1 / p for p in primes]], float)
        self.lucky = np.array([all(d % p for d in program.divisors) for p in primes])
        whole = prod(p for p, lucky in zip(primes, self.lucky, strict=True) if lucky)
        inverses = [pow(divisor, -1, whole) for divisor in program.divisors]
        self._table = kernels.aligned_zeros(len(program.coefficients) + len(inverses))
        self._table[-len(inverses) :] = kernels.residues(to_digits(inverses), self.moduli)
        if program.narrow:
            values = np.array([*program.coefficients, *program.divisors], float)
            self._small = values[program.rows[4]], values, 1 / values
        else:
            self._small = np.empty(0), np.empty(0), np.empty(0)
            digits = to_digits(program.coefficients)
            self._table[: len(digits)] = kernels.residues(digits, self.moduli)

    def reduce(self, digits: Any) -> Any:
        """Return the residues of a source, with zeros in the unlucky lanes."""
        polynomial = kernels.residues(digits, self.moduli)
        polynomial[:, ~self.lucky] = 0
        return polynomial

    def sweep(self, source: Any, terms: int) -> int:
        """Go on until there are so many terms. Return the term at which the series ends, or −1."""
        program = self._program
        stride = _ENTRIES_A_CALL // (len(program.rows[3]) + 1) + 1
        while (first := self._terms_done) < terms:
            check_cancelled()
            self._terms_done = min(first + stride, terms)
            length = kernels.sweep(
                self.x, program.rows, program.copies, self._table, self._small, self.moduli,
                source, program.outputs, self.series, first, self._terms_done,
            )  # fmt: skip
            if length >= 0:
                return length
        return -1

    def combine(self, values: Any, outputs: int) -> Residues:
        """Join the lucky lanes by the Chinese remainder theorem."""
        lanes = list(zip(self.primes, self.lucky, strict=True))
        modulus = prod(p for p, lucky in lanes if lucky)
        if modulus == 1:
            return _NOTHING
        cofactors = [modulus // p if lucky else 0 for p, lucky in lanes]
        weights = [c and pow(c % p, -1, p) for c, p in zip(cofactors, self.primes, strict=True)]
        width = max(cofactors).bit_length() // 24 + 4
        data = b"".join([cofactor.to_bytes(3 * width, "little") for cofactor in cofactors])
        digits = np.frombuffer(data, np.uint8).reshape(LANES, width, 3) @ [1, 1 << 8, 1 << 16]
        joined = kernels.combine_lanes(values, self.moduli, np.array([weights], float), digits)
        return Residues(modulus, len(values) // outputs, joined.tobytes())
