"""The modular method: guess a common denominator, then compute numerators and prove both.

This is the facade. `denominator` guesses, `numerators` sweeps and lifts, and `proof` decides.
If the chain has a mirror, each of the two stages needs only half its terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpz_poly

from ...algebra.cancelling import cancel
from ...runtime.limits import check_limit
from ...runtime.workers import Runner
from ..equations import Sum, Unknown
from .denominator import guess_denominator
from .numerators import prove_numerators
from .pencil import Pencil
from .program import Program, denominator_program, numerator_program
from .proof import Bounds, cofactor_bits, norm_bits

# Numerators, and their common denominator.
Solution = tuple[list[fmpz_poly], fmpz_poly]


@dataclass(frozen=True)
class _Guess:
    """A primitive denominator, and what found it. It never changes, so threads can share it.

    `witness` is the numerator of a formula already proved over this denominator, for one solve.
    """

    polynomial: fmpz_poly
    pencil: Pencil
    unknown: Unknown
    program: Program
    witness: fmpz_poly | None = None


class Modular:
    """The formulas of one chain. The denominator is found once, and reused."""

    def __init__(self, pencil: Pencil) -> None:
        self._pencil = pencil
        self._guesses: dict[Unknown, _Guess] = {}

    def solve(self, unknown: Unknown, sums: Sequence[Sum], runner: Runner) -> Solution:
        """Return the numerators of the given sums, and their common denominator."""
        pencil, attempt = self._pencil, 0
        guess = self._guesses.get(unknown) or _guess(pencil, unknown, attempt, len(sums), runner)
        while (proved := _prove(guess, unknown, sums, runner)) is None:
            # A symmetric combination of the states can miss a pole that they have.
            pencil, attempt = replace(pencil, mirror=None), attempt + 1
            guess = _guess(pencil, unknown, attempt, len(sums), runner)
        (numerators, denominator), guess = proved
        self._guesses[unknown] = guess
        if unknown is Unknown.WEIGHTED_TIME:  # its denominator has every pole of the chain
            self._guesses.setdefault(Unknown.PROBABILITY, guess)
        if pencil.origin == 0:
            return numerators, denominator
        u = fmpz_poly([-pencil.origin, 1])
        return [numerator(u) for numerator in numerators], denominator(u)


def _guess(pencil: Pencil, unknown: Unknown, attempt: int, outputs: int, runner: Runner) -> _Guess:
    program = denominator_program(pencil, unknown, attempt)
    check_size = partial(_check_memory, pencil, unknown, outputs)
    polynomial = guess_denominator(pencil, program, attempt, runner, check_size)
    return _Guess(polynomial, pencil, unknown, program)


def _prove(
    guess: _Guess, unknown: Unknown, sums: Sequence[Sum], runner: Runner
) -> tuple[Solution, _Guess] | None:
    """Return a proved solution and the guess with its witness, or None if the guess is wrong.

    With a mirror this goes through the unknowns 2ψ − 1, t and 2θ − t.
    """
    mirrored = guess.pencil.mirror is not None
    timed = unknown is Unknown.WEIGHTED_TIME
    first = _sweep(guess, Unknown.ABSORPTION_TIME if mirrored and timed else unknown, sums, runner)
    if first is None:
        return None
    numerators, denominator = first
    if timed and not mirrored:
        return first, guess
    if mirrored and unknown is Unknown.PROBABILITY:
        pairs = zip(numerators, map(_weight, sums), strict=True)
        numerators, denominator = [x + w * denominator for x, w in pairs], 2 * denominator
    guess = replace(guess, witness=numerators[0])
    if not timed:
        return (numerators, denominator), guess
    second = _sweep(guess, unknown, sums, runner)
    if second is None:
        return None
    # The two denominators are a · guess and b · guess².
    root = guess.polynomial
    a, b = denominator[0] // root[0], second[1][0] // root[0] ** 2
    thetas = [x * a + t * b * root for x, t in zip(second[0], numerators, strict=True)]
    return (thetas, second[1] * (2 * a)), guess


def _sweep(guess: _Guess, unknown: Unknown, sums: Sequence[Sum], runner: Runner) -> Solution | None:
    pencil, root = guess.pencil, guess.polynomial
    power = 2 if unknown is Unknown.WEIGHTED_TIME else 1
    _check_memory(pencil, unknown, len(sums), len(root), root.height_bits())
    determinant_bits, guess_bits = _cofactor_bits(guess)
    cramer_bits = power * pencil.bits + max(map(_weight, sums)).bit_length()
    if unknown is not Unknown.PROBABILITY:
        cramer_bits += pencil.time_bits
    bounds = Bounds(power * determinant_bits, cramer_bits, power * guess_bits)
    earlier = guess.program if guess.unknown is unknown else None
    program = numerator_program(pencil, unknown, sums, earlier)
    denominator = root if power == 1 else root**power
    proved = prove_numerators(program, denominator, power * pencil.degree, bounds, runner)
    if proved is None:
        return None
    numerators, multiple = proved
    return numerators, denominator if multiple == 1 else denominator * multiple


def _cofactor_bits(guess: _Guess) -> tuple[int, int]:
    """Bound ‖Δ/F‖ and ‖D/F‖, for a known common factor F.

    A proved formula's denominator in lowest terms is one, and spares up to half the primes.
    """
    pencil, root = guess.pencil, guess.polynomial
    plain = pencil.bits, norm_bits(root)
    if guess.witness is None or cofactor_bits(pencil.bits, pencil.degree, root) >= pencil.bits:
        return plain
    _, factor, rest = cancel(guess.witness, root)
    return min(plain, (cofactor_bits(pencil.bits, pencil.degree, factor), norm_bits(rest)))


def _weight(terms: Sum) -> int:
    return sum(weight for _, weight in terms)


def _check_memory(pencil: Pencil, unknown: Unknown, outputs: int, terms: int, bits: int) -> None:
    """Refuse numerators that would not fit. Those of θ have twice the terms and twice the bits."""
    scale = 4 if unknown is Unknown.WEIGHTED_TIME else 1
    memory = outputs * terms * (pencil.bits + bits) * scale >> 22
    check_limit("memory", memory, "These formulas need about {} MiB", "Ask for fewer starts.")
