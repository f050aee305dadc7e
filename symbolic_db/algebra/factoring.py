"""The factors in which a formula is shown: all of them where that is cheap."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpz, fmpz_poly

# Factoring takes about 0.1 s at this degree, and then grows with its cube.
_HIGHEST_DEGREE = 330
_MOST_BITS = 2_000


class Product(NamedTuple):
    """constant · r^shift · Π factor^power. Each factor has a positive leading coefficient."""

    constant: fmpz
    shift: int
    factors: list[tuple[fmpz_poly, int]]

    @property
    def is_bare_sum(self) -> bool:
        """Whether it is one sum with nothing outside, and so needs no brackets."""
        return self.constant == 1 and not self.shift and [k for _, k in self.factors] == [1]


def tidy_product(polynomial: fmpz_poly) -> Product:
    """Take out the content and the power of r, and factor the rest if it is small."""
    if polynomial.is_zero():
        return Product(fmpz(0), 0, [])
    shift = next(power for power in range(len(polynomial)) if polynomial[power])
    constant = polynomial.content() * (1 if polynomial.leading_coefficient() > 0 else -1)
    # A large polynomial is copied only if it must change.
    rest = polynomial.right_shift(shift) if shift else polynomial
    if constant != 1:
        rest = rest // constant
    if rest.degree() == 0:
        return Product(constant, shift, [])
    # 1 + r + ... + r^n is plainer than its cyclotomic factors.
    if rest.degree() > _HIGHEST_DEGREE or not 1 < rest.height_bits() <= _MOST_BITS:
        return Product(constant, shift, [(rest, 1)])
    factors = sorted(rest.factor()[1], key=lambda pair: (pair[0].degree(), pair[0].coeffs()[::-1]))
    return Product(constant, shift, factors)


def signed_terms(polynomial: fmpz_poly) -> Iterator[tuple[str, str, int]]:
    """Yield (sign, digits, power) from the highest power down. A coefficient 1 has no digits."""
    for power in reversed(range(len(polynomial))):
        if c := polynomial[power]:
            yield "-" if c < 0 else "+", "" if power and abs(c) == 1 else str(abs(c)), power


def count_digits(*polynomials: fmpz_poly) -> int:
    """Estimate the number of characters that some polynomials take to write."""
    sizes = (int(p[power].bit_length()) for p in polynomials for power in range(len(p)))
    return sum(bits * 3 // 10 + 8 for bits in sizes if bits)
