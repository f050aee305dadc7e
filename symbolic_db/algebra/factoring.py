"""The factors in which a formula is shown: all of them where that is cheap."""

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


def tidy_product(polynomial: fmpz_poly) -> Product:
    """Take out the content and the power of r, and factor the rest if it is small."""
    coefficients = polynomial.coeffs()
    if not coefficients:
        return Product(fmpz(0), 0, [])
    shift = next(power for power, c in enumerate(coefficients) if c)
    constant = polynomial.content() * (1 if coefficients[-1] > 0 else -1)
    rest = polynomial.right_shift(shift) // constant
    if rest.degree() == 0:
        return Product(constant, shift, [])
    # 1 + r + ... + r^n is plainer than its cyclotomic factors.
    if rest.degree() > _HIGHEST_DEGREE or not 1 < rest.height_bits() <= _MOST_BITS:
        return Product(constant, shift, [(rest, 1)])
    factors = sorted(rest.factor()[1], key=lambda pair: (pair[0].degree(), pair[0].coeffs()[::-1]))
    return Product(constant, shift, factors)


def signed_terms(polynomial: fmpz_poly) -> list[tuple[str, str, int]]:
    """Return (sign, digits, power) from the highest power down. A coefficient 1 has no digits."""
    return [
        ("-" if c < 0 else "+", "" if power and abs(c) == 1 else str(abs(c)), power)
        for power, c in reversed(list(enumerate(polynomial.coeffs())))
        if c
    ]


def count_digits(*polynomials: fmpz_poly) -> int:
    """Estimate the number of characters that some polynomials take to write."""
    return sum(int(c.bit_length()) * 3 // 10 + 8 for p in polynomials for c in p.coeffs() if c)
