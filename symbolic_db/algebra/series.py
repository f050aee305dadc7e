"""Truncated power series, kept as polynomials: FLINT's own series obey a global length."""

from flint import fmpq, fmpq_poly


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
