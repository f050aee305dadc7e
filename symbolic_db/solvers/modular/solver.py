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
from ..equations import Outcome, Sum, Unknown
from .denominator import guess_denominator
from .numerators import prove_numerators
from .pencil import Pencil
from .program import Program, count_solves, denominator_program, numerator_program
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
        """Return the numerators of some sums, and their common denominator.

        The outcome is fixation or either. Extinction is their difference.
        """
        assert unknown.outcome is not Outcome.EXTINCTION
        # Every unknown that takes several solves needs what θ needs: all the poles of the chain.
        key = Unknown.WEIGHTED_TIME if unknown.source else unknown
        pencil, attempt, outputs = self._pencil, 0, len(sums) * count_solves(unknown) ** 2
        guess = self._guesses.get(key) or _guess(pencil, key, attempt, outputs, runner)
        while (proved := _prove(guess, unknown, sums, runner)) is None:
            # A symmetric combination of the states can miss a pole that they have.
            pencil, attempt = replace(pencil, mirror=None), attempt + 1
            guess = _guess(pencil, key, attempt, outputs, runner)
        (numerators, denominator), guess = proved
        self._guesses[key] = guess
        if unknown.source:
            self._guesses.setdefault(Unknown.PROBABILITY, guess)
        if pencil.origin == 0:
            return numerators, denominator
        u = fmpz_poly([-pencil.origin, 1])
        return [numerator(u) for numerator in numerators], denominator(u)


def _guess(pencil: Pencil, unknown: Unknown, attempt: int, outputs: int, runner: Runner) -> _Guess:
    program = denominator_program(pencil, unknown, attempt)
    check_size = partial(_check_memory, pencil, outputs)
    polynomial = guess_denominator(pencil, program, attempt, runner, check_size)
    return _Guess(polynomial, pencil, unknown, program)


def _prove(
    guess: _Guess, unknown: Unknown, sums: Sequence[Sum], runner: Runner
) -> tuple[Solution, _Guess] | None:
    """Return a proved solution and the guess with any witness, or None if the guess is wrong."""
    if guess.pencil.mirror and unknown.outcome is Outcome.FIXATION and unknown.depth:
        return _prove_mirrored(guess, unknown, sums, runner)
    solution = _sweep(guess, unknown, sums, runner)
    if solution is None:
        return None
    if unknown.source:
        return solution, guess
    numerators, denominator = solution
    if guess.pencil.mirror and unknown == Unknown.PROBABILITY:  # the sweep gave 2ψ − 1
        pairs = zip(numerators, map(_weight, sums), strict=True)
        numerators, denominator = [x + w * denominator for x, w in pairs], 2 * denominator
    return (numerators, denominator), replace(guess, witness=numerators[0])


def _prove_mirrored(
    guess: _Guess, unknown: Unknown, sums: Sequence[Sum], runner: Runner
) -> tuple[Solution, _Guess] | None:
    """As `_prove`, for θ and its successors. The sweep gives 2θ − t, so t is proved first."""
    first = _prove(guess, Unknown.of(Outcome.EITHER, unknown.depth), sums, runner)
    if first is None:
        return None
    (times, times_denominator), guess = first
    second = _sweep(guess, unknown, sums, runner)
    if second is None:
        return None
    # The two denominators are a · root^depth and b · root^(depth + 1).
    (differences, denominator), root = second, guess.polynomial
    a = times_denominator[0] // root[0] ** unknown.depth
    b = denominator[0] // root[0] ** (unknown.depth + 1)
    numerators = [x * a + t * b * root for x, t in zip(differences, times, strict=True)]
    return (numerators, denominator * (2 * a)), guess


def _sweep(guess: _Guess, unknown: Unknown, sums: Sequence[Sum], runner: Runner) -> Solution | None:
    pencil, root, solves = guess.pencil, guess.polynomial, count_solves(unknown)
    _check_memory(pencil, len(sums) * solves**2, len(root), root.height_bits())
    determinant_bits, guess_bits = _cofactor_bits(guess)
    cramer_bits = solves * pencil.bits + unknown.depth * pencil.time_bits
    cramer_bits += max(map(_weight, sums)).bit_length()
    bounds = Bounds(solves * determinant_bits, cramer_bits, solves * guess_bits)
    earlier = guess.program if guess.unknown == unknown else None
    program = numerator_program(pencil, unknown, sums, earlier)
    denominator = root if solves == 1 else root**solves
    growth = solves * pencil.degree + pencil.excess
    proved = prove_numerators(program, denominator, growth, bounds, runner)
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
    if guess.witness is None or not pencil.positive:
        return plain
    if cofactor_bits(pencil.bits, pencil.degree, root) >= pencil.bits:
        return plain
    _, factor, rest = cancel(guess.witness, root)
    return min(plain, (cofactor_bits(pencil.bits, pencil.degree, factor), norm_bits(rest)))


def _weight(terms: Sum) -> int:
    return sum(weight for _, weight in terms)


def _check_memory(pencil: Pencil, outputs: int, terms: int, bits: int) -> None:
    """Refuse numerators that would not fit. With k solves, one counts as k² outputs."""
    memory = outputs * terms * (pencil.bits + bits) >> 22
    check_limit("memory", memory, "These formulas need about {} MiB", "Ask for fewer starts.")
