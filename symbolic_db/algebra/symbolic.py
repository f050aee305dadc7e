"""Exact quantities that may hold symbols: weights, payoffs, fitness, and the rates made of them."""

from __future__ import annotations

import numbers
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .expression import Expression, parse
from .rational import to_exact

Quotient: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]

_NAME = re.compile(r"[^\W\d_]\w{0,30}")
_WITH_EXPONENT = re.compile(r"\s*[-+]?[0-9.]+[eE][-+]?[0-9]+\s*")  # a number, even if e is a symbol


def _binary(operation: Callable[..., Quotient]) -> Callable[[Symbolic, Any], Scalar]:
    def method(self: Symbolic, other: Any) -> Any:
        if not isinstance(other, Symbolic | int | fmpz | fmpq):
            return NotImplemented
        names = tuple(sorted(symbols_of(self, other)))
        return Symbolic.of(*operation(*quotient_in(self, names), *quotient_in(other, names)))

    return method


class Symbolic:
    """A rational function that is not constant, in lowest terms, with a monic denominator.

    Its polynomials live in the ring of just the `names` that occur, in order.

    >>> w = Symbolic.named("w")
    >>> (w * w - 1) / (w + 1), w / w
    (w - 1, 1)
    """

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.top, self.bottom = top, bottom
        self.names: tuple[str, ...] = tuple(map(_decode, top.context().names()))

    @staticmethod
    def named(name: str) -> Symbolic:
        """Return one symbol."""
        ring = ring_of((name,))
        return Symbolic(ring.gen(0), ring.constant(1))

    @staticmethod
    def of(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
        """Return top/bottom in lowest terms."""
        if bottom.is_zero():
            raise ZeroDivisionError("division by zero")
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return Symbolic.of_coprime(top, bottom)

    @staticmethod
    def of_coprime(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
        """Return top/bottom, which have no common factor."""
        degrees = zip(top.context().names(), top.degrees(), bottom.degrees(), strict=True)
        used = [_decode(name) for name, above, below in degrees if above > 0 or below > 0]
        if not used:
            return fmpq() if top.is_zero() else top.leading_coefficient() / bottom.coeffs()[0]
        ring = ring_of(tuple(sorted(used)))
        top, bottom = top.project_to_context(ring), bottom.project_to_context(ring)
        lead = bottom.leading_coefficient()
        return Symbolic(top / lead, bottom / lead)

    def substitute(self, values: Mapping[str, fmpq]) -> Scalar:
        """Return the function with numbers for some symbols. A pole raises ZeroDivisionError."""
        given = {k: values[name] for k, name in enumerate(self.names) if name in values}
        if not given:
            return self
        return Symbolic.of(self.top.subs(given), self.bottom.subs(given))

    def sympy(self) -> Any:
        """Return a SymPy expression in plain symbols."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.names]
        top, bottom = (
            sympy.Poly({e: sympy.Rational(int(c.p), int(c.q)) for e, c in p.terms()}, *symbols)
            for p in (self.top, self.bottom)
        )
        return top.as_expr() / bottom.as_expr()

    __add__ = __radd__ = _binary(lambda a, b, c, d: (a * d + c * b, b * d))
    __sub__ = _binary(lambda a, b, c, d: (a * d - c * b, b * d))
    __rsub__ = _binary(lambda a, b, c, d: (c * b - a * d, b * d))
    __mul__ = __rmul__ = _binary(lambda a, b, c, d: (a * c, b * d))
    __truediv__ = _binary(lambda a, b, c, d: (a * d, b * c))
    __rtruediv__ = _binary(lambda a, b, c, d: (c * b, d * a))

    def __neg__(self) -> Symbolic:
        return Symbolic(-self.top, self.bottom)

    def __pow__(self, exponent: int) -> Scalar:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Symbolic.of(top ** abs(exponent), bottom ** abs(exponent))

    @cached_property
    def _text(self) -> str:
        text = str(self.top) if self.bottom.is_one() else f"({self.top})/({self.bottom})"
        return re.sub(r"[A-Za-z_]\w*", lambda name: _decode(name[0]), text)

    def __repr__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbolic) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __reduce__(self) -> tuple[Any, ...]:
        terms = [{tuple(map(int, e)): c for e, c in p.terms()} for p in (self.top, self.bottom)]
        return _unpickle, (self.names, *terms)


# Arithmetic returns a plain number whenever no symbol is left.
Scalar: TypeAlias = fmpq | Symbolic


def _unpickle(names: tuple[str, ...], top: Any, bottom: Any) -> Symbolic:
    return Symbolic(ring_of(names).from_dict(top), ring_of(names).from_dict(bottom))


def ring_of(names: tuple[str, ...]) -> fmpq_mpoly_ctx:
    """Return the polynomials in some symbols. A name that is not ASCII is spelt in hexadecimal."""
    spelt = (name if name.isascii() else "_" + name.encode().hex() for name in names)
    return fmpq_mpoly_ctx.get(tuple(spelt), "lex")


def _decode(name: str) -> str:
    return bytes.fromhex(name[1:]).decode() if name.startswith("_") else name


def quotient_in(value: Scalar | int | fmpz, names: tuple[str, ...]) -> Quotient:
    """Return the numerator and denominator in the ring of some names, which include its own."""
    ring = ring_of(names)
    if isinstance(value, Symbolic):
        return value.top.project_to_context(ring), value.bottom.project_to_context(ring)
    return ring.constant(value), ring.constant(1)


def univariate(value: Scalar | int) -> tuple[fmpq_poly, fmpq_poly]:
    """Return the numerator and denominator of a function of at most one symbol."""
    if not isinstance(value, Symbolic):
        return fmpq_poly([value]), fmpq_poly([1])
    top, bottom = fmpq_poly(), fmpq_poly()
    for side, polynomial in ((top, value.top), (bottom, value.bottom)):
        for (power,), coefficient in polynomial.terms():
            side[int(power)] = coefficient
    return top, bottom


def symbols_of(*values: object) -> set[str]:
    """Return the names that occur in some values."""
    return {name for value in values if isinstance(value, Symbolic) for name in value.names}


def substitute(value: Scalar | int, values: Mapping[str, fmpq]) -> Scalar:
    """Return a value with numbers for some of its symbols."""
    return value.substitute(values) if isinstance(value, Symbolic) else fmpq(value)


def is_negative(value: Scalar) -> bool:
    """Whether a value is plainly negative, when all its symbols are positive."""
    if not isinstance(value, Symbolic):
        return value < 0
    return max(value.top.coeffs()) < 0 < min(value.bottom.coeffs())


def to_names(symbols: str | Iterable[object]) -> tuple[str, ...]:
    """Return the names in a text such as "w,p", or in a list."""
    if not isinstance(symbols, Iterable):
        raise InputError(f"Give the symbols as text, such as 'w,p', not {quoted(symbols)}.")
    given = symbols.replace(",", " ").split() if isinstance(symbols, str) else symbols
    names = tuple(dict.fromkeys(map(str, given)))
    for name in names:
        if not _NAME.fullmatch(name):
            raise InputError(
                f"{quoted(name)} cannot name a symbol. Use a letter, and then letters, digits or _."
            )
    return names


def to_scalar(value: object, what: str = "The value", symbols: Iterable[str] = ()) -> Scalar:
    """Return a user's number, SymPy expression, or text in the named symbols.

    >>> to_scalar("2w/(w + 1)", symbols=["w"])
    (2*w)/(w + 1)
    """
    if isinstance(value, Symbolic):
        return value
    sympy, names = sys.modules.get("sympy"), tuple(symbols)
    try:
        if sympy and isinstance(value, sympy.Expr) and value.free_symbols:
            if len(value.free_symbols) > len(to_names(value.free_symbols)):
                raise InputError(f"{what} has two different symbols of the same name.")
            return _from_sympy(value, what)
        is_text = isinstance(value, str) and not _WITH_EXPONENT.fullmatch(value)
        if is_text and any(name in str(value) for name in names):
            return _from_expression(parse(str(value), names), what)
    except ZeroDivisionError:
        raise InputError(f"{what} is {quoted(value)}, which divides by zero.") from None
    return to_exact(value, what)


def _from_sympy(value: Any, what: str) -> Scalar:
    if value.is_Symbol:
        return Symbolic.named(str(value))
    if value.is_Add or value.is_Mul:
        total, *rest = (_from_sympy(part, what) for part in value.args)
        for part in rest:
            total = _checked(total + part if value.is_Add else total * part, what)
        return total
    if value.is_Pow:
        return _power(*(_from_sympy(part, what) for part in value.args), what=what)
    if isinstance(value, numbers.Number):
        return to_exact(value, what)
    raise InputError(f"{what} must be a rational expression, and {quoted(value)} is not one.")


def _from_expression(value: Expression, what: str) -> Scalar:
    if not value.parts:
        return Symbolic.named(value.head) if isinstance(value.head, str) else value.head
    parts = [_from_expression(part, what) for part in value.parts]
    if value.head == "^":
        return _power(*parts, what=what)
    total: Scalar = fmpq(int(value.head == "*"))
    for part, inverted in zip(parts, value.inverted, strict=True):
        if value.head == "+":
            total = total - part if inverted else total + part
        else:
            total = total / part if inverted else total * part
        _checked(total, what)
    return total


def _power(base: Scalar, exponent: Scalar, what: str) -> Scalar:
    if isinstance(exponent, Symbolic) or exponent.q != 1:
        raise InputError(f"{what} has the exponent {exponent}, which must be a whole number.")
    check_limit("order", abs(int(exponent)), f"{what} has the exponent {{}}")
    result: Scalar = fmpq(1)
    for _ in range(abs(int(exponent))):
        result = _checked(result * base, what)
    return result if exponent >= 0 else 1 / result


def _checked(value: Scalar, what: str) -> Scalar:
    """Refuse an expression that has grown too long to be a weight or a fitness."""
    parts = [value]
    if isinstance(value, Symbolic):
        parts = [*value.top.coeffs(), *value.bottom.coeffs()]
        degree = int(max(value.top.total_degree(), value.bottom.total_degree()))
        check_limit("order", degree, f"{what} has the degree {{}}")
    digits = sum(part.height_bits() * 3 // 10 + 1 for part in parts if isinstance(part, fmpq))
    check_limit("number_digits", digits, f"{what} has about {{}} digits")
    return value
