"""The modular method: guess a common denominator, then compute numerators and prove both.

The guess D comes from Berlekamp–Massey on a random combination of the states, and is not trusted.
Sweeping with D as the source gives D·x. If that series ends modulo M, and lifts to N, then
Δ·N ≡ D·P (mod M), where x = P/Δ by Cramer's rule. The matrix-tree theorem bounds Δ and P, so once
M exceeds the bound on both sides, the congruence is an equality in Z[r].
"""

from collections.abc import Callable, Sequence
from hashlib import sha256
from itertools import count
from typing import Any

from flint import fmpz_poly

from ...algebra.reconstruction import MARGIN, chinese_remainder, clear_denominators
from ...runtime.limits import check_limit
from ...runtime.workers import Runner
from ..equations import Unknown
from ..lanes import LANES
from .batch import CODEC, Residues, find_denominator, find_numerators, to_digits
from .pencil import Pencil
from .program import Program, denominator_program, numerator_program

# A batch that sweeps fewer entries than this takes about a millisecond: not worth a thread.
_SMALL_BATCH = 400_000


class Modular:
    """The formulas of one chain. The denominator is found once, and reused."""

    def __init__(self, pencil: Pencil) -> None:
        self._pencil = pencil
        self._denominators: dict[Unknown, fmpz_poly] = {}

    def solve(
        self, unknown: Unknown, states: Sequence[int], runner: Runner
    ) -> tuple[list[fmpz_poly], fmpz_poly]:
        """Return the numerators of the given states, and their common denominator."""
        for attempt in count():
            if attempt or unknown not in self._denominators:
                self._denominators[unknown] = self._guess(unknown, attempt, runner, len(states))
            denominator = self._denominators[unknown]
            if result := self._prove(unknown, denominator, states, runner):
                break
        if unknown is Unknown.WEIGHTED_TIME:  # its denominator has every pole of the chain
            self._denominators.setdefault(Unknown.PROBABILITY, denominator)
        assert result is not None
        if self._pencil.origin == 0:
            return result
        u = fmpz_poly([-self._pencil.origin, 1])
        return [numerator(u) for numerator in result[0]], result[1](u)

    def _guess(self, unknown: Unknown, attempt: int, runner: Runner, outputs: int) -> fmpz_poly:
        pencil = self._pencil
        program = denominator_program(pencil, unknown, attempt)
        batches = _Batches(runner, program, find_denominator, "Denominator")
        # The first batch finds the degree, trying short series first in case it is low.
        most = 2 * pencil.degree + 8
        terms = most if attempt else min(most, 512)
        while True:
            pilot = batches.run([attempt], terms)[0]
            if terms == most or 2 * pilot.terms + 16 <= terms:
                break
            terms = most if 16 * terms > most else 4 * terms
        parts, terms = [pilot], min(most, 2 * pilot.terms + 4)
        # A denominator of low degree is usually small too, and is then found as a fraction.
        bits = min(pencil.bits, 2 * pencil.bits * pilot.terms // (pencil.degree + 1)) + 2 * MARGIN
        _check_memory(unknown, outputs, pilot.terms, pencil.bits + bits)
        numbers = count(attempt + 1)
        while True:
            if missing := batches.needed(bits, parts):
                parts += batches.run([next(numbers) for _ in range(missing)], terms)
                length = max(part.terms for part in parts)
                parts = [part for part in parts if part.terms == length]
                continue
            polynomial, modulus = _lift(parts, 0, 1)
            for multiple in (program.determinant, 1):
                if lifted := clear_denominators(polynomial.coeffs(), modulus, multiple):
                    denominator = fmpz_poly(lifted[0])
                    return denominator // denominator.content()
            if bits > 4 * pencil.bits + 4096:  # the series was too short: let the proof say so
                return fmpz_poly([1])
            bits = modulus.bit_length() * 5 // 4

    def _prove(
        self, unknown: Unknown, guess: fmpz_poly, states: Sequence[int], runner: Runner
    ) -> tuple[list[fmpz_poly], fmpz_poly] | None:
        """Return proved numerators and their denominator, or None if the guess is wrong."""
        pencil = self._pencil
        power = 2 if unknown is Unknown.WEIGHTED_TIME else 1
        denominator = guess**power
        # Bounds on the sums of the coefficients of Δ^power, and of Δ^power · x.
        delta_bits = power * pencil.bits
        cramer_bits = delta_bits + (0 if unknown is Unknown.PROBABILITY else pencil.time_bits)
        bits = cramer_bits + denominator.height_bits() + 2 * MARGIN
        _check_memory(unknown, len(states), len(guess), bits // power)
        program = numerator_program(pencil, unknown, states)
        batches = _Batches(runner, program, find_numerators, "Numerators")
        source = to_digits(denominator.coeffs())
        terms = len(denominator) + power * pencil.degree + 4
        parts: list[Residues] = []
        while True:
            while missing := batches.needed(bits, parts):
                numbers = range(len(parts), len(parts) + missing)
                parts += batches.run(numbers, terms, source)
                if any(part.modulus == 1 for part in parts):
                    return None
            lifted = _lift_all(parts, len(states))
            if lifted is None:
                bits += bits // 4
                continue
            numerators, multiple, modulus_bits = lifted
            scaled = denominator * multiple
            height = max(numerator.height_bits() for numerator in numerators)
            # |Δ·N − D·P| < 2^(bits − 1) ≤ M.
            bits = max(delta_bits + height, cramer_bits + scaled.height_bits()) + 2
            if modulus_bits >= bits:
                return numerators, scaled


class _Batches:
    """Batches of primes for one program, named so that a checkpoint cannot confuse two programs."""

    def __init__(
        self, runner: Runner, program: Program, function: Callable[..., Residues], label: str
    ) -> None:
        self._runner, self._program, self._function, self._label = runner, program, function, label

    def needed(self, bits: int, parts: list[Residues]) -> int:
        """Return how many more batches would give a modulus of so many bits."""
        have = sum(part.modulus.bit_length() - 1 for part in parts)
        return max(0, -((have - bits) // (LANES * self._program.prime_bits - 2)))

    def run(self, numbers: Sequence[int], terms: int, *source: Any) -> list[Residues]:
        program, name = self._program, ""
        if self._runner.records:
            digest = sha256(" ".join(map(hex, [*program.coefficients, *program.divisors])).encode())
            for array in (*program.rows, program.copies, program.outputs, *source):
                digest.update(array.tobytes())
            name = f"{digest.hexdigest()[:32]} {program.prime_bits} {terms}"
        pieces = {f"{name} {number}": (program, number, *source, terms) for number in numbers}
        small = len(program.rows[3]) * terms < _SMALL_BATCH
        return self._runner.map(
            self._function, pieces, label=self._label, codec=CODEC, threads=True, small=small
        )


def _check_memory(unknown: Unknown, outputs: int, terms: int, bits: int) -> None:
    """Refuse numerators that would not fit. Those of θ have twice the terms and twice the bits."""
    memory = outputs * terms * bits * (4 if unknown is Unknown.WEIGHTED_TIME else 1) >> 22
    check_limit("memory", memory, "These formulas need about {} MiB", "Ask for fewer starts.")


def _lift(parts: list[Residues], output: int, outputs: int) -> tuple[fmpz_poly, Any]:
    return chinese_remainder([(part.polynomial(output, outputs), part.modulus) for part in parts])


def _lift_all(parts: list[Residues], outputs: int) -> tuple[list[fmpz_poly], int, int] | None:
    """Return integer numerators, the constant that made them so, and the modulus's bit length."""
    numerators: list[fmpz_poly] = []
    multiple = 1
    for output in range(outputs):
        polynomial, modulus = _lift(parts, output, outputs)
        lifted = clear_denominators(polynomial.coeffs(), modulus, multiple)
        if lifted is None:
            return None
        if lifted[1] != multiple:
            numerators = [numerator * (lifted[1] // multiple) for numerator in numerators]
        numerators.append(fmpz_poly(lifted[0]))
        multiple = lifted[1]
    return numerators, multiple, modulus.bit_length()
