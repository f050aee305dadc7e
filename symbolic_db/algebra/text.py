"""Rational functions as one line of ASCII, which SymPy and Mathematica both read."""

from flint import fmpz_poly

from .factoring import count_digits, signed_terms, tidy_product

# About two screens of a terminal.
LONGEST_SHOWN = 4_000


def fraction_text(top: fmpz_poly, bottom: fmpz_poly, variable: str = "r") -> str:
    """Return top/bottom with common factors out.

    >>> fraction_text(fmpz_poly([0, 0, 2, 6]), fmpz_poly([3, 3]))
    '2*r^2*(3*r + 1)/(3*(r + 1))'
    """
    above, below = _factors(top, variable), _factors(bottom, variable)
    if below == ["1"]:
        is_bare_sum = len(above) == 1 and above[0].endswith(")")
        return above[0][1:-1] if is_bare_sum and above[0][0] == "(" else "*".join(above)
    return "*".join(above) + "/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")


def summary(top: fmpz_poly, bottom: fmpz_poly) -> str | None:
    """Describe a function that is too long to read, or return None if it is not."""
    if count_digits(top, bottom) <= LONGEST_SHOWN:
        return None
    digits = len(str(max(map(abs, top.coeffs() + bottom.coeffs()))))
    return (
        f"degree {top.degree():,} over degree {bottom.degree():,}, "
        f"with coefficients of up to {digits:,} digits"
    )


def _factors(polynomial: fmpz_poly, variable: str) -> list[str]:
    constant, shift, factors = tidy_product(polynomial)
    parts = [text_power(variable, shift)] * bool(shift)
    parts += [text_power(f"({_sum(factor, variable)})", power) for factor, power in factors]
    if abs(constant) != 1 or not parts:
        return [str(constant), *parts]
    return ["-" * (constant < 0) + parts[0], *parts[1:]]


def _sum(polynomial: fmpz_poly, variable: str) -> str:
    terms = (
        f"{sign} {digits}{'*' * bool(digits and power)}{text_power(variable, power)}"
        for sign, digits, power in signed_terms(polynomial)
    )
    return " ".join(terms).removeprefix("+ ")


def text_power(base: str, exponent: int) -> str:
    """Return base^exponent, or nothing for the exponent 0."""
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"
