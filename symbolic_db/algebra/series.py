"""Truncated power series, kept as polynomials: FLINT's own series obey a global length."""

from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any, TypeVar

from flint import fmpq, fmpq_poly

from .latex import latex_power
from .names import symbol_latex
from .rational import Rational

# Anything with + − × ÷: a number, or a function of symbols.
Field = TypeVar("Field", bound=Any)


class Series(list[Any]):
    """A list of the coefficients of (x − at)⁰, (x − at)¹, ..., where x is the `variable`.

    They are exact numbers, enclosures, or formulas in other symbols. An expansion at a pole begins
    with the negative power `first`. If `at` is infinity, the powers are those of 1/x.
    """

    at: Any = Rational(1)
    variable = "r"
    first = 0

    @classmethod
    def of(cls, polynomial: fmpq_poly, terms: int, at: fmpq, variable: str = "r") -> "Series":
        """Return the first coefficients of a polynomial in (x − at)."""
        return cls.about((Rational.from_flint(polynomial[k]) for k in range(terms)), at, variable)

    @classmethod
    def about(
        cls, coefficients: Iterable[object], at: fmpq | None, variable: str, first: int = 0
    ) -> "Series":
        """Return a series from its coefficients. None is infinity."""
        series = cls(coefficients)
        series.at = inf if at is None else Rational.from_flint(at)
        series.variable, series.first = variable, first
        return series

    def terms(
        self,
        number: Callable[[Any], str],
        power: Callable[[str, int], str],
        times: str = " ",
        symbol: str | None = None,
    ) -> list[str]:
        """Return the signed terms and the remainder, given how to write a number and a power.

        `number` also gets each coefficient that is not an exact number, and must bracket a sum.
        """
        base = symbol or (symbol_latex(self.variable) if power is latex_power else self.variable)
        direction = -1 if self.at == inf else 1
        if self.at and self.at != inf:
            offset = number(Rational(abs(self.at))) if len(str(self.at)) > 20 else abs(self.at)
            base = f"({base} {'+' if self.at < 0 else '-'} {offset})"
        terms = []
        for k, c in enumerate(self, self.first):
            if hasattr(c, "number") and (constant := c.number()) is not None:
                c = constant
            is_exact = isinstance(c, int | Rational)
            if k and is_exact and not c:
                continue
            term = f"- {number(-c)}" if is_exact and c < 0 else f"+ {number(c)}"
            terms.append(term + times + power(base, direction * k) if k else term)
        remainder = power(base, direction * (self.first + len(self)))
        return [terms[0].removeprefix("+ "), *terms[1:], f"+ O({remainder})"]

    def latex(self) -> str:
        """Return the series in LaTeX, for use in math mode."""
        return " ".join(self.terms(_coefficient_latex, latex_power))

    def sympy(self) -> Any:
        """Return the sum of the terms as a SymPy expression, without the remainder."""
        import sympy

        x = sympy.Symbol(self.variable)
        base = 1 / x if self.at == inf else x - sympy.sympify(self.at)
        return sympy.Add(
            *(sympy.sympify(c, strict=True) * base**k for k, c in enumerate(self, self.first))
        )

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$".replace("[t]", "")  # KaTeX has no [t]

    def _latex(self, printer: Any) -> str:
        """Serve `sympy.latex`."""
        return self.latex()


def _coefficient_latex(c: Any) -> str:
    if isinstance(c, int | Rational):
        return Rational(c).latex()
    latex: str = c.latex()
    is_one_part = (latex.startswith(r"\frac") and r"\sum" not in latex) or latex.isdigit()
    return latex if is_one_part else rf"\left({latex}\right)"


def divide_terms(top: Sequence[Field], bottom: Sequence[Field]) -> list[Field]:
    """Return as many terms of top/bottom as `top` has, over any field. Needs bottom[0] ≠ 0."""
    quotient: list[Field] = []
    for term in top:
        known = sum(b * q for b, q in zip(bottom[1:], reversed(quotient), strict=False))
        quotient.append((term - known) / bottom[0])
    return quotient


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
