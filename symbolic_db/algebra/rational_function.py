"""The public `RationalFunction`: a quotient of polynomials in one symbol, in lowest terms."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..runtime.errors import InputError, quoted
from ..runtime.limits import check_limit
from .cancelling import cancel
from .domain import Domain, Interval, within_domain
from .extrema import Maximum, maximum
from .floats import binary_value
from .formula import Formula
from .latex import fraction_latex, notebook_latex
from .rational import Integer, Rational, to_exact
from .rounding import is_rounded, note_float, note_use, resting_on
from .series import Series, divide_series, expand
from .signs import SignPattern, sign_pattern
from .symbolic import Scalar, Symbolic, ring_of, to_names
from .text import fraction_text, summary

_UNRESTRICTED = Domain()


def _binary(operation: Callable[..., "RationalFunction"], name: str) -> Callable[..., Any]:
    """Let an operator take a plain number, or a function of another variable."""

    def method(self: "RationalFunction", other: object) -> Any:
        if isinstance(other, numbers.Real | fmpq | fmpz):
            other = RationalFunction([other])
        if not isinstance(other, RationalFunction):
            return NotImplemented
        if (variable := shared_variable(self, other)) is None:
            from .symbolic_function import SymbolicFunction

            return getattr(SymbolicFunction.from_formula(self), name)(other)
        result = operation(self, other).named(variable, self._domain & other._domain)
        return resting_on(result, self, other)

    return method


class RationalFunction(Formula):
    """An exact rational function of one variable, by default r, given by coefficients from r⁰ up.

    It is immutable and in lowest terms over the integers, and the leading coefficient of its
    denominator is positive. So equal functions have equal coefficients.

    >>> f = RationalFunction([0, 2], [2, 2])
    >>> f.numerator, f.denominator
    ((0, 1), (1, 1))
    >>> f(2), f.diff()(1), f.taylor(2)
    (2/3, 1/4, [1/2, 1/4, -1/8])
    """

    __slots__ = ("_bottom", "_top", "_variable")
    _top: fmpz_poly
    _bottom: fmpz_poly

    def __init__(
        self,
        numerator: Iterable[object],
        denominator: Iterable[object] = (1,),
        variable: object = "r",
    ) -> None:
        top, top_divisor, top_rounded = _polynomial(numerator)
        bottom, bottom_divisor, bottom_rounded = _polynomial(denominator)
        if bottom.is_zero():
            raise InputError("The denominator of a rational function cannot be zero.")
        top, bottom, _ = cancel(top * bottom_divisor, bottom * top_divisor)
        self._set(top, bottom, top_rounded or bottom_rounded)
        if variable != "r":
            (self._variable,) = to_names([variable])

    def _set(self, top: fmpz_poly, bottom: fmpz_poly, rounded: bool) -> None:
        self._rounded, self._variable, self._domain = rounded, "r", _UNRESTRICTED
        negative = bottom.leading_coefficient() < 0
        self._top, self._bottom = (-top, -bottom) if negative else (top, bottom)

    @staticmethod
    def _of_coprime(top: fmpz_poly, bottom: fmpz_poly, rounded: bool = False) -> "RationalFunction":
        result = object.__new__(RationalFunction)
        result._set(top, bottom, rounded)
        return result

    def named(self, variable: str, domain: Domain = _UNRESTRICTED) -> "RationalFunction":
        """Return the same function in another variable."""
        result = self._of_coprime(self._top, self._bottom, self._rounded)
        result._variable, result._domain = variable, domain
        return result

    def _like_self(self, other: "RationalFunction") -> "RationalFunction":
        """Return a function that was derived from this one, with its variable, domain and mark."""
        return resting_on(other.named(self._variable, self._domain), self)

    def as_rounded(self) -> "RationalFunction":
        """Return the same function, marked as resting on a computed float."""
        return self._of_coprime(self._top, self._bottom, True).named(self._variable, self._domain)

    @property
    def variable(self) -> str:
        """The name of the variable: "r", "delta" under a game, or a user's symbol."""
        return self._variable

    @property
    def symbols(self) -> tuple[str, ...]:
        """The variable alone."""
        return (self._variable,)

    @property
    def domain(self) -> tuple[Rational | None, Rational | None]:
        """The open interval on which the formula describes its process. None is no bound."""
        ends = self._domain.interval(self._variable)
        low, high = (None if end is None else Rational.from_flint(end) for end in ends)
        return low, high

    @property
    def numerator(self) -> tuple[int, ...]:
        """The integer coefficients of the numerator, from r⁰ up."""
        return tuple(Integer(c) for c in self._top.coeffs() or [fmpz(0)])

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

    def scalar(self) -> Scalar:
        """Return the bare function, as the package computes with it."""
        ring = ring_of(self.symbols)
        top, bottom = (
            ring.from_dict({(k,): c for k, c in enumerate(p.coeffs())}) for p in self.flint()
        )
        return Symbolic.of(top, bottom)

    def number(self) -> Rational | None:
        """Return the value if it is constant, and otherwise None."""
        if not self._is_constant:
            return None
        return resting_on(Rational.from_flint(fmpq(self._top[0], self._bottom[0])), self)

    def _substitute(self, values: Mapping[str, fmpq]) -> Rational:
        self._domain.substitute(values)
        point = values[self._variable]
        self._check_memory(point, 1)
        top, bottom = self._top(point), self._bottom(point)
        if not bottom:
            raise InputError(f"The function has a pole at {self._variable} = {point}.")
        return Rational.from_flint(top / bottom)

    def _sides_along(self, others: Mapping[str, fmpq]) -> tuple[fmpq_poly, fmpq_poly]:
        return fmpq_poly(self._top), fmpq_poly(self._bottom)

    def _check_memory(self, point: fmpq, terms: int) -> None:
        bits = max(self.degrees) * point.height_bits() + self._bottom.height_bits()
        check_limit("memory", bits * terms**2 >> 20, "This needs about {} MiB")

    def _expand(self, name: str, at: fmpq | None, order: int) -> Series:
        top, bottom, point = self._top, self._bottom, at or fmpq(0)
        if at is None:
            length = max(self.degrees) + 1
            top, bottom = (
                fmpz_poly([p[k] for k in reversed(range(length))]) for p in (top, bottom)
            )
        pole, factor = 0, fmpq_poly([-point, 1])
        above, below = fmpq_poly(top), fmpq_poly(bottom)
        # A rational root's denominator divides the leading coefficient: a cheap way to rule out.
        while bottom.leading_coefficient() % point.q == 0 and below(point) == 0:
            pole, below = pole + 1, below // factor
        terms = pole + order + 1
        self._check_memory(point, terms)
        quotient = divide_series(expand(above, point, terms), expand(below, point, terms), terms)
        return Series.about(
            (Rational.from_flint(quotient[k]) for k in range(terms)), at, name, -pole
        )

    def diff(self, order: object = 1, symbol: object = None) -> "RationalFunction":
        """Return the derivative of the given order. It may be asked as diff("w", 2)."""
        result = self
        for _ in range(self._derivative_asked(order, symbol)[1]):
            top, bottom = result._top, result._bottom
            result = RationalFunction(
                top.derivative() * bottom - top * bottom.derivative(), bottom * bottom
            )
        return self._like_self(result)

    def factors(self) -> tuple[Rational, list[tuple["RationalFunction", int]]]:
        """Return a constant and irreducible polynomials with their powers, negative below the line.

        >>> RationalFunction([0, 0, 3], [2, 2]).factors()
        (3/2, [(r, 2), (r + 1, -1)])
        """
        (top, above), (bottom, below) = self._top.factor(), self._bottom.factor()
        powers = [*above, *((factor, -power) for factor, power in below)]
        constant = resting_on(Rational.from_flint(fmpq(top, bottom)), self)
        return constant, [(self._like_self(RationalFunction(f)), k) for f, k in powers]

    def signs(self, low: object = None, high: object = None) -> SignPattern:
        """Return the proved pattern of signs between two ends, by default those of the domain."""
        ends = shared_interval(self, self, (low, high))
        return resting_on(sign_pattern(self._top, self._bottom, *ends), self, low, high)

    def maximum(self, low: object = None, high: object = None, digits: int = 15) -> Maximum:
        """Return the certified place and height of the greatest value, by default in the domain."""
        ends = shared_interval(self, self, (low, high))
        found = maximum(self._top, self._bottom, *ends, digits, self._variable)
        return resting_on(found, self, low, high)

    def sympy(self, symbol: Any = None) -> Any:
        """Return a SymPy expression in the given symbol, by default a plain one."""
        import sympy

        note_use(self)
        r = sympy.Symbol(self._variable) if symbol is None else symbol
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
        return fraction_latex(self._top, self._bottom, self._variable)

    def __str__(self) -> str:
        return fraction_text(self._top, self._bottom, self._variable)

    def __repr__(self) -> str:
        size = summary(self._top, self._bottom)
        return f"<RationalFunction of {size}; print it to see it whole>" if size else str(self)

    def _repr_latex_(self) -> str:
        return notebook_latex(self._top, self._bottom, self._variable)

    def __reduce__(self) -> tuple[object, ...]:
        sides = self._top.coeffs(), self._bottom.coeffs()
        return _unpickle, (*sides, self._rounded, self._variable, self._domain)

    def __eq__(self, other: object) -> bool:
        note_use(self, other)
        if isinstance(other, numbers.Rational | fmpq | fmpz):
            other = RationalFunction([other])
        if not isinstance(other, RationalFunction):
            return NotImplemented
        if self._variable != other._variable and not self._is_constant:
            return False
        return bool(self._top == other._top and self._bottom == other._bottom)

    @property
    def _is_constant(self) -> bool:
        return max(self.degrees) < 1

    def __hash__(self) -> int:
        if self._is_constant:
            return hash(self.number())
        return hash((self.numerator, self.denominator))

    def __bool__(self) -> bool:
        note_use(self)
        return not self._top.is_zero()

    def __neg__(self) -> "RationalFunction":
        return self._like_self(self._of_coprime(-self._top, self._bottom))

    def __pow__(self, exponent: int) -> "RationalFunction":
        if not isinstance(exponent, numbers.Integral):
            raise InputError(f"The exponent must be a whole number, not {quoted(exponent)}.")
        base, power = (self if exponent >= 0 else self._reciprocal()), abs(int(exponent))
        for p in (base._top, base._bottom):
            bits = int(sum(map(abs, p.coeffs()), fmpz(-1)).bit_length()) * power + 64
            check_limit("memory", (p.degree() * power + 1) * bits >> 20, "This needs about {} MiB")
        return self._like_self(self._of_coprime(base._top**power, base._bottom**power))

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

    __add__ = __radd__ = _binary(_add, "__add__")
    __mul__ = __rmul__ = _binary(_multiply, "__mul__")
    __sub__ = _binary(lambda f, g: f._add(-g), "__sub__")
    __rsub__ = _binary(lambda f, g: g._add(-f), "__rsub__")
    __truediv__ = _binary(lambda f, g: f._multiply(g._reciprocal()), "__truediv__")
    __rtruediv__ = _binary(lambda f, g: g._multiply(f._reciprocal()), "__rtruediv__")


def shared_variable(f: RationalFunction, g: RationalFunction) -> str | None:
    """Return the one variable of two functions, if they have one. A bare constant suits any."""
    if f.variable == g.variable:
        return f.variable
    for one, other in ((f, g), (g, f)):
        if other._is_constant and not other._domain.conditions:
            return one.variable
    return None


def shared_interval(
    f: RationalFunction, g: RationalFunction, on: tuple[object, object] | None = None
) -> Interval:
    """Return a user's interval, inside the domains of two functions of one variable."""
    return within_domain(f._domain & g._domain, shared_variable(f, g) or f.variable, on)


def _polynomial(coefficients: object) -> tuple[fmpz_poly, fmpz, bool]:
    """Return an integer polynomial, the divisor that makes it the one given, and `rounded`."""
    if isinstance(coefficients, fmpz_poly):
        return coefficients, fmpz(1), False
    if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
        raise InputError(f"Give a list of coefficients from r^0 up, not {quoted(coefficients)}.")
    given = list(coefficients)
    polynomial = fmpq_poly([to_exact(c, "A coefficient") for c in given])
    return polynomial.numer(), polynomial.denom(), is_rounded(given)


def _unpickle(
    top: list[fmpz],
    bottom: list[fmpz],
    rounded: bool = False,
    variable: str = "r",
    domain: Domain = _UNRESTRICTED,
) -> RationalFunction:
    return RationalFunction._of_coprime(fmpz_poly(top), fmpz_poly(bottom), rounded).named(
        variable, domain
    )
