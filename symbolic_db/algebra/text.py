"""Rational functions as one line of ASCII, which SymPy and Mathematica both read."""

from collections.abc import Iterator

from flint import fmpz, fmpz_poly

from .factoring import Product, count_digits, signed_terms, tidy_product

# About two screens of a terminal.
LONGEST_SHOWN = 4_000


def fraction_text(top: fmpz_poly, bottom: fmpz_poly, variable: str = "r") -> str:
    """Return top/bottom with common factors out.

    >>> fraction_text(fmpz_poly([0, 0, 2, 6]), fmpz_poly([3, 3]))
    '2*r^2*(3*r + 1)/(3*(r + 1))'
    """
    return "".join(fraction_pieces(top, bottom, variable))


def fraction_pieces(top: fmpz_poly, bottom: fmpz_poly, variable: str = "r") -> Iterator[str]:
    """Yield `fraction_text` a term at a time, as the whole may take hundreds of megabytes."""
    above = tidy_product(top)
    if bottom.is_one() and above.is_bare_sum:
        yield from _sum(above.factors[0][0], variable)
        return
    yield from _product(above, variable)
    if bottom.is_one():
        return
    below = tidy_product(bottom)
    several = sum([abs(below.constant) != 1, below.shift > 0, len(below.factors)]) > 1
    yield "/(" if several else "/"
    yield from _product(below, variable)
    if several:
        yield ")"


def summary(top: fmpz_poly, bottom: fmpz_poly) -> str | None:
    """Describe a function that is too long to read, or return None if it is not."""
    if count_digits(top, bottom) <= LONGEST_SHOWN:
        return None
    largest = max((abs(p[k]) for p in (top, bottom) for k in range(len(p))), default=fmpz(0))
    digits = len(str(largest))
    return (
        f"degree {top.degree():,} over degree {bottom.degree():,}, "
        f"with coefficients of up to {digits:,} digits"
    )


def _product(product: Product, variable: str) -> Iterator[str]:
    constant, shift, factors = product
    times = ""
    if abs(constant) != 1 or not (shift or factors):
        yield str(constant)
        times = "*"
    elif constant < 0:
        yield "-"
    if shift:
        yield times + text_power(variable, shift)
        times = "*"
    for factor, power in factors:
        yield f"{times}("
        yield from _sum(factor, variable)
        yield text_power(")", power)
        times = "*"


def _sum(polynomial: fmpz_poly, variable: str) -> Iterator[str]:
    """Yield the terms of a polynomial whose leading coefficient is positive."""
    for k, (sign, digits, power) in enumerate(signed_terms(polynomial)):
        term = "*".join(filter(None, [digits, text_power(variable, power)]))
        yield f" {sign} {term}" if k else term


def text_power(base: str, exponent: int) -> str:
    """Return base^exponent, or nothing for the exponent 0."""
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"
