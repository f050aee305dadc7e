"""Truncated power series, kept as polynomials: FLINT's own series obey a global length."""

from collections.abc import Callable

from flint import fmpq, fmpq_poly

from .latex import latex_power
from .rational import Rational


class Series(list[Rational]):
    """A list of the coefficients of (r − at)⁰, (r − at)¹, ... that knows its `at` and variable."""

    at = Rational(1)
    variable = "r"

    @classmethod
    def of(cls, polynomial: fmpq_poly, terms: int, at: fmpq) -> "Series":
        """Return the first coefficients of a polynomial in (r − at)."""
        series = cls(Rational.from_flint(polynomial[k]) for k in range(terms))
        series.at = Rational.from_flint(at)
        return series

    def terms(
        self, number: Callable[[Rational], str], power: Callable[[str, int], str], times: str = " "
    ) -> list[str]:
        """Return the signed terms and the remainder, given how to write a number and a power."""
        offset = number(Rational(abs(self.at))) if len(str(self.at)) > 20 else abs(self.at)
        base = f"(r {'-+'[self.at < 0]} {offset})" if self.at else "r"
        terms = [
            f"{'+-'[c < 0]} {number(Rational(abs(c)))}{times * bool(k)}{power(base, k)}"
            for k, c in enumerate(self)
            if c or not k
        ]
        return [terms[0].removeprefix("+ "), *terms[1:], f"+ O({power(base, len(self))})"]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {' '.join(self.terms(Rational.latex, latex_power))}$"


def divide_series(top: fmpq_poly, bottom: fmpq_poly, terms: int) -> fmpq_poly:
    """Return top/bottom to so many terms, by Newton's iteration. Needs bottom(0) ≠ 0."""
    inverse, known = fmpq_poly([1 / fmpq(bottom[0])]), 1
    while known < terms:
        known = min(2 * known, terms)
        inverse = inverse.mul_low(2 - bottom.mul_low(inverse, known), known)
    return top.mul_low(inverse, terms)


def expand(polynomial: fmpq_poly, at: fmpq, terms: int) -> fmpq_poly:
    """Return the first terms of a polynomial in powers of (r − at)."""
    if polynomial.degree() < 8 * terms:
        return polynomial(fmpq_poly([at, 1])).truncate(terms)
    coefficients = []
    for order in range(1, terms + 1):
        coefficients.append(polynomial(at))
        polynomial = polynomial.derivative() / order
    return fmpq_poly(coefficients)
