"""One piece of work: a program swept modulo one batch of primes."""

import numpy as np
from numpy.typing import NDArray

from ...runtime.workers import check_cancelled
from ..lanes import LANES
from . import kernels
from .program import Program
from .proof import halves_agree
from .residues import NOTHING, Digits, Doubles, Primes, Residues, combine, to_moduli

# Entries swept between two looks at whether the work was cancelled: about a tenth of a second.
_ENTRIES_A_CALL = 30_000_000


def find_denominator(program: Program, primes: Primes, terms: int) -> Residues:
    """Return the recurrence that the first terms of the program's output obey.

    An output that is the same at r and 1/r has half the degree in s = r/(1 + r)², so half the terms
    will do. The recurrence returned is then the one in s.
    """
    batch = _Batch(program, primes, terms)
    batch.sweep(np.ones((1, LANES)), terms)
    if program.reflection:
        kernels.fold(batch.series, batch.moduli)
    found = kernels.berlekamp_massey(batch.series, batch.moduli, batch.exponent_bits, batch.lucky)
    if program.reflection and len(found) > 1 and not found[-1, batch.lucky].any():
        found = found[:-1]
    return batch.combine(found, 1)


def find_numerators(program: Program, primes: Primes, source: Digits, terms: int) -> Residues:
    """Return the outputs for a polynomial source, if they are polynomials within so many terms."""
    batch, outputs = _Batch(program, primes, terms), len(program.outputs)
    length = batch.sweep(batch.reduce(source), terms)
    return batch.combine(batch.series[: length * outputs], outputs) if length >= 0 else NOTHING


def reflect_numerators(program: Program, primes: Primes, source: Digits, degree: int) -> Residues:
    """Return the outputs for a palindrome of some degree, given only the source's first half.

    The images' first terms, reversed, are the outputs' last, if the halves agree in the middle.
    """
    assert program.reflection is not None
    originals, images, sign, overlap = program.reflection
    last = (degree + overlap) // 2
    batch = _Batch(program, primes, last + 1)
    polynomial, middle = batch.reduce(source), {}
    for term in range(degree - last, last + 1):
        batch.sweep(polynomial, term + 1)
        middle[term] = batch.x[originals], sign * batch.x[images]
    if not halves_agree(middle, degree, overlap, primes):
        return NOTHING
    halves = batch.series.reshape(last + 1, 2, -1, LANES)[: degree + 1]
    whole = np.concatenate([halves[:, 0], sign * halves[: degree + 1 - len(halves), 1][::-1]])
    return batch.combine(whole.reshape(-1, LANES), halves.shape[2])


class _Batch:
    """A sweep in progress. `x` has every variable's latest term, and `series` all the outputs'."""

    def __init__(self, program: Program, primes: Primes, terms: int) -> None:
        self._program, self._terms_done = program, 0
        self.x = kernels.aligned_zeros(program.variables)
        self.series = kernels.aligned_zeros(terms * len(program.outputs))
        self.primes = primes
        self.moduli = to_moduli(primes)
        exponents, places = np.array(primes) - 2, np.arange(program.prime_bits - 1, -1, -1)
        self.exponent_bits = (exponents >> places[:, None] & 1).astype(float)
        self._table = program.digits.modulo(self.moduli)
        divisors = self._table[len(program.coefficients) :]
        self.lucky: NDArray[np.bool_] = np.asarray(divisors.all(axis=0))
        kernels.invert_rows(divisors, self.moduli, self.exponent_bits)
        rows, run_ends = program.schedule
        self._rows = tuple(rows)
        if program.narrow:
            values = np.array([*program.coefficients, *program.divisors], float)
            self._small = values[rows.coefficients], values, 1 / values, run_ends
        else:
            self._small = np.empty(0), np.empty(0), np.empty(0), run_ends

    def reduce(self, source: Digits) -> Doubles:
        """Return the residues of a source, with zeros in the unlucky lanes."""
        polynomial = source.modulo(self.moduli)
        polynomial[:, ~self.lucky] = 0
        return polynomial

    def sweep(self, source: Doubles, terms: int) -> int:
        """Go on until there are so many terms. Return the term at which the series ends, or −1."""
        program = self._program
        stride = _ENTRIES_A_CALL // (len(program.rows.columns) + 1) + 1
        while (first := self._terms_done) < terms:
            check_cancelled()
            self._terms_done = min(first + stride, terms)
            length = kernels.sweep(
                self.x, self._rows, program.copies, self._table, self._small, self.moduli,
                source, program.outputs, self.series, first, self._terms_done,
            )  # fmt: skip
            if length >= 0:
                return length
        return -1

    def combine(self, values: Doubles, outputs: int) -> Residues:
        """Join the lucky lanes by the Chinese remainder theorem."""
        return combine(values, outputs, self.primes, self.lucky.tolist())
