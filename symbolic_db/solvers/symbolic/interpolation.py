"""Δ and Cramer's numerators from their values on a grid, modulo primes.

Nothing is guessed: the grid has more points than the degrees allow for, and the primes' product is
more than twice what a coefficient can be. See `bounds`.
"""

import base64
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod
from typing import Any

from flint import fmpq_mpoly, fmpz, fmpz_poly

from ...algebra.reconstruction import centred, chinese_remainder
from ...algebra.symbolic import Scalar, Symbolic, ring_of
from ...process.description import digest
from ...runtime.checkpoint import Codec
from ...runtime.workers import Runner
from .bounds import clear, degree_bounds, height_bound, is_proved
from .system import Pivot, System

# Each prime that is used is above 2^28. They are taken from 2^29 down.
_BITS_A_PRIME = 28
# With these to spare, a fault in the residues would show as a coefficient beyond its bound.
_SPARE_BITS = 16
# Nanoseconds at each point, for an update in the elimination and for a pivot or a link's entry;
# and at each prime, for the calls of NumPy that a pivot makes.
_COST_OF_UPDATE, _COST_OF_ENTRY, _COST_OF_CALLS = 3, 12, 150_000
# And for each term and symbol of an answer, to lift it and put it in lowest terms.
_COST_OF_TERM = 5_000
_WORK_FOR_ONE_CORE = 10**8
_MOST_ROUNDS = 40


class Interpolation:
    """One system, with what it would cost."""

    def __init__(self, system: System, order: Sequence[Pivot]) -> None:
        self._names, self._order = system.names, order
        self._system, self._divisor = clear(system)
        self._shape = [degree + 1 for degree in degree_bounds(self._system)]
        self._height = height_bound(self._system)
        self.terms = prod(self._shape)

    @property
    def work(self) -> int:
        """An estimate, in nanoseconds."""
        system, sides = self._system, 1 + len(self._system.outputs)
        updates = sum(len(rows) * len(columns) for _, rows, columns in self._order)
        entries = sum(len(rows) + len(columns) + 4 for _, rows, columns in self._order)
        linked = sum(
            len(row)
            for _, links in system.stages
            for k in links.values()
            for row in system.links[k]
        )
        entries += entries * len(system.stages) + linked + 30 * sides
        at_point = _COST_OF_UPDATE * updates + _COST_OF_ENTRY * entries + sides * sum(self._shape)
        at_prime = _COST_OF_CALLS * len(self._order) + 30 * sum(n * n for n in self._shape)
        cancelling = _COST_OF_TERM * self.terms * sides * len(self._shape)
        return (self.terms * at_point + at_prime) * self._primes_needed(1) + cancelling

    @property
    def memory(self) -> int:
        """An estimate, in MiB."""
        sides, size = 1 + len(self._system.outputs), self._height.bit_length() + 250
        return (self.terms * sides * size + 64 * max(self._shape) ** 2) >> 20

    def solve(self, runner: Runner) -> list[Scalar]:
        """Return the outputs, in lowest terms."""
        residues, system = self._residues(runner), self._system
        determinant, *tops = (self._lift(residues, k) for k in range(1 + len(system.outputs)))
        bottoms = {
            e: determinant**e * self._divisor for e in {system.powers[s] for s, _ in system.outputs}
        }
        return [
            Symbolic.of(top / unit, bottoms[system.powers[stage]])
            for top, unit, (stage, _) in zip(tops, system.units, system.outputs, strict=True)
        ]

    def _primes_needed(self, modulus: int) -> int:
        missing = self._height.bit_length() + _SPARE_BITS - modulus.bit_length()
        return max(-(-missing // _BITS_A_PRIME), 0)

    def _residues(self, runner: Runner) -> dict[int, Any]:
        import numpy as np

        from .residues import PRIME_BITS, Sweep

        sweep, primes = (
            Sweep(self._system, self._order, self._shape),
            _primes_below(1 << PRIME_BITS),
        )
        name = digest(repr(self._system)) if runner.records else ""
        codec: Codec[Any] = Codec(
            lambda array: base64.b64encode(array.astype("<u4").tobytes()).decode(),
            lambda text: np.frombuffer(base64.b64decode(text), "<u4").reshape(-1, self.terms),
            lambda array: array is not None,
        )
        found: dict[int, Any] = {}
        for _ in range(_MOST_ROUNDS):
            if not (batch := list(islice(primes, self._primes_needed(prod(found))))):
                return found
            arrays = runner.map(
                Sweep.coefficients,
                {f"symbols {name} modulo {prime}": (sweep, prime) for prime in batch},
                label="Solving modulo primes",
                codec=codec,
                threads=True,
                small=self.work < _WORK_FOR_ONE_CORE,
            )
            found |= {p: array for p, array in zip(batch, arrays, strict=True) if array is not None}
        raise ZeroDivisionError("a pivot vanishes modulo every prime")

    def _lift(self, residues: dict[int, Any], side: int) -> fmpq_mpoly:
        parts = [(fmpz_poly(array[side].tolist()), prime) for prime, array in residues.items()]
        combined, modulus = chinese_remainder(parts)
        coefficients = [centred(c, modulus) for c in combined.coeffs()]
        if not is_proved(coefficients, self._height, modulus):
            raise ArithmeticError("the residues do not agree: a worker or a checkpoint is at fault")
        terms = zip(product(*map(range, self._shape)), coefficients, strict=False)
        return ring_of(self._names).from_dict({e: c for e, c in terms if c})


def _primes_below(top: int) -> Iterator[int]:
    return (n for n in range(top - 1, top // 2, -2) if fmpz(n).is_prime())
