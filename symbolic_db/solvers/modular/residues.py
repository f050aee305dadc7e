"""Big integers on their way into the lanes of a batch of primes, and out again."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from ...runtime.workers import Codec
from ..lanes import LANES
from . import kernels

Primes = tuple[int, ...]
Doubles = NDArray[np.float64]
Bytes = NDArray[np.uint8]

_ONES = np.ones((1, LANES))


def to_moduli(primes: Primes) -> Doubles:
    """Return the primes and their reciprocals, as the kernels take them."""
    return np.array([primes, [1 / p for p in primes]], float)


class Digits(NamedTuple):
    """Integers as rows of little-endian bytes, and a column of signs."""

    sizes: Bytes
    signs: Doubles

    @classmethod
    def of(cls, numbers: Sequence[int] | fmpz_poly, count: int | None = None) -> "Digits":
        """Write out some integers, or so many coefficients of a polynomial, all to one width."""
        places = range(len(numbers) if count is None else count)
        width = max(numbers[k].bit_length() for k in places) // 8 + 1
        data, signs = bytearray(len(places) * width), []
        for k in places:
            number = int(numbers[k])
            data[k * width : (k + 1) * width] = abs(number).to_bytes(width, "little")
            signs.append(-1.0 if number < 0 else 1.0)
        return cls(np.frombuffer(data, np.uint8).reshape(-1, width), np.array(signs)[:, None])

    def modulo(self, moduli: Doubles) -> Doubles:
        """Return a row of residues for each integer."""
        values: Doubles = kernels.residues(self.sizes, _ONES, moduli)
        values *= self.signs
        return values


class Residues(NamedTuple):
    """Polynomials modulo a product of primes: `terms` coefficients of each output, as bytes.

    `primes` is the whole batch, and `modulus` the product of its lucky primes.
    """

    modulus: int
    terms: int
    data: bytes
    primes: Primes = ()

    def polynomial(self, output: int, outputs: int) -> fmpz_poly:
        """Return one of the outputs."""
        if not self.terms:
            return fmpz_poly()
        data, width = self.data, len(self.data) // (self.terms * outputs)
        places = range(output * width, len(data), outputs * width)
        return fmpz_poly([int.from_bytes(data[k : k + width], "little") for k in places])

    def lanes(self, output: int, outputs: int, terms: range, factors: Sequence[int]) -> Doubles:
        """Return some terms of an output modulo each prime, times that prime's factor."""
        values = np.zeros((len(terms), LANES))
        if terms.start < self.terms:
            rows = np.frombuffer(self.data, np.uint8).reshape(self.terms, outputs, -1)
            rows = rows[terms.start : terms.stop, output].copy()
            scales = np.array([factors], float)
            values[: len(rows)] = kernels.residues(rows, scales, to_moduli(self.primes))
        return values


# The result of a batch that says nothing: its series never ended.
NOTHING = Residues(1, 0, b"")
CODEC = Codec[Residues](
    lambda part: [hex(part.modulus), part.terms, b64encode(part.data).decode()],
    lambda data: Residues(int(data[0], 16), data[1], b64decode(data[2])),
)


def combine(values: Doubles, outputs: int, primes: Primes, lucky: Sequence[bool]) -> Residues:
    """Join the lucky lanes by the Chinese remainder theorem."""
    lanes = list(zip(primes, lucky, strict=True))
    modulus = prod(p for p, is_lucky in lanes if is_lucky)
    cofactors = [modulus // p if is_lucky else 0 for p, is_lucky in lanes]
    weights = [pow(c % p, -1, p) if c else 0 for c, p in zip(cofactors, primes, strict=True)]
    width = max(cofactors).bit_length() // 24 + 4
    data = b"".join([cofactor.to_bytes(3 * width, "little") for cofactor in cofactors])
    digits = np.frombuffer(data, np.uint8).reshape(LANES, width, 3) @ [1, 1 << 8, 1 << 16]
    joined = kernels.combine_lanes(values, to_moduli(primes), np.array([weights], float), digits)
    return Residues(modulus, len(values) // outputs, joined.tobytes(), primes)
