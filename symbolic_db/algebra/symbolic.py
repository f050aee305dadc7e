"""Exact quantities that may hold symbols: weights, payoffs, fitness, and the rates made of them."""

from __future__ import annotations

import numbers
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import count, islice
from typing import Any, TypeAlias, cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .expression import Expression, parse
from .rational import to_exact
from .series import divide_terms

Quotient: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]

_NAME = re.compile(r"[^\W\d_]\w{0,30}")
_DECIMAL = re.compile(r"\s*[-+−]?[0-9.]+([eE][-+−]?[0-9]+)?\s*")  # a number, even if e is a symbol
_NOT_FINITE = re.compile(r"\s*[-+]?(nan|inf|infinity)\s*", re.IGNORECASE)


# A large graph with few orbits repeats a few short sums and products very many times.
_MOST_TERMS_REMEMBERED = 12


def _add(a: fmpq_mpoly, b: fmpq_mpoly, c: fmpq_mpoly, d: fmpq_mpoly) -> Quotient:
    """Return a/b + c/d in lowest terms. Only the denominators' common factor can cancel."""
    common, b, d = (b, b**0, b**0) if b == d else _split(b, d)
    _, top, common = _split(a * d + c * b, common)
    return top, b * d * common


def _multiply(a: fmpq_mpoly, b: fmpq_mpoly, c: fmpq_mpoly, d: fmpq_mpoly) -> Quotient:
    (_, a, d), (_, c, b) = _split(a, d), _split(c, b)
    return a * c, b * d


def _split(left: fmpq_mpoly, right: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """Return the greatest common divisor, and what it leaves of each."""
    common = left.gcd(right)
    return (common, left, right) if common.is_one() else (common, left / common, right / common)


def _combine(operation: Callable[..., Quotient], left: Symbolic, right: Symbolic) -> Scalar:
    names = left.names if left.names == right.names else tuple(sorted(symbols_of(left, right)))
    return Symbolic.of_coprime(*operation(*quotient_in(left, names), *quotient_in(right, names)))


_combine_short = lru_cache(maxsize=4096)(_combine)


class Symbolic:
    """A rational function that is not constant, in lowest terms, with a monic denominator.

    Its polynomials live in the ring of just the `names` that occur, in order.

    >>> w = Symbolic.named("w")
    >>> (w * w - 1) / (w + 1), w / w
    (w - 1, 1)
    """

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.top, self.bottom = top, bottom
        self.names = _names_in(top.context())
        self.terms = len(top) + len(bottom)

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
        return Symbolic.of_coprime(*_split(top, bottom)[1:])

    @staticmethod
    def of_coprime(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
        """Return top/bottom, which have no common factor."""
        if top.is_zero():
            return fmpq()
        names = _names_in(top.context())
        degrees = zip(names, top.degrees(), bottom.degrees(), strict=True)
        used = tuple(sorted(name for name, above, below in degrees if above > 0 or below > 0))
        if not used:
            return top.leading_coefficient() / bottom.leading_coefficient()
        if used != names:
            top, bottom = (side.project_to_context(ring_of(used)) for side in (top, bottom))
        lead = bottom.leading_coefficient()
        return Symbolic(top / lead, bottom / lead)

    def substitute(self, values: Mapping[str, fmpq]) -> Scalar:
        """Return the function with numbers for some symbols. A pole raises ZeroDivisionError."""
        given: dict[str | int, fmpq] = {
            k: values[name] for k, name in enumerate(self.names) if name in values
        }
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

    def _with(self, operation: Callable[..., Quotient], other: object) -> Any:
        if not isinstance(other, Symbolic):
            return NotImplemented
        is_short = max(self.terms, other.terms) <= _MOST_TERMS_REMEMBERED
        return (_combine_short if is_short else _combine)(operation, self, other)

    def __add__(self, other: Scalar | int | fmpz) -> Scalar:
        if isinstance(other, int | fmpz | fmpq):
            return Symbolic(self.top + self.bottom * other, self.bottom) if other else self
        return cast(Scalar, self._with(_add, other))

    def __mul__(self, other: Scalar | int | fmpz) -> Scalar:
        if isinstance(other, int | fmpz | fmpq):
            if other == 1:
                return self
            return Symbolic(self.top * other, self.bottom) if other else fmpq()
        return cast(Scalar, self._with(_multiply, other))

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Scalar | int | fmpz) -> Scalar:
        return self.__add__(-other)

    def __rsub__(self, other: Scalar | int | fmpz) -> Scalar:
        return (-self).__add__(other)

    def __truediv__(self, other: Scalar | int | fmpz) -> Scalar:
        return self.__mul__(other._inverse if isinstance(other, Symbolic) else fmpq(1) / other)

    def __rtruediv__(self, other: Scalar | int | fmpz) -> Scalar:
        return self._inverse.__mul__(other)

    @cached_property
    def _inverse(self) -> Symbolic:
        lead = self.top.leading_coefficient()
        return Symbolic(self.bottom / lead, self.top / lead)

    def __neg__(self) -> Symbolic:
        return Symbolic(-self.top, self.bottom)

    def __pow__(self, exponent: int) -> Scalar:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Symbolic.of_coprime(top ** abs(exponent), bottom ** abs(exponent))

    @cached_property
    def _text(self) -> str:
        text = str(self.top) if self.bottom.is_one() else f"({self.top})/({self.bottom})"
        return re.sub(r"[A-Za-z_]\w*", lambda name: _decode(name[0]), text)

    def __repr__(self) -> str:
        return self._text

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbolic) or self.names != other.names:
            return False
        return bool(self.top == other.top and self.bottom == other.bottom)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Hash the values at some point, which is far quicker than writing the text."""
        point = [1009 + 37 * k**3 for k in range(len(self.names))]
        top, bottom = self.top(*point), self.bottom(*point)
        return hash((self.names, int(top.p), int(top.q), int(bottom.p)))

    def __reduce__(self) -> tuple[object, ...]:
        terms = [{tuple(map(int, e)): c for e, c in p.terms()} for p in (self.top, self.bottom)]
        return _unpickle, (self.names, *terms)


# Arithmetic returns a plain number whenever no symbol is left.
Scalar: TypeAlias = fmpq | Symbolic


def _unpickle(names: tuple[str, ...], top: Any, bottom: Any) -> Symbolic:
    return Symbolic(ring_of(names).from_dict(top), ring_of(names).from_dict(bottom))


@lru_cache(maxsize=1024)
def ring_of(names: tuple[str, ...]) -> fmpq_mpoly_ctx:
    """Return the polynomials in some symbols. A name that is not ASCII is spelt in hexadecimal."""
    spelt = (name if name.isascii() else "_" + name.encode().hex() for name in names)
    return fmpq_mpoly_ctx.get(tuple(spelt), "lex")


@lru_cache(maxsize=1024)
def _names_in(ring: fmpq_mpoly_ctx) -> tuple[str, ...]:
    return tuple(map(_decode, ring.names()))


def _decode(name: str) -> str:
    return bytes.fromhex(name[1:]).decode() if name.startswith("_") else name


def quotient_in(value: Scalar | int | fmpz, names: tuple[str, ...]) -> Quotient:
    """Return the numerator and denominator in the ring of some names, which include its own."""
    ring = ring_of(names)
    if isinstance(value, Symbolic):
        if value.names == names:
            return value.top, value.bottom
        return value.top.project_to_context(ring), value.bottom.project_to_context(ring)
    return ring.constant(value), ring.constant(1)


def over_one_denominator(
    values: Sequence[Scalar], names: tuple[str, ...]
) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    """Return numerators, and their least common denominator, in the ring of some names."""
    quotients, common = [quotient_in(value, names) for value in values], ring_of(names).constant(1)
    for _, bottom in quotients:
        if not bottom.is_one() and bottom != common:
            common = common * _split(common, bottom)[2]
    return [top * (common / bottom) for top, bottom in quotients], common


def polynomial_terms(polynomial: fmpq_mpoly, k: int, at: fmpq) -> Iterator[Scalar]:
    """Yield a polynomial's coefficients in powers of its symbol k less `at`, and then zeros."""
    one = polynomial.context().constant(1)
    for order in count(1):
        yield Symbolic.of_coprime(polynomial.subs({k: at}), one)
        polynomial = polynomial.derivative(k) / order


def taylor_terms(value: Scalar, name: str, at: fmpq, terms: int) -> list[Scalar]:
    """Return the first Taylor coefficients in one symbol. A pole raises ZeroDivisionError."""
    names = tuple(sorted(symbols_of(value) | {name}))
    sides = (polynomial_terms(side, names.index(name), at) for side in quotient_in(value, names))
    top, bottom = (list(islice(side, terms)) for side in sides)
    return divide_terms(top, bottom)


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
        return bool(value < 0)
    return bool(max(value.top.coeffs()) < 0 < min(value.bottom.coeffs()))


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
        is_text = isinstance(value, str) and not all(map(_DECIMAL.fullmatch, value.split("/")))
        if is_text and any(name in str(value) for name in names):
            return _from_expression(parse(str(value), names), what)
        if is_text and re.search(r"[^\W\d_]", str(value)) and not _NOT_FINITE.fullmatch(str(value)):
            raise InputError(
                f"{what} must be a finite number such as 2, 1.1 or 11/10, not {quoted(value)}. To "
                "keep a letter as a symbol, name it with --symbols, or symbols= in Python."
            )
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
        return _power(_from_sympy(value.base, what), _from_sympy(value.exp, what), what)
    if isinstance(value, numbers.Number):
        return to_exact(value, what)
    raise InputError(f"{what} must be a rational expression, and {quoted(value)} is not one.")


def _from_expression(value: Expression, what: str) -> Scalar:
    if not value.parts:
        return Symbolic.named(value.head) if isinstance(value.head, str) else value.head
    parts = [_from_expression(part, what) for part in value.parts]
    if value.head == "^":
        return _power(parts[0], parts[1], what)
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
