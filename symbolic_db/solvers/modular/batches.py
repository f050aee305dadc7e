"""Hands out a program's batches of primes as pieces of work, each with a lasting name."""

from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256
from itertools import count, islice

import numpy as np

from ...runtime.workers import Runner
from ..lanes import LANES
from .primes import prime_batch
from .program import Program
from .residues import CODEC, Digits, Residues

# A batch that sweeps fewer entries than this takes about a millisecond: not worth a thread.
_SMALL_BATCH = 400_000


class Batches:
    """The batches of primes for one program, from the given one on.

    A batch whose primes all divide some divisor of the program could say nothing, and is skipped.
    """

    def __init__(
        self,
        runner: Runner,
        program: Program,
        function: Callable[..., Residues],
        label: str,
        source: Digits | None = None,
        first: int = 0,
    ) -> None:
        self._runner, self._program, self._function, self._label = runner, program, function, label
        self._source = () if source is None else (source,)
        self._name = _digest(program, source) if runner.records else ""
        self._numbers = _usable_batches(program, first)

    def needed(self, bits: int, parts: Sequence[Residues]) -> int:
        """Return how many more batches would give a modulus of so many bits."""
        have = sum(part.modulus.bit_length() - 1 for part in parts)
        return max(0, -((have - bits) // (LANES * self._program.prime_bits - 2)))

    def take(self, batches: int) -> list[int]:
        """Return the numbers of some batches that have not been handed out yet."""
        return list(islice(self._numbers, batches))

    def is_small(self, terms: int) -> bool:
        """Tell whether a batch of so many terms is too short to be worth a thread."""
        return len(self._program.rows.columns) * terms < _SMALL_BATCH

    def run(self, numbers: Sequence[int], terms: int) -> list[Residues]:
        """Return the results of some batches."""
        program, bits = self._program, self._program.prime_bits
        primes = {f"{self._name} {bits} {terms} {k}": prime_batch(bits, k) for k in numbers}
        pieces = {name: (program, batch, *self._source, terms) for name, batch in primes.items()}
        small = self.is_small(terms)
        parts = self._runner.map(
            self._function, pieces, label=self._label, codec=CODEC, threads=True, small=small
        )
        pairs = zip(parts, primes.values(), strict=True)
        return [part._replace(primes=batch) for part, batch in pairs]


def _usable_batches(program: Program, first: int) -> Iterator[int]:
    for number in count(first):
        primes = prime_batch(program.prime_bits, number)
        if any(all(divisor % p for divisor in program.divisors) for p in primes):
            yield number


def _digest(program: Program, source: Digits | None) -> str:
    """Name a program and its source. Checkpoints hold these names, so the recipe cannot change.

    The source counts as rows of doubles: its signed base-2^32 digits, the highest first.
    """
    digest = sha256(" ".join(map(hex, [*program.coefficients, *program.divisors])).encode())
    for array in (*program.rows, program.copies, program.outputs):
        digest.update(array.tobytes())
    if source is not None:
        padding = bytes(-source.sizes.shape[1] % 4)
        for size, sign in zip(source.sizes, source.signs, strict=True):
            digits = np.frombuffer(size.tobytes() + padding, "<u4")[::-1]
            digest.update((digits * sign).tobytes())
    return digest.hexdigest()[:32]
