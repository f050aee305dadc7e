"""The modular method: guess a common denominator, then compute numerators and prove both.

The guess D comes from Berlekamp–Massey on a random combination of the states, and is not trusted.
Sweeping with D as the source gives D·x. If that series ends modulo M, and lifts to N, then
Δ·N ≡ D·P (mod M), where x = P/Δ by Cramer's rule. The matrix-tree theorem bounds Δ and P, so once
M exceeds the bound on both sides, the congruence is an equality in Z[r].

If the chain has a mirror, each of the two stages needs only half its terms.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from hashlib import sha256
from itertools import count
from typing import Any

from flint import fmpz_poly

from ...algebra.cancelling import cancel
from ...algebra.reconstruction import MARGIN, chinese_remainder, clear_denominators
from ...runtime.limits import check_limit
from ...runtime.workers import Runner
from ..equations import Sum, Unknown
from ..lanes import LANES
from .batch import CODEC, Residues, find_denominator, find_numerators, reflect_numerators, to_digits
from .pencil import Pencil
from .program import Program, denominator_program, numerator_program

# A batch that sweeps fewer entries than this takes about a millisecond: not worth a thread.
_SMALL_BATCH = 400_000


class Modular:
    """The formulas of one chain. The denominator is found once, and reused."""

    def __init__(self, pencil: Pencil) -> None:
        self._pencil = pencil
        self._denominators: dict[Unknown, fmpz_poly] = {}
        self._programs: dict[Unknown, Program] = {}
        self._proved: tuple[fmpz_poly, fmpz_poly] | None = None  # a numerator, and its guess

    def solve(
        self, unknown: Unknown, sums: Sequence[Sum], runner: Runner
    ) -> tuple[list[fmpz_poly], fmpz_poly]:
        """Return the numerators of the given sums, and their common denominator."""
        for attempt in count():
            if attempt or unknown not in self._denominators:
                self._denominators[unknown] = self._guess(unknown, attempt, runner, len(sums))
            denominator = self._denominators[unknown]
            prove = self._prove_mirrored if self._pencil.mirror else self._prove
            if result := prove(unknown, denominator, sums, runner):
                break
            # A symmetric combination of the states can miss a pole that they have.
            self._pencil, self._programs = replace(self._pencil, mirror=None), {}
        if unknown is Unknown.WEIGHTED_TIME:  # its denominator has every pole of the chain
            self._denominators.setdefault(Unknown.PROBABILITY, denominator)
        assert result is not None
        if self._pencil.origin == 0:
            return result
        u = fmpz_poly([-self._pencil.origin, 1])
        return [numerator(u) for numerator in result[0]], result[1](u)

    def _guess(self, unknown: Unknown, attempt: int, runner: Runner, outputs: int) -> fmpz_poly:
        pencil = self._pencil
        program = self._programs[unknown] = denominator_program(pencil, unknown, attempt)
        batches = _Batches(runner, program, find_denominator, "Denominator")
        # The first batch finds the degree, trying short series first in case it is low.
        degree = pencil.degree // 2 + 1 if pencil.mirror else pencil.degree
        most = 2 * degree + 8
        terms = most if attempt else min(most, 512)
        while True:
            pilot = batches.run([attempt], terms)[0]
            if terms == most or 2 * pilot.terms + 16 <= terms:
                break
            terms = most if 16 * terms > most else 4 * terms
        parts, terms = [pilot], min(most, 2 * pilot.terms + 4)
        size = pencil.bits
        if pencil.mirror:  # in s the coefficients stay near the constant term
            size = min(size, (3 * program.determinant.bit_length() + size) // 4)
        # A denominator of low degree is usually small too, and is then found as a fraction.
        bits = min(size, 2 * size * pilot.terms // (degree + 1)) + 2 * MARGIN
        _check_memory(unknown, outputs, pilot.terms << bool(pencil.mirror), pencil.bits + bits)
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
                    denominator = (_unfold if pencil.mirror else fmpz_poly)(lifted[0])
                    return denominator // denominator.content()
            if bits > 4 * pencil.bits + 4096:  # the series was too short: let the proof say so
                return fmpz_poly([1])
            bits = modulus.bit_length() * 5 // 4

    def _prove_mirrored(
        self, unknown: Unknown, guess: fmpz_poly, sums: Sequence[Sum], runner: Runner
    ) -> tuple[list[fmpz_poly], fmpz_poly] | None:
        """As `_prove`, through the unknowns 2ψ − 1, t and 2θ − t."""
        if guess.coeffs() != guess.coeffs()[::-1]:
            return None
        simple = Unknown.PROBABILITY if unknown is Unknown.PROBABILITY else Unknown.ABSORPTION_TIME
        first = self._prove(simple, guess, sums, runner)
        if first is None or unknown is Unknown.ABSORPTION_TIME:
            return first
        numerators, denominator = first
        if unknown is Unknown.PROBABILITY:
            pairs = zip(numerators, map(_weight, sums), strict=True)
            return [x + weight * denominator for x, weight in pairs], 2 * denominator
        second = self._prove(unknown, guess, sums, runner)
        if second is None:
            return None
        # The two denominators are a · guess and b · guess².
        a, b = denominator[0] // guess[0], second[1][0] // guess[0] ** 2
        thetas = [x * a + t * b * guess for x, t in zip(second[0], numerators, strict=True)]
        return thetas, second[1] * (2 * a)

    def _prove(
        self, unknown: Unknown, guess: fmpz_poly, sums: Sequence[Sum], runner: Runner
    ) -> tuple[list[fmpz_poly], fmpz_poly] | None:
        """Return proved numerators and their denominator, or None if the guess is wrong."""
        pencil = self._pencil
        power = 2 if unknown is Unknown.WEIGHTED_TIME else 1
        denominator = guess**power
        # Bounds on the sums of the coefficients of Δ and D less a common factor, and of P.
        delta_bits, guess_bits = (power * bits for bits in self._cofactor_bits(guess))
        cramer_bits = power * pencil.bits + pencil.time_bits * (unknown is not Unknown.PROBABILITY)
        cramer_bits += max(map(_weight, sums)).bit_length()
        bits = max(delta_bits + denominator.height_bits(), cramer_bits + guess_bits) + 2 * MARGIN
        _check_memory(unknown, len(sums), len(guess), pencil.bits + guess.height_bits())
        program = numerator_program(pencil, unknown, sums, self._programs.get(unknown))
        coefficients, terms = denominator.coeffs(), len(denominator) + power * pencil.degree + 4
        if program.reflection:
            terms = denominator.degree()
            del coefficients[(terms + program.reflection.degree) // 2 + 1 :]
        find = reflect_numerators if program.reflection else find_numerators
        batches, source = _Batches(runner, program, find, "Numerators"), to_digits(coefficients)
        parts: list[Residues] = []
        while True:
            while missing := batches.needed(bits, parts):
                numbers = range(len(parts), len(parts) + missing)
                parts += batches.run(numbers, terms, source)
                if any(part.modulus == 1 for part in parts):
                    return None
            lifted = _lift_all(parts, len(sums))
            if lifted is None:
                bits += bits // 4
                continue
            numerators, multiple, modulus_bits = lifted
            height = max(numerator.height_bits() for numerator in numerators)
            # |Δ·N − D·P| < 2^(bits − 1) ≤ M.
            bits = max(delta_bits + height, cramer_bits + guess_bits + multiple.bit_length()) + 2
            if modulus_bits >= bits:
                if power == 1:
                    self._proved = numerators[0], guess
                return numerators, denominator * multiple

    def _cofactor_bits(self, guess: fmpz_poly) -> tuple[int, int]:
        """Bound the sums of the coefficients of Δ/F and guess/F, for a known common factor F.

        A proved formula's denominator in lowest terms is one, and spares up to half the primes. Δ
        has degree at most m and no negative coefficient, so no root α within an angle π/m of the
        positive axis. Hence 1 + |α| ≤ m · |1 − α|, and the sum for E = Δ/F is at most
        m^deg E · |E(1)|.
        """
        pencil = self._pencil
        plain = pencil.bits, _norm_bits(guess)

        def bound(factor: fmpz_poly) -> int:
            growth = (pencil.degree - factor.degree()) * pencil.degree.bit_length()
            return int(pencil.bits - factor(1).bit_length() + 1 + growth)

        if not self._proved or self._proved[1] is not guess or bound(guess) >= pencil.bits:
            return plain
        _, factor, rest = cancel(*self._proved)
        return min(plain, (bound(factor), _norm_bits(rest)))


def _unfold(coefficients: list[Any]) -> fmpz_poly:
    """Return (1 + r)^(2h + 1) · C(s), for C of degree h.

    A function of s has a pole of even order at r = −1, so one more factor covers an odd order.
    """
    length, middle = len(coefficients), len(coefficients) // 2
    if middle:  # the result is a palindrome, so its first half will do
        power = fmpz_poly([1, 1]) ** (2 * (length - middle))
        low = _unfold(coefficients[:middle]).mul_low(power, length)
        half = low + _unfold(coefficients[middle:]).left_shift(middle)
        coefficients = [half[k] for k in range(length)]
    return fmpz_poly(coefficients + coefficients[::-1])


def _weight(terms: Sum) -> int:
    return sum(weight for _, weight in terms)


def _norm_bits(polynomial: fmpz_poly) -> int:
    return int(polynomial.height_bits()) + len(polynomial).bit_length()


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
