"""The public `RationalFunction`: a quotient of FLINT polynomials in r, kept in lowest terms."""

import numbers
from collections.abc import Callable, Iterable
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .cancelling import cancel
from .extrema import Maximum, maximum
from .floats import binary_value
from .latex import fraction_latex, notebook_latex
from .rational import Integer, Rational, to_count, to_exact
from .rounding import is_rounded, note_float, note_use, resting_on
from .series import Series, divide_series, expand
from .signs import SignPattern, sign_pattern
from .text import fraction_text, summary


def _binary(operation: Callable[..., "RationalFunction"]) -> Callable[..., "RationalFunction"]:
    """Let an operator take a plain number as its other operand."""

    def method(self: "RationalFunction", other: object) -> Any:
        if isinstance(other, numbers.Real | fmpq | fmpz):
            other = RationalFunction([other])
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return resting_on(operation(self, other), self, other)

    return method


class RationalFunction:
    """An exact rational function of the fitness r, given by coefficients from r⁰ up.

    It is immutable and in lowest terms over the integers, and the leading coefficient of its
    denominator is positive. So equal functions have equal coefficients.

    >>> f = RationalFunction([0, 2], [2, 2])
    >>> f.numerator, f.denominator
    ((0, 1), (1, 1))
    >>> f(2), f.diff()(1), f.taylor(2)
    (2/3, 1/4, [1/2, 1/4, -1/8])
    """

    __slots__ = ("_bottom", "_rounded", "_top")
    _rounded: bool
    _top: fmpz_poly
    _bottom: fmpz_poly

    def __init__(self, numerator: Iterable[object], denominator: Iterable[object] = (1,)) -> None:
        top, top_divisor, top_rounded = _polynomial(numerator)
        bottom, bottom_divisor, bottom_rounded = _polynomial(denominator)
        if bottom.is_zero():
            raise InputError("The denominator of a rational function cannot be zero.")
        top, bottom, _ = cancel(top * bottom_divisor, bottom * top_divisor)
        self._set(top, bottom, top_rounded or bottom_rounded)

    def _set(self, top: fmpz_poly, bottom: fmpz_poly, rounded: bool) -> None:
        self._rounded = rounded
        negative = bottom.leading_coefficient() < 0
        self._top, self._bottom = (-top, -bottom) if negative else (top, bottom)

    @staticmethod
    def _of_coprime(top: fmpz_poly, bottom: fmpz_poly, rounded: bool = False) -> "RationalFunction":
        result = object.__new__(RationalFunction)
        result._set(top, bottom, rounded)
        return result

    @property
    def rounded(self) -> bool:
        """Whether it rests on a computed float, and so cannot decide a claim."""
        return self._rounded

    def as_rounded(self) -> "RationalFunction":
        """Return the same function, marked as resting on a computed float."""
        return self._of_coprime(self._top, self._bottom, True)

    @property
    def numerator(self) -> tuple[int, ...]:
        """The integer coefficients of the numerator, from r⁰ up."""
        return tuple(Integer(c) for c in self._top.coeffs() or [0])

    @property
    def denominator(self) -> tuple[int, ...]:
        """The integer coefficients of the denominator, from r⁰ up."""
        return tuple(Integer(c) for c in self._bottom.coeffs())

    @property
    def degrees(self) -> tuple[int, int]:
        """The degrees of the numerator (−1 if it is zero) and the denominator."""
        return self._top.degree(), self._bottom.degree()

    def flint(self) -> tuple[fmpz_poly, fmpz_poly]:
        """Return copies of the numerator and denominator as FLINT polynomials."""
        return fmpz_poly(self._top), fmpz_poly(self._bottom)

    def __call__(self, r: object) -> Rational:
        """Return the exact value at a rational r."""
        point = self._regular_point(r)
        return resting_on(Rational.from_flint(self._top(point) / self._bottom(point)), self, r)

    def _regular_point(self, r: object, terms: int = 1) -> fmpq:
        point = to_exact(r, "r")
        bits = max(self.degrees) * point.height_bits() + self._bottom.height_bits()
        check_limit("memory", bits * terms**2 >> 20, "This needs about {} MiB")
        # A rational root's denominator divides the leading coefficient: a cheap way to rule out.
        if self._bottom.leading_coefficient() % point.q == 0 and self._bottom(point) == 0:
            raise InputError(f"The function has a pole at r = {point}.")
        return point

    def diff(self, order: int = 1) -> "RationalFunction":
        """Return the derivative of the given order."""
        check_limit("order", to_count(order, "The order"), "The order is {}")
        result = self
        for _ in range(order):
            top, bottom = result._top, result._bottom
            result = RationalFunction(
                top.derivative() * bottom - top * bottom.derivative(), bottom * bottom
            )
        return resting_on(result, self)

    def taylor(self, order: int, at: object = 1) -> Series:
        """Return the coefficients of (r − at)⁰ to (r − at)^order."""
        terms = to_count(order, "The order") + 1
        check_limit("order", order, "The order is {}")
        point = self._regular_point(at, terms)
        top, bottom = (expand(fmpq_poly(p), point, terms) for p in (self._top, self._bottom))
        return resting_on(Series.of(divide_series(top, bottom, terms), terms, point), self, at)

    def factors(self) -> tuple[Rational, list[tuple["RationalFunction", int]]]:
        """Return a constant and irreducible polynomials with their powers, negative below the line.

        >>> RationalFunction([0, 0, 3], [2, 2]).factors()
        (3/2, [(r, 2), (r + 1, -1)])
        """
        (top, above), (bottom, below) = self._top.factor(), self._bottom.factor()
        powers = [*above, *((factor, -power) for factor, power in below)]
        constant = resting_on(Rational.from_flint(fmpq(top, bottom)), self)
        return constant, [(resting_on(RationalFunction(f), self), k) for f, k in powers]

    def signs(self, low: object = 0, high: object = None) -> SignPattern:
        """Return the proved pattern of signs on low < r < high; None is infinity."""
        return resting_on(sign_pattern(self._top, self._bottom, low, high), self, low, high)

    def maximum(self, low: object = 0, high: object = None, digits: int = 15) -> Maximum:
        """Return the certified place and height of the greatest value on low < r < high."""
        return resting_on(maximum(self._top, self._bottom, low, high, digits), self, low, high)

    def sympy(self, symbol: Any = None) -> Any:
        """Return a SymPy expression in the given symbol, by default `Symbol("r")`."""
        import sympy

        note_use(self)
        r = sympy.Symbol("r") if symbol is None else symbol
        top, bottom = (
            sympy.Add(*(int(c) * r**power for power, c in enumerate(p.coeffs())))
            for p in (self._top, self._bottom)
        )
        return top / bottom

    def mpmath(self, r: object = None) -> Any:
        """Return the value at r, rounded once to mpmath's precision; without r, that function."""
        import mpmath

        if r is None:
            return self.mpmath
        note_float()
        if isinstance(r, mpmath.mpc | complex):
            top, bottom = self.numerator[::-1], self.denominator[::-1]
            return mpmath.polyval(top, r) / mpmath.polyval(bottom, r)
        if isinstance(r, mpmath.mpf) and mpmath.isfinite(r):
            r = binary_value(r)
        return mpmath.mpf(self(r))

    def latex(self) -> str:
        """Return the function in LaTeX, for use in math mode."""
        return fraction_latex(self._top, self._bottom)

    def __str__(self) -> str:
        return fraction_text(self._top, self._bottom)

    def __repr__(self) -> str:
        size = summary(self._top, self._bottom)
        return f"<RationalFunction of {size}; print it to see it whole>" if size else str(self)

    def _repr_latex_(self) -> str:
        return notebook_latex(self._top, self._bottom)

    def _sympy_(self) -> Any:
        return self.sympy()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._top.coeffs(), self._bottom.coeffs(), self._rounded)

    def __eq__(self, other: object) -> bool:
        note_use(self, other)
        if isinstance(other, numbers.Rational | fmpq | fmpz):
            other = RationalFunction([other])
        if not isinstance(other, RationalFunction):
            return NotImplemented
        return bool(self._top == other._top and self._bottom == other._bottom)

    def __hash__(self) -> int:
        return hash(self(1) if max(self.degrees) < 1 else (self.numerator, self.denominator))

    def __bool__(self) -> bool:
        note_use(self)
        return not self._top.is_zero()

    def __neg__(self) -> "RationalFunction":
        return self._of_coprime(-self._top, self._bottom, self._rounded)

    def __pow__(self, exponent: int) -> "RationalFunction":
        if not isinstance(exponent, numbers.Integral):
            raise InputError(f"The exponent must be a whole number, not {quoted(exponent)}.")
        base, power = (self if exponent >= 0 else self._reciprocal()), abs(int(exponent))
        for p in (base._top, base._bottom):
            bits = int(sum(map(abs, p.coeffs()), fmpz(-1)).bit_length()) * power + 64
            check_limit("memory", (p.degree() * power + 1) * bits >> 20, "This needs about {} MiB")
        return self._of_coprime(base._top**power, base._bottom**power, self._rounded)

    def _reciprocal(self) -> "RationalFunction":
        if not self:
            raise ZeroDivisionError("division by the zero function")
        return self._of_coprime(self._bottom, self._top)

    def _add(self, other: "RationalFunction") -> "RationalFunction":
        # Only the denominators' common factor can cancel from the sum.
        left, right, common = cancel(self._bottom, other._bottom)
        part = RationalFunction(self._top * right + other._top * left, common)
        return self._of_coprime(part._top, part._bottom * left * right) if part else part

    def _multiply(self, other: "RationalFunction") -> "RationalFunction":
        left = RationalFunction(self._top, other._bottom)
        right = RationalFunction(other._top, self._bottom)
        return self._of_coprime(left._top * right._top, left._bottom * right._bottom)

    __add__ = __radd__ = _binary(_add)
    __mul__ = __rmul__ = _binary(_multiply)
    __sub__ = _binary(lambda f, g: f._add(-g))
    __rsub__ = _binary(lambda f, g: g._add(-f))
    __truediv__ = _binary(lambda f, g: f._multiply(g._reciprocal()))
    __rtruediv__ = _binary(lambda f, g: g._multiply(f._reciprocal()))


def _polynomial(coefficients: Any) -> tuple[fmpz_poly, fmpz, bool]:
    """Return an integer polynomial, the divisor that makes it the one given, and `rounded`."""
    if isinstance(coefficients, fmpz_poly):
        return coefficients, fmpz(1), False
    if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
        raise InputError(f"Give a list of coefficients from r^0 up, not {quoted(coefficients)}.")
    given = list(coefficients)
    polynomial = fmpq_poly([to_exact(c, "A coefficient") for c in given])
    return polynomial.numer(), polynomial.denom(), is_rounded(given)


def _unpickle(top: list[fmpz], bottom: list[fmpz], rounded: bool = False) -> RationalFunction:
    return RationalFunction._of_coprime(fmpz_poly(top), fmpz_poly(bottom), rounded)
