"""Rational functions of several symbols as text, code and LaTeX."""

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpq_mpoly, fmpz

from .latex import LINE, Typesetter, latex_power
from .names import symbol_latex
from .text import text_power

# Factoring takes up to about 0.1 s at this many terms.
_MOST_TERMS_FACTORED = 1_500
_WIDEST_UNNAMED = 12.0

Power = Callable[[str, int], str]


class Product(NamedTuple):
    """constant · Π symbol^shift · Π factor^power. Each factor leads with a positive term."""

    constant: int
    shifts: tuple[int, ...]
    factors: list[tuple[fmpq_mpoly, int]]

    @property
    def is_bare_sum(self) -> bool:
        """Whether it is one sum with nothing outside, and so needs no brackets."""
        return self.constant == 1 and not any(self.shifts) and [k for _, k in self.factors] == [1]


def tidy_product(polynomial: fmpq_mpoly, whole: bool = False) -> Product:
    """Factor a polynomial with integer coefficients, if it is small or the `whole` is wanted."""
    if polynomial.is_zero():
        return Product(0, (0,) * polynomial.context().nvars(), [])
    monomial = polynomial.term_content()
    shifts, rest = tuple(map(int, monomial.monomial(0))), polynomial / monomial
    if whole or len(rest) <= _MOST_TERMS_FACTORED:
        constant, factors = rest.factor()
        factors.sort(key=lambda pair: (len(pair[0]), pair[0].total_degree(), str(pair[0])))
        return Product(int(constant), shifts, [(factor, int(k)) for factor, k in factors])
    content = gcd(*map(int, rest.coeffs()))
    if rest.leading_coefficient() < 0:
        content = -content
    return Product(content, shifts, [(rest / content, 1)])


def fraction_pieces(top: fmpq_mpoly, bottom: fmpq_mpoly, names: Sequence[str]) -> Iterator[str]:
    """Yield top/bottom as text, a term at a time, with the symbols spelt as in `names`."""
    above = tidy_product(top)
    if bottom.is_one() and above.is_bare_sum:
        yield from _terms(above.factors[0][0], names, text_power, "*", " ")
        return
    yield from _product_text(above, names)
    if not bottom.is_one():
        below = tidy_product(bottom)
        several = (below.constant != 1) + sum(map(bool, below.shifts)) + len(below.factors) > 1
        yield "/(" if several else "/"
        yield from _product_text(below, names)
        if several:
            yield ")"


def fraction_latex(
    top: fmpq_mpoly,
    bottom: fmpq_mpoly,
    names: Sequence[str],
    typesetter: Typesetter,
    room: float = LINE - 4,
) -> str:
    """Return top/bottom no wider than `room`. The typesetter names the parts that are too long."""
    sign = "-" if not top.is_zero() and top.leading_coefficient() < 0 else ""
    symbols, above = list(map(symbol_latex, names)), tidy_product(-top if sign else top)
    if bottom.is_one():
        return sign + _product_latex(above, symbols, typesetter, "A", room, bare=not sign)
    over = _product_latex(above, symbols, typesetter, "A", room)
    under = _product_latex(tidy_product(bottom), symbols, typesetter, "D", room)
    return rf"{sign}\frac{{{over}}}{{{under}}}"


def _monomial(exponents: Sequence[int], names: Sequence[str], power: Power) -> list[str]:
    return [power(name, int(k)) for name, k in zip(names, exponents, strict=True) if k]


def _terms(
    polynomial: fmpq_mpoly, names: Sequence[str], power: Power, times: str, gap: str = ""
) -> Iterator[str]:
    """Yield the signed terms of a polynomial whose leading coefficient is positive."""
    for k in range(len(polynomial)):
        c, parts = polynomial.coefficient(k).p, _monomial(polynomial.monomial(k), names, power)
        if abs(c) != 1 or not parts:
            parts.insert(0, str(abs(c)))
        term = times.join(parts)
        yield f"{gap}{'-' if c < 0 else '+'} {term}" if k else term


def _product_text(product: Product, names: Sequence[str]) -> Iterator[str]:
    lead = _monomial(product.shifts, names, text_power)
    if abs(product.constant) != 1 or not (lead or product.factors):
        lead.insert(0, str(fmpz(abs(product.constant))))
    yield ("-" if product.constant < 0 else "") + "*".join(lead)
    for k, (factor, exponent) in enumerate(product.factors):
        yield "*(" if lead or k else "("
        yield from _terms(factor, names, text_power, "*", " ")
        yield text_power(")", exponent)


def _product_latex(
    product: Product,
    symbols: Sequence[str],
    typesetter: Typesetter,
    letter: str,
    room: float,
    bare: bool = True,
) -> str:
    sums = [(list(_terms(f, symbols, latex_power, " ")), k) for f, k in product.factors]
    if bare and product.is_bare_sum:
        return typesetter.fit(sums[0][0], letter, room)
    pieces = _monomial(product.shifts, symbols, latex_power)
    if product.constant != 1 or not (pieces or sums):
        pieces.insert(0, str(fmpz(product.constant)))
    whole = " ".join(pieces + [latex_power(f"({' '.join(terms)})", k) for terms, k in sums])
    if Typesetter().fit([whole], letter, room) == whole:
        return whole
    for terms, exponent in sums:
        shown = typesetter.fit(terms, letter, _WIDEST_UNNAMED)
        pieces.append(latex_power(f"({shown})" if shown == " ".join(terms) else shown, exponent))
    return typesetter.fit(pieces, letter, room)
